"""The tool that others build on: a drag pans the map, and a click does what the tool is for."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from planner.arrays import Floats
from planner.gui.map.details import paint_details
from planner.gui.map.host import MapHost
from planner.gui.map.picking import Hit, hits_at

DRAG_PIXELS = 4


class Tool:
    """Base class of map tools: tells clicks from drags, pans, and shows the hover card."""

    cursor = Qt.CursorShape.ArrowCursor

    def __init__(self, view: MapHost) -> None:
        self.view = view
        self.pointer: Floats | None = None
        self.pressed_at: Floats | None = None
        self.is_dragging = False
        self.extends = False
        """Whether Shift or Ctrl was down at the press."""

    def press(self, pixel: Floats, *, extends: bool) -> None:
        self.pointer = self.pressed_at = pixel
        self.extends = extends

    def move(self, pixel: Floats) -> None:
        if self.pressed_at is not None and not self.is_dragging:
            if np.abs(pixel - self.pressed_at).max() < DRAG_PIXELS:
                return
            self.is_dragging = True
            self.begin_drag(self.pressed_at)
        if self.is_dragging:
            self.drag(pixel)
        self.pointer = pixel

    def release(self, pixel: Floats) -> None:
        if self.pressed_at is None:
            return
        self.move(pixel)
        was_dragging, self.is_dragging, self.pressed_at = self.is_dragging, False, None
        if was_dragging:
            self.end_drag(pixel)
        else:
            self.click(pixel)

    def cancel(self) -> bool:
        """Drop a gesture that is under way, and say whether there was one."""
        was_busy = self.pressed_at is not None
        self.is_dragging, self.pressed_at = False, None
        return was_busy

    def begin_drag(self, pixel: Floats) -> None:
        pass

    def drag(self, pixel: Floats) -> None:
        if self.pointer is not None:
            self.view.show_viewport(self.view.viewport.panned(*(pixel - self.pointer)))

    def end_drag(self, pixel: Floats) -> None:
        pass

    def click(self, pixel: Floats) -> None:
        pass

    def double_click(self, pixel: Floats) -> None:
        """Called in place of the second click, so that a double click adds or toggles once."""

    def confirm(self) -> bool:
        """End a gesture with the Enter key, and say whether there was one."""
        return False

    def hits(self, pixel: Floats | None) -> list[Hit]:
        return [] if pixel is None else hits_at(self.view.map_style, self.view.viewport, pixel)

    def paint(self, painter: QPainter) -> None:
        if not self.is_dragging and (hits := self.hits(self.pointer)):
            paint_details(painter, self.view.map_style, self.view.viewport, hits[0])
