"""Labels. They are all plain text, so that a name such as ``<b>`` is shown as it was typed."""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout

from planner.gui.theme import set_kind

# Size relative to the system's font, for the kinds that are set in bold.
BOLD_SCALES = {"hero": 2.4, "title": 1.4, "figure": 1.45, "strong": 1.0, "section": 0.88}


def label(text: str = "", kind: str = "", *, wrap: bool = False) -> QLabel:
    return _dressed(QLabel(), text, kind, wrap)


def paragraph(text: str = "", kind: str = "muted") -> QLabel:
    """Wrapped text that a long word cannot widen."""
    made = label(text, kind, wrap=True)
    made.setMinimumWidth(40)
    return made


def section(title: str) -> QLabel:
    made = label(title.upper(), "section")
    made.setContentsMargins(0, 8, 0, 0)
    return made


def tip(text: str) -> str:
    """Qt guesses whether a tool tip is markup, so it is always given markup with the text escaped."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def literal(text: str) -> str:
    """For menus, tabs and buttons, where ``&`` marks a shortcut."""
    return text.replace("&", "&&")


def _dressed(made: QLabel, text: str, kind: str, wrap: bool) -> QLabel:
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("kind", kind)
    if kind in BOLD_SCALES:
        font = made.font()
        font.setPointSizeF(font.pointSizeF() * BOLD_SCALES[kind])
        font.setWeight(QFont.Weight.DemiBold)
        made.setFont(font)
    return made


class Line(QLabel):
    """One line that ends in an ellipsis where it has no room."""

    def __init__(self, text: str = "", kind: str = "") -> None:
        super().__init__()
        _dressed(self, text, kind, wrap=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def minimumSizeHint(self) -> QSize:
        return QSize(20, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), self.alignment(), shown)


class Notice(QFrame):
    """A tinted message, hidden while it has nothing to say. It can offer one remedy."""

    def __init__(self) -> None:
        super().__init__()
        self._label = paragraph(kind="")
        self._remedy: Callable[[], object] | None = None
        self.button = QPushButton()
        self.button.setAutoDefault(False)
        self.button.clicked.connect(self._apply_remedy)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(9, 6, 7, 6)
        layout.addWidget(self._label, 1)
        layout.addWidget(self.button)
        self.hide()

    def text(self) -> str:
        return self._label.text()

    def unwrapped_width(self) -> int:
        room_for_button = 0 if self.button.isHidden() else self.button.sizeHint().width()
        return self._label.fontMetrics().horizontalAdvance(self.text()) + room_for_button + 32

    def say(
        self, text: str, kind: str = "info", remedy: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        """``kind`` is info, good, warning or bad."""
        self._label.setText(text)
        title, self._remedy = remedy or ("", None)
        self.button.setText(title)
        self.button.setVisible(remedy is not None)
        set_kind(self, kind)
        self.setVisible(bool(text))

    def _apply_remedy(self) -> None:
        if self._remedy is not None:
            self._remedy()


class Tile(QFrame):
    """A headline figure over its caption."""

    def __init__(self, caption: str = "") -> None:
        super().__init__()
        self.setProperty("kind", "tile")
        self.figure, self.caption = Line("", "figure"), Line(caption, "muted")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(9, 6, 6, 6)
        layout.setSpacing(0)
        layout.addWidget(self.figure)
        layout.addWidget(self.caption)

    def show_figure(self, figure: str, caption: str) -> None:
        self.figure.setText(figure)
        self.caption.setText(caption)
        self.setToolTip(tip(f"{figure} {caption}"))
