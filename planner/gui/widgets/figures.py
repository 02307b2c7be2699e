"""Names on the left, figures on the right."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from planner.gui.widgets.layouts import clear
from planner.gui.widgets.text import Line, label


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
