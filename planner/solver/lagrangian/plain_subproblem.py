"""The Lagrangian subproblems where there are no limits or capacities. This pass is many times faster.

A rank's profit falls in a straight line with the cost, and later ranks fall more slowly. So along a point's
sorted list the best rank never goes back, and each rank takes one run of sites. The pass waits mostly on
memory, so the part of each list that is in use is packed end to end, and packed again as it grows.
A zone's multiplier is the same for every rank, so it leaves the runs as they are.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.solver.blocks import in_threads
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.distances.base import SiteLists
from planner.solver.lagrangian.zone_prices import ZonePrices, charge_zones, count_zones
from planner.solver.model import FAR, Model

PLAIN_SUBPROBLEM = Support("plain Lagrangian subproblem", (SiteCount, Budget, Regions, Zones))
PASSES_BETWEEN_CHECKS = 8
# A shorter pass gains little from a second thread, and on a busy machine waits for it.
THREADED_VISITS = 1_000_000


class Packed(NamedTuple):
    """The part of each list that is in use: its sites, and their costs."""

    starts: Ints
    sites: Ints
    costs: Floats


class PlainSubproblem:
    """The sites' profits, and how often each rank is served, on packed lists."""

    def __init__(self, model: Model, lists: SiteLists, parts: list[tuple[int, int]]) -> None:
        PLAIN_SUBPROBLEM.require(model)
        self.lists = lists
        self._model, self._parts = model, parts
        self._ends = np.zeros(model.weights.shape, dtype=np.uint32)
        self._depths = np.diff(lists.head_starts)
        self._passes = self.visits = 0
        self._packed = self._pack()

    def profits(self, duals: Floats, prices: ZonePrices) -> Floats:
        """Per site, what it would gain by serving each point's best rank, at these assignment multipliers."""
        model, zones, self._passes = self._model, self._model.zones, self._passes + 1
        if self._passes % PASSES_BETWEEN_CHECKS == 2:
            used = np.minimum(self._ends[:, -1], self._depths)
            if (used > np.diff(self._packed.starts)).mean() > 0.03:
                self._packed = self._pack()

        def add(part: tuple[int, int]) -> Floats:
            totals = np.zeros(len(model.opening))
            terms = model.surcharges, model.weights, duals
            add_profits(part, self._packed, self.lists, *terms, totals, self._ends, prices, zones)
            return totals

        spread = in_threads if self.visits > THREADED_VISITS else map
        totals = sum(spread(add, self._parts))
        self.visits = int(self._ends[:, -1].sum())
        return np.asarray(totals)

    def count(self, chosen: Bools, served: Floats, duals: Floats, prices: ZonePrices) -> None:
        """Fill in how many of these sites served each rank, at the latest multipliers."""
        fixed = self._packed, self.lists, self._ends, chosen, served
        spread = in_threads if self.visits > THREADED_VISITS else map
        if self._model.zones is None:
            list(spread(lambda part: count_servers(part, *fixed), self._parts))
        else:
            terms = self._model.surcharges, self._model.weights, duals
            list(spread(lambda part: count_zoned_servers(part, *fixed, *terms, prices), self._parts))

    def _pack(self) -> Packed:
        lengths = np.minimum(1.25 * self._ends[:, -1] + 6, self._depths).astype(np.int64)
        starts = np.concatenate([[0], lengths.cumsum()])
        packed = Packed(starts, np.empty(starts[-1], self.lists.sites.dtype), np.empty(starts[-1]))
        pack(packed, self.lists, self._model.surcharges)
        return packed


@kernel
def pack(packed: Packed, lists: SiteLists, surcharges: Floats) -> None:
    starts, sites, costs = packed
    for point in range(len(starts) - 1):
        for place in range(starts[point + 1] - starts[point]):
            sites[starts[point] + place] = site = lists.sites[lists.starts[point] + place]
            costs[starts[point] + place] = lists.heads[lists.head_starts[point] + place] + surcharges[site]


