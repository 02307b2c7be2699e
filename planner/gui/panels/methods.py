"""Every method on the same scenario, side by side."""

import time
from dataclasses import dataclass

import numpy as np

from planner.analysis.objective import objective_name
from planner.controls import METHODS
from planner.errors import CancelledError, InputError, SolverError
from planner.gui.context import AppContext
from planner.gui.panels.base import Panel
from planner.gui.panels.scenarios import figure_column
from planner.gui.phrases import sentence
from planner.gui.widgets.layouts import button, column, row
from planner.gui.widgets.table import Table
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import Line
from planner.progress import Monitor
from planner.study.result import Result
from planner.study.study import Study

SECONDS_EACH = 30.0


@dataclass(frozen=True)
class Attempt:
    """One method's result and time, or its reason for refusing."""

    method: str
    result: Result | None
    seconds: float
    remark: str


def try_methods(study: Study, monitor: Monitor) -> list[Attempt]:
    """Solve with each method in turn. On Cancel, return those that have finished."""
    study = study.with_settings(hand_picked=None)
    study.problem(monitor=monitor)
    attempts = []
    for done, (method, (title, _)) in enumerate(METHODS.items()):
        monitor.report(title, done / len(METHODS))
        variant = study.with_settings(method=method, time_limit=study.scenario.time_limit or SECONDS_EACH)
        started = time.perf_counter()
        try:
            result = variant.solve(monitor=Monitor(cancelled=monitor.cancelled))
            monitor.raise_if_cancelled()
        except (InputError, SolverError) as refusal:
            attempts.append(Attempt(method, None, np.nan, str(refusal)))
        except CancelledError:
            break
        else:
            attempts.append(Attempt(method, result, time.perf_counter() - started, sentence(result.proof)))
    return attempts


class MethodsPanel(Panel):
    """The Methods tab: each method's cost, lower bound and time."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._attempts: list[Attempt] = []
        self.table, self.summary = Table("Methods"), Line(kind="muted")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.use = button("Use This Plan", self._use_picked)
        bar = row(context.commands.button("compare-methods"), self.use, self.summary, grow=self.summary)
        self.setLayout(column(bar, self.table, margin=6))
        self.table.picked.connect(self._offer)
        self.table.opened.connect(self._use_picked)
        self.document.opened.connect(lambda: self._keep([]))

    def compare(self) -> None:
        study = self.document.study
        self.context.shell.reveal("methods")
        self.context.tasks.start("Comparing methods", lambda monitor: try_methods(study, monitor), self._keep)

    def refresh(self) -> None:
        attempts = self._attempts
        results = [one.result for one in attempts]
        solved = next(filter(None, results), None)
        has_money, meaning = (solved.has_money, f"The {objective_name(solved)}") if solved else (False, "")
        self.table.show_columns(
            [
                Column("Method", [METHODS[one.method][0] for one in attempts]),
                figure_column("Sites", results, lambda one: len(one.plan.open_sites)),
                *[figure_column("Everyday cost", results, lambda one: one.everyday_cost)] * has_money,
                figure_column("Objective", results, lambda one: one.plan.objective_value, meaning),
                figure_column("No plan can beat", results, lambda one: one.plan.objective_bound, meaning),
                Column("Seconds", np.array([one.seconds for one in attempts]), digits=2),
                Column("Outcome", [one.remark for one in attempts]),
            ]
        )
        if solved is None:
            self.summary.setText(f"Runs each method on this scenario, for {SECONDS_EACH:g} s at most.")
        else:
            state = "" if self._is_current(solved) else ", before your last edits"
            self.summary.setText(f"Scenario {solved.scenario.name}{state}.")
        self._offer()

    def _keep(self, attempts: list[Attempt]) -> None:
        self._attempts = attempts
        self.invalidate()

    def _is_current(self, result: Result) -> bool:
        return not self.document.study.is_outdated(result)

    def _picked(self) -> Result | None:
        result = next((self._attempts[line].result for line in self.table.selected()), None)
        return result if result is not None and self._is_current(result) else None

    def _offer(self) -> None:
        self.use.setEnabled(self._picked() is not None)

    def _use_picked(self) -> None:
        if (result := self._picked()) is not None:
            study = self.document.study.with_result(result).using(result.scenario.name)
            self.document.edit("Use Plan", study.with_settings(method=result.scenario.method))
