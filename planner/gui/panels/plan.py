"""The plan: what it costs, how good it is proven to be, and how it serves."""

import numpy as np

from planner.analysis.objective import is_hand_picked, objective_meaning, objective_name
from planner.arrays import Floats
from planner.controls import without_flags
from planner.gui.commands.editing import show_points
from planner.gui.commands.solving import missing_rules, solve_with
from planner.gui.context import AppContext
from planner.gui.dialogs.money import MoneyForm
from planner.gui.panels.base import ResultPanel
from planner.gui.panels.today import TodaySection
from planner.gui.phrases import (
    compact,
    load_help,
    proof_of,
    titled,
    with_caveats,
)
from planner.gui.state.document import same_rows
from planner.gui.theme import set_kind
from planner.gui.widgets.caveats import Caveats
from planner.gui.widgets.chart import Chart
from planner.gui.widgets.figures import Figures
from planner.gui.widgets.layouts import STRETCH, column, row
from planner.gui.widgets.table import SmallTable
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import Notice, Tile, paragraph, section, tip
from planner.notes import remarks
from planner.render.content import Selection
from planner.report.caveats import headline_caveats
from planner.report.charts import draw_distances
from planner.report.headlines import cost_lines, rate_note, share_text
from planner.study.result import Result, rank_name
from planner.wording import counted, with_currency

SAFETY_BUTTONS: dict[tuple[str, ...], str] = {
    ("capacity_rule",): "Keep Room for Any One Outage",
    ("separate_zones",): "Keep Backups Outside the Zone",
    ("capacity_rule", "separate_zones"): "Turn On Both Safety Rules",
}


