"""The tables of sites, demand points and assignments, which share their selection with the map."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit

from planner.arrays import Ints
from planner.errors import InputError
from planner.gui.commands.editing import zoom_to_selection
from planner.gui.context import AppContext
from planner.gui.messages import show_error
from planner.gui.panels.base import Panel
from planner.gui.panels.columns import Change, assignment_columns, demand_columns, site_columns
from planner.gui.state.document import same_rows
from planner.gui.widgets.fields import check_box
from planner.gui.widgets.layouts import STRETCH, button, column, row
from planner.gui.widgets.table import Table
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import label, tip
from planner.render.content import Selection
from planner.study.proposals import without_idle_limits
from planner.study.site_edits import with_rows_edited, with_site_value
from planner.study.study import Study

# Qt takes seconds to mark more rows than this if they are scattered, so the others are left out.
MOST_MARKED_AMONG_OTHERS = 10_000


class TablePanel(Panel):
    """Base class of the data tables: filtering, editing and the shared selection."""

    def __init__(self, context: AppContext, name: str, example: str) -> None:
        super().__init__(context)
        self.table = Table(name)
        self.filter = QLineEdit(placeholderText=f"Filter: any text, or {example}", clearButtonEnabled=True)
        self.filter.setAccessibleName(f"Filter {name.lower()}")
        self.filter.setFixedWidth(260)
        self.only_selected, self.count = QCheckBox("Selected only"), label(kind="muted")
        self._is_picking = self._is_narrowed = False
        copy = button("Copy", self.table.copy, glyph="content-copy")
        self.extras = row(spacing=10)
        bar = row(self.filter, self.only_selected, self.extras, STRETCH, self.count, copy, spacing=10)
        self.setLayout(column(bar, self.table, margin=6))
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._show_menu)
        self.table.picked.connect(self._pick)
        self.table.opened.connect(lambda _: zoom_to_selection(context))
        self.filter.textChanged.connect(self._apply_filter)
        self.only_selected.toggled.connect(self._apply_filter)
        self.document.selected.connect(self._follow_selection)
        self.document.opened.connect(self.filter.clear)

    def columns(self) -> list[Column]:
        raise NotImplementedError

    def rows_of(self, selection: Selection) -> Ints:
        raise NotImplementedError

    def selection_of(self, rows: Ints) -> Selection:
        raise NotImplementedError

    def refresh(self) -> None:
        self.table.show_columns(self.columns())
        self._follow_selection()

    def edit_layer(self, layer: str, title: str, change: Change) -> None:
        def edited(study: Study) -> Study:
            rows = change(getattr(study, layer))
            return with_rows_edited(study, rows) if layer == "sites" else study.changed(demand=rows)

        self.edit_study(title, edited)

    def edit_study(self, title: str, change: Callable[[Study], Study]) -> None:
        try:
            edited = without_idle_limits(change(self.document.study))
        except InputError as error:
            show_error(self.context.window, "That value was not kept", error)
        else:
            self.document.edit(f"Edit {title}", edited)

    def _pick(self) -> None:
        self._is_picking = True
        self.document.select(self.selection_of(self.table.selected()))
        self._is_picking = False

    def _follow_selection(self) -> None:
        if not self.isVisible():
            self.invalidate()
        elif self._is_picking:
            return
        elif self._is_narrowed or self._only() is not None:
            self._apply_filter()
        else:
            self._show_selection()

    def _only(self) -> Ints | None:
        rows = self.rows_of(self.document.selection)
        return rows if self.only_selected.isChecked() or len(rows) > MOST_MARKED_AMONG_OTHERS else None

    def _apply_filter(self) -> None:
        only = self._only()
        self._is_narrowed = only is not None
        self.table.source.set_filter(self.filter.text(), only)
        self._show_selection()

    def _show_selection(self) -> None:
        self.table.select(self.rows_of(self.document.selection))
        shown, total = len(self.table.source.rows), self.table.source.total
        self.count.setText(f"{total:,} rows" if shown == total else f"{shown:,} of {total:,} rows")

    def _show_menu(self, place: QPoint) -> None:
        self.context.selection_menu.popup(self.table.viewport().mapToGlobal(place))


class SitesPanel(TablePanel):
    """The Sites tab: a row for each candidate site."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Sites", "load > 500")
        self.only_here = check_box("Edit this scenario only", True)
        self.only_here.setToolTip(
            tip("For statuses, costs and capacities. Untick it to change them in the study.")
        )
        self.key = label("Bold: this scenario’s own", kind="muted")
        for one in (self.only_here, self.key):
            self.extras.addWidget(one)

    def refresh(self) -> None:
        super().refresh()
        self.only_here.setVisible(len(self.document.study.scenarios) > 1)
        self.key.setVisible(
            any(one.marked is not None and one.marked.any() for one in self.table.source.columns)
        )

    def columns(self) -> list[Column]:
        return site_columns(
            self.document.study, lambda title, change: self.edit_layer("sites", title, change), self._assume
        )

    def _assume(self, title: str, rows: Ints, field: str, read: Callable[[], object]) -> None:
        for_all = not self.only_here.isChecked() and len(self.document.study.scenarios) > 1
        self.edit_study(title, lambda study: with_site_value(study, rows, field, read(), for_all=for_all))

    def rows_of(self, selection: Selection) -> Ints:
        return np.array(selection.sites, dtype=np.int64)

    def selection_of(self, rows: Ints) -> Selection:
        return Selection(sites=tuple(rows))


class DemandPanel(TablePanel):
    """The Demand tab: a row for each demand point."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Demand", "demand > 500")

    def columns(self) -> list[Column]:
        return demand_columns(
            self.document.study, lambda title, change: self.edit_layer("demand", title, change)
        )

    def rows_of(self, selection: Selection) -> Ints:
        return np.array(selection.points, dtype=np.int64)

    def selection_of(self, rows: Ints) -> Selection:
        return Selection(points=tuple(rows))


class AssignmentsPanel(TablePanel):
    """The Assignments tab: the sites that serve each point, by rank."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Assignments", "distance > 5")

    def columns(self) -> list[Column]:
        return assignment_columns(self.document.study.result)

    def rows_of(self, selection: Selection) -> Ints:
        study = self.document.study
        if (result := study.result) is None:
            return np.empty(0, dtype=np.int64)
        points, _, sites = result.links
        of_points = np.isin(points, same_rows(study.demand, selection.points, result.demand))
        return np.flatnonzero(
            of_points | np.isin(sites, same_rows(study.sites, selection.sites, result.sites))
        )

    def selection_of(self, rows: Ints) -> Selection:
        study = self.document.study
        if (result := study.result) is None:
            return Selection()
        return Selection(points=same_rows(result.demand, result.links[0][rows], study.demand))
