"""The outages that harm a plan most, and the load that each site should be built for."""

import numpy as np

from planner.analysis.criticality import Harm, WeakestPoints, weakest_points
from planner.gui.context import AppContext
from planner.gui.panels.base import Panel
from planner.gui.widgets.layouts import boxed, button, column, row
from planner.gui.widgets.table import SmallTable
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import Notice, paragraph, section
from planner.study.result import Result
from planner.wording import listing, number

LANE = "Ranking the outages"
# With more demand points the ranking would hold up the window, so it is made in the background.
MOST_RANKED_AT_ONCE = 50_000


class WeakestPanel(Panel):
    """Ranks sites and zones by the harm of their outage. Its owner lays out ``sizes``, the peak loads."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._preview = context.outage_preview
        self._result: Result | None = None
        self._weakest: WeakestPoints | None = None
        self.singles, self.peaks = SmallTable("Single outages", most=5), SmallTable("Peak loads", most=6)
        self.pair, self.peak_alarm = paragraph(), Notice()
        self.try_pair = button("Try It", self._fail_worst_pair)
        pair = row(self.pair, self.try_pair, grow=self.pair)
        self._title = section("Weakest sites, worst first")
        self.setLayout(column(self._title, self.singles, pair))
        self.sizes = boxed(column(section("Size to build to"), self.peaks, self.peak_alarm))
        self._preview.changed.connect(self.invalidate)
        self.singles.picked.connect(self._fail_picked)

    def refresh(self) -> None:
        result = self.document.study.result
        if result is not None and result is not self._result:
            self._result = result
            self._rank(result)
        harms = enumerate(self._weakest.singles if self._weakest else ())
        self.singles.select([line for line, harm in harms if set(harm.site_ids) == set(self._preview.failed)])

    def _rank(self, result: Result) -> None:
        def show(weakest: WeakestPoints) -> None:
            self._show_weakest(result, weakest)
            self.invalidate()

        self.context.tasks.drop(LANE)
        if len(result.demand) <= MOST_RANKED_AT_ONCE:
            self._show_weakest(result, weakest_points(result))
            return
        self._show_weakest(result, WeakestPoints(singles=(), worst_pair=None, peak_loads=()))
        self.pair.setText("Ranking the outages…")
        self.context.tasks.refresh(LANE, lambda _: weakest_points(result), show)

    def _show_weakest(self, result: Result, weakest: WeakestPoints) -> None:
        self._weakest = weakest
        singles, peaks, pair = weakest.singles, weakest.peak_loads, weakest.worst_pair
        stranded = np.array([harm.stranded_demand for harm in singles])
        self._title.setText(f"Weakest sites{' and zones' * bool(result.zones)}, worst first".upper())
        farther = np.array([harm.extra_distance for harm in singles])
        self.singles.show_columns(
            [
                Column("If out", [harm.label(result.sites) for harm in singles]),
                *([Column("Stranded", stranded, help="Demand left with no site")] if stranded.any() else []),
                Column(
                    "Moved", np.array([harm.moved_demand for harm in singles]), help="Demand sent to a backup"
                ),
                Column(f"+{result.unit or 'trip'}", farther, help="How much farther it goes, on average"),
            ]
        )
        self.peaks.show_columns(
            [
                Column("Site", result.sites.labels_of(peak.site_id for peak in peaks)),
                Column("Usual", np.array([peak.everyday for peak in peaks]), help="With no site out"),
                Column("Peak", np.array([peak.peak for peak in peaks]), help="The most under any one outage"),
            ]
        )
        over = listing(result.sites.labels_of(peak.site_id for peak in peaks if peak.overloaded))
        self.peak_alarm.say(over and f"One outage can overload {over}.", "warning")
        self.try_pair.setVisible(pair is not None)
        self.pair.setText("" if pair is None else _describe_pair(pair, result))

    def _fail_picked(self) -> None:
        if self._weakest is not None and len(rows := self.singles.selected()):
            self._preview.fail(self._weakest.singles[rows[0]].site_ids)

    def _fail_worst_pair(self) -> None:
        if self._weakest is not None and self._weakest.worst_pair is not None:
            self._preview.fail(self._weakest.worst_pair.site_ids)


def _describe_pair(pair: Harm, result: Result) -> str:
    farther = result.in_unit(pair.extra_distance)
    effect = (
        f"strands a demand of {number(pair.stranded_demand)}"
        if pair.stranded_demand
        else f"sends a demand of {number(pair.moved_demand)} on average {farther} farther"
    )
    return f"The worst pair, {pair.label(result.sites)}, {effect}."
