"""A report's blocks as strips: lines, rows and pictures, each drawn whole. Sizes are in points."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QTextLayout, QTextOption

from planner.arrays import Floats
from planner.render.text import one_line
from planner.report.document import Block, Grid, Picture, Text

WIDTH = 499.0
# Qt sizes a font in whole pixels, so text is set this much larger and scaled down.
ZOOM = 10
INK, BLUE, GREY = "#1f2933", "#0b4f79", "#5c6873"
PADDING = 4.0
WIDEST_WORD, WIDEST_FIGURE, WIDEST_CELL = 60, 115, 420
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|(?:km|mi|min|h)\b)")


class Face(NamedTuple):
    size: float
    colour: str = INK
    is_bold: bool = False
    space_before: float = 5
    fill: str = ""


FACES = {
    "title": Face(18, BLUE, True, 0),
    "heading": Face(12, BLUE, True, 15),
    "subheading": Face(9.5, INK, True, 11),
    "lead": Face(11, INK, True, 8),
    "intro": Face(9),
    "body": Face(9),
    "note": Face(7.8, GREY, space_before=4),
    "caveat": Face(8.5, "#5c3c00", space_before=2, fill="#fdf1d3"),
}
CELL, HEADER = Face(8), Face(8, is_bold=True, fill="#e8f1f7")


@dataclass(frozen=True)
class Strip:
    height: float
    paint: Callable[[QPainter], None]
    """With the strip's top left corner as the origin."""
    space_before: float = 0
    """Left out at the top of a page."""
    stays_with_next: bool = False
    header: "Strip | None" = None
    """What goes above it, if it starts a page."""


def strips_of(block: Block) -> list[Strip]:
    if isinstance(block, Text):
        return _paragraph(block.text, FACES[block.style])
    return _table(block) if isinstance(block, Grid) else [_picture(block)]


def _picture(picture: Picture) -> Strip:
    image = QImage.fromData(picture.png).convertToFormat(QImage.Format.Format_RGB32)
    frame = QRectF(0, 0, WIDTH, WIDTH * image.height() / image.width())
    return Strip(frame.height(), lambda painter: painter.drawImage(frame, image), 7)


class Lines:
    """Text that is broken to a width."""

    def __init__(self, text: str, face: Face, width: float, *, to_right: bool = False) -> None:
        side = Qt.AlignmentFlag.AlignRight if to_right else Qt.AlignmentFlag.AlignLeft
        option = QTextOption(side | Qt.AlignmentFlag.AlignAbsolute)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self._face, self._layout = face, QTextLayout(_BEFORE_UNIT.sub("\xa0", one_line(text)), _font(face))
        self._layout.setTextOption(option)
        self._layout.setCacheEnabled(True)
        self._layout.beginLayout()
        while (line := self._layout.createLine()).isValid():
            line.setLineWidth(width * ZOOM)
        self._layout.endLayout()
        self.count, self.step = self._layout.lineCount(), face.size * 1.32

    def paint(self, painter: QPainter, left: float, top: float, only: int | None = None) -> None:
        painter.save()
        painter.setPen(QColor(self._face.colour))
        painter.scale(1 / ZOOM, 1 / ZOOM)
        for row, at in enumerate(range(self.count) if only is None else [only]):
            line, baseline = self._layout.lineAt(at), top + row * self.step + self._face.size
            line.draw(painter, QPointF(left * ZOOM, baseline * ZOOM - line.ascent()))
        painter.restore()


@cache
def _font(face: Face) -> QFont:
    font = QFont()
    font.setPixelSize(round(face.size * ZOOM))
    font.setBold(face.is_bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    # A search of the PDF would not find "fi" in a ligature.
    font.setFeature(QFont.Tag("liga"), 0)
    return font


def _paragraph(text: str, face: Face) -> list[Strip]:
    inset = PADDING * bool(face.fill)
    lines, strips = Lines(text, face, WIDTH - 3 * inset), []

    def paint(at: int, above: float, height: float, painter: QPainter) -> None:
        if face.fill:
            # The overlap hides the seam between two lines.
            painter.fillRect(QRectF(0, 0, WIDTH, height + 0.5), QColor(face.fill))
        lines.paint(painter, 1.5 * inset, above, at)

    for at in range(lines.count):
        above, below = (0.7 * inset * (at == end) for end in (0, lines.count - 1))
        height = above + lines.step + below
        strips.append(Strip(height, partial(paint, at, above, height), face.space_before * (at == 0)))
    return strips


def _table(grid: Grid) -> list[Strip]:
    widths, table = _column_widths(grid), grid.table
    header = _row(table.header, HEADER, widths, grid.words) if table.header else None
    strips = [replace(_row(cells, CELL, widths, grid.words), header=header) for cells in table.rows]
    strips[:0] = [header] if header else []
    # No page gets the header or one row alone.
    kept = {0, 1, len(strips) - 2} - {len(strips) - 1}
    return [
        replace(strip, space_before=6 * (at == 0), stays_with_next=at in kept)
        for at, strip in enumerate(strips)
    ]


def _row(cells: Sequence[str], face: Face, widths: Floats, words: Sequence[int]) -> Strip:
    columns = [
        Lines(cell, face, width - 2 * PADDING, to_right=at not in words)
        for at, (cell, width) in enumerate(zip(cells, widths.tolist(), strict=True))
    ]
    most = max(lines.count for lines in columns)
    height = most * columns[0].step + 5

    def paint(painter: QPainter) -> None:
        band = QRectF(0, 0, WIDTH, height) if face.fill else QRectF(0, height - 0.5, WIDTH, 0.5)
        painter.fillRect(band, QColor(face.fill or "#dde3e8"))
        for lines, left in zip(columns, (np.cumsum(widths) - widths).tolist(), strict=True):
            lines.paint(painter, left + PADDING, 2.5 + (most - lines.count) * lines.step * bool(face.fill))

    return Strip(height, paint)


def _column_widths(grid: Grid) -> Floats:
    """Figures and short names stay on one line. What is left goes to the columns that would wrap."""

    def widest(parts: Sequence[str], face: Face, limit: float) -> float:
        measure = QFontMetricsF(_font(face)).horizontalAdvance
        return min(max(map(measure, parts), default=0) / ZOOM, limit) + 2 * PADDING + 1

    table, needs = grid.table, []
    for at in range(len(table.header or table.rows[0])):
        title, cells = table.header[at : at + 1], [row[at] for row in table.rows]
        unbroken = widest(cells, CELL, WIDEST_WORD if at in grid.words else WIDEST_FIGURE)
        least = max(
            unbroken, widest(_BEFORE_UNIT.sub("\xa0", "".join(title)).split(" "), HEADER, WIDEST_WORD)
        )
        needs.append(
            (least, max(least, widest(cells, CELL, WIDEST_CELL)), widest(title, HEADER, WIDEST_CELL))
        )
    widths, *wishes = np.array(needs).T
    for wish in wishes:
        lacking = np.maximum(wish - widths, 0)
        widths = widths + lacking * np.clip((WIDTH - widths.sum()) / (lacking.sum() or 1), 0, 1)
    return np.asarray(widths * WIDTH / widths.sum())
