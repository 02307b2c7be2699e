"""Outlines that are being drawn. They are kept in the world, so that the map can be zoomed meanwhile."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Floats
from planner.gui.map.tools.base import Tool
from planner.render.drawing import line_pen, path_of
from planner.render.lines import Trace
from planner.render.theme import translucent

CLOSING_PIXELS = 8
FREEHAND_STEP = 5


class OutlineTool(Tool):
    """A drag draws a box, or a free outline."""

    is_freehand = False
    corners: tuple[Floats, ...] = ()

    @property
    def colour(self) -> str:
        return self.view.map_style.theme.sites[0]

    def outlined(self, ring: Floats) -> None:
        """Called with the pixels of a finished outline."""
        raise NotImplementedError

    def begin_drag(self, pixel: Floats) -> None:
        self.add_corner(pixel)

    def drag(self, pixel: Floats) -> None:
        if not self.corners:
            super().drag(pixel)
        elif self.is_freehand and not self.is_near(self.corners[-1], pixel, FREEHAND_STEP):
            self.add_corner(pixel)

    def end_drag(self, pixel: Floats) -> None:
        self.finish(self.ring(pixel))

    def cancel(self) -> bool:
        was_busy, self.corners = bool(self.corners), ()
        return super().cancel() or was_busy

    def add_corner(self, pixel: Floats) -> None:
        self.corners += (self.view.viewport.to_world(pixel),)

    def is_near(self, corner: Floats, pixel: Floats, pixels: float = CLOSING_PIXELS) -> bool:
        return bool(np.hypot(*(self.view.viewport.to_pixels(corner) - pixel)) < pixels)

    def ring(self, pointer: Floats | None) -> Floats:
        """The outline so far, in pixels, carried on to the pointer."""
        pixels = self.view.viewport.to_pixels(np.reshape(self.corners, (-1, 2)))
        if pointer is None or not self.corners:
            return pixels
        if self.is_freehand:
            return pixels if self.is_near(self.corners[-1], pointer, 1) else np.vstack([pixels, pointer])
        (x, y), (far_x, far_y) = pixels[0], pointer
        return np.array([(x, y), (far_x, y), (far_x, far_y), (x, far_y)])

    def finish(self, ring: Floats) -> None:
        """Pass the outline to ``outlined``, unless it encloses nothing."""
        self.corners = ()
        if len(ring) >= 3 and np.linalg.svd(ring - ring.mean(axis=0), compute_uv=False)[1] > 1:
            self.outlined(ring)

    def paint(self, painter: QPainter) -> None:
        if not self.corners:
            super().paint(painter)
            return
        ring = self.ring(self.pointer)
        painter.setPen(line_pen(self.colour, 1.5))
        painter.setBrush(translucent(self.colour, 0.15))
        painter.drawPath(path_of(Trace.of(np.vstack([ring, ring[:1]])[None])))
