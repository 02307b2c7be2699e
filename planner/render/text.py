"""Plain text on the map. Nothing here reads markup."""

import re

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath

from planner.render.drawing import line_pen
from planner.render.theme import translucent

UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def map_font(pixels: int, *, bold: bool = False) -> QFont:
    """The map's font, unhinted so that text is as wide on paper as on a screen."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def one_line(text: str) -> str:
    """The text without line breaks or control characters, which would make an SVG file unreadable."""
    return " ".join(UNPRINTABLE.sub(" ", text).split())


def width_of(text: str, font: QFont) -> float:
    return QFontMetricsF(font).horizontalAdvance(text)


def elided(text: str, font: QFont, width: float) -> str:
    return QFontMetricsF(font).elidedText(text[:400], Qt.TextElideMode.ElideRight, width)


def write(painter: QPainter, x: float, y: float, text: str, font: QFont, colour: str, halo: str = "") -> None:
    """Draw text that starts at ``x`` and is centred on ``y``."""
    start = QPointF(x, y + font.pixelSize() * 0.36)
    if halo:
        outline = QPainterPath()
        outline.addText(start, font, text)
        painter.strokePath(outline, line_pen(translucent(halo, 0.9), 3.4))
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(start, text)


def wrapped_size(text: str, font: QFont, width: float) -> QSizeF:
    """The size of wrapped text, with a margin so that it breaks in the same places when drawn."""
    size = QFontMetricsF(font).boundingRect(QRectF(0, 0, width, 0), Qt.TextFlag.TextWordWrap, text).size()
    return size + QSizeF(2, 0)


def write_wrapped(painter: QPainter, box: QRectF, text: str, font: QFont, colour: str) -> None:
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.TextFlag.TextWordWrap, text)
