"""Turns the mouse, the touchpad and the keyboard into moves of the view and calls to the active tool."""

from typing import Protocol

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt, SignalInstance
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QSinglePointEvent,
    QWheelEvent,
)

from planner.arrays import Floats
from planner.gui.map.host import MapHost
from planner.gui.map.tools.base import Tool

ZOOM_PER_NOTCH = 1.35
PAN_PIXELS = 80
ARROWS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
EXTENDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier


class GestureHost(MapHost, Protocol):
    """What gestures need of the map beyond a tool's needs: the active tool, the cursor and zooming."""

    active_tool: Tool

    @property
    def cursor_moved(self) -> SignalInstance: ...
    @property
    def menu_requested(self) -> SignalInstance: ...
    def step_back(self) -> bool: ...
    def zoom_in(self) -> None: ...
    def zoom_out(self) -> None: ...
    def zoom_to_fit(self) -> None: ...
    def setCursor(self, shape: Qt.CursorShape, /) -> None: ...
    def update(self) -> None: ...


class Gestures(QObject):
    """The event filter that handles the map's input."""

    def __init__(self, view: GestureHost, parent: QObject) -> None:
        super().__init__(parent)
        self._view = view
        self._middle_button = Tool(view)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            self._mouse(event)
        elif isinstance(event, QWheelEvent):
            self._zoom(ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120), event)
        elif (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self._zoom(1 + event.value(), event)
        elif isinstance(event, QContextMenuEvent):
            self._menu(event)
        elif event.type() == QEvent.Type.Leave:
            self._leave()
        elif not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._key(event)):
            return False
        event.accept()
        self._view.update()
        return True

    def _mouse(self, event: QMouseEvent) -> None:
        view, pixel, kind = self._view, _pixel(event), event.type()
        if kind == QEvent.Type.MouseMove:
            self._middle_button.move(pixel)
            view.active_tool.move(pixel)
            view.setCursor(
                Qt.CursorShape.ClosedHandCursor
                if self._middle_button.is_dragging
                else view.active_tool.cursor
            )
            view.cursor_moved.emit(*view.lonlat_at(pixel))
            return
        tools = {
            Qt.MouseButton.LeftButton: view.active_tool,
            Qt.MouseButton.MiddleButton: self._middle_button,
        }
        if (tool := tools.get(event.button())) is None:
            return
        # From the first press on, the view holds still through edits.
        view.show_viewport(view.viewport)
        if kind == QEvent.Type.MouseButtonRelease:
            tool.release(pixel)
        elif kind == QEvent.Type.MouseButtonDblClick:
            tool.double_click(pixel)
        else:
            tool.press(pixel, extends=bool(event.modifiers() & EXTENDING))

    def _leave(self) -> None:
        if self._view.active_tool.pressed_at is None:
            self._view.active_tool.pointer = None

    def _zoom(self, factor: float, event: QSinglePointEvent) -> None:
        self._view.show_viewport(self._view.viewport.zoomed(factor, _pixel(event)))

    def _menu(self, event: QContextMenuEvent) -> None:
        view, tool = self._view, self._view.active_tool
        if tool.cancel():
            return
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        hits = tool.hits(np.array([event.x(), event.y()], dtype=float)) if by_mouse else []
        selected = {"demand": view.selection.points, "sites": view.selection.sites}
        if hits and not any(hit.position in selected[hit.layer] for hit in hits):
            view.select(hits[0].selection)
        self._leave()  # or the hover card stays, half under the menu
        view.menu_requested.emit(event.pos())

    def _key(self, event: QKeyEvent) -> bool:
        view, key = self._view, Qt.Key(event.key())
        if key in ARROWS:
            view.show_viewport(view.viewport.panned(*np.multiply(ARROWS[key], PAN_PIXELS)))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal):
            view.zoom_in()
        elif key == Qt.Key.Key_Minus:
            view.zoom_out()
        elif key == Qt.Key.Key_Home:
            view.zoom_to_fit()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return view.active_tool.confirm()
        else:
            return key == Qt.Key.Key_Escape and view.step_back()
        return True


def _pixel(event: QSinglePointEvent) -> Floats:
    return np.array([event.position().x(), event.position().y()])
