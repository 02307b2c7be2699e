"""The names of towns around the study, to find one's way by when there are no tiles."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from planner.colours import blend
from planner.render.basemap import towns
from planner.render.drawing import Steps
from planner.render.style import MapStyle
from planner.render.text import map_font, width_of, write
from planner.render.viewport import Viewport

MOST_TRIED = 150
PIXELS_PER_TOWN = 16_000
PIXELS_PER_TOWN_BY_A_STUDY = 70_000
CLEARANCE = (-22, -14, 22, 14)


def paint_towns(painter: QPainter, style: MapStyle, viewport: Viewport, taken: list[QRectF]) -> Steps:
    """Name towns, but not among the points and sites, where one could be taken for them."""
    if style.options.tiles or not style.options.labels:
        return
    (names, xy), font, theme = towns(), map_font(11), style.theme
    font.setItalic(True)
    # Each town goes on the copy of the world that is nearest the middle of the view.
    pixels = viewport.to_pixels(xy + np.outer(np.rint(viewport.x - xy[:, 0]), (1, 0)))
    frame, study = QRectF(0, 0, viewport.width, viewport.height), _extent(style, viewport)
    taken, room = [*taken, study], PIXELS_PER_TOWN if study.isNull() else PIXELS_PER_TOWN_BY_A_STUDY
    most = len(taken) + viewport.width * viewport.height // room
    for row in np.flatnonzero(viewport.holds(pixels))[:MOST_TRIED].tolist():
        (x, y), width = pixels[row].tolist(), width_of(names[row], font)
        box = QRectF(x - width / 2, y - 7, width, 14)
        if len(taken) < most and frame.contains(box) and not any(map(box.intersects, taken)):
            taken.append(box.adjusted(*CLEARANCE))
            write(painter, box.left(), y, names[row], font, blend(theme.soft_ink, theme.land, 0.2))
        yield


def _extent(style: MapStyle, viewport: Viewport) -> QRectF:
    pixels = viewport.to_pixels(style.scene.layer_corners)
    if not len(pixels):
        return QRectF()
    return QRectF(QPointF(*pixels.min(axis=0) - 10), QPointF(*pixels.max(axis=0) + 10))
