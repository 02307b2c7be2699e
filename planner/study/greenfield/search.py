"""Choose among places all over, refine round those chosen, and repeat while it pays."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import CancelledError, InfeasibleError, SolverError
from planner.progress import Monitor
from planner.solver.pricing import can_price
from planner.study.assumptions import scenario_sites
from planner.study.distance_cache import DistanceCache
from planner.study.greenfield.bound import bound_for_every_place
from planner.study.greenfield.candidates import first_places, neighbours
from planner.study.greenfield.places import Ground
from planner.study.greenfield.trials import Trial, Trials
from planner.study.limits import FIRST_PLACES

# Capacities and zones make each place cost more time. Many sites need more places.
FIRST_PLACES_WITH_RULES, PLACES_PER_SITE = 250, 4
# The rings round a site begin and end at these shares of its points' mean distance.
WIDEST_RING, NARROWEST_RING = 0.5, 0.005
LEAST_GAIN = 1e-4
# A step before the last needs a plan and no proof.
REFINING_EFFORT = 0.02
MOST_STEPS, MOST_PASSES = 20, 4


@dataclass
class Search:
    """``run`` leaves its findings in the attributes, so that Cancel keeps what there is."""

    trials: Trials
    ground: Ground
    monitor: Monitor
    """Hears of progress. The trials have one that only cancels, as their sites are not the study's."""
    cache: DistanceCache
    """For the places all over."""

    def run(self, start: Floats, kept_open: Ints) -> None:
        """Raises what a solve does, if the first gives no plan."""
        trials = self.trials
        self.monitor.report("Choosing among places")
        self._first = first_places(trials, self.ground, self._first_count(), self.cache)
        self.tried_all = self._first is self.ground.listed
        try:
            effort = 1.0 if self.tried_all else REFINING_EFFORT
            self.best: Trial = trials.solve(self._first, self.cache, start, kept_open, effort)
        except SolverError:
            self.best = trials.solve(self._first, self.cache, start, kept_open, 1.0)
        self.widest: Trial | None = self.best
        """The last solve among places all over, unless a better plan has been found outside them."""
        self.bound: float | None = None
        """On the cost, for every place."""
        if self.best.plan.cost == 0 and self.best.plan.objective == "cost":
            self.bound = 0.0
        elif not self.tried_all:
            with suppress(CancelledError):
                self._improve()

    def _first_count(self) -> int:
        trials = self.trials
        scenario = trials.scenario
        with_one_place = trials.greenfield.with_places(["at 0 0"], np.zeros((1, 2)))
        has_rules = (
            np.isfinite(scenario_sites(with_one_place, scenario).capacity).any()
            or bool(trials.zones and scenario.keeps_zones_apart)
            or scenario.objective == "expected"
        )
        sites = scenario.site_count or scenario.min_sites or 0
        return max(FIRST_PLACES_WITH_RULES if has_rules else FIRST_PLACES, PLACES_PER_SITE * sites)

    def _improve(self) -> None:
        trials, ground = self.trials, self.ground
        # The bound for every place takes all places to have one handling cost.
        is_priced = trials.network is None and not trials.inbound_weight and can_price(self.best.problem)
        for _ in range(MOST_PASSES):
            self._refine()
            places = np.vstack([self._first, neighbours(trials, ground, self.best, WIDEST_RING)])
            if is_priced and self.bound is None and self.best.plan.cost > 0:
                self._report("Finding how good a plan could be")
                bound = bound_for_every_place(trials, ground, self.best, np.unique(places, axis=0))
                self.bound, self._first = bound.value, np.vstack([self._first, ground.near(bound.places)])
                places = np.vstack([places, self._first])
            self._report("Choosing among places")
            self.widest, gain = self._try(places, self.cache, 1.0)
            if gain < LEAST_GAIN:
                return

    def _refine(self) -> None:
        """A pattern search that moves all the sites at once: each step solves among their neighbours."""
        scale, cache = WIDEST_RING, DistanceCache()
        for _ in range(MOST_STEPS):
            self._report("Refining the places")
            _, gain = self._try(
                neighbours(self.trials, self.ground, self.best, scale), cache, REFINING_EFFORT
            )
            if gain > 0:
                self.widest = None
            if gain < LEAST_GAIN and (scale := scale / 4) < NARROWEST_RING:
                return

    def _try(self, places: Floats, cache: DistanceCache, effort: float) -> tuple[Trial | None, float]:
        self.trials.monitor.raise_if_cancelled()
        try:
            trial = self.trials.solve_from(self.best, places, cache, effort)
        except (InfeasibleError, SolverError):
            # Under a shortfall, a new place may bring in a point that no plan can serve.
            return None, 0.0
        if (gain := trial.gain_over(self.best)) > 0:
            self.best = trial
        return trial, gain

    def _report(self, stage: str) -> None:
        plan = self.best.plan
        self.monitor.report(
            stage, cost=plan.cost if plan.objective == "cost" else None, lower_bound=self.bound
        )
