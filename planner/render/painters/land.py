"""The built-in land, sea and borders.

The coast can be a kilometre out. So it is pushed back wherever it would drown a road, and it fades away
as the view closes in.
"""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtGui import QColor, QImage, QPainter

from planner.arrays import Floats
from planner.colours import blend
from planner.network.network import FERRY, Network
from planner.render.basemap import world
from planner.render.drawing import Steps, fill, line_pen, path_of, scatter, stroke
from planner.render.lines import Lines, Trace
from planner.render.style import MapStyle
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport

FADE_WITH_ROADS = (7, 16)
FADE_WITHOUT = (15, 40)
"""Metres per pixel at which the coast is gone, and whole."""
SHORE_METRES = 400
MASK_PIXELS = 1000


def paint_land(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    theme, presence = style.theme, _presence(style, viewport)
    painter.fillRect(0, 0, viewport.width, viewport.height, QColor(blend(theme.land, theme.sea, presence)))
    if not presence:
        return
    borders = world("borders")
    yield
    for copy in _world_copies(viewport):
        coast = _coast(copy)
        yield
        yield from fill(painter, coast, theme.land, copy)
    radius = SHORE_METRES / viewport.metres_per_pixel
    if radius > 1.5 and (network := _road_network(style)) and style.scene.roads:
        pixels = viewport.to_pixels(_drowned(network, style.scene.roads))
        pixels = pixels[viewport.holds(pixels, radius)]
        yield from scatter(painter, pixels, [Symbol("disc", round(radius, 1), theme.land)] * len(pixels))
    for copy in _world_copies(viewport):
        trace = borders.trace(copy, np.flatnonzero(borders.in_view(copy))).clipped(copy)
        yield from stroke(painter, trace, line_pen(blend(theme.land, theme.border, presence), 0.8))


def _presence(style: MapStyle, viewport: Viewport) -> float:
    fade = FADE_WITH_ROADS if _road_network(style) else FADE_WITHOUT
    return float(np.interp(viewport.metres_per_pixel, fade, (0, 1)))


def _road_network(style: MapStyle) -> Network | None:
    network = style.scene.content.network
    return network if network and network.kind == "roads" else None


def _world_copies(viewport: Viewport) -> list[Viewport]:
    """The world repeats to the east and west."""
    (west, _), (east, _) = viewport.corners()
    return [viewport.turned(turn) for turn in range(math.floor(west), math.floor(east) + 1)]


def _coast(viewport: Viewport) -> Trace:
    land = world("land")
    rings = np.flatnonzero(land.in_view(viewport) & land.larger_than(1.5 / viewport.scale))
    coast = land.trace(viewport, rings, filled=True)
    if (cut := 2 * SHORE_METRES / viewport.metres_per_pixel) > 4:
        coast = _rounded(_rounded(_rounded(coast, cut), cut / 2), cut / 4)
    return coast


def _rounded(rings: Trace, most: float) -> Trace:
    """Chaikin's corner cutting, by at most this many pixels."""
    first, last = rings.segments().transpose(1, 0, 2)
    step = (last - first) * np.minimum(0.25, most / (np.hypot(*(last - first).T) + 1e-9))[:, None]
    opens = rings.starts[:-1][~rings.starts[1:]]
    starts = np.column_stack([opens, np.zeros_like(opens)]).ravel()
    return Trace(np.stack([first + step, last - step], axis=1).reshape(-1, 2), starts)


@lru_cache(maxsize=2)
def _drowned(network: Network, roads: Lines) -> Floats:
    """Places on roads that the coast puts in the sea, or nearly so; one from each cell of a grid."""
    xy: Floats = roads.xy[np.repeat(network.edge_class != FERRY, np.diff(roads.offsets))]
    if not len(xy):
        return xy
    grid = Viewport(MASK_PIXELS, MASK_PIXELS).fitted(xy, margin=4)
    grid = grid.zoomed(min(1, grid.metres_per_pixel / (SHORE_METRES / 2)))
    mask = QImage(MASK_PIXELS, MASK_PIXELS, QImage.Format.Format_Alpha8)
    mask.fill(0)
    with QPainter(mask) as painter:
        for copy in _world_copies(grid):
            painter.fillPath(path_of(_coast(copy)), QColor("black"))
    sea = np.frombuffer(mask.constBits(), np.uint8, MASK_PIXELS**2) == 0
    cells = grid.to_pixels(xy).astype(np.int64).clip(1, MASK_PIXELS - 2) @ (1, MASK_PIXELS)
    wet = np.any([sea[cells + step] for step in (-1, 1, -MASK_PIXELS, MASK_PIXELS)], axis=0)
    return np.asarray(xy[wet][np.unique(cells[wet], return_index=True)[1]])
