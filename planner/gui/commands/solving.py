"""Solve in the background."""

from collections.abc import Callable
from functools import reduce
from textwrap import shorten

from planner.analysis.objective import is_hand_picked
from planner.errors import CancelledError, InfeasibleError, InputError, PlannerError, SolverError
from planner.gui.commands.editing import show_form, show_points
from planner.gui.commands.scenarios import renamed
from planner.gui.context import AppContext
from planner.gui.dialogs.base import Form, FormDialog, with_settings
from planner.gui.dialogs.naming import free_name
from planner.gui.messages import show_error
from planner.gui.state.document import same_rows
from planner.gui.state.solves import Solved, failure_heading, solve_checked, solved_message, warm_start
from planner.notes import caveats
from planner.progress import Monitor
from planner.render.content import Selection
from planner.render.site_colours import with_plan
from planner.solver.options import PAPER_METHODS
from planner.study.assumptions import UnknownSiteError
from planner.study.hand_picked import PickedSiteGoneError
from planner.study.input_notes import input_notes
from planner.study.placement import require_places
from planner.study.result import Result
from planner.study.study import Study
from planner.wording import counted

MOST_CAVEATS, MOST_LETTERS = 3, 240


def solve(context: AppContext, *, is_edit: bool = True) -> None:
    """Solve the current scenario. Without ``is_edit``, as for a sample, there is nothing to undo or save."""
    document = context.document
    study = document.study

    def keep(outcome: Solved) -> None:
        result, was_cancelled = outcome
        now = document.study
        had = now.result_for(result.scenario.name)
        if was_cancelled and had and not now.is_outdated(had) and _merit(had) <= _merit(result):
            context.status.say("Cancelled. No better plan was found by then, so this one stays.")
            return
        solved = now.with_result(context.best_so_far.coloured(now, result))
        if now is study and not is_edit:
            document.settle(solved)
        elif now is study and context.live.owes_a_plan:
            document.amend(solved)
        else:
            document.edit("Solve", solved)
        is_outdated = document.is_outdated(result)
        context.status.say(
            "Solved, but your edits since have outdated the plan."
            if is_outdated
            else solved_message(*outcome)
        )

    task = context.tasks.start(
        "Solving",
        lambda monitor: solve_checked(study, monitor),
        keep,
        failed=lambda error: explain_failure(context, study, error),
    )
    context.best_so_far.follow(task, study)
    context.live.give_way_to(task)


def solve_with(context: AppContext, form: Form) -> FormDialog:
    """Ask, and solve if the answer leaves no current plan."""
    dialog = show_form(context, form)
    dialog.accepted.connect(lambda: None if context.document.has_current_plan else solve(context))
    return dialog


def missing_rules(context: AppContext) -> dict[str, object]:
    """The settings that would end the current plan's overloads, and its stranding by a zone."""
    result, rules = context.document.study.result, dict[str, object]()
    if result is None or not context.document.has_current_plan or is_hand_picked(result):
        return rules
    failover, scenario = result.failover, result.scenario
    if len(failover.overloaded) and scenario.capacity_rule != "outage":
        rules["capacity_rule"] = "outage"
    if (
        (len(failover.overloaded) or failover.stranding_zones)
        and result.zones
        and not scenario.keeps_zones_apart
    ):
        rules["separate_zones"] = True
    return rules


def make_safe(context: AppContext) -> None:
    context.document.edit("Safety Rules", context.document.study.with_settings(**missing_rules(context)))
    solve(context)


def optimise(context: AppContext) -> None:
    """Let the solve choose the sites of a hand-picked scenario."""
    context.document.edit("Optimise Scenario", context.document.study.with_settings(hand_picked=None))
    solve(context)


def solve_all(context: AppContext) -> None:
    document = context.document
    study = document.study
    results = {one.name: study.result_for(one.name) for one in study.scenarios}
    waiting = [name for name, result in results.items() if result is None or document.is_outdated(result)]

    def work(monitor: Monitor) -> tuple[list[Result], list[str]]:
        solved, problems = [], []
        for name in waiting:
            one = study.using(name)
            try:
                watcher = monitor if name == study.scenario.name else _without_plans(monitor)
                solved.append(one.solve(start=warm_start(one), monitor=watcher))
            except CancelledError:
                break
            except PlannerError as error:
                problems.append(f"{name}: {error}")
            if monitor.is_cancelled():
                break
        return solved, problems

    def keep(outcome: tuple[list[Result], list[str]]) -> None:
        solved, problems = outcome
        document.edit("Solve All", reduce(with_plan, solved, document.study))
        context.status.say(
            f"Solved {counted(len(solved), 'scenario')}." if waiting else "Every plan is current."
        )
        if problems:
            show_error(context.window, "Some scenarios have no plan", SolverError("\n\n".join(problems)))

    context.best_so_far.follow(context.tasks.start("Solving the scenarios", work, keep), study)


