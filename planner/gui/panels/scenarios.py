"""The scenarios side by side, and one compared with another on the map."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from PySide6.QtCore import Qt

from planner.analysis.comparison import compare
from planner.analysis.criticality import weakest_points
from planner.gui.commands.scenarios import switch_scenario
from planner.gui.context import AppContext
from planner.gui.messages import explain
from planner.gui.panels.base import Panel
from planner.gui.phrases import backups_summary, goal_summary, proof_of, titled, with_caveats
from planner.gui.state.document import Document
from planner.gui.state.today import TodayComparisons
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import STRETCH, column, row
from planner.gui.widgets.table import Table
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import label, paragraph
from planner.report.tables import overload_text
from planner.solver.sentences import tenths_served
from planner.study.result import Result
from planner.wording import counted, number

SAVING_HELP = (
    "On today’s everyday cost, under the scenario’s own assumptions. Empty if they serve different demand"
)
OBJECTIVE_HELP = "What the proof is about: mostly a cost with backup trips, which is not money spent"


class ScenariosPanel(Panel):
    """The Scenarios tab: a row of figures for each scenario, and the choice of a baseline."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.table, self.baseline, self.verdict = Table("Scenarios"), Choice(), paragraph(kind="")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.baseline.setAccessibleName("Compare with")
        self.baseline.setMinimumContentsLength(10)
        titles = {
            "duplicate-scenario": "Duplicate…",
            "rename-scenario": "Rename…",
            "delete-scenario": "Delete",
        }
        buttons = [context.commands.button(name, title) for name, title in titles.items()]
        buttons += [
            context.commands.button("solve-all"),
            context.commands.button("evaluate", "Evaluate Sites"),
        ]
        self.note = paragraph()
        bar = row(*buttons, STRETCH, label("Compare with"), self.baseline)
        self.setLayout(column(bar, self.table, self.note, self.verdict, margin=6, grow=self.table))
        self.table.picked.connect(self._switch)
        self.baseline.activated.connect(lambda _: context.baseline.choose(self.baseline.value()))
        context.baseline.changed.connect(self.invalidate)
        context.today.changed.connect(self.invalidate)

    def refresh(self) -> None:
        study, before = self.document.study, self.context.baseline.result
        has_today = bool(study.sites.existing.any())
        # Today stays the first row.
        if has_today:
            self.table.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.table.setSortingEnabled(not has_today)
        self.table.show_columns(scenario_columns(self.document, self.context.today))
        self.table.fit_columns()
        self.table.select([0 if self.context.today.on_map else study.active + has_today])
        self.note.setText(_note_on_today(self.document, self.context.today))
        self.note.setVisible(bool(self.note.text()))
        others = [one.scenario.name for one in study.results if one is not study.result]
        self.baseline.offer(
            {None: "Nothing", **{name: name for name in others}}, before and before.scenario.name
        )
        self.baseline.setEnabled(bool(others) and study.result is not None)
        self.verdict.setText(compare(before, study.result).sentence if before and study.result else "")
        self.verdict.setVisible(before is not None)
        self.verdict.setDisabled(any(map(study.is_outdated, filter(None, (before, study.result)))))

    def _switch(self) -> None:
        if not len(rows := self.table.selected()):
            return
        study = self.document.study
        position = int(rows[0] - study.sites.existing.any())
        if position >= 0:
            switch_scenario(self.context, study.scenarios[position].name)
        self.context.today.show_on_map(position < 0)


def figure_column(
    title: str, results: Sequence[Result | None], figure: Callable[[Result], float], help_text: str = ""
) -> Column:
    return Column(
        title,
        np.array([np.nan if one is None else figure(one) for one in results], dtype=float),
        help=help_text,
    )


