"""A chart whose points can be clicked. matplotlib draws it in a task, so the window never waits for it."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from planner.arrays import Floats
from planner.gui.state.tasks import Tasks
from planner.gui.theme import colours
from planner.gui.widgets.text import tip

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Drawing = Callable[["Axes", str], Floats | None]
"""Takes the axes and the colour of text. It may return the places of the points that can be clicked."""
REACH = 12
MATPLOTLIB_LOCK = threading.Lock()
"""Its text and font caches are not made for threads."""


@dataclass(frozen=True)
class _Picture:
    image: QImage
    points: Floats


class Chart(QWidget):
    """Shows a matplotlib figure as an image, and emits ``picked`` for a chosen point."""

    picked = Signal(int)

    def __init__(self, tasks: Tasks, name: str, height: int) -> None:
        super().__init__()
        self._tasks = tasks
        self._drawing: Drawing | None = None
        self._image = QImage()
        self._tips: Sequence[str] = ()
        self._wanted: tuple[object, ...] = ()
        self._marked = -1
        self.points: Floats = np.empty((0, 2))
        """In this widget's pixels."""
        self.setAccessibleName(name)
        self.setFixedHeight(height)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMouseTracking(True)

    def draw(self, drawing: Drawing, tips: Sequence[str] = ()) -> None:
        self._drawing, self._tips, self.points = drawing, tips, np.empty((0, 2))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if tips else Qt.FocusPolicy.NoFocus)
        self.update()

    def mark(self, point: int) -> None:
        """Ring one point; -1 for none."""
        self._marked = point
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        drawing, how = self._drawing, (self.width(), self.height(), self.devicePixelRatioF(), colours().text)
        if drawing is not None and (drawing, *how) != self._wanted:
            self._wanted = (drawing, *how)
            self._tasks.refresh(self.accessibleName(), lambda _: _render(drawing, *how), self._show)
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self._image)
            if 0 <= self._marked < len(self.points):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor(colours().text), 2))
                painter.drawEllipse(QPointF(*self.points[self._marked]), 10, 10)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        near = self._near(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if near else Qt.CursorShape.ArrowCursor)
        QToolTip.showText(event.globalPosition().toPoint(), tip("\n".join(self._tips[i] for i in near)), self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if near := self._near(event.position()):
            # Clicking again steps through points that coincide.
            self.picked.emit(near[(near.index(self._marked) + 1) % len(near) if self._marked in near else 0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        if step and len(self.points):
            self.picked.emit((self._marked + step) % len(self.points))
        else:
            super().keyPressEvent(event)

    def _near(self, place: QPointF) -> list[int]:
        gaps = np.hypot(*(self.points - (place.x(), place.y())).T)
        return [int(one) for one in np.flatnonzero(gaps <= min(REACH, gaps.min(initial=np.inf) + 1))]

    def _show(self, picture: _Picture) -> None:
        self._image, self.points = picture.image, picture.points
        self.update()


def _render(drawing: Drawing, width: int, height: int, scale: float, ink: str) -> _Picture:
    with MATPLOTLIB_LOCK:
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        figure = Figure((width / 96, height / 96), dpi=96 * scale, layout="constrained", facecolor="none")
        canvas, axes = FigureCanvasAgg(figure), figure.add_subplot()
        places = drawing(axes, ink)
        pixels, (across, down) = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
        points = np.empty((0, 2)) if places is None else axes.transData.transform(places).reshape(-1, 2)
    image = QImage(pixels, across, down, QImage.Format.Format_RGBA8888).copy()
    image.setDevicePixelRatio(scale)
    return _Picture(image, (points * (1, -1) + (0, down)) / scale)
