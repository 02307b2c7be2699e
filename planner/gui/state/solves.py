"""How the window solves a study: its checks, its warm start, and what it says afterwards."""

import numpy as np

from planner.controls import METHODS
from planner.errors import InfeasibleError, InputError
from planner.gui.phrases import proof_of, with_caveats
from planner.progress import Monitor
from planner.report.headlines import lead
from planner.solver.options import PAPER_METHODS
from planner.study.checks import check_goal
from planner.study.result import Result
from planner.study.study import Study
from planner.wording import counted, listing

Solved = tuple[Result, bool]
"""A plan, and whether its search was cancelled."""


def warm_start(study: Study) -> Result | None:
    """The scenario's last plan, if edits have outdated it.

    With no edit, or with another method or seed, a solve starts afresh and so gives that seed's own plan.
    """
    last, scenario = study.result, study.scenario
    if last is None or (last.scenario.method, last.scenario.seed) != (scenario.method, scenario.seed):
        return None
    return last if study.is_outdated(last) else None


def solve_checked(study: Study, monitor: Monitor) -> Solved:
    if study.scenario.hand_picked is None:
        check_goal(study.scenario, study.sites)
        check_method(study)
    return study.solve(start=warm_start(study), monitor=monitor), monitor.is_cancelled()


def solved_message(result: Result, was_cancelled: bool) -> str:
    if result.scenario.hand_picked:
        return f"Evaluated: {with_caveats(counted(len(result.plan.open_sites), 'hand-picked site'), result)}."
    how = "Cancelled, with the best plan so far" if was_cancelled else "Solved"
    return f"{how}: {lead(result)}. {with_caveats(proof_of(result), result)}."


def failure_heading(error: Exception) -> str:
    return "No plan can keep the rules" if isinstance(error, InfeasibleError) else "No plan was made"


def check_method(study: Study) -> None:
    """Refuse, in the dialogs' own terms, a rounding method together with a rule that it cannot keep."""
    scenario = study.scenario
    rules = {
        "this goal": scenario.objective != "cost",
        "a number of sites": scenario.site_count or scenario.min_sites or scenario.max_sites,
        "a budget": scenario.budget is not None,
        "cutoffs": np.isfinite(scenario.cutoffs or ()).any(),
        "a service level": scenario.service_level,
        "capacities": np.isfinite(study.scenario_sites.capacity).any(),
        "zones": study.zones and scenario.separate_zones,
        "regions": scenario.per_region,
    }
    if scenario.method in PAPER_METHODS and (refused := [name for name in rules if rules[name]]):
        raise InputError(
            f"“{METHODS[scenario.method][0]}” cannot keep to {listing(refused)}. "
            "Use Automatic or Exact, or change that in "
            f"{'Zones' if refused == ['zones'] else 'Goal and rules'}."
        )
