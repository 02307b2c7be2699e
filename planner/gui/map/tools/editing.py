"""Tools that ask for an edit: they add or move a site or a point, or draw a study area."""

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QPainter

from planner.arrays import Floats
from planner.gui.map.picking import Hit
from planner.gui.map.tools.base import Tool
from planner.gui.map.tools.outlines import OutlineTool
from planner.gui.map.tools.selecting import SelectTool
from planner.render.drawing import line_pen
from planner.render.symbols import Symbol, draw_symbol


class AddSiteTool(Tool):
    """A click asks for a new candidate site."""

    cursor = Qt.CursorShape.CrossCursor

    def click(self, pixel: Floats) -> None:
        self.view.site_added.emit(*self.view.lonlat_at(pixel))


class AddPointTool(Tool):
    """A click asks for a new demand point."""

    cursor = Qt.CursorShape.CrossCursor

    def click(self, pixel: Floats) -> None:
        self.view.point_added.emit(*self.view.lonlat_at(pixel))


class MoveTool(SelectTool):
    """A drag that starts on a site or a point carries it."""

    cursor = Qt.CursorShape.SizeAllCursor
    _carried: Hit | None = None

    def begin_drag(self, pixel: Floats) -> None:
        hits = sorted(self.hits(pixel), key=lambda hit: hit.selection != self.view.selection)
        self._carried = hits[0] if hits else None
        if not hits:
            super().begin_drag(pixel)

    def drag(self, pixel: Floats) -> None:
        if self._carried is None:
            super().drag(pixel)
        elif self.pointer is None or (pixel != self.pointer).any():
            self.view.carried.emit(self._carried.layer, self._carried.position, *self.view.lonlat_at(pixel))

    def end_drag(self, pixel: Floats) -> None:
        carried, self._carried = self._carried, None
        if carried is None:
            super().end_drag(pixel)
        else:
            self.view.moved.emit(carried.layer, carried.position, *self.view.lonlat_at(pixel))

    def cancel(self) -> bool:
        carried, self._carried = self._carried, None
        if carried is not None:
            self.view.put_back.emit()
        return super().cancel()

    def paint(self, painter: QPainter) -> None:
        if self._carried is None or self.pointer is None:
            super().paint(painter)
            return
        scene, theme, (layer, position, _, radius) = (
            self.view.map_style.scene,
            self.view.map_style.theme,
            self._carried,
        )
        origin = self.view.viewport.to_pixels((scene.points if layer == "demand" else scene.sites)[position])
        painter.setPen(line_pen(theme.ink, 1.2, (4, 3)))
        painter.drawLine(QLineF(*origin.tolist(), *self.pointer.tolist()))
        ghost = Symbol(
            "disc" if layer == "demand" else "square", max(radius, 5), theme.selection, theme.ink, 1.4
        )
        draw_symbol(painter, self.pointer[0], self.pointer[1], ghost)


class AreaTool(OutlineTool):
    """A drag draws the study area's box; with Shift or Ctrl it pans."""

    cursor = Qt.CursorShape.CrossCursor

    def begin_drag(self, pixel: Floats) -> None:
        if not self.extends:
            super().begin_drag(pixel)

    def outlined(self, ring: Floats) -> None:
        self.view.area_drawn.emit(*self.view.viewport.box_around(ring))
