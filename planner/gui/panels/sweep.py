"""A sweep’s chart, whose points open their plans."""

from collections.abc import Callable

from planner.analysis.payoff import payoff_of
from planner.analysis.plan_metrics import Standing
from planner.analysis.sweeps import Curve
from planner.arrays import Floats
from planner.controls import without_flags
from planner.gui.commands.scenarios import open_plan
from planner.gui.context import AppContext
from planner.gui.panels.base import Panel
from planner.gui.phrases import proof_of
from planner.gui.state.resilience import Sweep
from planner.gui.widgets.chart import Chart
from planner.gui.widgets.layouts import STRETCH, button, column, row, scroll_to
from planner.gui.widgets.text import paragraph, section
from planner.wording import counted


class SweepPanel(Panel):
    """Runs one sweep and charts its curve, which is shown until the study's data is edited."""

    def __init__(
        self,
        context: AppContext,
        latest: Sweep,
        title: str,
        intro: str,
        sweep: Callable[..., Curve],
        draw: Callable[..., Floats],
    ) -> None:
        super().__init__(context)
        self._title, self._intro, self._sweep, self._draw = title, intro, sweep, draw
        self.latest = latest
        self.run = button("Chart It", self._start, glyph="chart-line")
        self.chart, self.note = Chart(context.tasks, title, 270), paragraph()
        self.verdict = paragraph(kind="")
        self.setLayout(column(row(section(title), STRETCH, self.run), self.verdict, self.chart, self.note))
        self.chart.picked.connect(self._open)
        context.tasks.changed.connect(lambda: self.run.setDisabled(context.tasks.busy()))

    def refresh(self) -> None:
        study = self.document.study
        curve = self.latest.curve if self.latest.has_inputs_of(study) else None
        self.chart.setVisible(bool(curve and curve.points))
        is_current = self.latest.has_settings_of(study)
        source = (self.latest.study or study).scenario.name
        whose = f"In scenario {source}: " * (source != study.scenario.name)
        self.verdict.setText(
            whose + payoff_of(curve).sentence if curve and curve.kind == "added" and is_current else ""
        )
        self.verdict.setVisible(bool(self.verdict.text()))
        self.run.setText("Chart Again" if curve else "Chart It")
        if curve is None or self.latest.study is None:
            self.note.setText(self._intro)
            return
        shown = study.result and study.result.plan
        self.chart.mark(next((row for row, one in enumerate(curve.points) if one.result.plan is shown), -1))
        since = "" if is_current else ", before your last edits"
        notes = [
            f"From scenario {self.latest.study.scenario.name}{since}."
            + " Click a point to open its plan." * bool(curve.points)
        ]
        notes += [] if curve.complete else [f"Cancelled after {counted(len(curve.points), 'plan')}."]
        self.note.setText("\n".join([*notes, *map(without_flags, curve.skipped[:3])]))

    def _start(self) -> None:
        study = self.document.study

        def keep(curve: Curve) -> None:
            self.latest.study, self.latest.curve = study, curve
            self.chart.draw(
                lambda axes, ink: self._draw(axes, curve, ink=ink), list(map(_describe, curve.points))
            )
            self.invalidate()
            scroll_to(self)

        self.context.tasks.start(
            f"Charting {self._title.lower()}", lambda monitor: self._sweep(study, monitor=monitor), keep
        )

    def _open(self, point: int) -> None:
        if self.latest.curve is not None:
            open_plan(self.context, self.latest.curve.points[point].result)


def _describe(point: Standing) -> str:
    result = point.result
    sites = counted(len(result.plan.open_sites), "site")
    cost = f"everyday cost {result.money(point.everyday_cost)}, " * result.has_money
    return (
        f"{point.label}: {sites}, {cost}mean trip {result.in_unit(point.mean_distance)}. {proof_of(result)}."
    )
