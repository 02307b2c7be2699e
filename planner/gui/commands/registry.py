"""Makes a Qt action of each command, and keeps it enabled and checked as its conditions say."""

from collections.abc import Sequence

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

from planner.gui.commands.command import Command
from planner.gui.context import AppContext
from planner.gui.theme import set_icon
from planner.gui.widgets.text import tip


class CommandRegistry(QObject):
    """Fills ``context.commands`` from a table of commands."""

    def __init__(self, context: AppContext, table: Sequence[Command]) -> None:
        super().__init__(context.window)
        self._context, self._table = context, table
        for command in table:
            context.commands.add(self._action(command))
        document = context.document
        for signal in (
            document.changed,
            document.selected,
            context.tasks.changed,
            context.outage_preview.changed,
            context.live.changed,
            context.today.changed,
        ):
            signal.connect(self.update)
        document.history.indexChanged.connect(self.update)
        context.map.tool_changed.connect(self.update)

    def update(self) -> None:
        actions = self._context.commands
        for command in self._table:
            actions[command.name].setEnabled(bool(command.when(self._context)))
            if command.checked is not None:
                actions[command.name].setChecked(bool(command.checked(self._context)))
        history = self._context.document.history
        actions["undo"].setText(f"&Undo {history.undoText()}".strip())
        actions["redo"].setText(f"&Redo {history.redoText()}".strip())

    def _action(self, command: Command) -> QAction:
        action = QAction(command.text, self._context.window)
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
        action.triggered.connect(lambda: command.run(self._context))
        action.triggered.connect(self.update)
        self._context.window.addAction(action)
        return action
