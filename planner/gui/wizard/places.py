"""Search for a place by name. Nothing is sent until the user has read the policy and asked."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from planner.gui.dialogs.servers import chosen_servers
from planner.gui.dialogs.working import WorkingDialog
from planner.gui.messages import ask
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import button, column, row
from planner.network.osm.servers import NOMINATIM_POLICY, Servers
from planner.progress import Monitor

if TYPE_CHECKING:
    from planner.network.osm.areas import Place

POLICY_KEY = "search_policy_accepted"


class PlaceSearch(QWidget):
    """A search field for place names, and the list of matches."""

    found = Signal()

    def __init__(self, host: WorkingDialog) -> None:
        super().__init__()
        self._host, self._preferences = host, host.context.preferences
        self._places: list[Place] = []
        self.name = QLineEdit(placeholderText="City and country")
        self.name.setAccessibleName("Place name")
        self.search, self.matches = button("Search", self._ask_first, glyph="magnify"), Choice()
        self.matches.setAccessibleName("Places found")
        self.setLayout(column(row(self.name, self.search), self.matches))
        self.matches.hide()
        self.matches.currentIndexChanged.connect(lambda _: self.found.emit())

    @property
    def place(self) -> "Place | None":
        return self._places[self.matches.value()] if self._places else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter searches, and does not reach the dialog's own button."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._ask_first()
        else:
            super().keyPressEvent(event)

    def _ask_first(self) -> None:
        if not self.name.text().strip() or self._host.tasks.busy():
            return
        if self._preferences.flag(POLICY_KEY):
            self._search()
        else:
            policy = NOMINATIM_POLICY.replace("PLANNER_NOMINATIM_URL", "View, Servers")
            ask(self._host, "Before your first search", policy, {"Agree and Search": self._search})

    def _search(self) -> None:
        self._preferences.keep(POLICY_KEY, True)
        name, servers = self.name.text(), chosen_servers(self._preferences)
        self._host.tasks.start("Searching", lambda monitor: _find(name, servers, monitor), self._show)

    def _show(self, places: "list[Place]") -> None:
        self._places = places
        self.matches.offer(dict(enumerate(place.name for place in places)))
        self.matches.show()
        self.found.emit()


def _find(name: str, servers: Servers, monitor: Monitor) -> "list[Place]":
    from planner.network.osm.download import find_places

    return find_places(name, servers=servers, monitor=monitor)
