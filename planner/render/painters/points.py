"""Demand points, sized by their demand."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Floats
from planner.render.drawing import Steps, scatter
from planner.render.painters.point_styles import dots_of, sized
from planner.render.scene import Scene
from planner.render.style import FEW_SELECTED, MapStyle
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport

USUAL_RADII = (1.7, 6.5)
"""Of a dot with the mean demand, from a crowd to a few points."""
CROWD = 20_000


def radii(scene: Scene, viewport: Viewport) -> Floats:
    """Each point's radius in pixels. Area follows demand, within limits, and grows with the zoom."""
    demand = scene.content.demand.demand
    usual = float(np.clip(scene.point_spacing * viewport.scale * 0.26, *USUAL_RADII))
    if not demand.any():
        return np.full(len(demand), usual)
    # A few giants must not shrink the rest to specks.
    shares = demand / np.minimum(demand, np.quantile(demand, 0.97) or demand.max()).mean()
    return np.asarray(np.sqrt(shares.clip(0.35, 5)) * usual)


def paint_points(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if not style.options.demand:
        return
    dots, pixels = dots_of(style), viewport.to_pixels(style.scene.points)
    rows = np.flatnonzero(viewport.holds(pixels, 20))
    if len(rows) > CROWD:
        rows = rows[
            np.unique(pixels[rows] // 2 @ (1, 1e4) + dots.symbol_of[rows] * 1e8, return_index=True)[1]
        ]
    sizes, styles = radii(style.scene, viewport)[rows], dots.symbol_of[rows]
    yield
    # Muted points lie lowest and alarms highest; otherwise small ones lie on large ones.
    height = np.array(
        [(one.fill == style.theme.alarm) - (one.fill == style.theme.muted) for one in dots.symbols]
    )
    order = np.lexsort((-sizes, height[styles]))
    kinds, kind_of = np.unique((styles * 1000 + np.rint(sizes * 4).astype(int))[order], return_inverse=True)
    symbols = [sized(dots.symbols[kind // 1000], kind % 1000 / 4) for kind in kinds.tolist()]
    yield from scatter(painter, pixels[rows[order]], [symbols[kind] for kind in kind_of.tolist()])


def paint_selected_points(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if not (style.options.demand and style.selection.points):
        return
    pixels = viewport.to_pixels(style.scene.points)
    selected = np.array(style.selection.points, dtype=int)
    selected = selected[viewport.holds(pixels[selected], 20)]
    rings = np.rint(radii(style.scene, viewport)[selected] * 2) / 2
    if len(selected) > FEW_SELECTED:
        marks = [Symbol("disc", size + 0.5, style.theme.selection, style.theme.ink, 0.7) for size in rings]
        yield from scatter(painter, pixels[selected], marks)
        return
    for colour, width in ((style.theme.ink, 4.6), (style.theme.selection, 2.8)):
        yield from scatter(
            painter, pixels[selected], [Symbol("disc", r + 3, "", colour, width) for r in rings]
        )
