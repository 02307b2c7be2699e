"""Qt actions by name, and the menus and buttons that follow them."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QMenu, QPushButton

from planner.gui.theme import set_icon


class ActionSet:
    """Actions, looked up by their object names."""

    def __init__(self) -> None:
        self._actions: dict[str, QAction] = {}

    def add(self, action: QAction) -> None:
        self._actions[action.objectName()] = action

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def fill(self, menu: QMenu, names: str) -> QMenu:
        """``names`` are separated by spaces, and ``|`` is a separator."""
        for name in names.split():
            menu.addSeparator() if name == "|" else menu.addAction(self[name])
        return menu

    def button(self, name: str, text: str = "", *, primary: bool = False) -> QPushButton:
        action = self[name]
        made = QPushButton(text or action.text().replace("&", ""))
        made.setProperty("kind", "primary" if primary else "")
        if glyph := action.property("glyph"):
            set_icon(made, glyph, "on_accent" if primary else "text")
        self.bind(name, made)
        return made

    def bind(self, name: str, button: QAbstractButton) -> None:
        action = self[name]
        button.setToolTip(action.toolTip())
        button.setEnabled(action.isEnabled())
        button.setCheckable(action.isCheckable())
        action.enabledChanged.connect(button.setEnabled)
        action.toggled.connect(button.setChecked)
        button.clicked.connect(lambda: action.trigger())
        button.clicked.connect(lambda: button.setChecked(action.isChecked()))
