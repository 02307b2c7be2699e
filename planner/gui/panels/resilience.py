"""What the backups cost and what they buy."""

from collections.abc import Callable

from planner.analysis.plan_metrics import Standing
from planner.analysis.price_of_resilience import Price, price_of_resilience
from planner.analysis.sweeps import Curve, resilience_curve, site_count_curve
from planner.arrays import Floats
from planner.controls import without_flags
from planner.errors import PlannerError
from planner.gui.commands.scenarios import open_plan
from planner.gui.context import AppContext
from planner.gui.messages import explain
from planner.gui.panels.base import Panel, ResultPanel
from planner.gui.phrases import compact, signed_percent
from planner.gui.state.resilience import Sweep
from planner.gui.widgets.chart import Chart
from planner.gui.widgets.layouts import STRETCH, boxed, button, column, row
from planner.gui.widgets.text import Tile, paragraph, section
from planner.report.charts import draw_resilience_curve, draw_site_count_curve
from planner.study.result import Result
from planner.wording import counted, number

PRICE_LANE = "Pricing the backups"


class ResiliencePanel(ResultPanel):
    """The Resilience tab: the price of resilience, and two trade-off curves."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._priced: Result | None = None
        self.price, self.extra_cost, self.harm = paragraph(kind=""), Tile(), Tile()
        self._tiles = boxed(row(self.extra_cost, self.harm))
        self.backups = SweepPanel(
            context,
            context.resilience.backups,
            "Cost against harm",
            "Solves again with heavier backup weights and more backups.",
            resilience_curve,
            draw_resilience_curve,
        )
        self.counts = SweepPanel(
            context,
            context.resilience.counts,
            "Distance against sites",
            "Solves again with fewer and more sites.",
            site_count_curve,
            draw_site_count_curve,
        )
        self.lay_out(
            column(
                section("The price of resilience"),
                self._tiles,
                self.price,
                self.backups,
                self.counts,
                STRETCH,
            ),
            "Solve first. Then see what the backups cost, and what they buy.",
        )
        context.tasks.cancelled.connect(self._show_cancelled)
        self.document.opened.connect(lambda: context.tasks.drop(PRICE_LANE))

    def refresh(self) -> None:
        study = self.document.study
        result = study.result
        self.show_content(result is not None)
        if result is None or result is self._priced:
            return
        self._priced = result
        for tile in (self.extra_cost, self.harm):
            tile.show_figure("…", "")
        self._tiles.show()
        self.price.setText("Comparing with the best plan that ignores failures…")
        self.context.tasks.drop(PRICE_LANE)
        self.context.tasks.start(
            PRICE_LANE,
            lambda monitor: price_of_resilience(study, result, monitor=monitor),
            self._show_price,
            failed=self._show_failure,
            lane=PRICE_LANE,
        )

    def _show_cancelled(self, title: str) -> None:
        if title == PRICE_LANE:
            self._priced = None
            self._tiles.hide()
            self.price.setText(
                "The comparison was cancelled. It starts again when you come back to this tab."
            )
            self.mark_stale()

    def _show_price(self, price: Price) -> None:
        self.context.resilience.price = price
        self.price.setText(price.sentence)
        ours, plain = price.plan.worst_outage, price.without_backups.worst_outage
        self.extra_cost.show_figure(
            _change(price.without_backups.everyday_cost, price.plan.everyday_cost), "everyday cost"
        )
        if ours.stranded_demand or plain.stranded_demand:
            self.harm.show_figure(_change(plain.stranded_demand, ours.stranded_demand), "stranded at worst")
        else:
            self.harm.show_figure(_change(plain.extra_travel, ours.extra_travel), "worst-outage detours")

    def _show_failure(self, error: Exception) -> None:
        self._tiles.hide()
        self.price.setText(f"There is no plan without backups to compare with. {explain(error)}")
        if not isinstance(error, PlannerError):
            self.context.tasks.failed.emit(PRICE_LANE, error)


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
        self.setLayout(column(row(section(title), STRETCH, self.run), self.chart, self.note))
        self.chart.picked.connect(self._open)
        context.tasks.changed.connect(lambda: self.run.setDisabled(context.tasks.busy()))

    def refresh(self) -> None:
        study = self.document.study
        curve = self.latest.curve if self.latest.has_inputs_of(study) else None
        self.chart.setVisible(bool(curve and curve.points))
        self.run.setText("Chart Again" if curve else "Chart It")
        if curve is None or self.latest.study is None:
            self.note.setText(self._intro)
            return
        shown = study.result and study.result.plan
        self.chart.mark(next((row for row, one in enumerate(curve.points) if one.result.plan is shown), -1))
        notes = [
            f"From scenario {self.latest.study.scenario.name}."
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

        self.context.tasks.start(
            f"Charting {self._title.lower()}", lambda monitor: self._sweep(study, monitor=monitor), keep
        )

    def _open(self, point: int) -> None:
        if self.latest.curve is not None:
            open_plan(self.context, self.latest.curve.points[point].result)


def _change(before: float, after: float) -> str:
    return signed_percent(after / before - 1) if before else f"+{compact(after)}"


def _describe(point: Standing) -> str:
    result = point.result
    sites = counted(len(result.plan.open_sites), "site")
    return f"{point.label}: {sites}, cost {number(point.everyday_cost)} with none out, {result.proof}"
