"""The map widget."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QHideEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from planner.arrays import Floats
from planner.gui.map.buttons import ZoomButtons
from planner.gui.map.camera import Camera
from planner.gui.map.canvas import Canvas
from planner.gui.map.gestures import Gestures
from planner.gui.map.provisional import ProvisionalLayer
from planner.gui.map.tools.base import Tool
from planner.gui.map.tools.editing import AddPointTool, AddSiteTool, AreaTool, MoveTool
from planner.gui.map.tools.failing import CloseAreaTool, CloseRoadTool, FailTool, HazardTool
from planner.gui.map.tools.selecting import BoxTool, LassoTool, SelectTool
from planner.network.network import Box
from planner.render.content import MapContent, MapOptions, Selection
from planner.render.overlays import EDGE, Overlays
from planner.render.scene import Scene
from planner.render.style import MapStyle
from planner.render.viewport import Viewport, unproject

TOOLS: dict[str, type[Tool]] = {
    "select": SelectTool,
    "box": BoxTool,
    "lasso": LassoTool,
    "move": MoveTool,
    "add-site": AddSiteTool,
    "add-point": AddPointTool,
    "area": AreaTool,
    "fail": FailTool,
    "close-road": CloseRoadTool,
    "close-area": CloseAreaTool,
    "add-hazard": HazardTool,
}


class MapView(QWidget):
    """The interactive map. Signals report the user's actions, never a setter's. Places are lon/lat."""

    selection_changed = Signal(Selection)
    site_added = Signal(float, float)
    point_added = Signal(float, float)
    moved = Signal(str, int, float, float)
    carried = Signal(str, int, float, float)
    """Each place on the way of a drag, which ends in ``moved`` or ``put_back``."""
    put_back = Signal()
    area_drawn = Signal(float, float, float, float)
    site_clicked = Signal(int)
    zone_clicked = Signal(str)
    road_clicked = Signal(float, float)
    edge_clicked = Signal(int)
    polygon_drawn = Signal(object)
    menu_requested = Signal(QPoint)
    tool_changed = Signal(str)
    cursor_moved = Signal(float, float)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.map_style = MapStyle(Scene(MapContent()), MapOptions(), Selection())
        self.tool = "select"
        self.active_tool: Tool = SelectTool(self)
        self.canvas = Canvas(self)
        self.canvas.changed.connect(self.update)
        self.provisional = ProvisionalLayer(self)
        self.provisional.changed.connect(self.update)
        self._camera = Camera()
        self._buttons = ZoomButtons(self, self.zoom_in, self.zoom_out, self.zoom_to_fit)
        self.installEventFilter(Gestures(self, parent=self))
        self.setAccessibleName("Map")
        self.setMouseTracking(True)
        self.setMinimumSize(160, 130)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    @property
    def content(self) -> MapContent:
        return self.map_style.scene.content

    @property
    def options(self) -> MapOptions:
        return self.map_style.options

    @property
    def selection(self) -> Selection:
        return self.map_style.selection

    @property
    def viewport(self) -> Viewport:
        return self._camera.viewport(self.map_style, self.width(), self.height())

    @property
    def bounds(self) -> Box:
        """West, south, east and north of the view, in degrees."""
        return self.viewport.bounds

    def set_content(self, content: MapContent) -> None:
        old = self.content
        routes = self.map_style.routes if content.result is old.result else ()
        scene = Scene(content)
        self._camera.follow(self.map_style.scene, scene)
        self._change(scene=scene, selection=self.selection.within(content), routes=routes)
        # A drag holds a row by its position, which outlasts edits that only move rows.
        if any(
            a is not b and a.ids != b.ids
            for a, b in ((content.demand, old.demand), (content.sites, old.sites))
        ):
            self.active_tool.cancel()

    def set_options(self, options: MapOptions) -> None:
        if options != self.options:
            self._change(options=options)
            self._buttons.theme = self.map_style.theme

    def set_selection(self, selection: Selection) -> None:
        if (selection := selection.within(self.content)) != self.selection:
            self._change(selection=selection, routes=())

    def select(self, selection: Selection) -> None:
        """Set the selection as the user's action, which emits ``selection_changed``."""
        if selection != self.selection:
            self.set_selection(selection)
            self.selection_changed.emit(selection)

    def set_routes(self, lines: Sequence[Floats], ranks: Sequence[int]) -> None:
        """Show these routes until the selection or the result changes."""
        if len(lines) or self.map_style.routes:
            self._change(routes=tuple(zip(lines, map(int, ranks), strict=True)))

    def set_tool(self, name: str) -> None:
        if name != self.tool:
            self.active_tool.cancel()
            self.active_tool, self.tool = TOOLS[name](self), name
            self.setCursor(self.active_tool.cursor)
            self.update()
            self.tool_changed.emit(name)

    def step_back(self) -> bool:
        """For Escape: drop the gesture, else the tool, else the selection. False if there was none."""
        if self.active_tool.cancel():
            self.update()
        elif self.tool not in ("select", "area"):
            self.set_tool("select")
        elif self.selection:
            self.select(Selection())
        else:
            return False
        return True

    def show_viewport(self, viewport: Viewport) -> None:
        self._camera.hold(viewport)
        self.update()

    def zoom_to_fit(self) -> None:
        """The map goes on fitting its content until the user pans, zooms or clicks."""
        self._camera.release()
        self.update()

    def zoom_to(self, place: ArrayLike) -> None:
        """Zoom to one place, to several, or to a box of west, south, east and north."""
        xy = self.map_style.scene.project(place)
        if len(xy := xy[np.isfinite(xy).all(axis=1)]):
            self._camera.aim(xy)
            self.update()

    def zoom_in(self) -> None:
        self.show_viewport(self.viewport.zoomed(2))

    def zoom_out(self) -> None:
        self.show_viewport(self.viewport.zoomed(0.5))

    def lonlat_at(self, pixel: QPoint | Floats) -> tuple[float, float]:
        at = (pixel.x(), pixel.y()) if isinstance(pixel, QPoint) else pixel
        lon, lat = unproject(self.viewport.to_world(at))[0].tolist()
        return lon, lat

    def pixel_of(self, lon: float, lat: float) -> QPoint:
        x, y = self.viewport.to_pixels(self.map_style.scene.project((lon, lat)))[0].clip(-1e9, 1e9).tolist()
        return QPoint(round(x), round(y))

    def finish_drawing(self) -> None:
        """Bring the picture up to date now, as for a screenshot."""
        self._ask_for_picture()
        self.canvas.work(math.inf)

    def sizeHint(self) -> QSize:
        return QSize(640, 420)

    def paintEvent(self, event: QPaintEvent) -> None:
        overlays = self._ask_for_picture()
        with QPainter(self) as painter:
            self.canvas.show(painter, self.map_style, self.viewport)
            self.provisional.paint(painter, self.map_style, self.viewport)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            overlays.paint(painter)
            self.active_tool.paint(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._buttons.move(self.width() - self._buttons.width() - EDGE, EDGE)

    def hideEvent(self, event: QHideEvent) -> None:
        self.canvas.stop()

    def _change(self, **parts: Any) -> None:
        self.map_style = replace(self.map_style, **parts)
        self.update()

    def _ask_for_picture(self) -> Overlays:
        overlays = Overlays(self.map_style, self.viewport)
        covered = [*overlays.covered, self._buttons.geometry().toRectF()]
        self.canvas.ask(self.map_style, self.viewport, self.devicePixelRatioF(), covered)
        return overlays
