"""What the window remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from planner.paths import state_folder

MOST_RECENT = 8


class Preferences:
    """The user's settings and recent files, kept in an INI file."""

    def __init__(self) -> None:
        self._settings = QSettings(str(state_folder() / "window.ini"), QSettings.Format.IniFormat)

    def text(self, key: str, default: str = "") -> str:
        value = self._settings.value(key)
        return value if isinstance(value, str) and value else default

    def flag(self, key: str) -> bool:
        return self._settings.value(key) in (True, "true")

    def blob(self, key: str) -> QByteArray:
        value = self._settings.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def keep(self, key: str, value: str | bool | QByteArray) -> None:
        self._settings.setValue(key, value)
        self._settings.sync()

    @property
    def recent(self) -> list[Path]:
        """The studies last opened or saved that still exist, the latest first."""
        paths = (Path(line) for line in self.text("recent").splitlines())
        return [path for path in paths if path.is_file()]

    def add_recent(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent])
        self.keep("recent", "\n".join(map(str, list(paths)[:MOST_RECENT])))
