"""The commands as Qt actions, and buttons that follow them."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QMenu, QPushButton

from planner.gui.commands.command import Command
from planner.gui.commands.table import COMMANDS, SELECTION_MENU
from planner.gui.theme import set_icon
from planner.gui.widgets.text import tip

if TYPE_CHECKING:
    from planner.gui.window import MainWindow


class CommandSet(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self._actions = {command.name: self._action(command) for command in COMMANDS}
        self.selection_menu = self.fill(QMenu(window), SELECTION_MENU)
        document = window.document
        for signal in (
            document.changed,
            document.selected,
            window.tasks.changed,
            window.outage_preview.changed,
        ):
            signal.connect(self.update)
        document.history.indexChanged.connect(self.update)
        window.map.tool_changed.connect(self.update)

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

    def update(self) -> None:
        for command in COMMANDS:
            self[command.name].setEnabled(bool(command.when(self._window)))
            if command.checked is not None:
                self[command.name].setChecked(bool(command.checked(self._window)))
        history = self._window.document.history
        self["undo"].setText(f"&Undo {history.undoText()}".strip())
        self["redo"].setText(f"&Redo {history.redoText()}".strip())

    def _action(self, command: Command) -> QAction:
        action = QAction(command.text, self._window)
        action.setObjectName(command.name)
        action.setCheckable(command.checked is not None)
        if isinstance(command.keys, str):
            action.setShortcuts([QKeySequence(keys) for keys in command.keys.split()])
        else:
            action.setShortcuts(command.keys)
        if command.glyph:
            set_icon(action, command.glyph)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        title = command.text.replace("&", "").rstrip("…") + (f" ({keys})" if keys else "")
        action.setToolTip(tip(f"{title}\n{command.hint}".strip()))
        action.triggered.connect(lambda: command.run(self._window))
        action.triggered.connect(self.update)
        self._window.addAction(action)
        return action
