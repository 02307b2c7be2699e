"""Criticality of sites: every single outage (N − 1), the worst pair (N − 2), and peak loads."""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats, Ints
from planner.study.result import Result, mean_and_worst


@dataclass(frozen=True, kw_only=True)
class Harm:
    """The effect of one outage on service. Distances are in the result's ``unit``.

    Attributes:
        site_ids: The site, or the pair of sites, that is out.
        stranded_demand: Demand that loses all its assigned sites. Points that never had one are left out.
        moved_demand: Demand that goes to a backup.
        extra_travel: Σ demand × added distance, over the points that move.
        mean_distance: Weighted by demand, over all the points still served; 0 if there are none.
        worst_distance: The greatest distance of a point still served.
    """

    site_ids: tuple[str, ...]
    stranded_demand: float
    moved_demand: float
    extra_travel: float
    mean_distance: float
    worst_distance: float

    @property
    def extra_distance(self) -> float:
        """How much farther the moved demand goes, on average."""
        return self.extra_travel / self.moved_demand if self.moved_demand > 0 else 0.0


@dataclass(frozen=True, kw_only=True)
class PeakLoad:
    """The demand that one open site serves, every day and under the worst single outage of another site.

    Attributes:
        site_id: The site.
        everyday: The demand whose primary it is, not weighted by rank.
        peak: The most demand that it serves under any one outage.
        when_out: The id of the site whose outage brings the peak; None if no outage adds to its load.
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
        return self.peak > self.capacity * (1 + 1e-9)


@dataclass(frozen=True, kw_only=True)
class WeakestPoints:
    """A plan's outages, ranked by stranded demand and then by extra travel.

    Attributes:
        singles: The outage of each open site, the worst first.
        worst_pair: The worst outage of two sites at once, over all pairs; None if fewer than two are open.
        peak_loads: One for each open site, in the order of ``result.open_ids``.
    """

    singles: tuple[Harm, ...]
    worst_pair: Harm | None
    peak_loads: tuple[PeakLoad, ...]


def weakest_points(result: Result) -> WeakestPoints:
    """Rank every single-site outage, and find the worst pair and each site's peak load.

    A point moves to the first of its assigned sites that is left, and is stranded if none is. Nothing is
    solved or measured again.

    Args:
        result: The plan to examine.

    Returns:
        The ranked outages and the peak loads.
    """
    return _OutageTotals(result).summary()


class _OutageTotals:
    """The served points' first three sites, numbered among the open sites; ``count`` stands for none."""

    def __init__(self, result: Result) -> None:
        plan, self.result = result.plan, result
        self.count = len(plan.open_sites)
        served = ~result.unserved
        padding = ((0, 0), (0, 2))
        sites = np.pad(plan.assignments[served], padding, constant_values=-1)[:, :3]
        self.sites = np.where(sites < 0, self.count, np.searchsorted(plan.open_sites, sites))
        self.distances = np.pad(result.distances[served], padding, constant_values=np.nan)[:, :3]
        self.demand = result.demand.demand[served]
        self.ids = result.open_ids

    def summary(self) -> WeakestPoints:
        singles = sorted(self._singles(), key=lambda harm: (-harm.stranded_demand, -harm.extra_travel))
        return WeakestPoints(singles=tuple(singles), worst_pair=self._worst_pair(), peak_loads=self._peaks())

    def _per_primary(self, amounts: Floats) -> Floats:
        return np.bincount(self.sites[:, 0], amounts, self.count).astype(float)

    def _per_pair(self, amounts: Floats) -> Floats:
        """Primary × first backup."""
        pairs = self.sites[:, 0] * (self.count + 1) + self.sites[:, 1]
        totals = np.bincount(pairs, amounts, self.count * (self.count + 1)).astype(float)
        return totals.reshape(self.count, -1)[:, :-1]

    def _falling_to(self, rank: int) -> tuple[Floats, Floats]:
        """Each point's stranded demand and extra travel once every site before this column is out."""
        extra = self.distances[:, rank] - self.distances[:, 0]
        return self.demand * np.isnan(extra), self.demand * np.nan_to_num(extra)

    def _greatest(self, column: int) -> Floats:
        greatest = np.zeros(self.count)
        np.maximum.at(greatest, self.sites[:, 0], np.nan_to_num(self.distances[:, column]))
        return greatest

    def _singles(self) -> list[Harm]:
        lost, further = self._falling_to(1)
        stranded, extra = self._per_primary(lost), self._per_primary(further)
        moved = self._per_primary(self.demand - lost)
        own_demand = self._per_primary(self.demand)
        own_travel = self._per_primary(self.demand * self.distances[:, 0])
        moved_travel = self._per_primary(self.demand * np.nan_to_num(self.distances[:, 1]))
        served = own_demand.sum() - own_demand + moved
        travel = own_travel.sum() - own_travel + moved_travel
        everyday = self._greatest(0)
        second, first = np.sort([0.0, 0.0, *everyday])[-2:]
        worst = np.maximum(self._greatest(1), np.where(everyday == first, second, first))
        return [
            Harm(
                site_ids=(self.ids[site],),
                stranded_demand=float(stranded[site]),
                moved_demand=float(moved[site]),
                extra_travel=float(extra[site]),
                mean_distance=float(travel[site] / served[site]) if served[site] > 0 else 0.0,
                worst_distance=float(worst[site]),
            )
            for site in range(self.count)
        ]

    def _worst_pair(self) -> Harm | None:
        if self.count < 2:
            return None
        # Two outages add up, except for the points that lose both their primary and their first backup.
        totals = []
        for once, twice in zip(self._falling_to(1), self._falling_to(2), strict=True):
            one_way = self._per_primary(once)[:, None] + self._per_pair(twice - once)
            totals.append(one_way + one_way.T)
        stranded, extra = totals
        np.fill_diagonal(stranded, -np.inf)
        most_stranding = stranded >= stranded.max() * (1 - 1e-12)
        pair = np.unravel_index(np.where(most_stranding, extra, -np.inf).argmax(), extra.shape)
        return self._harm_of(np.sort(pair))

    def _harm_of(self, out: Ints) -> Harm:
        rank = np.isin(self.sites, out, invert=True).argmax(axis=1)
        distances = self.distances[np.arange(len(rank)), rank]
        served = np.isfinite(distances)
        mean, worst = mean_and_worst(distances, self.demand)
        return Harm(
            site_ids=tuple(self.ids[site] for site in out),
            stranded_demand=float(self.demand[~served].sum()),
            moved_demand=float(self.demand[served & (rank > 0)].sum()),
            extra_travel=float(np.nansum(self.demand * (distances - self.distances[:, 0]))),
            mean_distance=mean,
            worst_distance=worst,
        )

    def _peaks(self) -> tuple[PeakLoad, ...]:
        everyday, inherited = self._per_primary(self.demand), self._per_pair(self.demand)
        capacities = self.result.sites.capacity[self.result.plan.open_sites]
        return tuple(
            PeakLoad(
                site_id=self.ids[site],
                everyday=float(everyday[site]),
                peak=float(everyday[site] + gains.max()),
                when_out=self.ids[gains.argmax()] if gains.max() > 0 else None,
                capacity=float(capacities[site]),
            )
            for site, gains in enumerate(inherited.T)
        )
