"""Arrays onto a QPainter, with no Python call per vertex.

Long work is a generator that pauses every few milliseconds, so that the window can go on between pauses.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import shiboken6
from PySide6.QtCore import QByteArray, QDataStream, QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPaintEngine, QPainter, QPainterPath, QPen

from planner.arrays import Floats
from planner.render.lines import Trace
from planner.render.symbols import Symbol, draw_symbol
from planner.render.viewport import Viewport

Steps: TypeAlias = Iterator[None]

PATH_ELEMENT = np.dtype([("kind", ">i4"), ("xy", ">f8", 2)])
MANY_VERTICES = 1500
MANY_SYMBOLS = 500


def line_pen(colour: str | QColor, width: float, dashes: tuple[float, ...] = ()) -> QPen:
    """``dashes`` are in pixels."""
    pen = QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
    if dashes:
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setDashPattern([length / width for length in dashes])
    return pen


def path_of(trace: Trace) -> QPainterPath:
    """A QPainterPath of the polylines, read from Qt's stream format to avoid a call per vertex."""
    path = QPainterPath()
    if len(trace.pixels):
        elements = np.empty(len(trace.pixels), PATH_ELEMENT)
        elements["kind"], elements["xy"] = ~trace.starts, trace.pixels
        QDataStream(QByteArray(len(elements).to_bytes(4) + elements.tobytes() + bytes(8))) >> path
    return path


def stroke(painter: QPainter, trace: Trace, pen: QPen) -> Steps:
    is_raster = _is_raster(painter)
    if not (is_raster and (pen.widthF() < 2 or len(trace.pixels) > MANY_VERTICES)):
        for piece in trace.pieces(150 if is_raster else 20_000):
            painter.strokePath(path_of(piece), pen)
            yield
        return
    # Qt draws loose solid segments with flat ends many times faster than it joins or dashes them.
    if pen.style() != Qt.PenStyle.SolidLine:
        trace = trace.dashed(*(length * pen.widthF() for length in pen.dashPattern()))
    pen = QPen(pen.brush(), pen.widthF(), c=Qt.PenCapStyle.FlatCap)
    for piece in trace.pieces(MANY_VERTICES):
        if not len(segments := np.ascontiguousarray(piece.segments())):
            continue
        first: Any = shiboken6.wrapInstance(segments.ctypes.data, QLineF)
        painter.setPen(pen)
        painter.drawLines(first, len(segments))
        yield


def fill(painter: QPainter, rings: Trace, colour: str | QColor, viewport: Viewport) -> Steps:
    is_intricate = _is_raster(painter) and len(rings.pixels) > MANY_VERTICES
    # Smoothing the edge of an intricate fill is one long call; a line along the edge does as well.
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, not is_intricate)
    painter.fillPath(path_of(rings), QColor(colour))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    yield
    if is_intricate:
        yield from stroke(painter, rings.clipped(viewport), line_pen(colour, 0.8))


def scatter(painter: QPainter, pixels: Floats, symbols: list[Symbol]) -> Steps:
    """Draw a symbol at each place. Large numbers are stamped from small images, on whole pixels."""
    stamped = _is_raster(painter) and len(pixels) > MANY_SYMBOLS
    ratio = painter.device().devicePixelRatioF()
    places = np.rint(pixels * ratio) / ratio if stamped else pixels
    # A list for each place would set off the garbage collector, which costs several frames.
    for done, (x, y, symbol) in enumerate(zip(*places.T.tolist(), symbols, strict=True), start=1):
        if stamped:
            image, half = _stamp(symbol, ratio)
            painter.drawImage(QPointF(x - half, y - half), image)
        else:
            draw_symbol(painter, x, y, symbol)
        if done % (500 if stamped else 40) == 0:
            yield


def blank_image(width: float, height: float, ratio: float) -> QImage:
    image = QImage(round(width * ratio), round(height * ratio), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    return image


@lru_cache(maxsize=4096)
def _stamp(symbol: Symbol, ratio: float) -> tuple[QImage, float]:
    half = math.ceil((symbol.radius * 1.3 + 3) * ratio) / ratio
    image = blank_image(2 * half, 2 * half, ratio)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_symbol(painter, half, half, symbol)
    return image, half


def _is_raster(painter: QPainter) -> bool:
    return painter.paintEngine().type() == QPaintEngine.Type.Raster
