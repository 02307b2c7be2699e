"""The Lagrangian subproblems under zones, where there are no limits or capacities. It is a far faster pass.

A rank's profit falls in a straight line with the cost, and later ranks fall more slowly. So along a point's
sorted list the best rank never goes back, and each rank takes one run of sites. A zone's multiplier is the
same for every rank, so it leaves the runs as they are.
"""

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.solver.blocks import in_threads
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.distances.lists import NearestSites, SiteLists
from planner.solver.lagrangian.zone_prices import ZonePrices, charge_zones, count_zones
from planner.solver.model import FAR, Model

PLAIN_SUBPROBLEM = Support("plain Lagrangian subproblem", (SiteCount, Budget, Regions, Zones))
# A shorter pass gains little from a second thread, and on a busy machine waits for it.
THREADED_VISITS = 1_000_000


class PlainSubproblem:
    """The sites' profits, and how often each rank is served."""

    def __init__(self, model: Model, lists: NearestSites, parts: list[tuple[int, int]]) -> None:
        PLAIN_SUBPROBLEM.require(model)
        self._model, self._lists, self._parts = model, lists, parts
        self._ends = np.zeros(model.weights.shape, dtype=np.uint32)
        self.visits = 0

    def profits(self, duals: Floats, prices: ZonePrices) -> Floats:
        """Per site, what it would gain by serving each point's best rank, at these assignment multipliers."""
        model = self._model
        fixed = self._lists.arrays, model.surcharges, model.weights, duals, prices, self._ends

        def add(part: tuple[int, int]) -> Floats:
            totals = np.zeros(len(model.opening))
            add_profits(part, *fixed, totals)
            return totals

        spread = in_threads if self.visits > THREADED_VISITS else map
        totals = sum(spread(add, self._parts))
        self.visits = int(self._ends[:, -1].sum())
        return np.asarray(totals)

    def count(self, chosen: Bools, served: Floats, duals: Floats, prices: ZonePrices) -> None:
        """Fill in how many of these sites served each rank, at the latest multipliers."""
        fixed = self._lists.arrays, self._model.surcharges, self._model.weights, duals, prices, self._ends
        spread = in_threads if self.visits > THREADED_VISITS else map
        list(spread(lambda part: count_servers(part, *fixed, chosen, served), self._parts))


@kernel
def add_profits(
    points: tuple[int, int],
    lists: SiteLists,
    surcharges: Floats,
    weights: Floats,
    duals: Floats,
    prices: ZonePrices,
    ends: Ints,
    totals: Floats,
) -> None:
    """Add each site's profit from this range of points to ``totals``, and note where each rank's run ends."""
    starts, list_ends, sites, distances, _ = lists
    # Unsigned positions spare each access a test for a negative index.
    one, ranks = np.uint64(1), weights.shape[1]
    (zones, priced, zone_duals, _), charges = prices, np.zeros(len(totals))
    for point in range(points[0], points[1]):
        charge_zones(priced, zone_duals, point, charges, 1.0)
        start, end = np.uint64(starts[point]), np.uint64(list_ends[point])
        place = start
        for rank in range(ranks):
            dual, weight = duals[point, rank], weights[point, rank]
            # The run ends where a later rank, or taking nothing, would gain more.
            edge = FAR if dual > 0 else -1.0
            for rival in range(rank + 1, ranks + 1):
                lead = dual - duals[point, rival] if rival < ranks else dual
                fall = weight - weights[point, rival] if rival < ranks else weight
                if lead < fall * edge:
                    edge = lead / fall if fall > 0 else -1.0
            while place < end:
                site = sites[place]
                cost = distances[place] + surcharges[site]
                if cost >= edge:
                    break
                totals[site] += max(0.0, dual - weight * cost - charges[np.uint64(zones[site])])
                place += one
            ends[point, rank] = place - start
        charge_zones(priced, zone_duals, point, charges, 0.0)


@kernel
def count_servers(
    points: tuple[int, int],
    lists: SiteLists,
    surcharges: Floats,
    weights: Floats,
    duals: Floats,
    prices: ZonePrices,
    ends: Ints,
    chosen: Bools,
    served: Floats,
) -> None:
    """A site in a run serves the point only if its profit is above the charge for its zone."""
    (starts, _, sites, distances, _), (zones, priced, zone_duals, excess) = lists, prices
    charges, uses, used = np.zeros(len(zones)), np.zeros(len(zones)), np.zeros(len(zones), np.int64)
    one = np.uint64(1)
    for point in range(points[0], points[1]):
        start, count = np.uint64(starts[point]), 0
        place = start
        charge_zones(priced, zone_duals, point, charges, 1.0)
        for rank in range(ends.shape[1]):
            while place < start + ends[point, rank]:
                site = sites[place]
                if chosen[site]:
                    cost = distances[place] + surcharges[site]
                    if duals[point, rank] - weights[point, rank] * cost > charges[zones[site]]:
                        served[point, rank] += 1
                        used[count], uses[zones[site]], count = zones[site], uses[zones[site]] + 1, count + 1
                place += one
        count_zones(priced, excess, point, used, count, uses)
        charge_zones(priced, zone_duals, point, charges, 0.0)
