"""Solves a batch's scenarios, measuring once for each distinct way of travel."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from planner.analysis.criticality import worst_outage
from planner.analysis.today import against_today_on
from planner.batch.workers import Workers
from planner.errors import CancelledError, InfeasibleError, PlannerError
from planner.network.network import Network
from planner.notes import caveats, remarks
from planner.progress import SILENT, Monitor
from planner.report.caveats import headline_caveats
from planner.report.headlines import rate_remarks
from planner.report.tables import FIGURES
from planner.solver.distances.dense import DenseDistances
from planner.solver.solve import evaluate, solve
from planner.study.assumptions import assumed
from planner.study.build_problem import input_warnings, pose, result_of
from planner.study.demand import Demand
from planner.study.distance_cache import DistanceCache, Measured, way_of_measuring
from planner.study.hand_picked import picked_positions
from planner.study.input_notes import input_notes
from planner.study.open_distances import OpenDistances, among_all, open_distances
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.shown_names import shown_name
from planner.study.sites import Sites
from planner.study.study import Study
from planner.study.zones import Zones

Outcome = dict[str, Any]
"""A cell for each of ``COLUMNS``, except that ``caveats`` is a list of sentences, as is ``remarks``."""
FAILED = "failed"
# Programs read these by position, so a new one goes last.
COLUMNS = (
    "status",
    "sites",
    *FIGURES,
    "mean_distance",
    "worst_distance",
    "distance_unit",
    "shortfall",
    "worst_outage_stranded",
    "worst_outage_extra_travel",
    "open_sites",
    "message",
    "everyday_cost",
    "share_within",
    "unserved_share",
    "overloaded_sites",
    "open_site_names",
    "caveats",
)
# These follow where some site is an existing one.
TODAY_COLUMNS = (
    "today_everyday_cost",
    "today_mean_distance",
    "saving",
    "closing_cost",
    "opened",
    "closed",
    "against_today",
)


def solve_all(
    study: Study, scenarios: Mapping[int, Scenario], workers: Workers, monitor: Monitor
) -> Iterator[tuple[int, Outcome]]:
    """Each scenario's key and outcome, as they finish. A failure is an outcome too."""
    if study.is_greenfield:
        # Each scenario has places of its own, so there are no distances to share.
        inputs = {part: getattr(study, part) for part in ("demand", "sites", "network", "zones", "suppliers")}
        yield from _outcomes(workers.map(place_one, inputs, scenarios, monitor))
        return
    ways = {key: way_of_measuring(study.matrix, scenario) for key, scenario in scenarios.items()}
    for way in dict.fromkeys(ways.values()):
        group = {key: scenario for key, scenario in scenarios.items() if ways[key] == way}
        scenario = next(iter(group.values()))
        try:
            measured = DistanceCache(workers.tabulate).measure(
                study.demand, study.sites, study.network, study.matrix, scenario, monitor, study.suppliers
            )
        except CancelledError:
            raise
        except PlannerError as error:
            yield from ((key, failure(error)) for key in group)
            continue
        yield from _outcomes(workers.map(solve_one, Shared(measured, study.zones, scenario), group, monitor))


def _outcomes(finished: Iterator[tuple[int, Any]]) -> Iterator[tuple[int, Outcome]]:
    return ((key, failure(one) if isinstance(one, Exception) else one) for key, one in finished)


class Shared:
    """What a group's scenarios share, as it is sent to each worker."""

    def __init__(self, measured: Measured, zones: Zones, scenario: Scenario) -> None:
        self.zones, self._inbound = zones, measured.inbound
        self._source: Measured | tuple[Demand, Sites, Network, None, Scenario]
        if measured.network is None or isinstance(measured.distances, DenseDistances):
            # Solving needs only the distances, and what was noted on the way to them.
            notes = tuple(input_notes(measured, measured.travel, measured.notes))
            self._source = replace(measured, network=None, matrix=None, notes=notes)
        else:
            # A router cannot be sent, so each worker makes its own.
            self._source = measured.demand, measured.sites, measured.network, None, scenario

    @cached_property
    def measured(self) -> Measured:
        source = self._source
        if isinstance(source, Measured):
            return source
        return replace(DistanceCache().measure(*source, SILENT), inbound=self._inbound)


def solve_one(shared: Shared, scenario: Scenario) -> Outcome:
    measured, zones = shared.measured, shared.zones
    try:
        picked = picked_positions(measured.sites, scenario)
        measured = assumed(measured, scenario)
        problem = pose(measured, scenario, zones, only=picked)
        if picked is None:
            plan = solve(problem, scenario.method, scenario.seed, scenario.time_limit)
        else:
            plan = evaluate(problem, picked)
    except InfeasibleError as error:
        return _infeasible(error, input_warnings(measured))
    except PlannerError as error:
        return failure(error)
    return _outcome_of(result_of(plan, problem, measured, scenario, zones, ""), among_all(measured.distances))


def place_one(inputs: dict[str, Any], scenario: Scenario) -> Outcome:
    study = Study(**inputs, scenarios=(scenario,))
    try:
        result = study.solve()
    except InfeasibleError as error:
        return _infeasible(error, input_notes(study, scenario.travel))
    except PlannerError as error:
        return failure(error)
    return _outcome_of(result, open_distances(result))


def _infeasible(error: InfeasibleError, notes: list[str]) -> Outcome:
    """That is an answer too, and may come of a file that was misread."""
    return failure(error) | {"caveats": caveats(notes), "remarks": list(map(str, remarks(notes)))}


def _outcome_of(result: Result, distances: OpenDistances) -> Outcome:
    plan, primary, harm = result.plan, result.ranks[0], worst_outage(result, distances)
    notes = [*result.warnings, *rate_remarks(result)]
    return {
        "status": plan.status,
        "sites": len(plan.open_sites),
        "everyday_cost": result.everyday_cost,
        **{name: float(getattr(plan, name)) for name in FIGURES},
        "mean_distance": primary.mean_distance,
        "worst_distance": primary.worst_distance,
        "distance_unit": result.unit,
        "share_within": result.share_within,
        "shortfall": len(result.shortfall),
        "unserved_share": result.unserved_share,
        "worst_outage_stranded": harm.stranded_demand,
        "worst_outage_extra_travel": harm.extra_travel,
        **_today_cells(result, distances),
        "overloaded_sites": len(result.failover.overloaded),
        "open_sites": "; ".join(result.open_ids),
        "open_site_names": "; ".join(shown_name(result.sites, site) for site in plan.open_sites),
        "message": " ".join(notes),
        "caveats": headline_caveats(result),
        "remarks": list(map(str, remarks(notes))),
    }


def _today_cells(result: Result, distances: OpenDistances) -> Outcome:
    if (against := against_today_on(result, distances)) is None:
        return {}
    return {
        "today_everyday_cost": against.today.everyday_cost,
        "today_mean_distance": against.mean_distance_today,
        "saving": against.saving,
        "closing_cost": against.closing_cost,
        "opened": "; ".join(against.opened),
        "closed": "; ".join(against.closed),
        "against_today": against.sentence,
    }


def failure(error: Exception) -> Outcome:
    if isinstance(error, PlannerError):
        return {
            "status": "infeasible" if isinstance(error, InfeasibleError) else FAILED,
            "message": str(error),
        }
    return {
        "status": FAILED,
        "message": f"Its worker stopped ({type(error).__name__}: {error}). "
        "If memory ran out, use fewer workers.",
    }
