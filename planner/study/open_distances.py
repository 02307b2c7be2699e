"""The distances from a plan's points to all its open sites, where a result holds only the assigned ones."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from planner.arrays import Floats, Ints
from planner.network.travel import Travel
from planner.progress import SILENT, Monitor
from planner.solver.distances.base import Distances
from planner.solver.distances.dense import DenseDistances
from planner.solver.plan import Plan
from planner.study.limits import keeps_table
from planner.study.measuring import without_network
from planner.study.result import Result
from planner.study.routing import router_for, snaps_for

# Every plan on the undo stack may keep a table of this many. Past it, they are measured when needed.
MOST_KEPT_PAIRS = 2_000_000
_kept: WeakKeyDictionary[Plan, "OpenDistances"] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class OpenDistances:
    """In the result's unit. Sites go by their positions in the layer, and must be open."""

    distances: Distances
    sites: Ints
    """The site of each column, in rising order. They include the open ones."""

    def pairs(self, points: Ints, sites: Ints) -> Floats:
        return self.distances.pairs(points, np.searchsorted(self.sites, sites))

    def of_points(self, points: Ints) -> "OpenDistances":
        return OpenDistances(self.distances.of_points(points), self.sites)

    def cheapest(self, count: int, sites: Ints, surcharges: Floats | None = None) -> tuple[Ints, Floats]:
        """As ``Distances.cheapest``. With no ``surcharges``, the nearest."""
        charged = np.zeros(len(self.sites)) if surcharges is None else surcharges[self.sites]
        columns, distances = self.distances.cheapest(count, np.searchsorted(self.sites, sites), charged)
        return np.append(self.sites, -1)[columns], distances

    def cheapest_outside(
        self, barred: Ints, sites: Ints, zones: Ints, surcharges: Floats | None = None
    ) -> tuple[Ints, Floats]:
        """Per point, the cheapest of these sites that is not in its ``barred`` zone; else -1 and inf."""
        two, distances = self.cheapest(2, sites, surcharges)
        inside = (two >= 0) & (zones[two] == barred[:, None])
        found, distance = (np.where(inside[:, 0], one[:, 1], one[:, 0]) for one in (two, distances))
        left = np.flatnonzero(inside.all(axis=1))
        for zone in np.unique(barred[left]):
            points = left[barred[left] == zone]
            best = self.of_points(points).cheapest(1, sites[zones[sites] != zone], surcharges)
            found[points], distance[points] = best[0][:, 0], best[1][:, 0]
        return found, distance


def among_all(distances: Distances) -> OpenDistances:
    """From the distances that a plan was solved on."""
    return OpenDistances(distances, np.arange(distances.shape[1]))


def keep_open_distances(plan: Plan, distances: Distances, existing: Ints) -> None:
    """``distances`` are those that the plan was solved on. Those to today's sites are kept too."""
    sites = np.union1d(plan.open_sites, existing)
    if isinstance(distances, DenseDistances) and distances.shape[0] * len(sites) <= MOST_KEPT_PAIRS:
        _kept[plan] = OpenDistances(DenseDistances(distances.block(sites=sites)), sites)


def open_distances(result: Result) -> OpenDistances:
    if (found := _kept.get(result.plan)) is not None:
        return found
    keep_measured(result.plan, found := distances_to(result, result.plan.open_sites))
    return found


def keep_measured(plan: Plan, found: OpenDistances) -> None:
    if _is_small(found.distances.shape[0], plan):
        _kept[plan] = found


def distances_to(result: Result, sites: Ints, known: OpenDistances | None = None) -> OpenDistances:
    """To just these of the result's sites, given in rising order. ``known`` ones that have them are used."""
    known = known or _kept.get(result.plan)
    if known is not None and np.isin(sites, known.sites).all():
        is_cheap = result.network is None and keeps_table(len(result.demand), len(sites))
        if is_cheap or isinstance(known.distances, DenseDistances):
            table = known.distances.block(sites=np.searchsorted(known.sites, sites))
            return OpenDistances(DenseDistances(table), sites)
    if result.network is not None:
        return along_network(result, result.scenario.travel, SILENT, sites)
    distances = without_network(result.demand, result.sites.take(sites), result.matrix, result.scenario)
    return OpenDistances(distances, sites)


def along_network(result: Result, travel: Travel, monitor: Monitor, to: Ints | None = None) -> OpenDistances:
    """``travel`` is the result's own, perhaps with more closures, which move no point's attachment."""
    from planner.study.road_distances import RoadDistances

    network, usual = result.network, result.scenario.travel
    opened = result.plan.open_sites if to is None else to
    assert network is not None
    points, sites = snaps_for(network, usual, result.demand), snaps_for(network, usual, result.sites)
    router = router_for(network, travel)
    if keeps_table(len(points), len(opened)):
        return OpenDistances(DenseDistances(router.table(points, sites.take(opened), monitor)), opened)
    return OpenDistances(RoadDistances(router, points, sites.take(opened), monitor), opened)


def _is_small(points: int, plan: Plan) -> bool:
    return points * len(plan.open_sites) <= MOST_KEPT_PAIRS
