"""The Lagrangian subproblems of all sites, in one pass over the points' lists."""

from typing import NamedTuple

from planner.arrays import Bools, Floats
from planner.compiled import kernel
from planner.solver.distances.base import DISORDER, SiteLists


class SubproblemTerms(NamedTuple):
    """A model's arrays, and the multipliers."""

    surcharges: Floats
    dearest: float
    weights: Floats
    limits: Floats
    loads: Floats
    assignment_duals: Floats
    capacity_duals: Floats


@kernel
def solve_subproblems(
    points: tuple[int, int],
    lists: SiteLists,
    terms: SubproblemTerms,
    included: Bools,
    counting: bool,
    totals: Floats,
    served: Floats,
) -> int:
    """Each included site takes from each point the rank whose multiplier most exceeds its service cost.

    Adds each site's profit to ``totals``; when ``counting``, adds its load instead, and counts how often each
    rank is ``served``. Returns the work done on this range of ``points``.
    """
    surcharges, dearest, weights, limits, loads, assignment_duals, capacity_duals = terms
    starts, sites, head_starts, heads, table, _ = lists
    ranks = weights.shape[1]
    work = 0
    for point in range(points[0], points[1]):
        order = sites[starts[point] : starts[point + 1]]
        head = heads[head_starts[point] : head_starts[point + 1]]
        horizon = -1.0
        for rank in range(ranks):
            dual, weight = assignment_duals[point, rank], weights[point, rank]
            if dual > 0:
                reach = limits[point, rank] + dearest
                horizon = max(horizon, min(reach, dual / weight) if weight > 0 else reach)
        horizon *= DISORDER
        for place in range(len(order)):
            site = order[place]
            work += 1
            if not included[site]:
                continue
            distance = head[place] if place < len(head) else table[point, site]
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
