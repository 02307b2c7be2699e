"""Solves among some places, with the demand in an order that does not depend on that of its rows."""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats, Ints
from planner.network.network import Network
from planner.progress import Monitor
from planner.solver.plan import Plan
from planner.solver.problem import Problem
from planner.solver.solve import solve_with
from planner.solver.state import SearchOptions
from planner.study.assumptions import assumed
from planner.study.build_problem import pose
from planner.study.demand import Demand
from planner.study.distance_cache import DistanceCache, Measured
from planner.study.placed_sites import Greenfield, unused_name
from planner.study.scenario import Scenario
from planner.study.suppliers import Suppliers
from planner.study.zones import Zones

# Places close together make many plans nearly equal, and the last of a proof among them is slow.
TARGET_GAP = 1e-4


@dataclass(frozen=True, eq=False)
class Trial:
    """A plan. Its sites are the kept ones, and then the ``places``."""

    places: Floats
    kept: int
    plan: Plan
    problem: Problem

    @property
    def chosen(self) -> Floats:
        """The places that it opens."""
        opened = self.plan.open_sites
        return self.places[opened[opened >= self.kept] - self.kept]

    def gain_over(self, other: "Trial") -> float:
        """The share by which it is better on the goal, or if equal on that in cost; negative if worse."""
        ours, theirs = self.plan, other.plan
        sign = -1 if ours.objective == "coverage" else 1
        if abs(gain := sign * _saving(ours.objective_value, theirs.objective_value)) > 1e-12:
            return gain
        return _saving(ours.cost, theirs.cost)


@dataclass(frozen=True, eq=False)
class Trials:
    demand: Demand
    greenfield: Greenfield
    network: Network | None
    scenario: Scenario
    zones: Zones
    monitor: Monitor
    target_gap: float
    suppliers: Suppliers | None = None

    @property
    def inbound_weight(self) -> float:
        """What a unit of distance from a supplier costs, as a share of one to a point."""
        return self.scenario.inbound_rate_used / self.scenario.cost_rate if self.suppliers else 0.0

    def measure(self, places: Floats, cache: DistanceCache) -> Measured:
        """A place's id is its coordinates, so a ``cache`` measures it once. A repeated one is numbered."""
        taken: set[str] = set()
        ids = [unused_name(f"at {lon:.5f} {lat:.5f}", taken) for lon, lat in places.tolist()]
        sites = self.greenfield.with_places(ids, places)
        layers = self.demand, sites, self.network, None
        return assumed(cache.measure(*layers, self.scenario, self.monitor, self.suppliers), self.scenario)

    def pose(self, places: Floats, cache: DistanceCache) -> Problem:
        return pose(self.measure(places, cache), self.scenario, self.zones)

    def solve(
        self, places: Floats, cache: DistanceCache, start: Floats, kept_open: Ints, effort: float
    ) -> Trial:
        """Among the ``places`` and those of the ``start``, which is where the search begins."""
        places, rows = np.unique(np.vstack([start, places]), axis=0, return_inverse=True)
        problem, kept = self.pose(places, cache), len(self.greenfield.kept)
        sites = np.union1d(kept_open, kept + rows.ravel()[: len(start)])
        # No proof among some places is exact for all of them.
        method = "auto" if self.scenario.method == "exact" else self.scenario.method
        gap = max(self.target_gap, TARGET_GAP) if (method, problem.objective) == ("auto", "cost") else 0.0
        options = SearchOptions(self.monitor, self.scenario.seed, effort=effort, target_gap=gap)
        plan = solve_with(problem, method, options, sites if len(sites) else None)
        return Trial(places, kept, plan, problem)

    def evaluate(self, places: Floats, kept_open: Ints, cache: DistanceCache) -> Trial:
        """With just these open. Raises what a solve does, if they break a rule."""
        problem, kept = self.pose(places, cache), len(self.greenfield.kept)
        sites = np.union1d(kept_open, kept + np.arange(len(places)))
        only = problem.changed(required=sites, forbidden=np.setdiff1d(np.arange(kept), sites))
        plan = solve_with(only, "auto", SearchOptions(self.monitor, self.scenario.seed), sites)
        return Trial(places, kept, plan, problem)

    def solve_from(self, trial: Trial, places: Floats, cache: DistanceCache, effort: float) -> Trial:
        opened = trial.plan.open_sites
        return self.solve(places, cache, trial.chosen, opened[opened < trial.kept], effort)


def _saving(ours: float, theirs: float) -> float:
    return (theirs - ours) / (max(ours, theirs) or 1.0)
