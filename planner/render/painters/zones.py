"""Hazards, and the zones of a column."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from planner.colours import blend
from planner.render.areas import edges_of, zone_shapes
from planner.render.drawing import Steps, line_pen, path_of, stroke
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.text import elided, map_font, one_line, width_of, write
from planner.render.theme import translucent
from planner.render.viewport import Viewport

SHADE = 0.17
WIDEST_NAME = 160


def shade(painter: QPainter, shape: Any, colour: QColor, viewport: Viewport) -> Steps:
    if not shape.is_empty:
        rings = edges_of(shape)
        in_view = np.flatnonzero(rings.in_view(viewport))
        painter.fillPath(path_of(rings.trace(viewport, in_view, filled=True)), colour)
    yield


def outline(painter: QPainter, shape: Any, pens: list[QPen], viewport: Viewport) -> Steps:
    if not shape.is_empty:
        rings = edges_of(shape)
        trace = rings.trace(viewport, np.flatnonzero(rings.in_view(viewport))).clipped(viewport)
        for pen in pens:
            yield from stroke(painter, trace, pen)


def paint_zones(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    colour = style.theme.warning
    for zone in zone_shapes(style.scene, viewport):
        yield from shade(
            painter, zone.shape, translucent(colour, SHADE if zone.is_hazard else 0.05), viewport
        )
        yield from outline(
            painter, zone.shape, [line_pen(colour, 1.1, () if zone.is_hazard else (5, 4))], viewport
        )


def paint_zone_names(painter: QPainter, style: MapStyle, viewport: Viewport, taken: list[QRectF]) -> Steps:
    """Name each zone at the first clear spot on its edge, from the top down."""
    font, frame = map_font(11, bold=True), QRectF(0, 0, viewport.width, viewport.height)
    for zone in zone_shapes(style.scene, viewport) if style.options.labels else ():
        text = elided(one_line(zone.name), font, WIDEST_NAME)
        for box in _boxes(zone.shape, width_of(text, font), viewport):
            if frame.contains(box) and not any(map(box.intersects, taken)):
                taken.append(box)
                write(
                    painter, box.left(), box.center().y(), text, font, style.theme.warning, style.theme.paper
                )
                break
        yield


def _boxes(shape: Any, width: float, viewport: Viewport) -> Iterator[QRectF]:
    if shape.is_empty:
        return
    largest = max(getattr(shape, "geoms", [shape]), key=lambda part: part.area)
    pixels = viewport.to_pixels(largest.exterior.coords)
    pixels = pixels[viewport.holds(pixels)]
    for x, y in pixels[np.argsort(pixels[:, 1])][:: len(pixels) // 40 + 1].tolist():
        yield QRectF(x - width / 2, y - 16, width, 14)


def zone_keys(style: MapStyle) -> list[Key]:
    zones, theme = style.scene.content.zones, style.theme
    kinds = ((zones.hazards, "Hazard", SHADE), (zones.column, "Sites that fail together", 0.05))
    return [
        Key(text, (Symbol("square", 7, blend(theme.land, theme.warning, share), theme.warning),))
        for is_there, text, share in kinds
        if is_there
    ]
