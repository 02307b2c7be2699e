"""Large buttons with an icon, a title and a line or two of explanation."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QPushButton, QSizePolicy, QToolButton

from planner.gui.theme import set_icon
from planner.gui.widgets.layouts import STRETCH, column, row
from planner.gui.widgets.text import Line, paragraph


class Card(QPushButton):
    """A large button with an icon, a title and an explanation. A ``flat`` one has no frame."""

    def __init__(self, glyph: str, title: str, detail: str = "", *, flat: bool = False) -> None:
        super().__init__()
        self.setProperty("kind", "row" if flat else "card")
        self.setAccessibleName(title)
        self.setAutoDefault(False)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        picture = QToolButton()
        picture.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        picture.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        picture.setIconSize(QSize(20, 20) if flat else QSize(26, 26))
        set_icon(picture, glyph, "accent")
        self.title, self.detail = Line(title, "strong"), paragraph(detail)
        words = column(self.title, self.detail, STRETCH, spacing=1)
        self._layout = row(column(picture, STRETCH), words, margin=5 if flat else 10, grow=words)
        self.setLayout(self._layout)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def sizeHint(self) -> QSize:
        return self._layout.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._layout.minimumSize()
