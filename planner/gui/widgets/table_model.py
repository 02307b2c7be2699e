"""A table over whole columns. Sorting and filtering reorder one array, so long ones stay quick."""

import operator
import re
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from planner.arrays import Bools, Ints
from planner.gui.widgets.fields import as_typed
from planner.gui.widgets.text import tip
from planner.wording import number

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
# Looking up a Qt enum is slow, and a view asks for seven roles of every cell that it paints.
DISPLAY, EDIT = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.EditRole)
ALIGNMENT, TOOL_TIP = int(Qt.ItemDataRole.TextAlignmentRole), int(Qt.ItemDataRole.ToolTipRole)
FONT = int(Qt.ItemDataRole.FontRole)
LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable

COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt, "=": operator.eq}
DIGITS = re.compile(r"\d+")
CONDITION = re.compile(r"(.+?)\s*(<=|>=|<|>|=)\s*(-?\d*\.?\d+)")


@dataclass(frozen=True, eq=False)
class Column:
    """A column's title and values, and how they are shown and edited."""

    title: str
    values: Any
    """An array of numbers, or a sequence of text."""
    digits: int = 3
    blank: str = ""
    """Shown for a number that is not finite."""
    edit: Callable[[Ints, str], object] | None = None
    """Takes the rows to change, and the text typed."""
    choices: tuple[str, ...] = ()
    help: str = ""
    marked: Bools | None = None
    """The rows that are shown in bold."""

    @cached_property
    def is_numeric(self) -> bool:
        return isinstance(self.values, np.ndarray) and self.values.dtype.kind in "fiu"

    def shown(self, row: int) -> str:
        value = self.values[row]
        if not self.is_numeric:
            return str(value)
        return number(float(value), self.digits) if np.isfinite(value) else self.blank

    def exact(self, row: int) -> str:
        return as_typed(self.values[row]) if self.is_numeric else str(self.values[row])

    def order(self, descending: bool) -> Ints:
        if self.is_numeric:
            return np.argsort(-self.values if descending else self.values, kind="stable")
        return np.argsort(-self._text_ranks if descending else self._text_ranks, kind="stable")

    @cached_property
    def _text_ranks(self) -> Ints:
        """Numbers within text sort by value: S2 comes before S10."""
        # Ids mostly differ in a closing number alone, which needs no regular expression.
        stems = list(map(str.rstrip, self.folded, repeat(string.digits)))
        padded = {stem: DIGITS.sub(lambda run: run[0].zfill(20), stem) for stem in set(stems)}
        keys = [
            padded[stem] + text[len(stem) :].zfill(20 * (text != stem))
            for stem, text in zip(stems, self.folded, strict=True)
        ]
        order = np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)
        ordered, ranks = np.array(keys, dtype=object)[order], np.zeros(len(keys), dtype=np.int64)
        ranks[order[1:]] = np.cumsum(ordered[1:] != ordered[:-1])
        return ranks

    @cached_property
    def folded(self) -> list[str]:
        return list(map(str.casefold, map(str, self.values)))


def _bold() -> QFont:
    font = QFont()
    font.setBold(True)
    return font


class ColumnModel(QAbstractTableModel):
    """A Qt model over columns. ``rows`` maps each shown row to its index in the columns."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.rows: Ints = np.empty(0, dtype=np.int64)
        self._sorted_by: tuple[str, bool] = ("", False)
        self._filter = ""
        self._only: Ints | None = None

    @property
    def total(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def set_columns(self, columns: Sequence[Column]) -> None:
        self._rearrange(columns)

    def set_filter(self, text: str, only: Ints | None = None) -> None:
        """Keep the rows that hold ``text`` or meet a condition such as ``load > 50``, among ``only``."""
        self._filter, self._only = text.strip().casefold(), only
        self._rearrange(self.columns)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        title = self.columns[column].title if 0 <= column < len(self.columns) else ""
        self._sorted_by = (title, order == Qt.SortOrder.DescendingOrder)
        self._rearrange(self.columns)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if index.isValid() and self.columns[index.column()].edit else READ_ONLY

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == DISPLAY:
            return self.columns[index.column()].shown(self.rows[index.row()])
        if role == ALIGNMENT:
            return RIGHT if self.columns[index.column()].is_numeric else LEFT
        if role == FONT:
            marked = self.columns[index.column()].marked
            return _bold() if marked is not None and marked[self.rows[index.row()]] else None
        if role in (EDIT, TOOL_TIP):
            column, row = self.columns[index.column()], self.rows[index.row()]
            if role == EDIT:
                return column.exact(row)
            return tip(text) if len(text := column.shown(row)) > 12 else None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        answers = {DISPLAY: column.title, ALIGNMENT: RIGHT if column.is_numeric else LEFT}
        return tip(column.help) if role == TOOL_TIP else answers.get(role)

    def _rearrange(self, columns: Sequence[Column]) -> None:
        before, self.columns = self.columns, columns
        title, descending = self._sorted_by
        key = next((column for column in columns if title and column.title == title), None)
        order = np.arange(self.total) if key is None else key.order(descending)
        rows = order[self._kept()[order]]
        if len(before) == len(columns) > 0 and len(rows) and np.array_equal(rows, self.rows):
            # No reset, so that an edit keeps the cursor and the scroll position.
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)
            return
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def _kept(self) -> Bools:
        kept = self._matches() if self._filter else np.ones(self.total, dtype=bool)
        return kept if self._only is None else kept & np.isin(np.arange(self.total), self._only)

    def _matches(self) -> Bools:
        if condition := CONDITION.fullmatch(self._filter):
            name, sign, amount = condition.groups()
            for column in self.columns:
                if column.is_numeric and column.title.casefold().startswith(name):
                    return np.asarray(COMPARISONS[sign](column.values, float(amount)))
        found = np.zeros(self.total, dtype=bool)
        for column in self.columns:
            if not column.is_numeric:
                found |= np.fromiter(map(operator.contains, column.folded, repeat(self._filter)), bool)
            elif re.fullmatch(r"-?\d*\.?\d+", self._filter):
                found |= column.values == float(self._filter)
        return found
