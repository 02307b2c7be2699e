"""The marks on the map and in its legend. Demand points are round and sites square, whatever their colour."""

import math
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from planner.render.theme import translucent

GLYPH_STROKES = {
    "cross": ((-0.8, -0.8, 0.8, 0.8), (-0.8, 0.8, 0.8, -0.8)),
    "slash": ((-1.7, 1.7, 1.7, -1.7),),
    "plus": ((-1, 0, 1, 0), (0, -1, 0, 1)),
    "minus": ((-1, 0, 1, 0),),
    "warning": ((0, -0.7, 0, 0.3), (0, 1.05, 0, 1.1)),
}
CORNERS = {
    "triangle": ((0, -1.1), (1.1, 0.85), (-1.1, 0.85)),
    "diamond": ((0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)),
}


class Symbol(NamedTuple):
    """A marker's shape, size and colours."""

    shape: str
    """"disc", "square", "badge" (a square that stands off the map), "pie", "cross" or one of ``CORNERS``."""
    radius: float
    fill: str = ""
    rim: str = ""
    rim_width: float = 1.0
    glyph: str = ""
    """"dot", "star" or one of ``GLYPH_STROKES``, in the rim's colour."""
    share: float = 1.0
    """Of a pie."""


def draw_symbol(painter: QPainter, x: float, y: float, symbol: Symbol) -> None:
    radius = symbol.radius
    if symbol.shape == "cross":
        _draw_glyph(
            painter, QPointF(x, y), symbol._replace(radius=radius * 2.2, rim=symbol.fill, glyph="cross")
        )
        return
    box = QRectF(x - radius, y - radius, 2 * radius, 2 * radius)
    if symbol.shape == "badge":
        painter.setPen(Qt.PenStyle.NoPen)
        for spread, opacity in ((radius * 0.37, 0.12), (radius * 0.22, 0.45)):
            painter.setBrush(translucent("#10151c", opacity))
            corner = radius * 0.4 + spread
            painter.drawRoundedRect(box.adjusted(-spread, -spread, spread, spread), corner, corner)
    rim = QPen(QColor(symbol.rim), symbol.rim_width, j=Qt.PenJoinStyle.RoundJoin)
    painter.setPen(rim if symbol.rim else QPen(Qt.PenStyle.NoPen))
    fill = translucent(symbol.fill, 0.7 if symbol.shape == "pie" else 1)
    painter.setBrush(fill if symbol.fill else Qt.BrushStyle.NoBrush)
    if symbol.shape in ("square", "badge"):
        painter.drawRoundedRect(box, radius * 0.4, radius * 0.4)
    elif corners := CORNERS.get(symbol.shape):
        painter.drawPolygon(QPolygonF([QPointF(x + dx * radius, y + dy * radius) for dx, dy in corners]))
    else:
        painter.drawEllipse(box)
    if symbol.shape == "pie":
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(translucent(symbol.rim, 0.6))
        painter.drawPie(box, 90 * 16, -round(symbol.share * 360 * 16))
    if symbol.glyph:
        _draw_glyph(painter, QPointF(x, y), symbol)


def _draw_glyph(painter: QPainter, centre: QPointF, symbol: Symbol) -> None:
    colour, size = QColor(symbol.rim), symbol.radius * 0.46
    if symbol.glyph in GLYPH_STROKES:
        painter.setPen(QPen(colour, max(1.0, symbol.radius * 0.24), c=Qt.PenCapStyle.RoundCap))
        for ends in GLYPH_STROKES[symbol.glyph]:
            painter.drawLine(QLineF(*(size * end for end in ends)).translated(centre))
        return
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    if symbol.glyph == "dot":
        painter.drawEllipse(centre, size * 0.65, size * 0.65)
        return
    turns = ((step * math.tau / 10, size * (0.7 if step % 2 else 1.6)) for step in range(10))
    painter.drawPolygon(QPolygonF([centre + QPointF(math.sin(a), -math.cos(a)) * far for a, far in turns]))
