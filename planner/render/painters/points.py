"""Demand points, sized by their demand."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Floats, Ints
from planner.render.drawing import Steps, scatter
from planner.render.painters.point_styles import dots_of, sized
from planner.render.projected import dot_sizes
from planner.render.scene import Scene
from planner.render.style import FEW_SELECTED, MapStyle
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport

USUAL_RADII = (1.7, 6.5)
"""Of a dot with the mean demand, from a crowd to a few points."""
CROWD = 20_000
MARGIN = 20


def radii(scene: Scene, viewport: Viewport, rows: Ints) -> Floats:
    """These points' radii in pixels, which grow with the zoom."""
    usual = float(np.clip(scene.point_spacing * viewport.scale * 0.26, *USUAL_RADII))
    return dot_sizes(scene.content.demand)[rows] * usual


def _thinned(scene: Scene, viewport: Viewport, rows: Ints, kinds: Ints | int) -> Ints:
    """Of a crowd in view, the first of each kind in each square of two pixels. The rest would be hidden."""
    if len(rows) <= CROWD:
        return rows
    x, y = (
        ((axis[rows] - edge) * (viewport.scale / 2)).astype(np.int64)
        for axis, edge in zip(scene.points.T, viewport.corners(MARGIN)[0], strict=True)
    )
    squares = (kinds * (y.max() + 1) + y) * (x.max() + 1) + x
    firsts = np.full(squares.max() + 1, len(scene.points), np.int32)
    np.minimum.at(firsts, squares, rows.astype(np.int32))
    return np.asarray(firsts[firsts < len(scene.points)])


def paint_points(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if not style.options.demand:
        return
    scene, dots = style.scene, dots_of(style)
    shown = np.flatnonzero(viewport.shows(scene.points, MARGIN))
    rows = _thinned(scene, viewport, shown, dots.symbol_of[shown])
    sizes, styles = radii(scene, viewport, rows), dots.symbol_of[rows]
    yield
    # Muted points lie lowest and alarms highest; otherwise small ones lie on large ones.
    height = np.array(
        [(one.fill == style.theme.alarm) - (one.fill == style.theme.muted) for one in dots.symbols]
    )
    order = np.lexsort((-sizes, height[styles]))
    kinds, kind_of = np.unique((styles * 1000 + np.rint(sizes * 4).astype(int))[order], return_inverse=True)
    symbols = [sized(dots.symbols[kind // 1000], kind % 1000 / 4) for kind in kinds.tolist()]
    pixels = viewport.to_pixels(scene.points[rows[order]])
    yield from scatter(painter, pixels, [symbols[kind] for kind in kind_of.tolist()])


def paint_selected_points(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if not (style.options.demand and style.selection.points):
        return
    scene, selected = style.scene, style.selected_points
    selected = _thinned(scene, viewport, selected[viewport.shows(scene.points, MARGIN)[selected]], 0)
    pixels, rings = (
        viewport.to_pixels(scene.points[selected]),
        np.rint(radii(scene, viewport, selected) * 2) / 2,
    )
    if len(selected) > FEW_SELECTED:
        marks = {
            size: Symbol("disc", size + 0.5, style.theme.selection, style.theme.ink, 0.7)
            for size in set(rings.tolist())
        }
        yield from scatter(painter, pixels, [marks[size] for size in rings.tolist()])
        return
    for colour, width in ((style.theme.ink, 4.6), (style.theme.selection, 2.8)):
        yield from scatter(painter, pixels, [Symbol("disc", r + 3, "", colour, width) for r in rings])
