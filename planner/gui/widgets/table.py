"""The view of a table: sort, select, edit and copy."""

import csv
import io
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QAbstractItemModel, QEvent, QItemSelection, QItemSelectionModel, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from planner.arrays import Ints
from planner.gui.messages import ask
from planner.gui.widgets.table_model import Column, ColumnModel, Index

# More would hold up the window for several seconds.
MOST_COPIED = 100_000
WIDEST_COLUMN = 260
CELL_MARGINS = 16
MOST_LINES, MOST_MEASURED = 2, 50
FORMULA_STARTS = tuple("=+-@＝＋－＠\t\r\n")


class Table(QTableView):
    """A sortable table. Rows passed in and out are indices in the columns, whatever the sort and filter."""

    picked = Signal()
    """The user changed the selection."""
    opened = Signal(int)
    """A row was activated in a cell that cannot be edited."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.source = ColumnModel(self)
        self._following = False
        self.setAccessibleName(name)
        self.setModel(self.source)
        self.setItemDelegate(_Editor(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        # A header that shares the selection asks after every selected row each time that it is painted.
        header.setSelectionModel(QItemSelectionModel(self.source, self))
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.selectionModel().selectionChanged.connect(self._announce)
        self.activated.connect(self._open)

    def show_columns(self, columns: Sequence[Column]) -> None:
        titles, was_empty = [column.title for column in self.source.columns], not self.source.total
        self.source.set_columns(columns)
        if was_empty or titles != [column.title for column in columns]:
            self.fit_columns()

    def fit_columns(self) -> None:
        width_of = self.fontMetrics().horizontalAdvance
        sample = np.unique(np.linspace(0, self.source.total - 1, min(self.source.total, 40), dtype=int))
        for position, column in enumerate(self.source.columns):
            widths = [width_of(column.title) + 8, *(width_of(column.shown(row)) for row in sample)]
            self.setColumnWidth(position, min(max(widths) + 22, WIDEST_COLUMN))

    def selected(self) -> Ints:
        return self.source.rows[self._selected_lines()]

    def select(self, rows: Sequence[int] | Ints) -> None:
        """Follow a selection that was made elsewhere."""
        lines = np.flatnonzero(np.isin(self.source.rows, rows))
        if np.array_equal(lines, self._selected_lines()):
            return
        selection, last = QItemSelection(), len(self.source.columns) - 1
        for run in np.split(lines, np.flatnonzero(np.diff(lines) > 1) + 1) if len(lines) else ():
            selection.select(self.source.index(int(run[0]), 0), self.source.index(int(run[-1]), last))
        self._following = True
        # Clearing first spares Qt from comparing every old range with every new one.
        self.selectionModel().clearSelection()
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.Select)
        self._following = False
        if len(lines):
            self.scrollTo(self.source.index(int(lines[0]), max(self.columnAt(0), 0)))

    def copy(self) -> None:
        """The selected rows, or else all that are shown, as a spreadsheet takes them."""
        columns, rows = self.source.columns, self.selected()
        if (count := len(rows) or len(self.source.rows)) > MOST_COPIED:
            remedy = f"The limit is {MOST_COPIED:,}. Select fewer, or export the plan as CSV."
            ask(self.window(), f"{count:,} rows are too many to copy", remedy, {}, refusal="Close")
            return
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerow(_inert(column.title) for column in columns)
        for row in rows if len(rows) else self.source.rows:
            writer.writerow(one.exact(row) if one.is_numeric else _inert(one.exact(row)) for one in columns)
        QApplication.clipboard().setText(text.getvalue())

    def event(self, event: QEvent) -> bool:
        """Here a letter starts an edit, and Select All means these rows: neither is the map's shortcut."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            is_letter = event.text().isalpha() and not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
            index = self.currentIndex()
            is_editable = index.isValid() and self.source.columns[index.column()].edit is not None
            if (is_letter and is_editable) or event.matches(QKeySequence.StandardKey.SelectAll):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def _selected_lines(self) -> Ints:
        chosen = np.zeros(len(self.source.rows), dtype=bool)
        selection = self.selectionModel().selection()
        for part in map(selection.at, range(selection.count())):
            chosen[part.top() : part.bottom() + 1] = True
        return np.flatnonzero(chosen)

    def _announce(self) -> None:
        if not self._following:
            self.picked.emit()

    def _open(self, index: Index) -> None:
        if self.source.columns[index.column()].edit is None:
            self.opened.emit(int(self.source.rows[index.row()]))


class SmallTable(Table):
    """A few rows in a side panel: as wide as the panel, and as tall as its rows up to ``most``."""

    def __init__(self, name: str, most: int = 8) -> None:
        super().__init__(name)
        self._most, self._row_height = most, self.verticalHeader().defaultSectionSize()
        self.setWordWrap(True)
        self.horizontalHeader().sectionResized.connect(self._fit_rows)
        self.source.modelReset.connect(self._fit_rows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_columns(self, columns: Sequence[Column]) -> None:
        self.source.set_columns(columns)
        self.fit_columns()
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Long names wrap, since the end of one is what tells it from the next."""
        metrics, room = self.fontMetrics(), QRect(0, 0, self.columnWidth(0) - CELL_MARGINS, 0)
        for line, row in enumerate(self.source.rows[:MOST_MEASURED]):
            needed = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, self.source.columns[0].shown(row))
            lines = int(np.clip(round(needed.height() / metrics.lineSpacing()), 1, MOST_LINES))
            self.setRowHeight(line, self._row_height + (lines - 1) * metrics.lineSpacing())
        shown = sum(map(self.rowHeight, range(min(self.source.total, self._most))))
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + shown + 4)


class _Editor(QStyledItemDelegate):
    """Hands the typed text to the column, for every selected row."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._table = table

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if not (choices := self._table.source.columns[index.column()].choices):
            return QLineEdit(parent)
        box = QComboBox(parent)
        box.addItems(choices)
        box.activated.connect(lambda _: self.commitData.emit(box))
        box.activated.connect(lambda _: self.closeEditor.emit(box))
        return box

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        source = self._table.source
        column, row = source.columns[index.column()], source.rows[index.row()]
        text = editor.property("currentText" if column.choices else "text")
        selected = self._table.selected()
        rows = selected if row in selected else np.array([row])
        is_typed = not isinstance(editor, QLineEdit) or editor.isModified()
        if column.edit is not None and is_typed and any(column.exact(one) != text for one in rows):
            column.edit(rows, text)


def _inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text
