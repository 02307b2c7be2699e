"""What the backups cost and what they buy."""

from planner.analysis.price_of_resilience import Price, price_of_resilience
from planner.analysis.sweeps import resilience_curve, site_count_curve
from planner.errors import PlannerError
from planner.gui.context import AppContext
from planner.gui.messages import explain
from planner.gui.panels.base import ResultPanel
from planner.gui.panels.sweep import SweepPanel
from planner.gui.phrases import compact, signed_percent
from planner.gui.widgets.layouts import STRETCH, boxed, column, row
from planner.gui.widgets.text import Tile, paragraph, section
from planner.report.charts import draw_resilience_curve, draw_site_count_curve
from planner.study.result import Result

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
        before, after = price.without_backups, price.plan
        if after.result.has_money:
            self.extra_cost.show_figure(_change(before.everyday_cost, after.everyday_cost), "everyday cost")
        else:
            self.extra_cost.show_figure(_change(before.mean_distance, after.mean_distance), "mean trip")
        if ours.stranded_demand or plain.stranded_demand:
            self.harm.show_figure(_change(plain.stranded_demand, ours.stranded_demand), "stranded at worst")
        else:
            self.harm.show_figure(_change(plain.extra_travel, ours.extra_travel), "worst-outage detours")

    def _show_failure(self, error: Exception) -> None:
        self._tiles.hide()
        self.price.setText(f"There is no plan without backups to compare with. {explain(error)}")
        if not isinstance(error, PlannerError):
            self.context.tasks.failed.emit(PRICE_LANE, error)


def _change(before: float, after: float) -> str:
    return signed_percent(after / before - 1) if before else f"+{compact(after)}"
