"""The gains of the local search where a point's sites are not simply its nearest open ones.

Under zones a new site may push out one of its own zone, and under failures it may be passed over for a more
reliable one. So each move is valued by choosing the point's sites again, among its few nearest open ones.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import inlined, kernel
from planner.solver.distances.base import DISORDER
from planner.solver.distances.lists import SiteLists
from planner.solver.heuristics.moves import Gains, ServiceTerms
from planner.solver.model import FAR, Failures

# The zones looked at beyond a point's requirement. One is exact for weights. For failures it is an estimate.
SPARE_ZONES, SPARE_UNDER_FAILURES = 1, 3
# The columns of a point's table of near open sites. Its last row holds the site to be added.
# ``WITHOUT`` is the point's value without that site, and ``LAST`` the last row that it then uses.
SITE, ZONE, DISTANCE, COST, CHANCE, WITHOUT, LAST, TAKEN, TAIL = range(9)


class ZoneTerms(NamedTuple):
    zones: Ints
    failures: Failures
    """With empty arrays where the weights count instead."""
    full_zones: Ints
    """Points × ranks: zones with two open sites near the point, or -1. No farther site of theirs matters."""
    full_costs: Floats
    """The cost of the second of those sites."""


@kernel
def update_zoned_gains(
    sign: float, points: Ints, lists: SiteLists, terms: ServiceTerms, zoned: ZoneTerms, gains: Gains
) -> int:
    """Add these points' part of every move, or with sign -1 take it out. Returns the work done."""
    surcharges, _, requirements, weights, limits, misses, penalty = terms
    zones, (chances, loss, demands), _, _ = zoned
    slots, adds, drops, overlaps, paid, horizons = gains
    starts, _, sites, distances, _ = lists
    failing = len(chances) > 0
    spare = SPARE_UNDER_FAILURES if failing else SPARE_ZONES
    near, seen = np.zeros((2 * (weights.shape[1] + spare) + 1, 9)), np.zeros(len(zones), np.int64)

    def value(point: int, found: int, dropped: int, added_at: int) -> float:
        ranks = requirements[point]
        count = _one_to_a_zone(near, found, dropped, added_at, found + 1 if failing else ranks)
        near[-1, LAST] = found if failing or count < ranks or not ranks else near[ranks - 1, TAKEN]
        total, broken = 2 * penalty * max(0, ranks - count), count < ranks
        for rank in range(min(ranks, count)):
            row = int(near[rank, TAKEN])
            total += min(weights[point, rank] * near[row, COST], penalty)
            if near[row, DISTANCE] > limits[point, rank]:
                total, broken = total + min(misses[point, rank], penalty), True
        if failing and not broken:
            total = min(demands[point] * _least_expected(near, count, ranks, limits, point, loss), penalty)
        return float(total)

    work = 0
    for point in points:
        found, end, reach = _gather(point, spare, lists, terms, zoned, gains, near, seen)
        paid[point] = now = value(point, found, -1, -1)
        last = near[-1, LAST]
        for old in range(found):
            seen[int(near[old, ZONE])] = 0
            near[old, WITHOUT] = now if old > last else value(point, found, old, -1)
            near[old, LAST] = near[-1, LAST]
            drops[int(near[old, SITE])] += sign * (near[old, WITHOUT] - now)
        ahead, start = 0, starts[point]
        for place in range(end):
            site = sites[start + place]
            if ahead < found and site == near[ahead, SITE]:
                seen[zones[site]], ahead = seen[zones[site]] + 1, ahead + 1
            if seen[zones[site]] == 2 or slots[site] >= 0:
                continue
            distance = distances[start + place]
            if distance + surcharges[site] > horizons[point] * DISORDER:
                break
            if distance > reach:
                continue
            _put(near, len(near) - 1, site, zones[site], distance, surcharges[site], chances)
            # A site is of no use behind the last one in use, or behind another of its zone.
            is_first = seen[zones[site]] == 0
            added = value(point, found, -1, ahead) - now if is_first and ahead <= last else 0.0
            adds[site] += sign * added
            for old in range(min(found, int(last) + 1)):
                is_of_use = ahead <= near[old, LAST] and (is_first or near[old, ZONE] == zones[site])
                if is_of_use and near[old, WITHOUT] != now:
                    overlap = value(point, found, old, ahead) - near[old, WITHOUT] - added
                    overlaps[slots[int(near[old, SITE])], site] += sign * overlap
            work += 5 * requirements[point] * spare
        _forget(near, found, seen)
        work += 10 + end // 2
    return work


