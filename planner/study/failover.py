"""Where demand goes when one site or zone is out, and the load that this puts on each site."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.study.scenario import Scenario
from planner.study.site_labels import Labels
from planner.study.sites import Sites
from planner.wording import counted, number, percent

ROUNDING = 1 + 1e-9


class SingleOutage(NamedTuple):
    """One open site, or all the open sites of one zone."""

    sites: Ints
    zone: str | None


class Failover:
    """A plan's single outages. Each point moves to the first of its sites that is left."""

    def __init__(self, sites: Sites, zones: Labels, demand: Floats, opened: Ints, assignments: Ints) -> None:
        self._sites, self._demand, self._assignments = sites, demand, assignments
        self._by_primary = np.argsort(assignments[:, 0], kind="stable")
        self._starts = np.searchsorted(assignments[self._by_primary, 0], np.arange(len(sites) + 1))
        members: dict[str | None, list[int]] = {}
        for site in opened.tolist():
            members.setdefault(zones[site], []).append(site)
        #: The outage of each open site, then that of each zone with several.
        self.outages = [
            SingleOutage(np.array([site]), zones[site] if len(members[zones[site]]) == 1 else None)
            for site in opened.tolist()
        ] + [SingleOutage(np.array(group), zone) for zone, group in members.items() if zone and group[1:]]
        served = assignments[:, 0] >= 0
        self.everyday: Floats = np.bincount(assignments[served, 0], demand[served], len(sites)).astype(float)

    def name(self, outage: SingleOutage, site_names: Sequence[str]) -> str:
        return site_names[outage.sites[0]] if len(outage.sites) == 1 else str(outage.zone)

    def moves(self, out: Sequence[int] | Ints) -> tuple[Ints, Ints]:
        """The points whose primary is among these sites, and the column that serves each; -1 for none."""
        points = np.concatenate([self._by_primary[self._starts[one] : self._starts[one + 1]] for one in out])
        assigned = self._assignments[points]
        left = (assigned >= 0) & (assigned != out[0] if len(out) == 1 else ~np.isin(assigned, out))
        return points, np.where(left.any(axis=1), left.argmax(axis=1), -1)

    @cached_property
    def peaks(self) -> tuple[Floats, Ints]:
        """Per site, its greatest load, and the position in ``outages`` that brings it; -1 for none."""
        most, cause = np.zeros(len(self._sites)), np.full(len(self._sites), -1)
        for position, outage in enumerate(self.outages):
            points, columns = self.moves(outage.sites)
            points, columns = points[columns >= 0], columns[columns >= 0]
            takers, taker_of = np.unique(self._assignments[points, columns], return_inverse=True)
            gains = np.bincount(taker_of, self._demand[points], len(takers))
            more = gains > most[takers]
            cause[takers[more]], most[takers[more]] = position, gains[more]
        return self.everyday + most, cause

    @cached_property
    def overloaded(self) -> Ints:
        """The sites that some one outage takes past their capacity, the worst first."""
        capacity = self._sites.capacity
        if np.isinf(capacity).all():
            return np.empty(0, dtype=np.int64)
        over = np.flatnonzero(self.peaks[0] > capacity * ROUNDING)
        return over[np.argsort(capacity[over] / self.peaks[0][over], kind="stable")]

    @property
    def worst_overload(self) -> float:
        """As a share of the site's capacity; 0 if there is none."""
        if not len(over := self.overloaded):
            return 0.0
        capacity = self._sites.capacity[over[0]]
        return float(self.peaks[0][over[0]] / capacity - 1) if capacity else np.inf

    @cached_property
    def stranding_zones(self) -> list[tuple[str, Ints]]:
        """Each zone that holds all the sites of some points with backups, with those; most demand first."""
        found = []
        for outage in self.outages:
            if len(outage.sites) > 1:
                points, columns = self.moves(outage.sites)
                has_backup = (self._assignments[points, 1:] >= 0).any(axis=1)
                if len(lost := points[(columns < 0) & has_backup]):
                    found.append((str(outage.zone), lost))
        return sorted(found, key=lambda one: -self._demand[one[1]].sum())

    def caveats(self, scenario: Scenario) -> list[str]:
        """Where the plan does not survive one outage, though it has backups."""
        return [note for note in (self._stranding(), self._overload(scenario)) if note]

    def _stranding(self) -> str:
        if not self.stranding_zones:
            return ""
        (zone, points), *others = self.stranding_zones
        share = percent(self._demand[points].sum() / (self._demand.sum() or 1))
        more = f" {counted(len(others), 'other zone')} can strand less."
        return (
            f"An outage of the zone {zone!r} strands {share} of the demand "
            f"({counted(len(points), 'point')}), whose backups are in it too.{more * bool(others)} "
            "To prevent that, use --separate-zones."
        )

    def _overload(self, scenario: Scenario) -> str:
        if not len(over := self.overloaded):
            return ""
        site, (peaks, causes) = over[0], self.peaks
        labels = self._sites.labels
        when = (
            "every day" if causes[site] < 0 else f"with {self.name(self.outages[causes[site]], labels)} out"
        )
        excess = f" (+{number(self.worst_overload * 100, 2)} %)" if self.worst_overload < np.inf else ""
        remedy = "--separate-zones" if scenario.capacity_rule == "outage" else "--capacity-rule outage"
        return (
            f"One outage can overload {counted(len(over), 'site')}: {when}, {labels[site]} serves "
            f"{number(peaks[site])} against a capacity of {number(self._sites.capacity[site])}{excess}. "
            f"To keep room for any one outage, use {remedy}."
        )
