"""Which site serves each point: in a plan, during an outage, or compared with another plan."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from planner.analysis.site_hues import site_hues
from planner.arrays import Bools, Floats, Ints
from planner.render.projected import projected

if TYPE_CHECKING:
    from planner.analysis.outage import Outage
    from planner.study.result import Result


class AssignmentState:
    """Each point's serving site and distance, and what an outage or another plan changes.

    Indices refer to the result's own layers. An outage takes precedence over a comparison.
    """

    def __init__(
        self, result: "Result", outage: "Outage | None", compared: "Result | None", pacific: bool
    ) -> None:
        self.result, self.outage = result, outage
        self.compared = None if outage else compared
        self.points = projected(result.demand, pacific).xy
        self.sites = projected(result.sites, pacific).xy
        self.serving: Ints = outage.sites if outage else result.plan.assignments[:, 0]
        self.distances: Floats = outage.distances if outage else result.distances[:, 0]
        self.moved = outage.moved if outage else np.zeros(len(result.demand), dtype=bool)
        self.gained = np.zeros(len(result.sites), dtype=bool)
        self.lost: Ints = np.empty(0, dtype=np.int64)
        """Positions in the compared plan's sites."""
        self.earlier_primary: Ints = np.full(len(result.demand), -1)
        """Likewise, for each point."""
        if self.compared:
            self._compare(self.compared)

    @property
    def is_change(self) -> bool:
        return bool(self.outage or self.compared)

    @cached_property
    def hues(self) -> Ints:
        """Each site's index in the palette."""
        return site_hues(self.result)

    @cached_property
    def detoured(self) -> Bools:
        """Points that keep their primary, but must go round a closure."""
        usual = self.result.distances[:, 0]
        return np.asarray(~self.moved & (self.distances > usual * (1 + 1e-9) + 1e-12))

    @cached_property
    def uncovered(self) -> Bools:
        """Points whose primary is beyond its cutoff, as the coverage goal allows."""
        cutoff = (self.result.scenario.cutoffs or (np.inf,))[0]
        return np.asarray(self.result.distances[:, 0] > cutoff * (1 + 1e-9))

    @cached_property
    def landed(self) -> Floats:
        """The demand that moves to each site."""
        moving = self.result.demand.demand[self.moved]
        return np.bincount(self.serving[self.moved], moving, len(self.sites)).astype(float)

    @cached_property
    def shed(self) -> Floats:
        """The demand that leaves each site, for another or for none."""
        primary = self.result.plan.assignments[:, 0]
        leaving = (primary >= 0) & (primary != self.serving)
        return np.bincount(primary[leaving], self.result.demand.demand[leaving], len(self.sites)).astype(
            float
        )

    def _compare(self, earlier: "Result") -> None:
        result = self.result
        site_now = earlier.sites.rows_in(result.sites)
        self.gained = result.is_open & ~np.isin(np.arange(len(self.sites)), site_now[earlier.is_open])
        self.lost = np.flatnonzero(earlier.is_open & ~np.isin(site_now, result.plan.open_sites))
        point_then = result.demand.rows_in(earlier.demand)
        self.earlier_primary = looked_up(earlier.plan.assignments[:, 0], point_then)
        same = (self.earlier_primary >= 0) & (looked_up(site_now, self.earlier_primary) == self.serving)
        self.moved = (point_then >= 0) & (self.serving >= 0) & ~same


def looked_up(values: Ints, rows: Ints) -> Ints:
    """``values[rows]``, where a row of -1 gives -1."""
    return np.append(values, -1)[rows]