@kernel
def _gather(
    point: int,
    spare: int,
    lists: SiteLists,
    terms: ServiceTerms,
    zoned: ZoneTerms,
    gains: Gains,
    near: Floats,
    seen: Ints,
) -> tuple[int, int, float]:
    """Fill ``near``, two sites to a zone. Returns their number, where they end in the list, and the reach."""
    zones, failures, full_zones, full_costs = zoned
    order = lists.sites[lists.starts[point] : lists.ends[point]]
    listed = lists.distances[lists.starts[point] : lists.ends[point]]
    ranks, found, distinct, full = terms.requirements[point], 0, 0, 0
    # A site beyond the last rank's rule is as good as absent.
    reach = terms.limits[point, ranks - 1] if terms.misses[point, ranks - 1] == np.inf else FAR
    gains.horizons[point] = edge = (reach + terms.dearest) * DISORDER
    full_zones[point] = -1
    for place, site in enumerate(order):
        zone = zones[site]
        if gains.slots[site] < 0 or seen[zone] == 2:
            continue
        distance = listed[place]
        cost = distance + terms.surcharges[site]
        if distance <= reach:
            _put(near, found, site, zone, distance, terms.surcharges[site], failures.probabilities)
            found, distinct, seen[zone] = found + 1, distinct + (seen[zone] == 0), seen[zone] + 1
            if seen[zone] == 2 and full < full_zones.shape[1]:
                full_zones[point, full], full_costs[point, full], full = zone, cost, full + 1
        if distinct == ranks + spare or cost > edge:
            gains.horizons[point] = min(cost, edge)
            return found, place, reach
    return found, len(order), reach


@inlined
def _put(
    near: Floats, row: int, site: int, zone: int, distance: float, surcharge: float, chances: Floats
) -> None:
    near[row, SITE], near[row, ZONE] = site, zone
    near[row, DISTANCE], near[row, COST] = distance, distance + surcharge
    near[row, CHANCE] = chances[site] if len(chances) else 0.0


@inlined
def _forget(near: Floats, found: int, seen: Ints) -> None:
    for row in range(found):
        seen[int(near[row, ZONE])] = 0


@inlined
def _one_to_a_zone(near: Floats, found: int, dropped: int, added_at: int, most: int) -> int:
    """List under ``TAKEN`` the rows that are the first of their zone after a move. Returns their number."""
    count, step = 0, 0
    while count < most and step < found + (added_at >= 0):
        row = step if added_at < 0 or step < added_at else len(near) - 1 if step == added_at else step - 1
        usable = row != dropped
        for earlier in range(count):
            usable &= near[int(near[earlier, TAKEN]), ZONE] != near[row, ZONE]
        near[count, TAKEN] = row
        count, step = count + usable, step + 1
    return count


@inlined
def _least_expected(near: Floats, count: int, ranks: int, limits: Floats, point: int, loss: float) -> float:
    """By dynamic programming from the farthest taken site back: the best for the ranks from each on."""
    for rank in range(ranks + 1):
        near[rank, TAIL] = loss if rank == ranks else FAR
    for step in range(count - 1, -1, -1):
        row = int(near[step, TAKEN])
        for rank in range(max(0, ranks - count + step), min(ranks, step + 1)):
            if near[row, DISTANCE] <= limits[point, rank] and near[rank + 1, TAIL] < FAR:
                chance = near[row, CHANCE]
                tail = (1 - chance) * near[row, COST] + chance * near[rank + 1, TAIL]
                near[rank, TAIL] = min(near[rank, TAIL], tail)
    return float(near[0, TAIL])
