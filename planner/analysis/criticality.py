"""Criticality of sites and zones: every single outage (N − 1), the worst pair (N − 2), and peak loads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice

import numpy as np

from planner.analysis.stranded import counted_distances, nearest_still_open
from planner.arrays import Floats, Ints
from planner.study.failover import ROUNDING
from planner.study.open_distances import OpenDistances, open_distances
from planner.study.result import Result
from planner.study.sites import Sites
from planner.wording import listing


@dataclass(frozen=True, kw_only=True)
class Harm:
    """The effect of one outage on service. Distances are in the result's ``unit``.

    Attributes:
        site_ids: The site, the pair of sites, or the open sites of the zone that is out.
        stranded_demand: Demand that loses all its assigned sites. Points that never had one are left out.
        moved_demand: Demand that goes to a backup.
        extra_travel: Σ demand × added distance, over the points that move.
        mean_distance: Weighted by demand, over all the points that had a site. A stranded point counts at
            the nearest site still open, and never at less than its usual distance.
        worst_distance: The greatest of those distances.
        zone: The zone's name, if these are all the open sites of one.
        extra_cost: What the points that move add to the everyday cost while it lasts: their travel, and the
            handling and inbound cost of the sites that take over. The distances count neither of those.
    """

    site_ids: tuple[str, ...]
    stranded_demand: float
    moved_demand: float
    extra_travel: float
    mean_distance: float
    worst_distance: float
    zone: str | None = None
    extra_cost: float = 0.0

    @property
    def name(self) -> str:
        """What is out, by its ids."""
        return self._named(self.site_ids)

    def label(self, sites: Sites) -> str:
        """What is out, by the labels that the result's ``sites`` give."""
        return self._named(sites.labels_of(self.site_ids))

    def _named(self, sites: Sequence[str]) -> str:
        if self.zone is None:
            return listing(sites)
        return f"{self.zone} ({sites[0] if len(sites) == 1 else f'{len(sites)} sites'})"

    @property
    def extra_distance(self) -> float:
        """How much farther the moved demand goes, on average."""
        return self.extra_travel / self.moved_demand if self.moved_demand > 0 else 0.0


@dataclass(frozen=True, kw_only=True)
class PeakLoad:
    """The demand that one open site serves, every day and under the worst outage of one site or zone.

    Attributes:
        site_id: The site.
        everyday: The demand whose primary it is, not weighted by rank.
        peak: The most demand that it serves under any one outage.
        when_out: The id of the site, or the zone's name, whose outage brings the peak; None if none adds
            to its load.
        capacity: The site's capacity, in units of demand; inf if it has no limit.
    """

    site_id: str
    everyday: float
    peak: float
    when_out: str | None
    capacity: float

    @property
    def overloaded(self) -> bool:
        """Whether the peak exceeds the capacity."""
        return self.peak > self.capacity * ROUNDING


@dataclass(frozen=True, kw_only=True)
class WeakestPoints:
    """A plan's outages, ranked by stranded demand and then by extra travel.

    Attributes:
        singles: The outage of each open site and of each zone, the worst first.
        worst_pair: The worst outage of two sites at once, over all pairs; None if fewer than two are open.
        peak_loads: One for each open site, in the order of ``result.open_ids``.
    """

    singles: tuple[Harm, ...]
    worst_pair: Harm | None
    peak_loads: tuple[PeakLoad, ...]


def weakest_points(result: Result) -> WeakestPoints:
    """Rank the outage of every site and zone, and find the worst pair and each site's peak load.

    A point moves to the first of its assigned sites that is left, and is stranded if none is. Nothing is
    solved again.

    Args:
        result: The plan to examine.

    Returns:
        The ranked outages and the peak loads.
    """
    outages = _Outages(result, lambda: open_distances(result))
    return WeakestPoints(
        singles=tuple(outages.singles()), worst_pair=outages.worst_pair(), peak_loads=_peak_loads(result)
    )


def worst_outage(result: Result, distances: OpenDistances) -> Harm:
    """The first of the ranked outages."""
    return _Outages(result, lambda: distances).singles()[0]


