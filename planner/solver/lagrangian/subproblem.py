"""The hot loop of the Lagrangian bound."""

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.solver.distances.dense import DISORDER


@kernel
def solve_subproblems(
    first: int,
    last: int,
    order: Ints,
    heads: Floats,
    distances: Floats,
    surcharges: Floats,
    dearest: float,
    weights: Floats,
    limits: Floats,
    loads: Floats,
    assignment_duals: Floats,
    capacity_duals: Floats,
    included: Bools,
    counting: bool,
    totals: Floats,
    served: Floats,
) -> int:
    """Each listening site takes from each point the rank whose bid most exceeds the cost of serving it.

    Adds each site's profit to ``totals``; when ``counting``, adds its load instead, and counts each rank's
    ``takers``. Returns the work done.
    """
    ranks = weights.shape[1]
    work = 0
    for point in range(first, last):
        horizon = -1.0
        for rank in range(ranks):
            dual, weight = assignment_duals[point, rank], weights[point, rank]
            if dual > 0:
                reach = limits[point, rank] + dearest
                horizon = max(horizon, min(reach, dual / weight) if weight > 0 else reach)
        horizon *= DISORDER
        for place in range(order.shape[1]):
            site = order[point, place]
            work += 1
            if not included[site]:
                continue
            distance = heads[point, place] if place < heads.shape[1] else distances[point, site]
            cost = distance + surcharges[site]
            if cost > horizon:
                break
            best, taken = 0.0, 0
            for rank in range(ranks):
                profit = (
                    assignment_duals[point, rank]
                    - weights[point, rank] * cost
                    - loads[point, rank] * capacity_duals[site]
                )
                if profit > best and distance <= limits[point, rank]:
                    best, taken = profit, rank
            if not counting:
                totals[site] += best
            elif best > 0:
                served[point, taken] += 1
                totals[site] += loads[point, taken]
    return work
