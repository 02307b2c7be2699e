"""What a search has found so far, and when it must stop."""

import math
import time
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.progress import Monitor
from planner.solver.distances.dense import SiteLists
from planner.solver.model import Model
from planner.solver.options import TOLERANCE

REPORT_SECONDS = 0.2
# Searches aim well inside the tolerance, so that a proof is not lost to rounding.
AIM = TOLERANCE / 100


class Stopped(Exception):
    """Unwinds a search at the time limit or on Cancel. Its record keeps the best so far."""


@dataclass(frozen=True)
class SearchOptions:
    """How one call of ``solve`` wants its searches done."""

    monitor: Monitor
    seed: int = 0
    exact: bool = False
    patient: bool = False
    """Whether to search on for as long as there is time."""
    effort: float = 1.0
    """The work to spend on a gap, as a share of the usual."""
    deadline: float = math.inf
    target_gap: float = 0.0

    @property
    def timed(self) -> bool:
        return math.isfinite(self.deadline)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def stopped(self) -> bool:
        return time.monotonic() >= self.deadline or self.monitor.is_cancelled()

    def share(self, fraction: float) -> "SearchOptions":
        """The same run with only part of the time that is left."""
        return replace(self, deadline=time.monotonic() + fraction * self.seconds_left)


class SearchState:
    """The best plan and bound of one model. A bound of inf proves that there is no plan."""

    def __init__(self, model: Model, options: SearchOptions, purpose: str = "") -> None:
        """A record with a ``purpose`` reports that, and no figures, as its value is not a cost."""
        self.model = model
        self.options = options
        self.random = np.random.default_rng(options.seed)
        self.value = math.inf
        self.bound = 0.0
        self.sites: Ints = np.empty(0, dtype=np.int64)
        self.assignments: Ints = np.empty((0, 0), dtype=np.int64)
        self.fractional: Floats | None = None
        self.notes: list[str] = []
        self.interrupted = False
        self.work = 0
        """Steps taken, each about one visit to a pair. Stop rules count these so that plans repeat."""
        self.purpose = purpose
        self._stage = "Starting"
        self._reported = -math.inf

    @property
    def found(self) -> bool:
        return math.isfinite(self.value)

    @property
    def gap(self) -> float:
        if self.bound >= self.value:
            return 0.0
        return (self.value - self.bound) / self.value if self.found else 1.0

    @property
    def settled(self) -> bool:
        """Whether the plan is proven the best, or it is proven that there is none."""
        return self.gap <= TOLERANCE

    @property
    def close_enough(self) -> bool:
        return self.settled or (self.found and self.gap <= self.options.target_gap)

    @property
    def to_beat(self) -> float:
        """Where a bound reaches this, there is no better plan."""
        return self.value if self.found else self.model.ceiling * (1 + 1e-6) + 1e-3

    @cached_property
    def lists(self) -> SiteLists:
        """Each point's sites by rising cost, without most of those that are ruled out."""
        model = self.model
        lists = model.nearest.lists(model.surcharges * model.handled, self.checkpoint)
        return lists if model.allowed.all() else lists.only(model.allowed, model.distances, self.checkpoint)

    def narrow(self, allowed: Bools, required: Bools) -> None:
        """Search on among fewer choices, which the caller has proven to hold a best plan."""
        self.model = replace(self.model, allowed=allowed, required=required)
        if allowed.sum() < 0.5 * self.lists.order.shape[1]:
            self.lists = self.lists.only(allowed, self.model.distances, self.checkpoint)

    def offer(self, sites: Ints, assignments: Ints | None = None) -> float:
        """Keep the plan if it is the best so far. Returns its value."""
        sites = np.sort(sites).astype(np.int64)
        if assignments is None:
            assignments = self.model.assign(sites)
        value = self.model.value(sites, assignments)
        self.work += len(assignments) * (2 * len(sites) + 30)
        if value < self.value:
            self.value, self.sites, self.assignments = value, sites, assignments
        return value

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, self.value if bound >= self.to_beat else bound)

    def rules_out(self, bound: float) -> bool:
        """Whether plans with this bound are not worth a look."""
        return self.model.sharpened(bound) >= self.to_beat * (1 - AIM)

    def begin(self, stage: str) -> None:
        if stage != self._stage:
            self._stage, self._reported = stage, -math.inf
        self.checkpoint()

    def checkpoint(self) -> None:
        """Report now and then, and raise Stopped when it is time."""
        self.report_if_due()
        if self.options.stopped:
            self.interrupted = True
            raise Stopped

    def report_if_due(self) -> None:
        if time.monotonic() - self._reported < REPORT_SECONDS:
            return
        self._reported = time.monotonic()
        if self.purpose or not self.found:
            self.options.monitor.report(self.purpose or self._stage)
        else:
            self.options.monitor.report(self._stage, cost=self.value, lower_bound=min(self.bound, self.value))
