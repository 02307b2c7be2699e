"""The links and stretches of road whose closure harms a plan most."""

import numpy as np
from PySide6.QtWidgets import QCheckBox

from planner.analysis.link_criticality import WeakLink
from planner.gui.context import AppContext
from planner.gui.panels.base import Panel
from planner.gui.widgets.layouts import STRETCH, button, column, row
from planner.gui.widgets.table import SmallTable
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import paragraph, section
from planner.report.link_table import link_summary, link_title
from planner.study.result import Result


class WeakLinksPanel(Panel):
    """Ranks the links on request. A click on a row tries that closure, and a double click goes to it."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._ranking, self._preview = context.link_ranking, context.outage_preview
        self._links: tuple[WeakLink, ...] | None = None
        self.run, self.drawn = button("Rank Them", self._ranking.start), QCheckBox("On the map")
        self.run.setToolTip("Close each link or stretch of road in turn, and list those that harm most")
        self.table, self.summary = SmallTable("Weakest links", most=5), paragraph()
        heading = row(section("Weakest links"), STRETCH, self.run, self.drawn)
        self.setLayout(column(heading, self.table, self.summary))
        self.drawn.clicked.connect(self._ranking.draw)
        self.table.picked.connect(self._close_picked)
        self.table.opened.connect(self._zoom_to)
        self._ranking.changed.connect(self.invalidate)
        self._preview.changed.connect(self.invalidate)
        context.tasks.changed.connect(lambda: self.run.setDisabled(self._ranking.is_pending))

    @property
    def applies(self) -> bool:
        """Whether the plan was made on the network that the map shows."""
        study = self.document.study
        return (
            study.network is not None and study.result is not None and study.result.network is study.network
        )

    def name_of(self, edges: tuple[int, ...]) -> str:
        """Of the ranked link that these closed edges are; empty if they are none."""
        links = self._ranking.links_for(self.document.study.result) or ()
        return next((f"{link.name}, closed" for link in links if (link.edge,) == edges), "")

    def refresh(self) -> None:
        result = self.document.study.result
        links = self._ranking.links_for(result)
        if result is not None and links is not None and links is not self._links:
            self._show_links(result, links)
        self._links = links
        self.run.setVisible(links is None)
        # It gives way to the effect of an outage, which comes next in the tab.
        self.summary.setVisible(links is not None and not self._preview.is_active)
        for widget in (self.table, self.drawn):
            widget.setVisible(bool(links))
        self.drawn.setChecked(self._ranking.is_drawn)
        closed = self._preview.closed_edges
        self.table.select([line for line, link in enumerate(links or ()) if (link.edge,) == closed])

    def _show_links(self, result: Result, links: tuple[WeakLink, ...]) -> None:
        stranded = np.array([link.stranded_demand for link in links])
        extra = np.array([link.extra_travel for link in links])
        self.table.show_columns(
            [
                Column("If closed", [link_title(result, *one) for one in enumerate(links, 1)]),
                *([Column("Stranded", stranded, help="Demand left with no site")] if stranded.any() else []),
                Column("Extra", extra, help=f"Extra travel: demand × added {result.unit or 'distance'}"),
            ]
        )
        self.summary.setText(link_summary(result, links))

    def _close_picked(self) -> None:
        if self._links and len(rows := self.table.selected()):
            self._preview.close_only(self._links[rows[0]].edge)

    def _zoom_to(self, line: int) -> None:
        if self._links and (place := self._links[line].lonlat) is not None:
            self.context.map.zoom_to(place)
