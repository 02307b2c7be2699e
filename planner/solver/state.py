"""What a search has found so far, and when it must stop."""

import logging
import math
import time
import weakref
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.progress import Monitor, showing_plan
from planner.solver.distances.lists import NearestSites
from planner.solver.earlier import CarriedLists, Multipliers
from planner.solver.model import Model
from planner.solver.nearer_primaries import with_nearer_primaries
from planner.solver.options import TOLERANCE
from planner.solver.parameters import LARGE_PAIRS, LEVEL_GAP, LEVEL_WORK, WIDE_GAP

LOG = logging.getLogger("planner.solver")

REPORT_SECONDS = 0.2
# Searches aim well inside the tolerance, so that a proof is not lost to rounding.
AIM = TOLERANCE / 100


class Stopped(Exception):
    """Unwinds a search at the time limit or on Cancel. Its state keeps the best so far."""


class Covering(NamedTuple):
    """What a search for the sites that miss the least demand has found."""

    sites: Ints
    missed: float
    bound: float
    spent: bool
    """Whether it did all its work, and did not end early on an answer."""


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
    shows_plans: bool = False
    """Whether a search with a purpose reports its best plan, as one that keeps the problem's rules."""
    earlier: Multipliers | None = None
    """Those of a solve before an edit, to begin from."""
    coverings: dict[Hashable, Covering] | None = None
    """Shared by the trials of one problem, as those of several service levels ask for the same covering."""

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
        """The same options with only part of the time that is left."""
        return replace(self, deadline=time.monotonic() + fraction * self.seconds_left)

    def for_bound(self, fraction: float, effort: float) -> "SearchOptions":
        """For a looser model. Its own gap adds to that of the real one, so it aims well inside the target."""
        brief = replace(self.share(fraction), exact=False, patient=False, effort=effort)
        return replace(brief, target_gap=self.target_gap / 10, shows_plans=False)

    def trial(self, effort: float = 0.1) -> "SearchOptions":
        """For a search that does little work, and may end with neither a plan nor a proof."""
        return replace(self, exact=False, patient=False, effort=effort * self.effort)