def _without_plans(monitor: Monitor) -> Monitor:
    """For a scenario that is not on the map."""
    return Monitor(
        lambda now: monitor.report(now.stage, now.fraction, cost=now.cost, lower_bound=now.lower_bound),
        monitor.cancelled,
    )


def evaluate_selected(context: AppContext) -> None:
    """The selected sites become a scenario, shown beside the best plan for the same settings."""
    document = context.document
    study = document.study
    chosen = [study.sites.ids[site] for site in document.selection.sites]
    best = study.result
    if best is not None and (study.is_outdated(best) or is_hand_picked(best)):
        best = None

    def work(monitor: Monitor) -> tuple[Result, Result]:
        picked = study.evaluate(chosen, monitor=monitor)
        free = study.with_settings(hand_picked=None)
        return picked, best or free.solve(start=warm_start(free), monitor=monitor)

    def keep(results: tuple[Result, Result]) -> None:
        picked, optimum = results
        now = document.study
        if study.scenario.hand_picked:
            optimum = renamed(optimum, free_name(now, "Best plan"))
        now = now if optimum in now.results else with_plan(now, optimum)
        picked = renamed(picked, free_name(now, "Hand-picked"))
        document.edit("Evaluate Sites", with_plan(now, picked).using(picked.scenario.name))
        document.select(Selection())
        context.baseline.choose(optimum.scenario.name)
        context.shell.reveal("scenarios")

    context.best_so_far.follow(context.tasks.start("Evaluating the sites", work, keep), study)


def _merit(result: Result) -> tuple[float, float]:
    """A key to compare plans by; less is better."""
    plan = result.plan
    return -plan.objective_value if plan.objective == "coverage" else plan.objective_value, plan.cost


def _unmeasurable_layer(study: Study) -> str:
    """The layer with rows that have no place, or that the user's distance table lacks, if any."""
    if (table := study.matrix) is None:
        for name in ("demand", "sites"):
            try:
                require_places(getattr(study, name), study.network.node_names if study.network else ())
            except InputError:
                return name
        return ""
    if set(study.demand.ids) - set(table.demand_ids):
        return "demand"
    return "sites" if set(study.sites.ids) - set(table.site_ids) else ""


def explain_failure(context: AppContext, study: Study, error: Exception) -> None:
    document, commands = context.document, context.commands
    remedies: dict[str, Callable[[], object]] = {}

    def allow_shortfall() -> None:
        document.edit("Allow a Shortfall", with_settings(document.study, allow_shortfall=True))
        solve(context)

    if isinstance(error, InfeasibleError) and (blamed := error.points):
        remedies["Show the Points"] = lambda: show_points(
            context, same_rows(study.demand, blamed, document.study.demand)
        )
        if not study.scenario.allow_shortfall:
            remedies["Allow a Shortfall"] = allow_shortfall
    if isinstance(error, InputError) and study.scenario.method in PAPER_METHODS:
        remedies["Method…"] = commands["method"].trigger
    if study.scenario.hand_picked and isinstance(error, InfeasibleError | PickedSiteGoneError):
        remedies["Optimise This Scenario"] = lambda: optimise(context)
    elif isinstance(error, UnknownSiteError):
        remedies["Assumptions…"] = commands["assumptions"].trigger
    elif unlisted := _unmeasurable_layer(study):
        remedies[f"{unlisted.capitalize()}…"] = commands[unlisted].trigger
    elif isinstance(error, InfeasibleError | InputError) and len(study.demand) and len(study.sites):
        remedies["Goal and Rules…"] = commands["goal"].trigger
    if isinstance(error, InfeasibleError) and (doubts := caveats(input_notes(study, study.scenario.travel))):
        # A column or link that was dropped may be the cause.
        shown = [shorten(note, MOST_LETTERS, placeholder="…") for note in doubts[:MOST_CAVEATS]]
        shown += [f"And {len(doubts) - len(shown):,} more."] * (len(doubts) > len(shown))
        error = InfeasibleError("\n\n".join([f"{error}\n\nThe data has caveats too:", *shown]))
    show_error(context.window, failure_heading(error), error, remedies)
