"""Where place searches, downloads and map tiles come from."""

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QLineEdit, QWidget

from planner.errors import InputError
from planner.gui.dialogs.base import Dialog
from planner.gui.state.preferences import Preferences
from planner.gui.widgets.fields import on_any_change
from planner.gui.widgets.layouts import form
from planner.network.osm.servers import PUBLIC_NOMINATIM, Servers
from planner.render.content import OSM_TILES

TITLES = {"nominatim_url": "Place search", "overpass_url": "Road downloads", "tile_url": "Map tiles"}


def chosen_servers(preferences: Preferences) -> Servers:
    return _servers({name: preferences.text(name) for name in TITLES})


def own_nominatim(preferences: Preferences) -> str | None:
    """The place search, unless it is the public one, whose policy forbids lists."""
    url = chosen_servers(preferences).nominatim_url
    return None if QUrl(url).host() == QUrl(PUBLIC_NOMINATIM).host() else url


def _servers(addresses: dict[str, str]) -> Servers:
    usual = Servers()
    return Servers(
        nominatim_url=addresses["nominatim_url"] or usual.nominatim_url,
        overpass_url=addresses["overpass_url"] or usual.overpass_url,
    )


class ServersDialog(Dialog):
    """Edits the addresses of the search, download and tile servers."""

    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        intro = "The public OpenStreetMap servers run on donations. For heavy use, name your own."
        super().__init__(parent, "Servers", intro)
        self._preferences = preferences
        usual = vars(Servers()) | {"tile_url": OSM_TILES}
        self.fields = {
            name: QLineEdit(preferences.text(name), placeholderText=usual[name]) for name in TITLES
        }
        self.body.addLayout(form(*((TITLES[name], field) for name, field in self.fields.items())))
        on_any_change(self, lambda: self.check(self._addresses))
        self.accepted.connect(self._keep)
        self.resize(560, self.heightForWidth(560))

    def _addresses(self) -> dict[str, str]:
        addresses = {name: field.text().strip() for name, field in self.fields.items()}
        _servers(addresses)
        tiles = addresses["tile_url"] or OSM_TILES
        if QUrl(tiles).scheme() not in ("http", "https") or not all(f"{{{part}}}" in tiles for part in "zxy"):
            raise InputError("Write the address of the tiles as https://host/{z}/{x}/{y}.png.")
        return addresses

    def _keep(self) -> None:
        for name, address in self._addresses().items():
            self._preferences.keep(name, address)
