"""The study's other scenarios beside the plan of the report."""

from typing import NamedTuple

from planner.analysis.comparison import compare
from planner.analysis.today import against_today
from planner.controls import without_flags
from planner.errors import InfeasibleError, InputError, SolverError
from planner.progress import Monitor
from planner.report.caveats import headline_caveats
from planner.report.document import Block, Grid, Text, shortened, texts
from planner.report.settings_rows import settings_rows
from planner.report.side_by_side import Column, side_by_side
from planner.report.tables import Table
from planner.study.result import Result
from planner.study.study import Study

MOST_COLUMNS = 5
# These follow from the plan, and are not what a scenario asks.
_OUTCOMES = ("Method", "Sites to choose from")


class Others(NamedTuple):
    plans: list[Result]
    solved_now: list[str]
    failures: dict[str, str]
    """By scenario, why it has no plan."""


def other_plans(study: Study, result: Result, monitor: Monitor) -> Others:
    """A scenario that was never solved, or whose plan is outdated, is solved now."""
    others = Others([], [], {})
    for name in (one.name for one in study.scenarios if one.name != result.scenario.name):
        plan = study.result_for(name)
        if plan is None or study.is_outdated(plan):
            monitor.report(f"Solving {name}")
            try:
                plan = study.using(name).solve(monitor=Monitor(cancelled=monitor.cancelled))
            except (InfeasibleError, InputError, SolverError) as error:
                others.failures[name] = str(error)
                continue
            monitor.raise_if_cancelled()
            others.solved_now.append(name)
        others.plans.append(plan)
    return others


def scenarios(result: Result, others: Others) -> list[Block]:
    if not (others.plans or others.failures):
        return []
    blocks: list[Block] = [Text("Scenarios", "heading"), *_tables(result, others.plans)]
    told = headline_caveats(result)
    for plan in others.plans:
        blocks += [
            Text(shortened(plan.scenario.name, 90), "subheading"),
            Text(compare(result, plan).sentence, "intro"),
            _differences(result, plan),
            *texts(
                "note",
                "It had no current plan, so it was solved for this report."
                * (plan.scenario.name in others.solved_now),
            ),
            *texts("caveat", *(without_flags(one) for one in headline_caveats(plan) if one not in told)),
        ]
    for name, reason in others.failures.items():
        blocks += [
            Text(shortened(name, 90), "subheading"),
            Text(f"It has no plan. {without_flags(reason)}", "caveat"),
        ]
    return blocks


def _tables(result: Result, plans: list[Result]) -> list[Block]:
    """Each repeats the report's plan."""
    fixed, note = [Column.of(result.scenario.name, result)], ""
    against = against_today(result)
    if against and against.today.scenario.name not in (one.scenario.name for one in (result, *plans)):
        fixed.insert(0, Column("Today", against.today, against.worst_outage_today))
        note = f"Today has the demand and costs of {shortened(result.scenario.name, 60)}."
    columns, step = [Column.of(one.scenario.name, one) for one in plans], MOST_COLUMNS - len(fixed)
    tables = [Grid(side_by_side(fixed + columns[at : at + step])) for at in range(0, len(columns), step)]
    return [*tables, *texts("note", note * bool(tables))]


def _differences(result: Result, other: Result) -> Block:
    ours, theirs = (dict(settings_rows(one)) for one in (result, other))
    rows = tuple(
        (title, ours.get(title, "not set"), theirs.get(title, "not set"))
        for title in theirs | ours
        if title not in _OUTCOMES and ours.get(title) != theirs.get(title)
    )
    header = ("What differs", *(shortened(one.scenario.name, 60) for one in (result, other)))
    return Grid(Table(header, rows), words=(0, 1, 2)) if rows else Text("It has the same settings.")