@kernel
def add_profits(
    points: tuple[int, int],
    packed: Packed,
    lists: SiteLists,
    surcharges: Floats,
    weights: Floats,
    duals: Floats,
    totals: Floats,
    ends: Ints,
    prices: ZonePrices,
    zones: Ints | None,
) -> None:
    """Add each site's profit from this range of points to ``totals``, and note where each rank's run ends."""
    starts, sites, costs = packed
    list_starts, list_sites, head_starts, heads, table, _ = lists
    # Unsigned positions spare each access a test for a negative index.
    one, ranks = np.uint64(1), weights.shape[1]
    (_, priced, zone_duals, _), charges = prices, np.zeros(len(totals))
    for point in range(points[0], points[1]):
        if zones is not None:
            charge_zones(priced, zone_duals, point, charges, 1.0)
        place, start = np.uint64(0), np.uint64(starts[point])
        held = np.uint64(starts[point + 1] - starts[point])
        for rank in range(ranks):
            dual, weight = duals[point, rank], weights[point, rank]
            # The run ends where a later rank, or taking nothing, would gain more.
            edge = FAR if dual > 0 else -1.0
            for rival in range(rank + 1, ranks + 1):
                lead = dual - duals[point, rival] if rival < ranks else dual
                fall = weight - weights[point, rival] if rival < ranks else weight
                if lead < fall * edge:
                    edge = lead / fall if fall > 0 else -1.0
            while place < held and costs[start + place] < edge:
                site, profit = sites[start + place], dual - weight * costs[start + place]
                totals[site] += (
                    profit if zones is None else max(0.0, profit - charges[np.uint64(zones[site])])
                )
                place += one
            while held <= place < np.uint64(list_starts[point + 1] - list_starts[point]):
                site, head = (
                    list_sites[list_starts[point] + np.int64(place)],
                    head_starts[point] + np.int64(place),
                )
                cost = (heads[head] if head < head_starts[point + 1] else table[point, site]) + surcharges[
                    site
                ]
                if cost >= edge:
                    break
                profit = dual - weight * cost
                totals[site] += profit if zones is None else max(0.0, profit - charges[zones[site]])
                place += one
            ends[point, rank] = place
        if zones is not None:
            charge_zones(priced, zone_duals, point, charges, 0.0)


@kernel
def count_servers(
    points: tuple[int, int], packed: Packed, lists: SiteLists, ends: Ints, chosen: Bools, served: Floats
) -> None:
    starts, sites, list_starts, list_sites = packed.starts, packed.sites, lists.starts, lists.sites
    one = np.uint64(1)
    for point in range(points[0], points[1]):
        place, start, first = np.uint64(0), np.uint64(starts[point]), np.uint64(list_starts[point])
        held = np.uint64(starts[point + 1] - starts[point])
        for rank in range(ends.shape[1]):
            count = 0
            while place < ends[point, rank]:
                count += chosen[sites[start + place] if place < held else list_sites[first + place]]
                place += one
            served[point, rank] = count


@kernel
def count_zoned_servers(
    points: tuple[int, int],
    packed: Packed,
    lists: SiteLists,
    ends: Ints,
    chosen: Bools,
    served: Floats,
    surcharges: Floats,
    weights: Floats,
    duals: Floats,
    prices: ZonePrices,
) -> None:
    """A site in a run serves the point only if its profit is above the charge for its zone."""
    (starts, sites, costs), (zones, priced, zone_duals, excess) = packed, prices
    list_starts, list_sites, head_starts, heads, table, _ = lists
    charges, uses, used = np.zeros(len(zones)), np.zeros(len(zones)), np.zeros(len(zones), np.int64)
    one = np.uint64(1)
    for point in range(points[0], points[1]):
        place, start, first = np.uint64(0), np.uint64(starts[point]), np.uint64(list_starts[point])
        held, count = np.uint64(starts[point + 1] - starts[point]), 0
        charge_zones(priced, zone_duals, point, charges, 1.0)
        for rank in range(ends.shape[1]):
            while place < ends[point, rank]:
                site = sites[start + place] if place < held else list_sites[first + place]
                if chosen[site]:
                    head = head_starts[point] + np.int64(place)
                    cost = costs[start + place] if place < held else surcharges[site]
                    if place >= held:
                        cost += heads[head] if head < head_starts[point + 1] else table[point, site]
                    if duals[point, rank] - weights[point, rank] * cost > charges[zones[site]]:
                        served[point, rank] += 1
                        used[count], uses[zones[site]], count = zones[site], uses[zones[site]] + 1, count + 1
                place += one
        count_zones(priced, excess, point, used, count, uses)
        charge_zones(priced, zone_duals, point, charges, 0.0)
