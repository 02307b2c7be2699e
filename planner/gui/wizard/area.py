"""Where the study is, and what its distances come from."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QLineEdit

from planner.controls import IMPORT, NETWORK
from planner.errors import InputError
from planner.files.networks.kinds import NETWORK_SUFFIXES, is_table_file, looks_like_network
from planner.files.networks.read import open_network
from planner.files.read_formats import MATRIX_SUFFIXES
from planner.files.samples import open_sample
from planner.gui.dialogs.base import Options, UnfinishedError
from planner.gui.dialogs.servers import chosen_servers
from planner.gui.dialogs.working import WorkingDialog
from planner.gui.phrases import network_summary
from planner.gui.widgets.fields import Choice, check_box
from planner.gui.widgets.layouts import align_captions, boxed, column, form
from planner.gui.widgets.text import paragraph
from planner.gui.wizard.base import Job, Step
from planner.gui.wizard.file_choice import FileChoice
from planner.gui.wizard.line_columns import LineColumns
from planner.gui.wizard.networks import download_estimate, downloaded, with_network
from planner.gui.wizard.places import PlaceSearch
from planner.gui.wizard.table_columns import TableColumns
from planner.network.kinds import kind_of, text_start, whole_dataset
from planner.network.longitudes import is_box
from planner.network.network import Box
from planner.network.sources import edge_attributes
from planner.render.content import MapContent
from planner.study.study import Study
from planner.wording import counted

if TYPE_CHECKING:
    from planner.network.osm.areas import Place

SOURCES = {
    "keep": ("Keep it as it is", ""),
    "place": ("Search for a place", "Its roads are downloaded from OpenStreetMap."),
    "box": ("Draw a box on the map", "Zoom in with the wheel, then drag. Shift-drag pans."),
    "file": ("Open a file", "OSM data, lines, a table of links or a graph."),
    "sample": ("Practise on the sample city", "Coquimbo and La Serena, Chile. It works offline."),
    "straight": ("No roads", "Straight lines between your own points."),
    "matrix": ("My own distance table", "Distances, times or costs, in a table or a router's answer."),
}


class AreaStep(Step):
    """The step that chooses the area, and the network or distance table."""

    NAME = "Area"
    PLACES = (NETWORK, IMPORT)  # a distance table has the text options of an import
    TITLE = "Where is it?"
    INTRO = "Distances are measured along the network that you choose here."

    def __init__(self, study: Study, host: WorkingDialog) -> None:
        super().__init__(study, host)
        is_new = study.network is None and not len(study.demand) and not len(study.sites)
        self.source = Options(SOURCES, "keep")
        self.source.offer(
            [name for name in SOURCES if name != ("keep" if is_new else "sample")],
            "sample" if is_new else "keep",
        )
        self.search = PlaceSearch(host)
        self.box = QLineEdit(placeholderText="Or type west, south, east, north")
        self.box.setAccessibleName("Box")
        self.tiles = check_box("Show the online basemap", host.view.options.tiles)
        self.file = FileChoice("Networks", NETWORK_SUFFIXES, self._use_network)
        self.matrix = FileChoice("Distance tables", MATRIX_SUFFIXES, self._use_matrix)
        self.table = TableColumns(host.tasks)
        self.link_cost, self.lines = Choice(), LineColumns(host.tasks)
        self._link_cost_row = boxed(cost_form := form(("Links cost", self.link_cost)))
        align_captions(cost_form, *self.lines.forms)
        self.main_roads, self.estimate = QCheckBox("Main roads only, for a large region"), paragraph()
        self._download = boxed(column(self.tiles, self.main_roads, self.estimate))
        self.source.attach("place", self.search)
        self.source.attach("box", self.box)
        self.source.attach("file", boxed(column(self.file, self._link_cost_row, self.lines)))
        self.source.attach("matrix", boxed(column(self.matrix, self.table)))
        self.setLayout(column(self.source, self._download, spacing=14))
        self._link_cost_row.hide()
        self.table.changed.connect(self.changed)
        for signal in (self.source.changed, self.search.found, self.main_roads.toggled, self.box.textChanged):
            signal.connect(self._area_changed)
        self.search.found.connect(self._zoom_to_area)
        self.box.textEdited.connect(self._zoom_to_area)
        self.tiles.toggled.connect(self._show_tiles)
        self.source.buttons["place"].clicked.connect(lambda: self.search.name.setFocus())
        self.link_cost.currentIndexChanged.connect(lambda _: self.lines.use_cost(self.link_cost.value()))
        self.lines.changed.connect(self.changed)
        self.lines.costs_found.connect(lambda names: self._offer_link_costs(names, "Automatic"))
        host.view.area_drawn.connect(self._keep_box)

    @property
    def downloads(self) -> bool:
        return self.source.value() in ("place", "box")

    def shown(self) -> None:
        self.host.view.set_tool("area" if self.source.value() == "box" else "select")
        self._download.setVisible(self.downloads)

    def take_file(self, path: Path) -> None:
        """An edge list and a distance table look alike, so the source that is picked decides between them."""
        path, source = whole_dataset(path), self.source.value()
        may_be_matrix = path.suffix.lower() in MATRIX_SUFFIXES
        if is_table_file(path):
            is_network = source == "file" or not may_be_matrix or looks_like_network(path)
        else:
            is_network = kind_of(path) is not None and not _is_table_as_json(path)
        if is_network and not (may_be_matrix and source == "matrix"):
            self._use_network(path)
        elif may_be_matrix:
            self._use_matrix(path)
        else:
            self.host.notice.say(f"{path.name} is neither a network nor a distance table.", "bad")

    def job(self) -> Job:
        study, source, path, area = self.study, self.source.value(), self.file.path, self._area()
        if self.downloads:
            if area is None and source == "box" and self.box.text().strip():
                raise InputError(
                    "Write the box as west, south, east, north in degrees, such as 12.4, 55.6, 12.6, 55.7."
                )
            if area is None:
                raise UnfinishedError(
                    "Type a place and search." if source == "place" else "Drag a box on the map."
                )
            servers, main_only = chosen_servers(self.host.context.preferences), self.main_roads.isChecked()
            return lambda monitor: downloaded(study, area, main_only, servers, monitor)
        if source == "file" and path is not None:
            cost, options = self.link_cost.value(), self.lines.options()
            return lambda monitor: with_network(
                study, open_network(path, cost_attribute=cost, monitor=monitor, **options)
            )
        if source == "matrix" and (table := self.matrix.path) is not None:
            return self.table.job(study, table)
        if source in ("file", "matrix"):
            raise UnfinishedError("Choose a file.")
        if source == "sample":
            return lambda _: with_network(study, open_sample().network)
        return lambda _: study if source == "keep" else with_network(study, None)

    def pictured(self, outcome: Study | None) -> MapContent:
        area = self._area()
        return replace(
            super().pictured(outcome), area=area if isinstance(area, tuple | None) else area.bounds
        )

    def summary(self, study: Study) -> str:
        if (table := study.matrix) is None:
            return network_summary(study)
        points, sites = counted(len(table.demand_ids), "demand point"), counted(len(table.site_ids), "site")
        return f"{points}, such as {table.demand_ids[0][:40]}. {sites}, such as {table.site_ids[0][:40]}."

    def _area(self) -> "Place | Box | None":
        return {"place": self.search.place, "box": _read_box(self.box.text())}.get(self.source.value())

    def _use_network(self, path: Path) -> None:
        self.file.keep(path := whole_dataset(path))
        self.host.context.document.imported.add(path)
        self.source.pick("file")
        self._offer_link_costs(())
        self.lines.use(path)
        self.changed.emit()
        self.host.tasks.drop("links")
        if kind_of(path) == "graph":
            # A file that cannot be read is reported by the job, which reads it too.
            self.host.tasks.refresh(
                "links", lambda _: edge_attributes(path), self._offer_link_costs, failed=lambda _: None
            )

    def _use_matrix(self, path: Path) -> None:
        self.matrix.keep(path)
        self.host.context.document.imported.add(path)
        self.source.pick("matrix")
        self.table.start_again()

    def _offer_link_costs(self, attributes: tuple[str, ...], usual: str = "Their length") -> None:
        self.link_cost.offer({None: usual, **{name: name for name in attributes}}, self.link_cost.value())
        self._link_cost_row.setVisible(bool(attributes))

    def _keep_box(self, west: float, south: float, east: float, north: float) -> None:
        self.box.setText(f"{west:.5f}, {south:.5f}, {east:.5f}, {north:.5f}")

    def _zoom_to_area(self) -> None:
        if (area := self._area()) is not None:
            self.host.view.zoom_to(area if isinstance(area, tuple) else area.bounds)

    def _show_tiles(self, shown: bool) -> None:
        self.host.view.set_options(replace(self.host.view.options, tiles=shown))
        self.host.context.shell.show_tiles(shown)

    def _area_changed(self) -> None:
        self.shown()
        self.changed.emit()
        self.estimate.clear()
        self.host.tasks.drop("estimate")
        if (area := self._area()) is not None:
            main_only = self.main_roads.isChecked()
            self.host.tasks.refresh(
                "estimate", lambda _: download_estimate(area, main_only), self.estimate.setText
            )


def _is_table_as_json(path: Path) -> bool:
    """A router's answer has the same suffix as a layer of lines."""
    top = text_start(path) if path.suffix.lower() == ".json" and kind_of(path) == "lines" else ""
    return '"geometry"' not in top and re.search(r'"(durations?|distances?|times?)"', top) is not None


def _read_box(text: str) -> Box | None:
    try:
        west, south, east, north = map(float, text.replace(",", " ").replace(";", " ").split())
    except ValueError:
        return None
    return (west, south, east, north) if is_box(west, south, east, north) else None
