"""Draws the best plan of a running solve over a map that has no plan. Its cost is bounded at any size."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter

from planner.arrays import Floats, Ints
from planner.render.drawing import blank_image, scatter
from planner.render.painters.sites import badge_scale
from planner.render.scene import Scene
from planner.render.style import MapStyle
from planner.render.symbols import Symbol
from planner.render.theme import translucent
from planner.render.viewport import Viewport

# Of those in view, an even sample of at most so many is drawn.
MOST_POINTS, MOST_SITES = 40_000, 2000
RADII = (1.0, 4.5)
# How far the map beneath fades, so that its uncoloured points do not show through.
VEIL = 0.72
# While the view moves, the last image is only shifted.
REST_MS = 120


@dataclass(frozen=True, eq=False)
class ProvisionalPlan:
    """The open sites' lon/lat, and the palette index of each one and of each point (-1 if it has no site)."""

    sites: Floats
    site_hues: Ints
    point_hues: Ints


class ProvisionalLayer(QObject):
    """Keeps that plan as an image, apart from the canvas, so that a better plan redraws nothing else."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.plan: ProvisionalPlan | None = None
        self._drawn: tuple[object, Viewport, QImage] | None = None
        self._in_view: tuple[Scene, Viewport, Ints] | None = None
        self._last_view: Viewport | None = None
        self._moving = QTimer(self, singleShot=True, interval=REST_MS)
        self._moving.timeout.connect(self.changed)

    def show(self, plan: ProvisionalPlan | None) -> None:
        self.plan = plan
        if plan is None:
            self._drawn = self._in_view = None
        self.changed.emit()

    def paint(self, painter: QPainter, style: MapStyle, viewport: Viewport) -> None:
        if (plan := self.plan) is None or len(plan.point_hues) != len(style.scene.points):
            return
        if self._drawn is not None and viewport != self._last_view:
            self._moving.start()
        self._last_view, key = viewport, (plan, style.options)
        if self._drawn is None or (self._drawn[:2] != (key, viewport) and not self._moving.isActive()):
            self._drawn = (
                key,
                viewport,
                self._draw(plan, style, viewport, painter.device().devicePixelRatioF()),
            )
        painter.fillRect(0, 0, viewport.width, viewport.height, translucent(style.theme.land, VEIL))
        corners = viewport.to_pixels(self._drawn[1].corners()).round(3).tolist()
        painter.drawImage(QRectF(QPointF(*corners[0]), QPointF(*corners[1])), self._drawn[2])

    def _draw(self, plan: ProvisionalPlan, style: MapStyle, viewport: Viewport, ratio: float) -> QImage:
        scene, theme = style.scene, style.theme
        image = blank_image(viewport.width, viewport.height, ratio)
        sites = viewport.to_pixels(scene.project(plan.sites))
        shown = _sample(np.flatnonzero(viewport.holds(sites, 10)), MOST_SITES)
        radius = 7 * badge_scale(sites[shown], viewport)
        marks = [Symbol("square", radius, colour, theme.ink, radius / 4) for colour in theme.sites]
        with QPainter(image) as painter:
            if style.options.demand:
                rows = self._points_in_view(scene, viewport)
                palette = np.array([QColor(one).rgba() for one in (*theme.sites, theme.muted)], np.uint32)
                pixels = viewport.to_pixels(scene.points[rows])
                painter.setOpacity(0.7)
                painter.drawImage(0, 0, _dots(pixels, palette[plan.point_hues[rows]], viewport))
                painter.setOpacity(1)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for _ in scatter(painter, sites[shown], [marks[hue] for hue in plan.site_hues[shown]]):
                pass
        return image

    def _points_in_view(self, scene: Scene, viewport: Viewport) -> Ints:
        if self._in_view is None or self._in_view[:2] != (scene, viewport):
            ((left, top), (right, bottom)), (x, y) = viewport.corners(), scene.points.T
            rows = np.flatnonzero((x >= left) & (x <= right) & (y >= top) & (y <= bottom))
            self._in_view = scene, viewport, _sample(rows, MOST_POINTS)
        return self._in_view[2]


def _sample(rows: Ints, most: int) -> Ints:
    """At random, since every n-th point of a grid would draw stripes."""
    return rows if len(rows) <= most else rows[np.random.default_rng(0).integers(len(rows), size=most)]


def _dots(pixels: Floats, colours: np.ndarray, viewport: Viewport) -> QImage:
    """A disc at each place, written straight into the pixels. Together they cover a tenth of the view."""
    radius = np.clip(math.sqrt(viewport.width * viewport.height / 10 / math.pi / max(len(pixels), 1)), *RADII)
    margin = math.ceil(radius) + 1
    width, height = viewport.width + 2 * margin, viewport.height + 2 * margin
    down, across = np.mgrid[-margin:margin, -margin:margin]
    disc = (down * width + across)[np.hypot(down, across) <= radius]
    centres = (pixels + margin).astype(np.int64) @ (1, width)
    raster = np.zeros(width * height, np.uint32)
    raster[centres[:, None] + disc] = colours[:, None]
    image = QImage(raster.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
    return image.copy(margin, margin, viewport.width, viewport.height)