def scenario_columns(document: Document, comparisons: TodayComparisons) -> list[Column]:
    study = document.study
    names = [scenario.name for scenario in study.scenarios]
    plans = [study.result_for(name) for name in names]
    has_today, today = bool(study.sites.existing.any()), comparisons.today
    results = [today] * has_today + plans
    solved = [one for one in results if one is not None]
    worst = {one: weakest_points(one).singles[0] for one in solved}

    def texts(of_today: str, of_scenarios: Iterable[str]) -> list[str]:
        return [*[of_today] * has_today, *of_scenarios]

    def saving(result: Result) -> float:
        against = comparisons.of(result)
        return against.saving if against and against.serves_the_same and result.has_money else np.nan

    def state(result: Result | None) -> str:
        if result is None:
            return "Not solved"
        return "Outdated" if document.is_outdated(result) else with_caveats(proof_of(result), result)

    def marked(name: str, result: Result | None) -> str:
        """The column of states may be out of sight."""
        return name + " (outdated)" * (result is not None and document.is_outdated(result))

    basis, units = comparisons.basis, {one.unit for one in solved}
    unit = min(units) if len(units) == 1 else ""
    as_in = f", as in {basis.scenario.name}" if basis and _todays_differ(document, comparisons) else ""
    stranded = figure_column(
        "Stranded", results, lambda one: worst[one].stranded_demand, "Demand, in the worst single outage"
    )
    left_out = figure_column(
        "Not served",
        results,
        lambda one: one.demand.demand[one.unserved].sum(),
        "Demand that has no site, and so adds nothing to the costs or the trips",
    )
    overloaded = Column(
        "Overloaded", [overload_text(one) if one else "" for one in results], help="By any one outage"
    )
    closing = figure_column(
        "Closing cost", results, lambda one: one.plan.closing_cost, "Paid once, and no part of the saving"
    )
    money = [
        figure_column(
            titled("Everyday cost", study.scenario.currency),
            results,
            lambda one: one.everyday_cost if one.has_money else np.nan,
            "With no site out: opening, and the primaries alone",
        ),
        *[figure_column("Saving", results, saving, SAVING_HELP)] * has_today,
        *[closing] * any(one.plan.closing_cost for one in solved),
    ]
    changes = [
        figure_column("New", results, lambda one: (one.is_open & ~one.sites.existing).sum()),
        figure_column("Closed", results, lambda one: (one.sites.existing & ~one.is_open).sum()),
    ]
    within = figure_column(
        "Within (%)",
        results,
        lambda one: np.nan if one.share_within is None else tenths_served(one.share_within),
        "The demand whose primary is within the scenario’s standard",
    )
    return [
        Column("Scenario", texts(marked(f"Today{as_in}", basis), map(marked, names, plans))),
        figure_column("Sites", results, lambda one: len(one.plan.open_sites)),
        *changes * has_today,
        *[left_out] * any(one.unserved.any() for one in solved),
        *money * any(one.has_money for one in solved),
        figure_column(
            titled("Mean trip", unit),
            results,
            lambda one: one.ranks[0].mean_distance if one.ranks else np.nan,
            "To the primary",
        ),
        *[within] * any(one.standard is not None for one in solved),
        figure_column(
            "In worst outage",
            results,
            lambda one: worst[one].mean_distance,
            "The mean trip. Stranded points count at the nearest site still open",
        ),
        *[stranded] * any(one.stranded_demand for one in worst.values()),
        *[overloaded] * any(np.isfinite(one.sites.capacity).any() for one in solved),
        *[Column("Unit", [one.unit if one else "" for one in results])] * (len(units) > 1),
        # Today pursues no goal.
        figure_column(
            "Objective", [None] * has_today + plans, lambda one: one.plan.objective_value, OBJECTIVE_HELP
        ),
        Column("Plan", texts(_state_of_today(document, comparisons), map(state, plans))),
        Column("Backups", texts("", (backups_summary(study.using(name)) for name in names))),
        Column("Goal", texts("", (goal_summary(study.using(name)) for name in names))),
    ]


def _todays_differ(document: Document, comparisons: TodayComparisons) -> bool:
    """As they do where a scenario has its own growth, costs or travel."""
    known = filter(None, map(comparisons.of, document.study.results))
    return len({(number(one.today.everyday_cost), number(one.mean_distance_today)) for one in known}) > 1


def _note_on_today(document: Document, comparisons: TodayComparisons) -> str:
    if isinstance(error := comparisons.without_plan, Exception):
        return f"Today cannot be evaluated. {explain(error)}"
    differing = "Today’s figures differ by scenario, and each plan is set against its own."
    return differing * _todays_differ(document, comparisons)


def _state_of_today(document: Document, comparisons: TodayComparisons) -> str:
    if (plan := comparisons.basis) is None or (against := comparisons.of(plan)) is None:
        return f"Evaluated as in {document.study.scenario.name}" if comparisons.today else "Not evaluated"
    if document.is_outdated(plan):
        return "Outdated"
    broken = f"; breaks {counted(len(against.broken_rules), 'rule')}" * bool(against.broken_rules)
    return f"Evaluated as in {plan.scenario.name}{broken}"