class PlanPanel(ResultPanel):
    """The Plan tab: cost, optimality gap, service by rank and the open sites."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._result: Result | None = None
        self._charted: Result | None = None
        self.outdated, self.proof, self.caveats = Notice(), Notice(), Caveats(self._show_shortfall)
        self._tiles = [Tile() for _ in range(5)]
        self.headline, self.mean, self.worst, self.count, self.within = self._tiles
        self.costs, self.safety, self.unpriced = Figures(), Notice(), Notice()
        self.today = TodaySection(context)
        self.make_safe = context.commands.button("make-safe")
        self.ranks, self.loads = SmallTable("Distance by rank"), SmallTable("Load per site", most=12)
        self.chart = Chart(context.tasks, "Drawing the distances", 180)
        self.notes_title, self.notes = section("Notes"), paragraph()
        tiles = row(self.headline, self.mean, self.worst, self.count)
        for position, share in enumerate((5, 2, 2, 2)):
            tiles.setStretch(position, share)
        self.lay_out(
            column(
                tiles,
                self.within,
                self.outdated,
                self.proof,
                self.unpriced,
                self.caveats,
                self.make_safe,
                self.today,
                self.safety,
                self.costs,
                section("Demand per open site"),
                self.loads,
                section("Distance by rank"),
                self.ranks,
                self.chart,
                self.notes_title,
                self.notes,
                STRETCH,
            ),
            "No plan yet. Solve to choose the sites, and give each demand point its primary and backups.",
        )
        self.loads.picked.connect(self._select_site)
        context.safety.changed.connect(self.invalidate)
        context.live.changed.connect(self.invalidate)

    def refresh(self) -> None:
        result = self.document.study.result
        self.show_content(result is not None)
        is_outdated = result is not None and not self.document.has_current_plan
        if is_solving := self.context.live.is_busy:
            self.outdated.say("Solving again…")
        else:
            again = ("Solve Again", self.context.commands["solve"].trigger)
            self.outdated.say("Outdated by your edits." * is_outdated, "warning", again)
        if result is not None and result is not self._result:
            self._show_headline(result)
            self._show_service(result)
        self.proof.setHidden(is_outdated or is_solving)
        self.unpriced.setHidden(not self.unpriced.text() or self.document.study.scenario.has_cost_rate)
        for tile in self._tiles:
            set_kind(tile.figure, "muted" if is_outdated else "figure")
        self._result = result
        # Drawing it takes longer than many a solve, so it waits for a drag to pause.
        if result is not None and result is not self._charted and not is_solving:
            self._charted = result
            self.chart.draw(lambda axes, ink: draw_distances(axes, result, ink=ink))
        if is_outdated and is_solving:  # the rest would only blink
            return
        self.make_safe.setVisible(bool(rules := missing_rules(self.context)))
        self.make_safe.setText(SAFETY_BUTTONS.get(tuple(rules), ""))
        price, is_pending = self.context.safety.price_for(result), self.context.safety.is_pending
        self.safety.say(price.sentence if price else "Working out what safety costs…" * is_pending)

    def _show_headline(self, result: Result) -> None:
        plan = result.plan
        self._show_tiles(result)
        caveats = [without_flags(note) for note in headline_caveats(result)]
        is_clear = plan.status == "optimal" and not caveats
        free = ("Optimise", self.context.commands["optimise"].trigger) if is_hand_picked(result) else None
        self.proof.say(f"{with_caveats(proof_of(result), result)}.", "good" if is_clear else "info", free)
        self.caveats.say(caveats, about_points=len(result.shortfall) > 0)
        self.costs.show_lines(cost_lines(result), strong="Everyday cost")
        self.costs.setToolTip(tip(_explained(result)))
        ask = ("Set It…", lambda: solve_with(self.context, MoneyForm(self.document.study)))
        self.unpriced.say(rate_note(result), "warning", ask)

    def _show_tiles(self, result: Result) -> None:
        """The cost leads where money was given, and else the service."""
        count, primary, unit = len(result.plan.open_sites), result.ranks[0], result.unit or "trip"
        cost = with_currency(compact(result.everyday_cost), result.scenario.currency)
        self.headline.show_figure(cost, f"everyday cost of {counted(count, 'site')}")
        self.mean.show_figure(compact(primary.mean_distance), f"mean {unit}")
        self.worst.show_figure(compact(primary.worst_distance), f"worst {unit}")
        self.count.show_figure(f"{count:,}", "open sites" if count > 1 else "open site")
        self.headline.setVisible(result.has_money)
        for tile in (self.worst, self.count):
            tile.setHidden(result.has_money)
        if result.standard is not None:
            within = f"of the demand has its primary within {result.in_unit(result.standard)}"
            self.within.show_figure(share_text(result), within)
        self.within.setVisible(result.standard is not None)

    def _show_service(self, result: Result) -> None:
        ranks, opened = result.ranks, result.plan.open_sites
        covered = Column("Covered (%)", _covered(result) * 100, help="The demand within the rank’s cutoff")
        capacities = result.sites.capacity[opened]
        is_limited = np.isfinite(capacities) & (capacities > 0)
        full = np.divide(
            result.loads[opened] * 100, capacities, where=is_limited, out=np.full(len(opened), np.nan)
        )
        is_covering = result.plan.objective == "coverage"
        unit = "" if is_covering else result.unit  # four headings leave no room for it
        self.ranks.show_columns(
            [
                Column("Rank", [rank_name(one.rank) for one in ranks]),
                Column(titled("Mean", unit), np.array([one.mean_distance for one in ranks])),
                Column(titled("Worst", unit), np.array([one.worst_distance for one in ranks])),
                *[covered] * is_covering,
            ]
        )
        self.loads.show_columns(
            [
                Column("Site", result.open_labels),
                Column("Primary", result.served[opened, 0], help="The demand whose primary it is"),
                Column("Peak" if result.keeps_room else "Load", result.loads[opened], help=load_help(result)),
                *[Column("Full (%)", full, digits=2, help="Load, of its capacity")] * bool(is_limited.any()),
            ]
        )
        self.notes.setText("\n\n".join(map(without_flags, remarks(result.warnings))))
        self.notes_title.setVisible(bool(self.notes.text()))

    def _show_shortfall(self) -> None:
        if self._result is not None:
            points = same_rows(self._result.demand, self._result.shortfall, self.document.study.demand)
            show_points(self.context, points)

    def _select_site(self) -> None:
        if self._result is not None:
            sites = self._result.plan.open_sites[self.loads.selected()]
            self.document.select(
                Selection(sites=same_rows(self._result.sites, sites, self.document.study.sites))
            )


def _explained(result: Result) -> str:
    everyday = "The everyday cost is that of the open sites and of serving each point from its primary."
    meaning = objective_meaning(result)
    goal = f"The {objective_name(result)} {meaning}. Plans are chosen by it."
    return "\n".join([everyday] * result.has_money + [goal] * bool(meaning))


def _covered(result: Result) -> Floats:
    """For each rank that is used, the share of all demand that it serves within its cutoff, if any."""
    given, demand = result.scenario.cutoffs or (np.inf,), result.demand.demand
    cutoffs = given * len(result.ranks) if len(given) == 1 else (*given, *[np.inf] * len(result.ranks))
    within = [
        demand[result.distances[:, one.rank - 1] <= cutoffs[one.rank - 1]].sum() for one in result.ranks
    ]
    has_cutoff = [np.isfinite(cutoffs[one.rank - 1]) for one in result.ranks]
    return np.where(has_cutoff, np.divide(within, demand.sum() or 1), np.nan)
