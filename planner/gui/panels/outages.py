"""Knock sites and roads out, and see what follows."""

import numpy as np

from planner.analysis.differences import outage_cost
from planner.analysis.outage import Outage
from planner.gui.commands.zones import hazards_out
from planner.gui.context import AppContext
from planner.gui.panels.base import ResultPanel
from planner.gui.panels.expected import ExpectedPanel
from planner.gui.panels.weak_links import WeakLinksPanel
from planner.gui.panels.weakest import WeakestPanel
from planner.gui.phrases import compact
from planner.gui.widgets.figures import Figures
from planner.gui.widgets.layouts import STRETCH, boxed, column, row
from planner.gui.widgets.table import SmallTable
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import Notice, Tile, paragraph, section
from planner.study.result import mean_and_worst
from planner.wording import counted, listing, number, percent


class OutagePanel(ResultPanel):
    """The Outages tab: the effect of the previewed outage, the critical sites and the expected service."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._preview, commands = context.outage_preview, context.commands
        self.state, self.overload = paragraph(kind="strong"), Notice()
        self.moved, self.farther, self.stranded = Tile(), Tile(), Tile()
        self.service, self.landing = Figures(), SmallTable("Where the load lands", most=5)
        self.keep, self.flood = commands.button("keep-closures"), commands.button("close-hazards")
        self._effect = boxed(
            column(
                section("What happens"),
                self.state,
                row(self.stranded, self.moved, self.farther),
                self.flood,
                self.overload,
                self.service,
                self.landing,
                row(commands.button("restore"), self.keep, STRETCH),
            )
        )
        self._hint = paragraph()
        self.weakest, self.expected = WeakestPanel(context), ExpectedPanel(context)
        self.links = WeakLinksPanel(context)
        titles = {"fail": "Site", "close-road": "Road", "close-area": "Area"}
        tools = row(*(commands.button(f"tool-{name}", title) for name, title in titles.items()))
        # The effect comes after the ranking, so that no row moves away from under a click.
        parts = (tools, self._hint, self.weakest, self.links, self._effect, self.weakest.sizes, self.expected)
        self.lay_out(
            column(section("Knock it out"), *parts, STRETCH),
            "Solve first. Then fail sites or close roads, and see who moves to which backup.",
        )
        self._preview.changed.connect(self.invalidate)

    def refresh(self) -> None:
        self.show_content(self.document.study.result is not None)
        self.links.setVisible(self.links.applies)
        now = self._preview.outage
        self._hint.setText(
            "Finding the detours…" if self._preview.is_pending else "Click on the map, or pick a row below."
        )
        self._effect.setVisible(now is not None)
        self.keep.setVisible(self._preview.has_closures)
        self.flood.setVisible(bool(hazards_out(self.context)))
        if now is not None:
            self._show_outage(now)

    def _show_outage(self, now: Outage) -> None:
        result = now.result
        zones = [
            one
            for one in result.failover.outages
            if one.sites[1:].size and np.isin(one.sites, now.failed).all()
        ]
        alone = np.setdiff1d(now.failed, [site for zone in zones for site in zone.sites])
        out = [f"{zone.zone} ({len(zone.sites)} sites)" for zone in zones] + [
            result.sites.labels[site] for site in alone
        ]
        if now.closed_edges:
            out.append(self.links.name_of(now.closed_edges) or counted(len(now.closed_edges), "closed road"))
        flooded = [one for one in result.zones.hazards if one.areas[0] in now.closed_areas]
        out += [f"the roads in {one.name}" for one in flooded]
        if (drawn := len(now.closed_areas) - sum(len(one.areas) for one in flooded)) > 0:
            out.append(counted(drawn, "closed area"))
        self.state.setText(f"Out: {listing(out, 5)}")
        affected = now.moved | (now.extra_distances > 1e-9)
        farther, _ = mean_and_worst(now.extra_distances[affected], result.demand.demand[affected])
        self.moved.show_figure(compact(now.moved_demand), "moved")
        self.farther.show_figure(
            f"{'+' * (farther >= 0)}{compact(farther)}", f"{result.unit} farther".strip()
        )
        self.stranded.show_figure(percent(now.stranded_share), "stranded")
        over = listing(result.sites.labels[site] for site in now.overloaded)
        self.overload.say(over and f"Over capacity: {over}.", "bad")
        mean, worst = mean_and_worst(result.distances[:, 0], result.demand.demand)
        never = int(result.unserved.sum())
        self.service.show_lines(
            {
                "Points": f"{now.moved.sum():,} moved, {now.newly_stranded.sum():,} stranded",
                **({"Had no site before": counted(never, "point")} if never else {}),
                **_stranded_lines(now),
                "Mean trip": f"{number(mean)} → {result.in_unit(now.mean_distance)}",
                "Worst trip": f"{number(worst)} → {result.in_unit(now.worst_distance)}",
                **_cost_line(now),
            }
        )
        gains = now.loads - result.served[:, 0]
        takers = np.argsort(-gains)[: np.count_nonzero(gains > 1e-9 * now.loads)]
        self.landing.setVisible(len(takers) > 0)
        self.landing.show_columns(
            [
                Column("Load lands on", [result.sites.labels[site] for site in takers]),
                Column("Added", gains[takers]),
                Column("Now", now.loads[takers]),
            ]
        )


def _cost_line(now: Outage) -> dict[str, str]:
    """Only where handling or inbound costs differ by site, so that the trips do not tell it all."""
    if not outage_cost(now.result, now.extra_cost):
        return {}
    title = "Cost, stranded aside" if now.newly_stranded.any() else "Everyday cost"
    return {title: f"{'+' if now.extra_cost >= 0 else '−'}{now.result.money(abs(now.extra_cost))}"}


def _stranded_lines(now: Outage) -> dict[str, str]:
    lines = {"Stranded demand": number(now.newly_stranded_demand)} if now.newly_stranded.any() else {}
    if now.fallback:
        lines["To the nearest site left"] = f"{now.result.in_unit(now.fallback[0])} on average"
    if cut_off := int(now.cut_off.sum()):
        lines["Can reach no site"] = counted(cut_off, "point")
    return lines
