"""The coast at the scale of a city, where the built-in one is too coarse to tell a harbour from a quay.

An extract's own coastline and water are drawn as they are. Elsewhere the land fades into the sea, through
a neutral ground that claims neither.
"""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from planner.arrays import Bools, Floats
from planner.network.network import FERRY, Network
from planner.render.basemap import coast_in, world_copies
from planner.render.drawing import Steps, fill, path_of
from planner.render.lines import Lines
from planner.render.style import MapStyle
from planner.render.viewport import Viewport, project, within

CELL_METRES = 350
# How far the built-in coast can be out. It leaves out whole harbours, so more so inland.
INLAND_CELLS, OFFSHORE_CELLS = 10, 3
INLAND_BLUR, OFFSHORE_BLUR = 12, 2


def paint_soft_coast(painter: QPainter, style: MapStyle, viewport: Viewport, opacity: float) -> Steps:
    grid, margin = _grid(viewport)
    land = land_mask(grid)
    yield
    ashore, in_doubt = land.copy(), _grown(~land, INLAND_CELLS)
    network, roads = style.scene.content.network, style.scene.roads
    if network and roads and network.kind == "roads":
        xy = road_places(network, roads)
        columns, rows = grid.to_pixels(xy[grid.shows(xy, -0.01)]).astype(np.int64).T
        ashore[rows, columns] = True
        if len(network.shore) and len(xy):
            cells = np.indices(land.shape)[::-1].reshape(2, -1).T + 0.5
            extent = np.array([xy.min(axis=0), xy.max(axis=0)])
            in_doubt &= ~within(grid.to_world(cells), extent).reshape(land.shape)
    yield
    theme, inner = style.theme, np.s_[margin:-margin, margin:-margin, None]
    dry, neutral, wet = (np.array(QColor(one).getRgb()) for one in (theme.land, theme.neutral, theme.sea))
    ground = dry + (neutral - dry) * _blurred(in_doubt, INLAND_BLUR)[inner]
    colours = np.rint(
        wet + (ground - wet) * _blurred(_grown(ashore, OFFSHORE_CELLS), OFFSHORE_BLUR)[inner]
    ).astype(np.uint8)
    corners = viewport.to_pixels(grid.corners(-margin)).tolist()
    painter.save()
    painter.setOpacity(opacity)
    if (colours == colours[0, 0]).all():
        painter.fillRect(0, 0, viewport.width, viewport.height, QColor(*colours[0, 0].tolist()))
    else:
        height, width, _ = colours.shape
        image = QImage(colours.tobytes(), width, height, QImage.Format.Format_RGBX8888).copy()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(QRectF(QPointF(*corners[0]), QPointF(*corners[1])), image)
    painter.restore()


def paint_own_water(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if (network := style.scene.content.network) is None:
        return
    for part, colour in (("shore", style.theme.land), ("water", style.theme.sea)):
        if len(getattr(network, part)):
            rings = _rings(network, part, style.scene.pacific)
            shown = np.flatnonzero(rings.in_view(viewport) & rings.larger_than(1.5 / viewport.scale))
            yield from fill(painter, rings.trace(viewport, shown, grain=0.7, filled=True), colour, viewport)


def land_mask(grid: Viewport) -> Bools:
    """Rows × columns: whether the built-in map has land at each pixel."""
    mask = QImage(grid.width, grid.height, QImage.Format.Format_Alpha8)
    mask.fill(0)
    with QPainter(mask) as painter:
        for copy in world_copies(grid):
            painter.fillPath(path_of(coast_in(copy)), QColor("black"))
    rows = np.frombuffer(mask.constBits(), np.uint8, mask.sizeInBytes()).reshape(grid.height, -1)
    return np.asarray(rows[:, : grid.width] > 0)


@lru_cache(maxsize=2)
def road_places(network: Network, roads: Lines) -> Floats:
    return np.asarray(roads.xy[np.repeat(network.edge_class != FERRY, np.diff(roads.offsets))])


def _grid(viewport: Viewport) -> tuple[Viewport, int]:
    """A view with a pixel for each cell, and its margin. The cells stay put as the map moves."""
    scale = 2.0 ** round(math.log2(viewport.scale * viewport.metres_per_pixel / CELL_METRES))
    margin = INLAND_CELLS + INLAND_BLUR
    first, last = np.floor(viewport.corners() * scale) + np.array([[-margin - 1], [margin + 2]])
    (width, height), (x, y) = (last - first).tolist(), ((first + last) / 2 / scale).tolist()
    return Viewport(int(width), int(height), x, y, scale), margin


def _grown(mask: Bools, cells: int) -> Bools:
    """By an octagon, which is near enough to a disc."""
    for step in range(cells):
        before, mask = mask, mask | np.roll(mask, 1, 0) | np.roll(mask, -1, 0)
        source = mask if step % 2 else before
        mask = mask | np.roll(source, 1, 1) | np.roll(source, -1, 1)
    return mask


def _blurred(mask: Bools, cells: int) -> Floats:
    shares = mask.astype(float)
    for axis in (0, 1) * cells:
        shares = (np.roll(shares, 1, axis) + shares + np.roll(shares, -1, axis)) / 3
    return shares


@lru_cache(maxsize=4)
def _rings(network: Network, part: str, pacific: bool) -> Lines:
    lonlat = getattr(network, part)
    is_gap = np.isnan(lonlat[:, 0])
    offsets = np.unique([0, *np.cumsum(~is_gap)[is_gap].tolist(), np.count_nonzero(~is_gap)])
    return Lines(project(lonlat[~is_gap], pacific=pacific), offsets)