class SearchState:
    """The incumbent and the best bound of one model. A bound of inf proves that there is no plan."""

    def __init__(self, model: Model, options: SearchOptions, purpose: str = "") -> None:
        """A state with a ``purpose`` reports that, and no figures, as its value is not a cost."""
        self.model = model
        self.options = options
        self.random = np.random.default_rng(options.seed)
        self.value = math.inf
        self.bound = 0.0
        self.sites: Ints = np.empty(0, dtype=np.int64)
        self.assignments: Ints = np.empty((0, 0), dtype=np.int64)
        self.fractional: Floats | None = None
        self.multipliers: Multipliers | None = None
        self.level_price = 0.0
        """What the relaxation last paid to bring a unit of demand within the service level."""
        self.notes: list[str] = []
        self.interrupted = False
        self.work = 0
        """Steps taken, each about one visit to a pair. Stop rules count these so that plans repeat."""
        self.purpose = purpose
        self._whole: SearchState | None = None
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
    def target_gap(self) -> float:
        """That of the options, but wider on a large table once a service level is seen to bind."""
        options = self.options
        is_brief = self.model.distances.size > LARGE_PAIRS and not (options.exact or options.patient)
        gap = LEVEL_GAP if self.work < LEVEL_WORK else WIDE_GAP
        return max(options.target_gap, gap if is_brief and self.level_price else 0.0)

    @property
    def close_enough(self) -> bool:
        return self.settled or (self.found and self.gap <= self.target_gap)

    @property
    def to_beat(self) -> float:
        """Where a bound reaches this, there is no better plan."""
        return self.value if self.found else self.model.ceiling * (1 + 1e-6) + 1e-3

    @cached_property
    def lists(self) -> NearestSites:
        """Each point's nearest sites, less most of those that are ruled out."""
        model = self.model
        edges = np.where(model.wanted, model.reach, 0.0).max(axis=1) + model.dearest
        # A weak reference, so that the lists are freed with the state and not by the garbage collector.
        state = weakref.proxy(self)
        lists = NearestSites(
            model.distances, model.surcharges, model.allowed, edges, lambda: state.checkpoint()
        )
        if (carried := self._carried_lists) is not None:
            lists.adopt(carried.lists, carried.old_sites)
        return lists

    @property
    def _carried_lists(self) -> CarriedLists | None:
        carried = self.options.earlier and self.options.earlier.lists
        return carried if carried and carried.distances is self.model.distances else None

    @cached_property
    def priced_zones(self) -> Ints:
        """Points × places: the zones with a Lagrangian multiplier. A free place is -1, and fills once."""
        model = self.model
        shared = 0 if model.zones is None else int((np.bincount(model.zones) > 1).sum())
        return np.full((len(model.weights), min(shared, 2 * model.weights.shape[1] + 2)), -1)

    def part(self, model: Model) -> "SearchState":
        """A state for some of the points. It reports no figures, and a stop there is a stop here."""
        part = SearchState(model, replace(self.options, earlier=None), self.purpose or self._stage)
        part._whole = self
        return part

    def narrow(self, allowed: Bools, required: Bools) -> None:
        """Search on among fewer sites, which the caller has proven to hold a best plan."""
        self.model = replace(self.model, allowed=allowed, required=required)
        self.lists.narrow(allowed)

    def assigned(self, sites: Ints) -> Ints:
        """Each point's cheapest sites, but for the primaries that a service level needs nearer."""
        return with_nearer_primaries(self.model, sites, self._cheapest(sites))

    def _cheapest(self, sites: Ints) -> Ints:
        """As ``Model.assign``, but from short lists where there are any, which spares measuring."""
        model, is_listed = self.model, "lists" in self.__dict__ or self._carried_lists is not None
        if not is_listed or self.lists.complete or model.zones is not None or model.failures is not None:
            return model.assign(sites)
        is_open = np.isin(np.arange(len(model.opening)), sites)
        assignments = self.lists.first_open(is_open, model.requirements, model.reach)
        short = np.flatnonzero(((assignments < 0) & model.wanted).any(axis=1))
        if 4 * len(short) > len(assignments) or not model.allowed[sites].all():
            return model.assign(sites)
        if len(short):
            assignments[short] = model.of_points(short).assign(sites)
        return assignments

    def offer(self, sites: Ints, assignments: Ints | None = None) -> float:
        """Keep the plan if it is the best so far. Returns its value."""
        sites = np.sort(sites).astype(np.int64)
        if assignments is None:
            assignments = self.assigned(sites)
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

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Log the time that a step takes, and the cost and bound at its end."""
        started = time.monotonic()
        try:
            yield
        finally:
            label, measure = (f"{self.purpose}: {name}", "value") if self.purpose else (name, "cost")
            value = f"{measure} {self.value:.10g}" if self.found else "no plan"
            seconds = time.monotonic() - started
            LOG.info("%s: %.3f s, %s, bound %.10g", label, seconds, value, min(self.bound, self.value))

    def begin(self, stage: str) -> None:
        if stage != self._stage:
            self._stage, self._reported = stage, -math.inf
        self.checkpoint()

    def checkpoint(self) -> None:
        """Report now and then, and raise Stopped when it is time."""
        if self._whole is not None:
            self._whole.checkpoint()
            return
        self.report_if_due()
        if self.options.stopped:
            self.interrupted = True
            raise Stopped

    def report_if_due(self) -> None:
        if time.monotonic() - self._reported < REPORT_SECONDS:
            return
        self._reported = time.monotonic()
        if self.purpose and self.found and self.options.shows_plans:
            showing_plan(self.options.monitor, self.sites, self.assignments).report(self.purpose)
        elif self.purpose or not self.found:
            self.options.monitor.report(self.purpose or self._stage)
        else:
            showing_plan(self.options.monitor, self.sites, self.assignments).report(
                self._stage, cost=self.value, lower_bound=min(self.bound, self.value)
            )
