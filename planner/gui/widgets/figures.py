"""Names on the left, figures on the right."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from planner.gui.widgets.layouts import clear
from planner.gui.widgets.text import Line, label, paragraph


class Figures(QWidget):
    """A two-column list of names and values."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: Mapping[str, str] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(2, 2, 2, 2)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(0, 1)

    def show_lines(self, lines: Mapping[str, str], strong: str = "") -> None:
        self.lines = lines
        clear(self._grid)
        for position, (name, figure) in enumerate(lines.items()):
            self._grid.addWidget(Line(name, "strong" if name == strong else "muted"), position, 0)
            value = label(figure, "strong" if name == strong else "")
            self._grid.addWidget(value, position, 1, Qt.AlignmentFlag.AlignRight)


class FigureTable(QWidget):
    """Names, each with a figure under every heading."""

    def __init__(self, headings: Sequence[str]) -> None:
        super().__init__()
        self.rows: Mapping[str, Sequence[str]] = {}
        self._headings, self._grid = headings, QGridLayout(self)
        self._grid.setContentsMargins(2, 2, 2, 2)
        self._grid.setVerticalSpacing(4)
        self._grid.setHorizontalSpacing(14)
        self._grid.setColumnStretch(0, 1)

    def show_rows(self, rows: Mapping[str, Sequence[str]]) -> None:
        self.rows = rows
        clear(self._grid)
        for line, (name, figures) in enumerate([("", self._headings), *rows.items()]):
            self._grid.addWidget(paragraph(name), line, 0)
            for position, figure in enumerate(figures, 1):
                cell = label(figure, "" if line else "muted")
                self._grid.addWidget(cell, line, position, Qt.AlignmentFlag.AlignRight)
