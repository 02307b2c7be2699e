"""The names of towns, to find one's way by when there are no tiles."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from planner.colours import blend
from planner.render.basemap import towns
from planner.render.drawing import Steps
from planner.render.painters.labels import SIDES, best_left_bare, dots_under
from planner.render.style import MapStyle
from planner.render.text import map_font, width_of, write
from planner.render.viewport import Viewport

CLOSEST = 12
"""Metres per pixel. Closer in, a town's point is too far from its centre to be named."""
MOST_TRIED = 150
PIXELS_PER_TOWN = 16_000
PIXELS_PER_TOWN_BY_A_STUDY = 30_000
CLEARANCE = (-22, -14, 22, 14)
NAMED_PIXELS = 8
"""A town's name keeps this far from a site's or a point's, so that the two do not read as one."""


def paint_towns(painter: QPainter, style: MapStyle, viewport: Viewport, taken: list[QRectF]) -> Steps:
    """Faint, in italics and with no symbol, so that none is taken for a site. The study's names go first."""
    if style.options.tiles or not style.options.labels or viewport.metres_per_pixel < CLOSEST:
        return
    (names, xy), font, theme = towns(), map_font(11), style.theme
    font.setItalic(True)
    # Each town goes on the copy of the world that is nearest the middle of the view.
    pixels = viewport.to_pixels(xy + np.outer(np.rint(viewport.x - xy[:, 0]), (1, 0)))
    frame = QRectF(0, 0, viewport.width, viewport.height)
    taken = [box.adjusted(-NAMED_PIXELS, -NAMED_PIXELS, NAMED_PIXELS, NAMED_PIXELS) for box in taken]
    room = PIXELS_PER_TOWN_BY_A_STUDY if len(style.scene.layer_corners) else PIXELS_PER_TOWN
    most = len(taken) + viewport.width * viewport.height // room
    colour, dots = blend(theme.soft_ink, theme.land, 0.1), best_left_bare(style, viewport)
    for row in np.flatnonzero(viewport.holds(pixels))[:MOST_TRIED].tolist():
        (x, y), width = pixels[row].tolist(), width_of(names[row], font)
        box = QRectF(x - width / 2, y - 7, width, 14)
        if len(taken) < most and frame.contains(box) and not any(map(box.intersects, taken)):
            # It steps aside from the points, since the town is likely to be one.
            aside = (box.translated(right * (width / 2 + 10), down * 16) for right, down in SIDES)
            free = [one for one in aside if frame.contains(one) and not any(map(one.intersects, taken))]
            box = min([box, *free], key=lambda one: dots_under(one, dots))
            taken.append(box.adjusted(*CLEARANCE))
            write(painter, box.left(), box.center().y(), names[row], font, colour, theme.land)
        yield
