"""The map, connected to the document, with a banner for hints and warnings."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from planner.gui.commands import editing, scenarios, solving, zones
from planner.gui.commands.command import has_map
from planner.gui.commands.table import COMMANDS
from planner.gui.context import AppContext
from planner.gui.panels.sliders import SliderBar
from planner.gui.state.document import same_rows
from planner.gui.state.solves import failure_heading
from planner.gui.widgets.layouts import column
from planner.gui.widgets.text import Notice
from planner.network.travel import Ring
from planner.render.content import MapContent
from planner.study.assumed_values import assumed_by_site
from planner.study.result import Result
from planner.wording import counted, percent

ROUTES_LANE = "Finding routes"
MOST_ROUTED_POINTS = 25
TOOL_HINTS = {command.name: command.hint for command in COMMANDS}


class MapPane(QWidget):
    """Shows the document on the map, and turns the map's signals into commands."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self.map, self.banner = context.map, Notice()
        self.map.setMinimumSize(320, 200)
        self.sliders = SliderBar(context)
        self.setLayout(column(self.map, self.sliders, spacing=0, grow=self.map))
        self._shown: tuple[object, ...] = ()
        self._today: Result | None = None
        # It floats, so that the map does not jump under the cursor when it comes and goes.
        self.banner.setParent(self)
        self._document.opened.connect(self._start_over)
        for signal in (self._document.changed, context.outage_preview.changed, context.checker.changed):
            signal.connect(self._show_content)
        context.link_ranking.changed.connect(self._show_content)
        context.today.changed.connect(self._follow_today)
        context.areas.changed.connect(self._show_content)
        context.baseline.changed.connect(self._show_content)
        context.live.changed.connect(self._follow_solve)
        context.best_so_far.changed.connect(self._follow_solve)
        self._document.selected.connect(self._show_selection)
        self.map.selection_changed.connect(self._document.select)
        self.map.tool_changed.connect(self.show_banner)
        self.map.tool_changed.connect(lambda tool: editing.prepare_names(context, tool))
        self.map.site_added.connect(lambda lon, lat: editing.add_row(context, "sites", lon, lat))
        self.map.point_added.connect(lambda lon, lat: editing.add_row(context, "demand", lon, lat))
        self.map.moved.connect(lambda layer, row, lon, lat: editing.move_row(context, layer, row, lon, lat))
        self.map.carried.connect(
            lambda layer, row, lon, lat: editing.carry_row(context, layer, row, lon, lat)
        )
        self.map.put_back.connect(context.live.abandon)
        self.map.site_clicked.connect(lambda site: scenarios.toggle_failure(context, site))
        self.map.edge_clicked.connect(lambda edge: scenarios.toggle_closure(context, edge))
        self.map.zone_clicked.connect(lambda name: zones.toggle_zone(context, name))
        self.map.polygon_drawn.connect(self._take_polygon)
        self.map.menu_requested.connect(self._show_menu)

    def show_banner(self) -> None:
        self.banner.say(*self._news())
        self._place_banner()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_banner()

    def _place_banner(self) -> None:
        """Put the banner above the credit, since a plan fills the middle and the legend the top."""
        width = min(
            self.banner.unwrapped_width(), self.width() - 24, self.fontMetrics().horizontalAdvance("0") * 36
        )
        height = self.banner.heightForWidth(width)
        foot = self.height() - (0 if self.sliders.isHidden() else self.sliders.sizeHint().height())
        self.banner.setGeometry(self.width() - width - 12, foot - height - 28, width, height)
        self.banner.raise_()

    def _news(self) -> tuple[str, str, tuple[str, Callable[[], object]] | None]:
        context, study = self._context, self._document.study

        def command(text: str, name: str) -> tuple[str, Callable[[], object]]:
            return text, lambda: context.commands[name].trigger()

        if (error := context.live.obstacle) is not None:
            why = ("Why?", lambda: solving.explain_failure(context, study, error))
            return f"{failure_heading(error)}.", "warning", why
        if hint := TOOL_HINTS.get(f"tool-{self.map.tool}"):
            return hint, "info", command("Done", "tool-select")
        if not len(study.demand):
            return "There are no demand points yet.", "info", command("Add Demand…", "demand")
        if not len(study.sites) and not context.tasks.busy():
            text = "There are no sites yet." + " Solve places them freely." * study.is_greenfield
            return text, "info", command("Add Sites…", "sites")
        if context.outage_preview.is_active:
            now = context.outage_preview.outage
            lost = (
                f", which strands {percent(now.stranded_share)} of the demand"
                if now and now.stranded_share
                else ""
            )
            return f"Showing an outage{lost}.", "warning", command("Restore", "restore")
        if context.today.on_map is not None:
            back = "Back to the Plan" if study.result else "Done"
            return "Showing today.", "info", command(back, "show-today")
        if (compared := context.baseline.result) is not None:
            stop = ("Stop", lambda: context.baseline.choose(None))
            return f"Showing the changes from {compared.scenario.name}.", "info", stop
        if (cut_off := context.checker.cut_off) and study.result is None:
            text = f"{counted(cut_off, 'point')} cannot reach enough sites."
            return text, "warning", command("Show", "problems")
        if not has_map(context) and context.shell.dock("bottom").isHidden():
            return "With no coordinates, the plan is in the tables.", "info", command("Show", "bottom")
        return "", "info", None

    def _take_polygon(self, ring: Ring) -> None:
        if self.map.tool == "add-hazard":
            zones.draw_hazard(self._context, ring)
        else:
            self._context.outage_preview.close_area(ring)

    def _start_over(self) -> None:
        self.map.set_tool("select")
        self._show_content()
        self.map.zoom_to_fit()

    def _solve_state(self) -> tuple[bool, bool]:
        """Whether a provisional plan takes the plan's place, and whether the plan is drawn as outdated."""
        context, live = self._context, self._context.live
        is_provisional = context.best_so_far.shown is not None and not context.outage_preview.is_active
        is_outdated = self._document.study.result is not None and not self._document.has_current_plan
        # A plan that is about to be replaced would only blink.
        is_brief = live.is_busy and not live.is_slow and live.obstacle is None
        return is_provisional, is_outdated and not is_brief

    def _follow_solve(self) -> None:
        """The map is drawn afresh only if its plan comes, goes or fades."""
        if self._solve_state() != self._shown:
            self._show_content()
        else:
            self.map.provisional.show(self._context.best_so_far.shown if self._shown[0] else None)
            self.show_banner()

    def _follow_today(self) -> None:
        if self._context.today.on_map is not self._today:
            self._show_content()
            self._show_selection()

    def _show_content(self) -> None:
        self._shown = is_provisional, is_outdated = self._solve_state()
        study, preview, findings = (
            self._document.study,
            self._context.outage_preview,
            self._context.checker.findings,
        )
        travel, outage = study.scenario.travel, preview.outage
        outage = outage if outage is not None and outage.result is study.result else None
        content = MapContent(
            study.network,
            study.scenario_demand,
            study.scenario_sites,
            study.result,
            outage,
            None if outage else self._context.baseline.result,
            closed_edges=travel.closed_edges + preview.closed_edges,
            closed_areas=travel.closed_areas + preview.closed_areas,
            findings=findings,
            outdated=is_outdated,
            weakest_links=() if preview.is_active else self._context.link_ranking.on_map,
            zones=study.zones,
            suppliers=study.suppliers,
            assumed=assumed_by_site(study.scenario),
            service_areas=self._context.areas.shown,
            limits=study.scenario.service_areas or (),
        )
        self._today = self._context.today.on_map
        if self._today is not None:
            content = replace(
                content, result=self._today, compared=None, service_areas=None, weakest_links=()
            )
            basis = self._context.today.basis
            content = replace(content, outdated=basis is not None and study.is_outdated(basis))
        if is_provisional:
            content = replace(content, result=None, compared=None, service_areas=None, weakest_links=())
            content = replace(content, outdated=False, provisional=True)
        self.map.set_content(content)
        self.map.provisional.show(self._context.best_so_far.shown if is_provisional else None)
        self.show_banner()

    def _show_selection(self) -> None:
        study, selection = self._document.study, self._document.selection
        self.map.set_selection(selection)
        self._context.tasks.drop(ROUTES_LANE)
        result = self._context.today.on_map or study.result
        if result is None or result.network is None or not 0 < len(selection.points) <= MOST_ROUTED_POINTS:
            return
        points, columns, sites = result.links
        chosen = np.isin(points, same_rows(study.demand, selection.points, result.demand))
        pairs = list(zip(points[chosen].tolist(), sites[chosen].tolist(), strict=True))
        self._context.tasks.refresh(
            ROUTES_LANE,
            lambda _: result.routes(pairs),
            lambda lines: self.map.set_routes(lines, (columns[chosen] + 1).tolist()),
        )

    def _show_menu(self, place: QPoint) -> None:
        self._context.selection_menu.popup(self.map.mapToGlobal(place))
