"""The built-in land, water and borders.

The coast can be a kilometre out. So it is pushed back wherever it would drown a road, and as the view closes
in it gives way to that of ``shore.py``.
"""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtGui import QColor, QPainter, QPen

from planner.arrays import Bools, Floats
from planner.colours import blend
from planner.network.network import Network
from planner.render.basemap import coast_in, state_zooms, world, world_copies
from planner.render.drawing import Steps, fill, line_pen, scatter, stroke
from planner.render.lines import Lines
from planner.render.painters.shore import land_mask, paint_own_water, paint_soft_coast, road_places
from planner.render.style import MapStyle
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport

FADE = (60, 90)
"""Metres per pixel at which the built-in lines are gone, and whole."""
SHORE_METRES = 400
MASK_PIXELS = 1000
TILE_PIXELS = 256


def paint_land(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    presence = float(np.interp(viewport.metres_per_pixel, FADE, (0, 1)))
    painter.fillRect(0, 0, viewport.width, viewport.height, QColor(style.theme.sea))
    if presence:
        yield from _paint_coast(painter, style, viewport)
    if presence < 1:
        yield from paint_soft_coast(painter, style, viewport, 1 - presence)
    yield from paint_own_water(painter, style, viewport)
    if presence:
        yield from _paint_borders(painter, style, viewport, presence)


def _paint_coast(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    network, land = style.scene.content.network, style.theme.land
    for copy in world_copies(viewport):
        coast = coast_in(copy)
        yield
        yield from fill(painter, coast, land, copy)
    radius = SHORE_METRES / viewport.metres_per_pixel
    if radius > 1.5 and network and network.kind == "roads" and style.scene.roads:
        pixels = viewport.to_pixels(_drowned(network, style.scene.roads))
        pixels = pixels[viewport.holds(pixels, radius)]
        yield from scatter(painter, pixels, [Symbol("disc", round(radius, 1), land)] * len(pixels))


def _paint_borders(painter: QPainter, style: MapStyle, viewport: Viewport, presence: float) -> Steps:
    theme, zoom = style.theme, math.log2(viewport.scale / TILE_PIXELS)
    countries = world("borders")
    yield
    colour, width = theme.border, 0.8
    if (is_due := state_zooms() <= zoom).any():
        pen = line_pen(blend(theme.land, colour, presence), width)
        yield from _paint_lines(painter, world("states"), is_due, pen, viewport)
        colour, width = blend(colour, theme.soft_ink, 0.25), 1.2
    yield from _paint_lines(
        painter, countries, True, line_pen(blend(theme.land, colour, presence), width), viewport
    )


def _paint_lines(
    painter: QPainter, lines: Lines, wanted: Bools | bool, pen: QPen, viewport: Viewport
) -> Steps:
    for copy in world_copies(viewport):
        yield
        trace = lines.trace(copy, np.flatnonzero(wanted & lines.in_view(copy)))
        yield from stroke(painter, trace.clipped(copy), pen)


@lru_cache(maxsize=2)
def _drowned(network: Network, roads: Lines) -> Floats:
    """Places on roads that the coast puts in the sea, or nearly so; one from each cell of a grid."""
    if not len(xy := road_places(network, roads)):
        return xy
    grid = Viewport(MASK_PIXELS, MASK_PIXELS).fitted(xy, margin=4)
    grid = grid.zoomed(min(1, grid.metres_per_pixel / (SHORE_METRES / 2)))
    sea = ~land_mask(grid).ravel()
    cells = grid.to_pixels(xy).astype(np.int64).clip(1, MASK_PIXELS - 2) @ (1, MASK_PIXELS)
    wet = np.any([sea[cells + step] for step in (-1, 1, -MASK_PIXELS, MASK_PIXELS)], axis=0)
    return np.asarray(xy[wet][np.unique(cells[wet], return_index=True)[1]])
