"""Selecting by click, box and lasso. Shift or Ctrl adds to what is selected."""

import numpy as np
from PySide6.QtCore import Qt

from planner.arrays import Floats
from planner.gui.map.picking import enclosed
from planner.gui.map.tools.outlines import OutlineTool
from planner.render.content import Selection
from planner.render.painters.weak_links import RADIUS, markers_of


class BoxTool(OutlineTool):
    """Selects by a click, or by a dragged box."""

    cursor = Qt.CursorShape.CrossCursor

    def click(self, pixel: Floats) -> None:
        old, choices = self.view.selection, [hit.selection for hit in self.hits(pixel)] or [Selection()]
        if self.extends:
            new = choices[0]
            self.view.select(
                Selection(tuple({*old.points} ^ {*new.points}), tuple({*old.sites} ^ {*new.sites}))
            )
        else:
            # A second click reaches a point that lies under a site.
            self.view.select(choices[-1] if old == choices[0] else choices[0])

    def outlined(self, ring: Floats) -> None:
        new = enclosed(self.view.map_style, self.view.viewport, ring)
        old = self.view.selection if self.extends else Selection()
        self.view.select(Selection(old.points + new.points, old.sites + new.sites))


class LassoTool(BoxTool):
    """Selects by a click, or by a freehand outline."""

    is_freehand = True


class SelectTool(BoxTool):
    """The default tool: a click selects, a drag pans, and a drag with Shift or Ctrl selects a box."""

    cursor = Qt.CursorShape.ArrowCursor

    def click(self, pixel: Floats) -> None:
        """A click on the number of a weak link tries its closure."""
        for marker in markers_of(self.view.map_style, self.view.viewport):
            if np.hypot(*(marker.pixel - pixel)) <= RADIUS + 1:
                self.view.edge_clicked.emit(marker.link.edge)
                return
        super().click(pixel)

    def begin_drag(self, pixel: Floats) -> None:
        if self.extends:
            super().begin_drag(pixel)

    def double_click(self, pixel: Floats) -> None:
        if self.hits(pixel):
            self.click(pixel)
        else:
            self.view.show_viewport(self.view.viewport.zoomed(2, pixel))
