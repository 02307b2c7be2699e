"""Solves a batch's scenarios, with one distance table for each distinct ``Travel``."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from planner.analysis.criticality import worst_outage
from planner.batch.workers import Workers
from planner.errors import CancelledError, InfeasibleError, PlannerError
from planner.notes import caveats, remarks
from planner.progress import Monitor
from planner.report.caveats import headline_caveats
from planner.report.tables import FIGURES
from planner.solver.solve import solve
from planner.study.build_problem import input_warnings, pose, result_of
from planner.study.distance_cache import DistanceCache, Measured
from planner.study.input_notes import input_notes
from planner.study.scenario import Scenario
from planner.study.study import Study
from planner.study.zones import Zones

Outcome = dict[str, Any]
"""A cell for each of ``COLUMNS``, except that ``caveats`` is a list of sentences, as is ``remarks``."""
FAILED = "failed"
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
    "overloaded_sites",
    "open_sites",
    "message",
    "caveats",
)


def solve_all(
    study: Study, scenarios: Mapping[int, Scenario], workers: Workers, monitor: Monitor
) -> Iterator[tuple[int, Outcome]]:
    """Each scenario's key and outcome, as they finish. A failure is an outcome too."""
    for travel in dict.fromkeys(scenario.travel for scenario in scenarios.values()):
        group = {key: scenario for key, scenario in scenarios.items() if scenario.travel == travel}
        try:
            measured = DistanceCache(workers.tabulate).measure(
                study.demand, study.sites, study.network, study.matrix, travel, monitor
            )
        except CancelledError:
            raise
        except PlannerError as error:
            yield from ((key, failure(error)) for key in group)
            continue
        # Solving needs only the table, and what was noted on the way to it.
        bare = replace(
            measured,
            network=None,
            matrix=None,
            notes=tuple(input_notes(measured, measured.travel, measured.notes)),
        )
        for key, outcome in workers.map(solve_one, (bare, study.zones), group, monitor):
            yield key, failure(outcome) if isinstance(outcome, Exception) else outcome


def solve_one(shared: tuple[Measured, Zones], scenario: Scenario) -> Outcome:
    measured, zones = shared
    try:
        problem = pose(measured, scenario, zones)
        plan = solve(problem, scenario.method, scenario.seed, scenario.time_limit)
    except InfeasibleError as error:
        # "No plan" is an answer too, and may come of a file that was misread.
        notes = input_warnings(measured)
        return failure(error) | {"caveats": caveats(notes), "remarks": list(map(str, remarks(notes)))}
    except PlannerError as error:
        return failure(error)
    result = result_of(plan, problem, measured, scenario, zones, "")
    primary, harm = result.ranks[0], worst_outage(result, measured.table)
    return {
        "status": plan.status,
        "sites": len(plan.open_sites),
        **{name: float(getattr(plan, name)) for name in FIGURES},
        "mean_distance": primary.mean_distance,
        "worst_distance": primary.worst_distance,
        "distance_unit": result.unit,
        "shortfall": len(result.shortfall),
        "worst_outage_stranded": harm.stranded_demand,
        "worst_outage_extra_travel": harm.extra_travel,
        "overloaded_sites": len(result.failover.overloaded),
        "open_sites": "; ".join(result.open_ids),
        "message": " ".join(result.warnings),
        "caveats": headline_caveats(result),
        "remarks": list(map(str, remarks(result.warnings))),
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
