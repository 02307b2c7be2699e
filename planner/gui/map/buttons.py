"""The zoom buttons in the map's corner."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QVBoxLayout, QWidget

from planner.colours import blend
from planner.render.drawing import line_pen
from planner.render.theme import LIGHT

SIDE = 28
MINUS = ((-5, 0, 5, 0),)
PLUS = (*MINUS, (0, -5, 0, 5))
CORNERS = tuple(
    (6 * x, 6 * y, far * x, near * y) for x in (-1, 1) for y in (-1, 1) for far, near in ((2.5, 6), (6, 2.5))
)


class ZoomButtons(QWidget):
    """Buttons to zoom in, out and to fit."""

    def __init__(self, parent: QWidget, *actions: Callable[[], None]) -> None:
        """The actions zoom in, out and to fit."""
        super().__init__(parent)
        self.theme = LIGHT
        self.setCursor(Qt.CursorShape.ArrowCursor)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        faces = (("Zoom in", PLUS), ("Zoom out", MINUS), ("Zoom to fit", CORNERS))
        for (name, strokes), action in zip(faces, actions, strict=True):
            button = _Button(self, name, strokes)
            button.clicked.connect(action)
            column.addWidget(button)
        self.adjustSize()


class _Button(QAbstractButton):
    def __init__(self, parent: ZoomButtons, name: str, strokes: tuple[tuple[float, ...], ...]) -> None:
        super().__init__(parent)
        self._strokes = strokes
        self.setText(name)
        self.setToolTip(name)
        self.setFixedSize(SIDE, SIDE)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def paintEvent(self, event: QPaintEvent) -> None:
        group = self.parent()
        assert isinstance(group, ZoomButtons)
        theme = group.theme
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.muted))
            painter.setBrush(
                QColor(blend(theme.paper, theme.ink, 0.08 * (self.underMouse() + self.isDown())))
            )
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            painter.setPen(line_pen(theme.ink, 1.6))
            painter.drawLines([QLineF(*ends).translated(SIDE / 2, SIDE / 2) for ends in self._strokes])
