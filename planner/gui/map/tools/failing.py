"""Tools for an outage: they fail a site or a zone, close a road or an area, or draw a hazard."""

from collections import deque

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from planner.arrays import Floats
from planner.gui.map.picking import Hit, edge_at
from planner.gui.map.tools.base import Tool
from planner.gui.map.tools.outlines import OutlineTool
from planner.render.areas import zone_shapes
from planner.render.drawing import line_pen, stroke
from planner.render.painters.badges import is_open
from planner.render.theme import translucent

ZONE_REACH = 3  # pixels


class FailTool(Tool):
    """A click fails an open site or a zone, or brings it back."""

    cursor = Qt.CursorShape.PointingHandCursor

    def hits(self, pixel: Floats | None) -> list[Hit]:
        """Only an open site can fail."""
        opened = is_open(self.view.map_style)
        return [hit for hit in super().hits(pixel) if hit.layer == "demand" or opened[hit.position]]

    def click(self, pixel: Floats) -> None:
        if sites := [hit.position for hit in self.hits(pixel) if hit.layer == "sites"]:
            self.view.site_clicked.emit(sites[0])
            return
        import shapely

        viewport = self.view.viewport
        place = shapely.Point(viewport.to_world(pixel))
        zones = zone_shapes(self.view.map_style.scene, viewport)
        if near := [zone for zone in zones if zone.shape.dwithin(place, ZONE_REACH / viewport.scale)]:
            self.view.zone_clicked.emit(min(near, key=lambda zone: zone.shape.area).name)


class CloseRoadTool(Tool):
    """A click closes the nearest edge, or reopens it."""

    cursor = Qt.CursorShape.CrossCursor

    def click(self, pixel: Floats) -> None:
        if found := edge_at(self.view.map_style, self.view.viewport, pixel):
            self.view.edge_clicked.emit(found[0])
            self.view.road_clicked.emit(*self.view.lonlat_at(found[1]))

    def paint(self, painter: QPainter) -> None:
        style, viewport = self.view.map_style, self.view.viewport
        if self.pointer is None or self.is_dragging or style.scene.roads is None:
            return
        if found := edge_at(style, viewport, self.pointer):
            trace = style.scene.roads.trace(viewport, np.array([found[0]])).clipped(viewport)
            deque(stroke(painter, trace, line_pen(translucent(style.theme.alarm, 0.6), 6)), 0)


class CloseAreaTool(OutlineTool):
    """Drag around the area; or click its corners, and end on the first, with a double click or with Enter."""

    cursor = Qt.CursorShape.CrossCursor
    is_freehand = True

    @property
    def colour(self) -> str:
        return self.view.map_style.theme.alarm

    def begin_drag(self, pixel: Floats) -> None:
        self._is_one_stroke = not self.corners
        super().begin_drag(pixel)

    def end_drag(self, pixel: Floats) -> None:
        # A click that slips while corners are being placed must not end the outline.
        if self._is_one_stroke and len(self.corners) > 2:
            super().end_drag(pixel)

    def click(self, pixel: Floats) -> None:
        if len(self.corners) >= 3 and self.is_near(self.corners[0], pixel):
            self.confirm()
        else:
            self.add_corner(pixel)

    def double_click(self, pixel: Floats) -> None:
        self.finish(self.ring(pixel))

    def confirm(self) -> bool:
        was_busy = bool(self.corners)
        self.finish(self.ring(None))
        return was_busy

    def outlined(self, ring: Floats) -> None:
        self.view.polygon_drawn.emit(tuple(self.view.lonlat_at(corner) for corner in ring))


class HazardTool(CloseAreaTool):
    """Draws an area whose sites fail together."""

    @property
    def colour(self) -> str:
        return self.view.map_style.theme.warning
