"""The scenarios side by side, and one compared with another on the map."""

from collections.abc import Callable, Sequence

import numpy as np

from planner.analysis.comparison import compare
from planner.analysis.criticality import weakest_points
from planner.gui.commands.scenarios import switch_scenario
from planner.gui.context import AppContext
from planner.gui.panels.base import Panel
from planner.gui.phrases import backups_summary, cost_of, goal_summary, proof_of, with_caveats
from planner.gui.state.document import Document
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import STRETCH, column, row
from planner.gui.widgets.table import Table
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import label, paragraph
from planner.report.tables import overload_text
from planner.study.result import Result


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
        bar = row(*buttons, STRETCH, label("Compare with"), self.baseline)
        self.setLayout(column(bar, self.table, self.verdict, margin=6, grow=self.table))
        self.table.picked.connect(self._switch)
        self.baseline.activated.connect(lambda _: context.baseline.choose(self.baseline.value()))
        context.baseline.changed.connect(self.invalidate)

    def refresh(self) -> None:
        study, before = self.document.study, self.context.baseline.result
        self.table.show_columns(scenario_columns(self.document))
        self.table.fit_columns()
        self.table.select([study.active])
        others = [one.scenario.name for one in study.results if one is not study.result]
        self.baseline.offer(
            {None: "Nothing", **{name: name for name in others}}, before and before.scenario.name
        )
        self.baseline.setEnabled(bool(others) and study.result is not None)
        self.verdict.setText(compare(before, study.result).sentence if before and study.result else "")
        self.verdict.setVisible(before is not None)

    def _switch(self) -> None:
        if len(rows := self.table.selected()):
            switch_scenario(self.context, self.document.study.scenarios[rows[0]].name)


def figure_column(
    title: str, results: Sequence[Result | None], figure: Callable[[Result], float], help_text: str = ""
) -> Column:
    return Column(
        title,
        np.array([np.nan if one is None else figure(one) for one in results], dtype=float),
        help=help_text,
    )


def scenario_columns(document: Document) -> list[Column]:
    study = document.study
    names = [scenario.name for scenario in study.scenarios]
    results = [study.result_for(name) for name in names]
    worst = {one: weakest_points(one).singles[0] for one in study.results}

    def state(result: Result | None) -> str:
        if result is None:
            return "Not solved"
        return "Outdated" if document.is_outdated(result) else with_caveats(proof_of(result), result)

    left_out = figure_column(
        "Not served",
        results,
        lambda one: one.demand.demand[one.unserved].sum(),
        "Demand that has no site, and so adds nothing to the costs or the trips",
    )
    overloaded = Column(
        "Overloaded", [overload_text(one) if one else "" for one in results], help="By any one outage"
    )
    return [
        Column("Scenario", names),
        figure_column("Sites", results, lambda one: len(one.plan.open_sites)),
        *[left_out] * any(one.unserved.any() for one in study.results),
        figure_column("Total cost", results, cost_of),
        figure_column(
            "Everyday cost",
            results,
            lambda one: one.everyday_cost,
            "With no site out: opening, and the primaries alone",
        ),
        figure_column("Mean trip", results, lambda one: one.ranks[0].mean_distance, "To the primary"),
        figure_column(
            "In worst outage",
            results,
            lambda one: worst[one].mean_distance,
            "The mean trip. Stranded points count at the nearest site still open",
        ),
        figure_column(
            "Stranded", results, lambda one: worst[one].stranded_demand, "Demand, in the worst single outage"
        ),
        *[overloaded] * any(np.isfinite(one.sites.capacity).any() for one in study.results),
        Column("Unit", [one.unit if one else "" for one in results]),
        Column("Plan", list(map(state, results))),
        Column("Backups", [backups_summary(study.using(name)) for name in names]),
        Column("Goal", [goal_summary(study.using(name)) for name in names]),
    ]
