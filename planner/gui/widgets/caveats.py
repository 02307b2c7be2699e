"""The caveats beside a plan's headline, cut to a height that leaves the figures in sight."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QTextLayout, QTextOption
from PySide6.QtWidgets import QFrame

from planner.gui.theme import set_kind
from planner.gui.widgets.layouts import STRETCH, button, clear, column, row
from planner.gui.widgets.text import Line, tip

MOST_LINES = 12
MOST_SHOWN = 4
MARGIN = 9


class Caveats(QFrame):
    """Shows the start of each caveat, and the whole of all on request. Hidden while there are none."""

    def __init__(self, show_points: Callable[[], object]) -> None:
        super().__init__()
        self.notes: Sequence[str] = ()
        self._is_unfolded = False
        self._paragraphs: list[_Paragraph] = []
        self._list = column(spacing=7)
        self.points, self.fold = button("Show the Points", show_points), button("", self._toggle)
        for link in (self.points, self.fold):
            set_kind(link, "link")
        layout = column(self._list, row(self.points, STRETCH, self.fold), spacing=2)
        layout.setContentsMargins(MARGIN, 6, MARGIN, 6)
        self.setLayout(layout)
        set_kind(self, "warning")
        self.hide()

    def say(self, notes: Sequence[str], *, about_points: bool) -> None:
        self.notes, self._is_unfolded = notes, False
        clear(self._list)
        self._paragraphs = [_Paragraph(note) for note in notes]
        for one in self._paragraphs:
            self._list.addWidget(one)
        self.points.setVisible(about_points)
        self.setVisible(bool(notes))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _toggle(self) -> None:
        self._is_unfolded = not self._is_unfolded
        self._fit()

    def _fit(self) -> None:
        needed = [len(one.lines(self.width() - 2 * MARGIN)) for one in self._paragraphs]
        folded = _shared_out(needed[:MOST_SHOWN], MOST_LINES) + [0] * len(needed[MOST_SHOWN:])
        for one, count in zip(self._paragraphs, needed if self._is_unfolded else folded, strict=True):
            one.setVisible(count > 0)
            one.setFixedHeight(count * one.fontMetrics().lineSpacing())
        more = f"Read All {len(needed):,}" if len(needed) > 1 else "Read It All"
        self.fold.setText("Show Less" if self._is_unfolded else more)
        self.fold.setVisible(folded != needed)


def _shared_out(needed: list[int], lines: int) -> list[int]:
    """Deal the lines out in turn, so that what a short text leaves goes to the longer ones."""
    given = [0] * len(needed)
    for _, taker in sorted((line, at) for at, count in enumerate(needed) for line in range(count))[:lines]:
        given[taker] += 1
    return given


class _Paragraph(Line):
    """Wrapped text that ends in an ellipsis on the last line that its height allows."""

    def __init__(self, text: str) -> None:
        super().__init__(" ".join(text.split()))
        self.setToolTip(tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(20, 0)

    def lines(self, width: int) -> list[str]:
        layout, option = QTextLayout(self.text(), self.font()), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        # Qt counts in UTF-16 units.
        units, lines = self.text().encode("utf-16-le", "replace"), []
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start = 2 * line.textStart()
            lines.append(units[start : start + 2 * line.textLength()].decode("utf-16-le", "replace"))
        layout.endLayout()
        return lines

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, lines = self.fontMetrics(), self.lines(self.width())
        last = max(1, self.height() // metrics.lineSpacing()) - 1
        if len(lines) > last + 1:
            lines[last:] = [
                metrics.elidedText("".join(lines[last:]), Qt.TextElideMode.ElideRight, self.width())
            ]
        with QPainter(self) as painter:
            for at, line in enumerate(lines):
                painter.drawText(QPointF(0, at * metrics.lineSpacing() + metrics.ascent()), line)
