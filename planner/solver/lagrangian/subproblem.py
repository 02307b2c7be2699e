"""The Lagrangian subproblems of all sites, in one pass over the points' lists."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats
from planner.compiled import inlined, kernel
from planner.solver.distances.base import DISORDER
from planner.solver.distances.lists import SiteLists
from planner.solver.lagrangian.zone_prices import ZonePrices, charge_zones, count_zones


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
    prices: ZonePrices,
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
    starts, ends, sites, distances, _ = lists
    zones, priced, zone_duals, excess = prices
    charges, uses, used = np.zeros(len(zones)), np.zeros(len(zones)), np.zeros(len(zones), np.int64)
    ranks, work = weights.shape[1], 0
    for point in range(points[0], points[1]):
        charge_zones(priced, zone_duals, point, charges, 1.0)
        horizon, count = _horizon(point, assignment_duals, weights, limits, dearest), 0
        # Unsigned positions spare each access a test for a negative index.
        for place in range(np.uint64(starts[point]), np.uint64(ends[point])):
            site = np.uint64(sites[place])
            work += 1
            if not included[site]:
                continue
            zone = np.uint64(zones[site])
            charge = charges[zone]
            distance = distances[place]
            cost = distance + surcharges[site]
            if cost > horizon:
                break
            best, taken = charge, 0
            for rank in range(ranks):
                profit = assignment_duals[point, rank] - weights[point, rank] * cost
                profit -= loads[point, rank] * capacity_duals[site]
                if profit > best and distance <= limits[point, rank]:
                    best, taken = profit, rank
            if not counting:
                totals[site] += best - charge
            elif best > charge:
                served[point, taken] += 1
                totals[site] += loads[point, taken]
                used[count], uses[zone], count = zone, uses[zone] + 1, count + 1
        if counting:
            count_zones(priced, excess, point, used, count, uses)
        charge_zones(priced, zone_duals, point, charges, 0.0)
    return work


@kernel
def horizons(duals: Floats, weights: Floats, limits: Floats, dearest: float) -> Floats:
    """Per point, how far its list must reach for the bound at these multipliers to be true."""
    found = np.empty(len(duals))
    for point in range(len(duals)):
        found[point] = _horizon(point, duals, weights, limits, dearest)
    return found


@inlined
def _horizon(point: int, duals: Floats, weights: Floats, limits: Floats, dearest: float) -> float:
    """The cost beyond which no site gains by this point."""
    horizon = -1.0
    for rank in range(weights.shape[1]):
        dual, weight = duals[point, rank], weights[point, rank]
        if dual > 0:
            reach = limits[point, rank] + dearest
            horizon = max(horizon, min(reach, dual / weight) if weight > 0 else reach)
    return horizon * DISORDER
