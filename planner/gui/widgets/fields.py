"""Inputs that say what is wrong with them as they are typed."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QIcon, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QCheckBox,
    QComboBox,
    QLineEdit,
    QSpinBox,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionComboBox,
    QStylePainter,
    QWidget,
)

from planner.errors import InputError
from planner.gui.theme import icon, set_kind

GROUPED_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


@dataclass(frozen=True)
class Rule:
    """Which numbers are allowed."""

    words: str
    holds: Callable[[float], bool]

    def read(self, text: str, name: str) -> float:
        text = text.strip()
        if "," in text and not GROUPED_THOUSANDS.fullmatch(text):
            raise InputError(f"{name} cannot be “{text}”. Write decimals with a point, as in 0.5.")
        try:
            value = float(text.replace(",", ""))
        except ValueError:
            value = math.nan
        if not (math.isfinite(value) and self.holds(value)):
            problem = f"cannot be “{text}”" if text else "is empty"
            raise InputError(f"{name} {problem}. Use {self.words}.")
        return value


AMOUNT = Rule("a number, 0 or more", lambda value: value >= 0)
POSITIVE = Rule("a number above 0", lambda value: value > 0)
COUNT = Rule("a whole number, 1 or more", lambda value: value >= 1 and value.is_integer())
PROBABILITY = Rule("a number from 0 to 1", lambda value: 0 <= value <= 1)
LONGITUDE = Rule("degrees from -180 to 180", lambda value: abs(value) <= 180)
LATITUDE = Rule("degrees from -90 to 90", lambda value: abs(value) <= 90)


def as_typed(value: float | None) -> str:
    """Text that reads back as exactly this number. Empty for none."""
    if value is None or not math.isfinite(value):
        return ""
    return repr(float(value)).removesuffix(".0")


class NumberField(QLineEdit):
    """A line edit for a number that must meet a ``Rule``.

    ``name`` starts the sentence of an error. ``empty`` says what blank means, and allows it.
    """

    def __init__(self, name: str, rule: Rule, value: float | None = None, *, empty: str = "") -> None:
        super().__init__(as_typed(value))
        self._rule = rule
        self.setAccessibleName(name)
        self.setPlaceholderText(empty)
        self.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, ("0" * 12, f"{empty}00"))) + 12)
        self.textChanged.connect(self._mark)

    def set_number(self, value: float | None) -> None:
        self.setText(as_typed(value))

    def number(self) -> float:
        return self._rule.read(self.text(), self.accessibleName())

    def optional(self) -> float | None:
        return self.number() if self.text().strip() else None

    def optional_count(self) -> int | None:
        return int(self.number()) if self.text().strip() else None

    def _mark(self) -> None:
        try:
            self.optional() if self.placeholderText() else self.number()
        except InputError:
            set_kind(self, "invalid")
        else:
            set_kind(self, "")


class Choice(QComboBox):
    """A drop-down of values under their titles."""

    def __init__(self, titles: Mapping[Any, str] = {}, value: Any = None) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.setMaxVisibleItems(20)
        self.setItemDelegate(QStyledItemDelegate(self))  # the usual one ignores the style sheet
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.offer(titles, value)

    def offer(self, titles: Mapping[Any, str], value: Any = None) -> None:
        """Replace the choices, without a signal."""
        was_blocked = self.blockSignals(True)
        self.clear()
        self._values = list(titles)
        self.addItems(list(titles.values()))
        self.choose(value)
        self.blockSignals(was_blocked)

    def choose(self, value: Any) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))

    def value(self) -> Any:
        return self._values[self.currentIndex()] if self._values else None

    def paintEvent(self, event: QPaintEvent) -> None:
        """A style sheet can draw the arrow only from a file, and would cut a long title short unmarked."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        room = self.width() - 30
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, room
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
            mode = QIcon.Mode.Normal if self.isEnabled() else QIcon.Mode.Disabled
            icon("chevron-down", "muted").paint(
                painter, QRect(self.width() - 20, 0, 14, self.height()), mode=mode
            )

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past it in a long form must not change it."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


def check_box(title: str, checked: bool) -> QCheckBox:
    box = QCheckBox(title)
    box.setChecked(checked)
    return box


def on_any_change(parent: QWidget, action: Callable[[], object]) -> None:
    """Call ``action`` when any input inside ``parent`` changes."""
    for child in parent.findChildren(QWidget):
        if isinstance(child, QComboBox):
            child.currentIndexChanged.connect(lambda _: action())
        elif isinstance(child, QSpinBox):
            child.valueChanged.connect(lambda _: action())
        elif isinstance(child, QLineEdit) and not isinstance(child.parent(), QSpinBox):
            child.textChanged.connect(lambda _: action())
        elif isinstance(child, QAbstractButton) and child.isCheckable():
            child.toggled.connect(lambda _: action())
