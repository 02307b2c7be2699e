"""A study: demand points, sites, a source of distances, scenarios and their results."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

from planner.arrays import Floats
from planner.errors import InputError
from planner.network.network import Network
from planner.progress import SILENT, Monitor
from planner.solver.distances.limits import check_pairs
from planner.solver.problem import Problem
from planner.study.assumptions import assumed, scenario_demand, scenario_sites
from planner.study.build_problem import input_warnings, pose, result_of
from planner.study.checks import Finding, find_problems
from planner.study.demand import Demand
from planner.study.distance_cache import DistanceCache, Measured
from planner.study.hand_picked import (
    picked_positions,
    with_own_picks,
    with_picks_recorded,
    with_placed_picks,
    without_replaced_picks,
)
from planner.study.labels import labelled_alike, with_labels
from planner.study.matrix import DistanceMatrix
from planner.study.parts import check_parts, checked_scenarios
from planner.study.pinned_sites import with_pins
from planner.study.placed_sites import is_placed, placing
from planner.study.requirements import requirements_of
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.sites import Sites
from planner.study.suppliers import Suppliers
from planner.study.zones import Zones
from planner.wording import counted, listing

INPUTS = ("demand", "sites", "network", "matrix", "suppliers")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Study:
    """Demand points, sites, a source of distances, and scenarios with their latest results.

    It is immutable: each edit returns a new study, which shares the distances already measured. Every method
    that takes a ``monitor`` measures first if need be. It reports progress to the monitor, and raises
    ``CancelledError`` if that cancels, or ``InputError`` if a layer is empty or cannot be placed.

    Attributes:
        demand: The demand points.
        sites: The sites that may open. With none, ``solve`` places them freely. In such a greenfield study
            they are the user's own, and those that the active scenario's plan has placed.
        network: The roads or links along which distances are measured.
        matrix: The user's own distances. With neither this nor a network, they are great-circle distances.
        scenarios: At least one, each with its own name.
        active: The position of the scenario that is used where none is named.
        results: The latest result of each scenario that has been solved.
        name: The title of maps and reports.
        description: Free text.
        credit: The source of the demand and sites. A network carries its own.
        zones: The sites that fail together, in every scenario.
        suppliers: Where the sites are stocked from. The trip from the nearest adds to a site's handling cost.

    Raises:
        InputError: A part is not of its class, both a network and a matrix are given, two scenarios have one
            name, or ``active`` is not the position of a scenario.
    """

    demand: Demand = field(default_factory=Demand)
    sites: Sites = field(default_factory=Sites)
    network: Network | None = None
    matrix: DistanceMatrix | None = None
    scenarios: tuple[Scenario, ...] = field(default_factory=lambda: (Scenario(),))
    active: int = 0
    results: tuple[Result, ...] = ()
    name: str = "Untitled study"
    description: str = ""
    credit: str = ""
    zones: Zones = field(default_factory=Zones)
    suppliers: Suppliers | None = None
    _cache: DistanceCache = field(default_factory=DistanceCache, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "scenarios", checked_scenarios(self.scenarios))
        check_parts(self)
        object.__setattr__(self, "suppliers", self.suppliers or None)
        scenarios, results = with_picks_recorded(self.scenarios, self.results)
        object.__setattr__(self, "scenarios", scenarios)
        object.__setattr__(self, "results", results)
        if self.network is not None and self.matrix is not None:
            raise InputError("A study takes its distances from a network or a distance table. Give only one.")
        names = [scenario.name for scenario in self.scenarios]
        if len(set(names)) < len(names):
            raise InputError(f"Two scenarios have one name ({listing(names)}). Choose another name.")
        if not 0 <= self.active < len(names):
            raise InputError("A study needs at least one scenario, and the active one must be among them.")
        scenarios, results = labelled_alike(self.scenarios, self.results)
        object.__setattr__(self, "scenarios", scenarios)
        object.__setattr__(self, "results", results)

    def __repr__(self) -> str:
        layers = ", ".join(counted(len(layer), layer.NOUN) for layer in (self.demand, self.sites))
        source = self.network.name if self.network else "a table" if self.matrix else "straight lines"
        scenarios = counted(len(self.scenarios), "scenario")
        return f"<Study {self.name!r}: {layers}, distances from {source}, {scenarios}>"

    @property
    def scenario(self) -> Scenario:
        """The active scenario."""
        return self.scenarios[self.active]

    @property
    def result(self) -> Result | None:
        """The active scenario's latest result, which edits may have outdated."""
        return self.result_for(self.scenario.name)

    @property
    def scenario_demand(self) -> Demand:
        """The demand with the active scenario's growth."""
        return scenario_demand(self.demand, self.scenario)

    @property
    def scenario_sites(self) -> Sites:
        """The sites, row for row, with the active scenario's statuses, capacities and costs."""
        return scenario_sites(self.sites, self.scenario)

    @property
    def inputs(self) -> tuple[object, ...]:
        """The layers and distances as the user left them. A current plan has the same ``inputs``."""
        return self.demand, self._given_sites, self.network, self.matrix, self.suppliers

    @property
    def is_greenfield(self) -> bool:
        """Whether ``solve`` places sites, and does not only choose among the study's."""
        is_on_ground = self.matrix is None and (self.network is None or self.network.kind == "roads")
        return is_on_ground and (not len(self.sites) or bool(placing(self.sites)))

    @property
    def most_sites(self) -> int:
        """How many sites could open. Placed ones are limited only by what the demand has a use for."""
        usable = len(self.sites) - self.scenario_sites.status.count("forbidden")
        if not self.is_greenfield:
            return usable
        return usable + int(requirements_of(self.demand, self.scenario).sum())

    @property
    def _given_sites(self) -> Sites:
        """The sites as the user left them. That a solve has placed others since is no edit."""
        given = (one.placed_from for one in self.results if _base_sites(one) is self.sites)
        return next((sites for sites in given if sites is not None), self.sites)

    def _showing(self, **parts: Any) -> "Study":
        """With other scenarios or results, and so with the sites that the active one has placed."""
        study, given = replace(self, **parts), self._given_sites
        if (result := study.result) is not None and result.placed_from is given:
            return replace(study, sites=_base_sites(result))
        # Any plan's sites serve as a start, so long as that plan is there to say where they came from.
        return study if study._given_sites is given else replace(study, sites=given)

    def result_for(self, scenario_name: str) -> Result | None:
        """The latest result of the scenario called ``scenario_name``, or None."""
        return next((result for result in self.results if result.scenario.name == scenario_name), None)

    def is_outdated(self, result: Result) -> bool:
        """Whether the layers, distances or problem have been edited since ``result`` was solved."""
        same_inputs = result.inputs == self.inputs or all(
            getattr(self, part) is layer for part, layer in _solved_on(result).items()
        )
        scenario = next((one for one in self.scenarios if one.name == result.scenario.name), self.scenario)
        same_zones = result.zones == self.zones or not scenario.keeps_zones_apart
        solved = with_own_picks(result).scenario if scenario.hand_picked else result.scenario
        if not result.zones:
            # Keeping them apart then asks nothing.
            solved = replace(solved, separate_zones=scenario.separate_zones)
        return not (same_inputs and same_zones and scenario.asks_the_same(solved))

    def changed(self, **parts: Any) -> "Study":
        """A study with other ``parts``, named as its attributes: ``study.changed(sites=more_sites)``.

        Another network reopens the single roads that were closed. Plans that were solved without regard to
        zones are judged by the new ones. Raises InputError as ``Study`` does.
        """
        study = replace(self, **parts)
        if study.zones != self.zones:
            study = replace(study, results=tuple(_judged(one, study.zones) for one in study.results))
        if study.network is self.network:
            return study
        # A closed road is a position in the old network. Closed areas hold in any.
        scenarios = tuple(
            replace(one, travel=replace(one.travel, closed_edges=())) for one in study.scenarios
        )
        return replace(study, scenarios=scenarios)

    def with_settings(self, **settings: Any) -> "Study":
        """A study whose active scenario has these ``settings``: ``study.with_settings(site_count=5)``.

        They are named as the attributes of ``Scenario``. Raises InputError if a value is out of range.
        """
        old, new = self.scenario, replace(self.scenario, **settings)
        results = tuple(
            replace(result, scenario=replace(result.scenario, name=new.name))
            if result is self.result and new.name != old.name
            else result
            for result in self.results
        )
        scenarios = tuple(new if one is old else with_labels(one, settings) for one in self.scenarios)
        return replace(self, scenarios=scenarios, results=results)

    def with_result(self, result: Result) -> "Study":
        """A study that keeps ``result`` under its scenario's name, adding that scenario if it is new.

        A plan from ``evaluate`` makes the scenario hand-picked, until an optimised plan takes its place.
        """
        name = result.scenario.name
        is_known = any(one.name == name for one in self.scenarios)
        scenarios = without_replaced_picks(self.scenarios, self.result_for(name), result)
        return self._showing(
            scenarios=scenarios if is_known else (*scenarios, result.scenario),
            results=(*(one for one in self.results if one.scenario.name != name), result),
        )

    def using(self, scenario_name: str) -> "Study":
        """A study with ``scenario_name`` active. Raises InputError if there is no such scenario."""
        names = [scenario.name for scenario in self.scenarios]
        if scenario_name not in names:
            raise InputError(f"The study has no scenario {scenario_name!r}. Choose from {listing(names)}.")
        return self._showing(active=names.index(scenario_name))

    def duplicate_scenario(self, name: str) -> "Study":
        """A study with a copy of the active scenario and its result, called ``name`` and made active.

        Raises InputError if the name is taken.
        """
        scenarios = (*self.scenarios, replace(self.scenario, name=name))
        study = replace(self, scenarios=scenarios, active=len(self.scenarios))
        if self.result is None:
            return study
        return study.with_result(replace(self.result, scenario=replace(self.result.scenario, name=name)))

    def without_scenario(self, name: str) -> "Study":
        """A study without scenario ``name``. Raises InputError if it is unknown, or the only one."""
        gone = self.using(name).active
        return self._showing(
            scenarios=self.scenarios[:gone] + self.scenarios[gone + 1 :],
            active=max(0, self.active - (gone <= self.active)),
            results=tuple(result for result in self.results if result.scenario.name != name),
        )

    def as_solved(self, result: Result) -> "Study":
        """The study as it was when ``result`` was solved, with only that scenario and result."""
        inputs: dict[str, Any] = _solved_on(result) | {"zones": result.zones}
        return replace(self, **inputs, scenarios=(result.scenario,), active=0, results=(result,))

    def distances(self, *, monitor: Monitor = SILENT) -> Floats:
        """The active scenario's read-only distance table: demand points × sites, inf where unreachable.

        Its unit is the travel's ``unit``, minutes for the time metric, or that of the matrix or link costs.
        Past 500 million pairs it raises InputError; the other methods need no table.
        """
        check_pairs(len(self.demand), len(self.sites))
        return self._measure(monitor).table(monitor)

    def problem(self, *, monitor: Monitor = SILENT) -> Problem:
        """The active scenario as arrays for ``planner.solve``.

        Raises:
            InputError: Opening costs or rank weights are missing, or the rules cannot be used.
            InfeasibleError: Some demand points cannot reach the sites that they require.
        """
        return pose(self._measure(monitor), self.scenario, self.zones)

    def check(self, *, monitor: Monitor = SILENT) -> tuple[Finding, ...]:
        """A finding for each point or site that is far from the network or cut off, the worst first."""
        found = find_problems(self._measure(monitor), self.scenario)
        # A pinned site may have no row until its scenario is solved again.
        return tuple(one for one in found if one.position < len(getattr(self, one.layer)))

    def warnings(self, *, monitor: Monitor = SILENT) -> tuple[str, ...]:
        """Warnings from reading the files and from snapping to the network. A result has these too."""
        return (*input_warnings(self._measure(monitor)), *self.zones.of(self.sites).notes)

    def solve(
        self, *, start: Result | None = None, target_gap: float = 0.0, monitor: Monitor = SILENT
    ) -> Result:
        """Solve the active scenario. The study is unchanged; ``with_result`` keeps the result.

        A scenario with ``hand_picked`` sites is evaluated. ``with_settings(hand_picked=None)`` frees it.

        Args:
            start: A result from before any edit, as a warm start.
            target_gap: The relative gap at which ``auto`` may stop on a least-cost plan; 0.005 is 0.5 %.
            monitor: Receives progress. If it cancels the search, the best plan so far is returned.

        Returns:
            The plan, with the inputs that it was solved from.

        Raises:
            InputError: The layers or settings cannot be used.
            InfeasibleError: It is proven that no plan keeps the rules.
            SolverError: The search ended with no plan, though one may exist.
            CancelledError: It was cancelled before there was a plan.
        """
        if self.scenario.hand_picked is not None:
            return self._evaluate_picked(monitor)
        if self.is_greenfield:
            return self._place_sites(start, target_gap, monitor)
        from planner.solver.earlier import carried_over
        from planner.solver.solve import solve
        from planner.study.edits import edits_since

        measured, scenario = self._measure(monitor), self.scenario
        problem = pose(measured, scenario, self.zones)
        earlier = (
            None
            if start is None
            else carried_over(start.plan, problem.nearest, edits_since(start, measured, scenario))
        )
        plan = solve(
            problem,
            scenario.method,
            scenario.seed,
            scenario.time_limit,
            monitor=monitor,
            start=earlier,
            target_gap=target_gap,
        )
        return result_of(plan, problem, measured, scenario, self.zones, self.credit)

    def evaluate(self, site_ids: Iterable[str], *, monitor: Monitor = SILENT) -> Result:
        """Assign the demand to exactly these sites. The rules on which sites may open are set aside.

        Args:
            site_ids: The ids of the sites to open.
            monitor: Receives the progress of measuring, and may cancel it.

        Returns:
            The plan that opens them.

        Raises:
            InputError: An id is unknown, or the layers or settings cannot be used.
            InfeasibleError: These sites cannot give every point its requirement.
        """
        from planner.solver.solve import evaluate

        if self.scenario.hand_picked is not None:
            return self.with_settings(hand_picked=None).evaluate(site_ids, monitor=monitor)
        chosen = self.sites.positions(site_ids)
        measured = self._measure(monitor)
        problem = pose(measured, self.scenario, self.zones, only=chosen)
        plan, given = evaluate(problem, chosen), self._given_sites
        result = result_of(plan, problem, measured, self.scenario, self.zones, self.credit)
        return replace(result, placed_from=given) if self.is_greenfield else result

    def _evaluate_picked(self, monitor: Monitor) -> Result:
        sites = with_pins(with_placed_picks(self.sites, self.result), self.scenario.pinned_sites)
        ids = self.scenario.hand_picked
        picked_positions(sites, self.scenario)
        result = replace(self, sites=sites).evaluate(ids or (), monitor=monitor)
        given = self._given_sites if self.is_greenfield or sites is not self.sites else None
        return replace(result, scenario=replace(result.scenario, hand_picked=ids), placed_from=given)

    def _place_sites(self, start: Result | None, target_gap: float, monitor: Monitor) -> Result:
        from planner.study.greenfield.solve import place_sites

        given, scenario = self._given_sites, self.scenario
        # A placed site that the scenario names is in the layer that is shown, and keeps its row there.
        shown = with_pins(self.sites, scenario.pinned_sites)
        names_placed = scenario.pinned_sites or scenario.named_sites & set(
            compress(shown.ids, is_placed(shown))
        )
        sites, plan = place_sites(
            self.demand,
            shown if names_placed else given,
            self.network,
            scenario,
            self.zones,
            start,
            target_gap,
            monitor,
            self._cache.for_places,
            self.suppliers,
        )
        # After Cancel, the plan so far is still wanted.
        measured = replace(self, sites=sites)._measure(SILENT)
        result = result_of(
            plan, pose(measured, scenario, self.zones), measured, scenario, self.zones, self.credit
        )
        return replace(result, placed_from=given)

    def _measure(self, monitor: Monitor) -> Measured:
        layers = self.demand, with_pins(self.sites, self.scenario.pinned_sites), self.network, self.matrix
        return assumed(self._cache.measure(*layers, self.scenario, monitor, self.suppliers), self.scenario)


def measure(study: Study, monitor: Monitor) -> Measured:
    """The active scenario's distances, with or without a table."""
    return study._measure(monitor)


def _base_sites(result: Result) -> Sites:
    return result.base_sites or result.sites


def _solved_on(result: Result) -> dict[str, Any]:
    """The parts of the study that gave it. Its own layers would take the scenario's assumptions twice."""
    base = {"demand": result.base_demand or result.demand, "sites": _base_sites(result)}
    return {part: getattr(result, part) for part in INPUTS} | base


def _judged(result: Result, zones: Zones) -> Result:
    if result.scenario.objective == "expected" or (result.zones and result.scenario.separate_zones):
        return result
    # An outdated plan's sites may lack the zones' column.
    with suppress(InputError):
        return replace(result, scenario=replace(result.scenario, separate_zones=False)).judged_by(zones)
    return result
