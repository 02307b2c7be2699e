"""A button that chooses a file, beside the file's name."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from planner.gui.dialogs.paths import choose_file
from planner.gui.widgets.layouts import button, row
from planner.gui.widgets.text import Line


class FileChoice(QWidget):
    """A file chooser. ``then`` gets the chosen path, and calls ``keep`` to accept it."""

    def __init__(self, kind: str, suffixes: Sequence[str], then: Callable[[Path], object]) -> None:
        super().__init__()
        self.path: Path | None = None
        self._name = Line(kind="muted")
        self.browse = button("Choose…", lambda: choose_file(self.window(), kind, kind, suffixes, then))
        self.setLayout(row(self.browse, self._name, spacing=10, grow=self._name))

    def keep(self, path: Path) -> None:
        self.path = path
        self._name.setText(path.name)
