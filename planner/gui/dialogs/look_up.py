"""Where the import dialog looks up rows that have no coordinates."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from planner.files.read_formats import LAYER_SUFFIXES
from planner.gui.dialogs.paths import choose_file
from planner.gui.dialogs.servers import ServersDialog, own_nominatim
from planner.gui.state.preferences import Preferences
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import button, column, form
from planner.gui.widgets.text import section, tip

OTHER = object()


class OpenChoice(Choice):
    """None, a value, or a last entry that asks for another one."""

    def __init__(self, other: str, ask: Callable[[], object]) -> None:
        super().__init__()
        self._other, self._ask = other, ask
        self.taken: str | None = None
        self.propose(None, "")
        self.currentIndexChanged.connect(self._take)

    def propose(self, value: str | None, title: str) -> None:
        self.offer({None: "(none)", **({value: title} if value else {}), OTHER: self._other})
        self.taken = None

    def _take(self) -> None:
        if self.value() is OTHER:
            self.choose(self.taken)
            self._ask()
        else:
            self.taken = self.value()


class LookUpForm(QWidget):
    """No row is sent to a server unless the user picks their own here."""

    changed = Signal()
    download_wanted = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.country = QLineEdit(placeholderText="Automatic")
        self.country.setToolTip(tip("For rows that state none: a name or a code, such as US."))
        self.gazetteer = OpenChoice("Choose a file…", self._ask_for_file)
        self.gazetteer.setToolTip(
            tip("A GeoNames file, or any table of names or postcodes with coordinates.")
        )
        self.server = OpenChoice("Name a server…", self._ask_for_server)
        self.server.setToolTip(tip("Your own Nominatim server. The rows’ addresses are sent to it."))
        self.download = button("Download the Area’s Addresses", self.download_wanted.emit)
        self.download.hide()
        self.form = form(
            ("Usual country", self.country), ("Own places", self.gazetteer), ("Own server", self.server)
        )
        self.setLayout(column(section("Looking up"), self.form, self.download))
        self._offer_server()

    def options(self) -> dict[str, Any]:
        country = self.country.text().strip() or None
        return {"country": country, "gazetteer": self.gazetteer.taken, "geocoder": self.server.taken}

    def _ask_for_file(self) -> None:
        def take(path: Path) -> None:
            self.gazetteer.propose(str(path), path.name)
            self.gazetteer.choose(str(path))

        choose_file(self.window(), "Your own places", "Tables and GIS layers", LAYER_SUFFIXES, take)

    def _ask_for_server(self) -> None:
        def take() -> None:
            self.server.choose(self._offer_server())
            self.changed.emit()

        dialog = ServersDialog(self.window(), self._preferences)
        dialog.intro.setText(
            "Name your own Nominatim server as the place search. The public one takes no lists."
        )
        dialog.accepted.connect(take)
        dialog.open()

    def _offer_server(self) -> str | None:
        url = own_nominatim(self._preferences)
        self.server.propose(url, (url or "").partition("://")[2])
        return url
