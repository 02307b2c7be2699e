"""Criticality of sites and zones: every single outage (N − 1), the worst pair (N − 2), and peak loads."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from planner.analysis.stranded import counted_distances, nearest_still_open
from planner.arrays import Floats, Ints
from planner.study.failover import ROUNDING
from planner.study.open_distances import open_distances
from planner.study.result import Result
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
    """

    site_ids: tuple[str, ...]
    stranded_demand: float
    moved_demand: float
    extra_travel: float
    mean_distance: float
    worst_distance: float
    zone: str | None = None

    @property
    def name(self) -> str:
        """What is out, in words."""
        if self.zone is None:
            return listing(self.site_ids)
        return (
            f"{self.zone} ({self.site_ids[0] if len(self.site_ids) == 1 else f'{len(self.site_ids)} sites'})"
        )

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


def worst_outage(result: Result, table: Floats) -> Harm:
    """The first of the ranked outages. ``table`` is the one that the result was solved on."""
    return _Outages(result, lambda: table[:, result.plan.open_sites]).singles()[0]


class _Outages:
    def __init__(self, result: Result, to_open_sites: Callable[[], Floats]) -> None:
        self._result, self._failover, self._to_open_sites = result, result.failover, cache(to_open_sites)
        self._demand, self._usual = result.demand.demand, np.nan_to_num(result.distances[:, 0])
        self._travel = float(self._demand @ self._usual)
        served = ~result.unserved
        self._farthest = np.zeros(len(result.sites))
        np.maximum.at(self._farthest, result.plan.assignments[served, 0], self._usual[served])

    def singles(self) -> list[Harm]:
        harms = (self._harm(*outage) for outage in self._failover.outages)
        return sorted(harms, key=lambda harm: (-harm.stranded_demand, -harm.extra_travel))

    def _harm(self, out: Ints, zone: str | None = None) -> Harm:
        result, (points, columns) = self._result, self._failover.moves(out)
        demand, usual, stranded = self._demand[points], self._usual[points], columns < 0
        now = result.distances[points, columns]
        if stranded.any():
            rows = self._to_open_sites()[points[stranded]]
            _, nearest = nearest_still_open(rows, result.plan.open_sites, out)
            now[stranded] = counted_distances(nearest, usual[stranded])
        served = self._failover.everyday.sum()
        return Harm(
            site_ids=tuple(result.sites.ids[site] for site in out),
            zone=zone,
            stranded_demand=float(demand[stranded].sum()),
            moved_demand=float(demand[~stranded].sum()),
            extra_travel=float(demand[~stranded] @ (now - usual)[~stranded]),
            mean_distance=float((self._travel + demand @ (now - usual)) / served) if served else 0.0,
            worst_distance=float(max(now.max(initial=0), np.delete(self._farthest, out).max(initial=0))),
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
        totals = []
        for once, twice in ((demand * np.isnan(farther)).T, (demand * np.nan_to_num(farther)).T):
            both = np.bincount(primaries * (count + 1) + backups, twice - once, count * (count + 1))
            one_way = np.bincount(primaries, once, count)[:, None] + both.reshape(count, -1)[:, :-1]
            totals.append((one_way + one_way.T).astype(float))
        stranded, extra = totals
        np.fill_diagonal(stranded, -np.inf)
        most_stranding = stranded >= stranded.max() * (1 - 1e-12)
        pair = np.unravel_index(np.where(most_stranding, extra, -np.inf).argmax(), extra.shape)
        return self._harm(opened[np.sort(pair)])


def _peak_loads(result: Result) -> tuple[PeakLoad, ...]:
    failover = result.failover
    peaks, causes = failover.peaks
    return tuple(
        PeakLoad(
            site_id=result.sites.ids[site],
            everyday=float(failover.everyday[site]),
            peak=float(peaks[site]),
            when_out=failover.name(failover.outages[causes[site]]) if causes[site] >= 0 else None,
            capacity=float(result.sites.capacity[site]),
        )
        for site in result.plan.open_sites
    )