class _Outages:
    def __init__(self, result: Result, to_open_sites: Callable[[], OpenDistances]) -> None:
        self._result, self._failover, self._to_open_sites = result, result.failover, cache(to_open_sites)
        self._demand, self._usual = result.demand.demand, np.nan_to_num(result.distances[:, 0])
        self._travel, self._served = float(self._demand @ self._usual), self._failover.everyday.sum()
        served = ~result.unserved
        self._farthest = np.zeros(len(result.sites))
        np.maximum.at(self._farthest, result.plan.assignments[served, 0], self._usual[served])
        self._by_farthest = np.argsort(-self._farthest)

    @cached_property
    def _without_primary(self) -> Floats:
        """Per point with no backup, the distance to the nearest other open site. One search does for all."""
        result, nearest = self._result, np.full(len(self._usual), np.nan)
        assigned = result.plan.assignments
        alone = np.flatnonzero((assigned >= 0).sum(axis=1) == 1)
        of_alone, each = self._to_open_sites().of_points(alone), np.arange(len(result.sites))
        sites, distances = of_alone.cheapest_outside(assigned[alone, 0], result.plan.open_sites, each)
        nearest[alone] = np.where(sites >= 0, distances, np.nan)
        return nearest

    def _nearest_left(self, stranded: Ints, out: Ints) -> Floats:
        if len(out) == 1:
            return self._without_primary[stranded]
        distances = self._to_open_sites().of_points(stranded)
        return nearest_still_open(distances, self._result.plan.open_sites, out)[1]

    def singles(self) -> list[Harm]:
        harms = (self._harm(*outage) for outage in self._failover.outages)
        return sorted(harms, key=lambda harm: (-harm.stranded_demand, -harm.extra_travel))

    def _harm(self, out: Ints, zone: str | None = None) -> Harm:
        result, (points, columns) = self._result, self._failover.moves(out)
        demand, usual, stranded = self._demand[points], self._usual[points], columns < 0
        now = result.distances[points, columns]
        if stranded.any():
            now[stranded] = counted_distances(self._nearest_left(points[stranded], out), usual[stranded])
        served, others = self._served, np.setdiff1d(self._by_farthest[: len(out) + 1], out)
        extra_travel = float(demand[~stranded] @ (now - usual)[~stranded])
        was, taken = (
            result.sites.handling_cost[result.plan.assignments[points, rank]] for rank in (0, columns)
        )
        return Harm(
            site_ids=tuple(result.sites.ids[site] for site in out),
            zone=zone,
            stranded_demand=float(demand[stranded].sum()),
            moved_demand=float(demand[~stranded].sum()),
            extra_travel=extra_travel,
            extra_cost=result.scenario.cost_rate * extra_travel + float(demand @ ((taken - was) * ~stranded)),
            mean_distance=float((self._travel + demand @ (now - usual)) / served) if served else 0.0,
            worst_distance=float(max(now.max(initial=0), self._farthest[others].max(initial=0))),
        )

    def worst_pair(self) -> Harm | None:
        result, opened = self._result, self._result.plan.open_sites
        if (count := len(opened)) < 2:
            return None
        served, padding = ~result.unserved, ((0, 0), (0, 2))
        sites = np.pad(result.plan.assignments[served], padding, constant_values=-1)[:, :2]
        primaries, backups = np.where(sites < 0, count, np.searchsorted(opened, sites)).T
        distances = np.pad(result.distances[served], padding, constant_values=np.nan)
        farther, demand = distances[:, 1:3] - distances[:, :1], self._demand[served, None]
        # Two outages add up, except for the points that lose both their primary and their first backup.
        backed = backups < count
        keys = np.minimum(primaries, backups) * count + np.maximum(primaries, backups)
        linked, link_of = np.unique(keys[backed], return_inverse=True)
        harms = (demand * np.isnan(farther)).T, (demand * np.nan_to_num(farther)).T
        alone = [np.bincount(primaries, once, count) for once, _ in harms]
        pairs = np.union1d(linked, _worst_unlinked(np.lexsort((-alone[1], -alone[0])), linked))
        stranded, extra = totals = [(own[pairs // count] + own[pairs % count]).astype(float) for own in alone]
        for total, (once, twice) in zip(totals, harms, strict=True):
            total[np.searchsorted(pairs, linked)] += np.bincount(link_of, (twice - once)[backed], len(linked))
        most_stranding = stranded >= stranded.max() * (1 - 1e-12)
        return self._harm(
            opened[list(divmod(pairs[np.where(most_stranding, extra, -np.inf).argmax()], count))]
        )


def _worst_unlinked(worst_first: Ints, linked: Ints) -> Ints:
    """Each site with the worst other that shares no point with it. A pair is lesser × count + greater."""
    count, taken, order = len(worst_first), set(linked.tolist()), worst_first.tolist()
    found: list[int] = []
    for site in order:
        pairs = (min(site, other) * count + max(site, other) for other in order if other != site)
        found += islice((pair for pair in pairs if pair not in taken), 1)
    return np.array(found, dtype=np.int64)


def _peak_loads(result: Result) -> tuple[PeakLoad, ...]:
    failover, ids = result.failover, result.sites.ids
    peaks, causes = failover.peaks
    return tuple(
        PeakLoad(
            site_id=ids[site],
            everyday=float(failover.everyday[site]),
            peak=float(peaks[site]),
            when_out=failover.name(failover.outages[causes[site]], ids) if causes[site] >= 0 else None,
            capacity=float(result.sites.capacity[site]),
        )
        for site in result.plan.open_sites
    )
