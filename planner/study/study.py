"""The user's document."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from planner.arrays import Floats
from planner.errors import InputError
from planner.network.network import Network
from planner.progress import SILENT, Monitor
from planner.solver.problem import Problem
from planner.study.build_problem import input_warnings, pose, result_of
from planner.study.checks import Finding, find_problems
from planner.study.demand import Demand
from planner.study.distance_cache import DistanceCache, Measured
from planner.study.matrix import DistanceMatrix
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.sites import Sites
from planner.wording import listing

INPUTS = ("demand", "sites", "network", "matrix")


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """It never changes: each edit returns a new study, which shares the distances already measured.

    Distances come from ``network`` or ``matrix``; with neither they are straight lines.
    """

    demand: Demand = field(default_factory=Demand)
    sites: Sites = field(default_factory=Sites)
    network: Network | None = None
    matrix: DistanceMatrix | None = None
    scenarios: tuple[Scenario, ...] = field(default_factory=lambda: (Scenario(),))
    active: int = 0
    """The position of the scenario that is used where none is named."""
    results: tuple[Result, ...] = ()
    """The latest of each scenario that has been solved."""
    name: str = "Untitled study"
    description: str = ""
    credit: str = ""
    """For the demand and sites. The network carries its own."""
    _cache: DistanceCache = field(default_factory=DistanceCache, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "scenarios", tuple(self.scenarios))
        if self.network is not None and self.matrix is not None:
            raise InputError("A study takes its distances from a network or a distance table. Give only one.")
        names = [scenario.name for scenario in self.scenarios]
        if len(set(names)) < len(names):
            raise InputError(f"Two scenarios have one name ({listing(names)}). Choose another name.")
        if not 0 <= self.active < len(names):
            raise InputError("A study needs at least one scenario, and the active one must be among them.")

    @property
    def scenario(self) -> Scenario:
        return self.scenarios[self.active]

    @property
    def result(self) -> Result | None:
        """The active scenario's latest result, which edits may have outdated."""
        return self.result_for(self.scenario.name)

    def result_for(self, scenario_name: str) -> Result | None:
        return next((result for result in self.results if result.scenario.name == scenario_name), None)

    def is_outdated(self, result: Result) -> bool:
        same_inputs = all(getattr(result, part) is getattr(self, part) for part in INPUTS)
        scenario = next((one for one in self.scenarios if one.name == result.scenario.name), self.scenario)
        return not (same_inputs and scenario.asks_the_same(result.scenario))

    def changed(self, **parts: Any) -> "Study":
        """With other layers, network or name: ``study.changed(sites=more_sites)``.

        Another network reopens the single roads that were closed.
        """
        study = replace(self, **parts)
        if study.network is self.network:
            return study
        # A closed road is a position in the old network. Closed areas hold in any.
        scenarios = tuple(
            replace(one, travel=replace(one.travel, closed_edges=())) for one in study.scenarios
        )
        return replace(study, scenarios=scenarios)

    def with_settings(self, **settings: Any) -> "Study":
        """With the active scenario changed or renamed: ``study.with_settings(site_count=5)``."""
        old, new = self.scenario, replace(self.scenario, **settings)
        results = tuple(
            replace(result, scenario=replace(result.scenario, name=new.name))
            if result is self.result and new.name != old.name
            else result
            for result in self.results
        )
        scenarios = tuple(new if one is old else one for one in self.scenarios)
        return replace(self, scenarios=scenarios, results=results)

    def with_result(self, result: Result) -> "Study":
        """Keep a result under its scenario's name; a scenario that the study lacks is added."""
        name = result.scenario.name
        is_known = any(one.name == name for one in self.scenarios)
        return replace(
            self,
            scenarios=self.scenarios if is_known else (*self.scenarios, result.scenario),
            results=(*(one for one in self.results if one.scenario.name != name), result),
        )

    def using(self, scenario_name: str) -> "Study":
        """With this scenario active."""
        names = [scenario.name for scenario in self.scenarios]
        if scenario_name not in names:
            raise InputError(f"The study has no scenario {scenario_name!r}. Choose from {listing(names)}.")
        return replace(self, active=names.index(scenario_name))

    def duplicate_scenario(self, name: str) -> "Study":
        """With a copy of the active scenario and its result, made active."""
        scenarios = (*self.scenarios, replace(self.scenario, name=name))
        study = replace(self, scenarios=scenarios, active=len(self.scenarios))
        if self.result is None:
            return study
        return study.with_result(replace(self.result, scenario=replace(self.result.scenario, name=name)))

    def without_scenario(self, name: str) -> "Study":
        gone = self.using(name).active
        return replace(
            self,
            scenarios=self.scenarios[:gone] + self.scenarios[gone + 1 :],
            active=max(0, self.active - (gone <= self.active)),
            results=tuple(result for result in self.results if result.scenario.name != name),
        )

    def as_solved(self, result: Result) -> "Study":
        """The study of just this result: its layers and scenario, whatever has been edited since."""
        inputs = {part: getattr(result, part) for part in INPUTS}
        return replace(self, **inputs, scenarios=(result.scenario,), active=0, results=(result,))

    def distances(self, *, monitor: Monitor = SILENT) -> Floats:
        """Demand points × sites in the active scenario; inf where unreachable."""
        return self._measure(monitor).table

    def problem(self, *, monitor: Monitor = SILENT) -> Problem:
        return pose(self._measure(monitor), self.scenario)

    def check(self, *, monitor: Monitor = SILENT) -> tuple[Finding, ...]:
        """The points and sites that are far from the network, or cut off."""
        return find_problems(self._measure(monitor), self.scenario)

    def warnings(self, *, monitor: Monitor = SILENT) -> tuple[str, ...]:
        """What to know of the files, and of how the points attach. A result carries these too."""
        return tuple(input_warnings(self._measure(monitor)))

    def solve(
        self, *, start: Result | None = None, target_gap: float = 0.0, monitor: Monitor = SILENT
    ) -> Result:
        """Solve the active scenario. ``start`` is an earlier result on the same sites to search from."""
        from planner.solver.solve import solve

        measured, scenario = self._measure(monitor), self.scenario
        problem = pose(measured, scenario)
        earlier = None if start is None else self.sites.positions(start.open_ids)
        plan = solve(
            problem,
            scenario.method,
            scenario.seed,
            scenario.time_limit,
            monitor=monitor,
            start=earlier,
            target_gap=target_gap,
        )
        return result_of(plan, problem, measured, scenario, self.credit)

    def evaluate(self, site_ids: Iterable[str], *, monitor: Monitor = SILENT) -> Result:
        """What these sites, and no others, would give. Rules on which sites may open are set aside."""
        from planner.solver.solve import evaluate

        chosen = self.sites.positions(site_ids)
        measured = self._measure(monitor)
        problem = pose(measured, self.scenario, only=chosen)
        return result_of(evaluate(problem, chosen), problem, measured, self.scenario, self.credit)

    def _measure(self, monitor: Monitor) -> Measured:
        return self._cache.measure(
            self.demand, self.sites, self.network, self.matrix, self.scenario.travel, monitor
        )
