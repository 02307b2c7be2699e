"""Rows, columns and forms in one line each."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from planner.gui.theme import set_icon
from planner.gui.widgets.text import label

Part = QWidget | QLayout | None
"""None is stretching space."""
Box = TypeVar("Box", bound=QBoxLayout)
STRETCH = None
LAID_OUT_MS = 50


def row(*parts: Part, spacing: int = 6, margin: int = 0, grow: Part = None) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin, grow)


def column(*parts: Part, spacing: int = 6, margin: int = 0, grow: Part = None) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin, grow)


class FormLayout(QFormLayout):
    """A form layout that gives each field its caption as an accessible name."""

    def __init__(self) -> None:
        super().__init__()
        self.captions: list[QWidget] = []

    def add(self, title: str, field: QWidget | QLayout) -> None:
        if isinstance(field, QWidget) and not field.accessibleName():
            field.setAccessibleName(title)
        self.captions.append(label(title))
        self.addRow(self.captions[-1], field)


def form(*rows: tuple[str, QWidget | QLayout]) -> FormLayout:
    layout = FormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setHorizontalSpacing(12)
    layout.setVerticalSpacing(6)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for title, field in rows:
        layout.add(title, field)
    return layout


def align_captions(*forms: FormLayout) -> None:
    """Forms one above another start their fields at one line."""
    captions = [caption for one in forms for caption in one.captions]
    width = max(caption.sizeHint().width() for caption in captions)
    for caption in captions:
        caption.setMinimumWidth(width)


def boxed(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def framed(widget: QWidget) -> QFrame:
    frame = QFrame()
    frame.setProperty("kind", "tile")
    frame.setLayout(column(widget, margin=1))
    return frame


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(boxed(layout))
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area


def scroll_to(widget: QWidget) -> None:
    """Bring it into sight in its scroll area, once the layouts have given it its size."""
    area = widget.parentWidget()
    while area is not None and not isinstance(area, QScrollArea):
        area = area.parentWidget()
    if area is not None:
        QTimer.singleShot(LAID_OUT_MS, widget, partial(area.ensureWidgetVisible, widget, 0, 0))


def button(text: str, action: Callable[[], object], *, glyph: str = "", primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: action())
    if primary:
        made.setProperty("kind", "primary")
    if glyph:
        set_icon(made, glyph, "on_accent" if primary else "text")
    return made


def clear(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


def _filled(layout: Box, parts: tuple[Part, ...], spacing: int, margin: int, grow: Part) -> Box:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(part, int(part is grow))
    return layout
