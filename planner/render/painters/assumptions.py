"""A frame round each site that has a status or a value of its own in the scenario."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Bools
from planner.render.drawing import Steps, scatter
from planner.render.painters.badges import is_open
from planner.render.painters.sites import visible_sites
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport


def paint_assumptions(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if not style.scene.content.assumed:
        return
    rows = np.intersect1d(np.flatnonzero(_is_assumed(style)), visible_sites(style))
    rows = rows[viewport.holds(viewport.to_pixels(style.scene.sites[rows]), 20)]
    is_large = is_open(style) | style.scene.required
    frames = [_frame(style, 14.5 if is_large[row] else 8) for row in rows]
    yield from scatter(painter, viewport.to_pixels(style.scene.sites[rows]), frames)


def assumption_keys(style: MapStyle) -> list[Key]:
    count = int(_is_assumed(style).sum()) if style.scene.content.assumed else 0
    return [Key(f"Set in this scenario ({count:,})", (_frame(style, 6.5),))] * bool(count)


def _is_assumed(style: MapStyle) -> Bools:
    content = style.scene.content
    return np.array([one in content.assumed for one in content.sites.ids], dtype=bool)


def _frame(style: MapStyle, radius: float) -> Symbol:
    return Symbol("square", radius, "", style.theme.ink, 1.4)
