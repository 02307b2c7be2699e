"""The demand points and the sites: made from the network, or imported."""

from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from planner.files.matrix.later_layers import with_layer
from planner.files.read_formats import LAYER_SUFFIXES
from planner.gui.dialogs.base import Options, UnfinishedError
from planner.gui.dialogs.importing import ImportDialog, Role
from planner.gui.dialogs.servers import chosen_servers
from planner.gui.dialogs.working import WorkingDialog
from planner.gui.messages import without_flags
from planner.gui.phrases import demand_summary, sites_summary
from planner.gui.widgets.fields import NumberField, Rule
from planner.gui.widgets.layouts import boxed, column, form
from planner.gui.widgets.text import paragraph
from planner.gui.wizard.base import Job, Step
from planner.gui.wizard.file_choice import FileChoice
from planner.network.osm.servers import Servers
from planner.progress import Monitor
from planner.render.content import MapContent
from planner.study.layers import Layer
from planner.study.placed_sites import NOTES
from planner.study.sites import Sites
from planner.study.study import Study

MOST_MADE = 100_000
MADE_COUNT = Rule(
    f"a whole number from 1 to {MOST_MADE:,}", lambda count: 1 <= count <= MOST_MADE and count.is_integer()
)
TOOLS = {"demand": "add-point", "sites": "add-site"}
KEEP = {"keep": ("Keep those that the study has", "")}
FROM_TABLE = {"demand": "Those in the table, each with a demand of 1", "sites": "Those in the table"}
OWN = {
    "file": ("Import a file", "CSV, Excel, Parquet, a GIS layer or, as demand, a GeoTIFF."),
    "hand": ("Place them by hand", "Start with none, and add them on the map afterwards."),
}


class LayerStep(Step):
    """Base class of the steps that generate, import or keep a layer."""

    ROLE: ClassVar[Role]
    GENERATORS: ClassVar[dict[str, tuple[str, str]]]
    USUAL_COUNT: ClassVar[int]

    def __init__(self, study: Study, host: WorkingDialog) -> None:
        super().__init__(study, host)
        self._imported: Layer | None = None
        self._starts_empty = not len(getattr(study, self.ROLE))
        self.source = Options({**KEEP, "file": OWN["file"], **self.GENERATORS, **OWN}, "file")
        self.file = FileChoice("Tables and GIS layers", LAYER_SUFFIXES, self.take_file)
        self.source.attach("file", self.file)
        self.count = NumberField("The number to make", MADE_COUNT, self.USUAL_COUNT)
        self._count_row = boxed(form(("How many, at most", self.count)))
        self.notes = paragraph()
        self.setLayout(column(self.source, self._count_row, self.notes, spacing=14))
        self.source.changed.connect(self.shown)
        self.source.changed.connect(self.changed)
        self.count.textChanged.connect(lambda _: self.changed.emit())

    def generators_for(self, study: Study) -> list[str]:
        """The generators that can work on this study, the most fitting first."""
        raise NotImplementedError

    def generate(self, source: str, count: int) -> Job:
        raise NotImplementedError

    def enter(self, study: Study) -> None:
        super().enter(study)
        is_from_table = self._starts_empty and study.matrix is not None
        self.source.buttons["keep"].setText(FROM_TABLE[self.ROLE] if is_from_table else KEEP["keep"][0])
        names = ["keep"] * bool(len(getattr(study, self.ROLE))) + self.generators_for(study)
        names += ["file"] if study.matrix is not None else ["file", "hand"]
        self.source.offer(names, names[0])

    def shown(self) -> None:
        self._count_row.setVisible(self._is_counted)

    @property
    def _is_counted(self) -> bool:
        return self.source.value() in self.GENERATORS and self.source.value() not in NOTES

    def pictured(self, outcome: Study | None) -> MapContent:
        # An import has shown its notes already.
        is_made = outcome is not None and self._is_counted
        notes = getattr(outcome, self.ROLE).notes if is_made else ()
        self.notes.setText(without_flags("\n\n".join(notes), self.host.places))
        return super().pictured(outcome)

    @property
    def tool(self) -> str:
        return TOOLS[self.ROLE] if self.source.value() == "hand" else ""

    def job(self) -> Job:
        study, source = self.study, self.source.value()
        if source in self.GENERATORS:
            return self.generate(source, int(self.count.number()) if self._is_counted else self.USUAL_COUNT)
        if source == "keep":
            return lambda _: study
        layer = self._imported if source == "file" else type(getattr(study, self.ROLE))()
        if layer is None:
            raise UnfinishedError("Choose a file.")
        return lambda _: with_layer(study, self.ROLE, layer)

    def take_file(self, path: Path) -> None:
        dialog = ImportDialog(self.host.context, self.study, path, self.ROLE, above=self.host)

        def keep() -> None:
            self._imported = dialog.layer
            self.file.keep(path)
            self.source.pick("file")
            self.changed.emit()

        dialog.accepted.connect(keep)
        dialog.open()


class DemandStep(LayerStep):
    """The step that gives the study its demand points."""

    NAME, ROLE, USUAL_COUNT = "Demand", "demand", 1000
    PLACES = ("Plan › Demand",)
    TITLE = "Who must be served?"
    INTRO = "Demand points are customers, districts or users. Bring your own, or start from the map."
    GENERATORS: ClassVar = {
        "buildings": ("From buildings", "By floor area. They are downloaded if need be."),
        "junctions": ("From the network", "At junctions or nodes: more where they are dense."),
        "grid": ("An even grid", "The same demand everywhere near a road."),
    }

    @property
    def downloads(self) -> bool:
        network = self.study.network
        return self.source.value() == "buildings" and network is not None and not len(network.buildings)

    def generators_for(self, study: Study) -> list[str]:
        if (network := study.network) is None or network.kind != "roads":
            return [] if network is None else ["junctions"]
        # An extract cut down to its roads keeps a few stray buildings, which stand for nothing.
        is_built_up = len(network.buildings) > len(network.node_lonlat) / 4
        return ["buildings", "junctions", "grid"] if is_built_up else ["junctions", "buildings", "grid"]

    def generate(self, source: str, count: int) -> Job:
        study = self.study
        servers = chosen_servers(self.host.context.preferences) if self.downloads else None
        return lambda monitor: _with_made_demand(study, source, count, servers, monitor)

    def summary(self, study: Study) -> str:
        return f"{demand_summary(study)}." if len(study.demand) else ""


class SitesStep(LayerStep):
    """The step that gives the study its candidate sites."""

    NAME, ROLE, USUAL_COUNT = "Sites", "sites", 100
    PLACES = ("Plan › Sites",)
    TITLE = "Where could a site open?"
    INTRO = "Let the solve find the places, or give it candidates to choose among."
    GENERATORS: ClassVar = {
        "anywhere": ("Anywhere", "Each solve finds the best places."),
        "towns": ("At towns", "Each solve finds the best towns."),
        "spread": ("Spread over the network", "At junctions, closer together where the demand is."),
        "land-use": ("On industrial and commercial land", "Large plots in OpenStreetMap, near the demand."),
        "demand": ("At the demand points", "Chosen to represent all of the demand."),
    }

    def generators_for(self, study: Study) -> list[str]:
        network = study.network
        is_placeable = len(study.demand) and study.changed(sites=Sites()).is_greenfield
        works = {
            "anywhere": is_placeable,
            "towns": is_placeable,
            "spread": network is not None,
            "land-use": network is not None and len(network.land),
            "demand": len(study.demand) and study.matrix is None,
        }
        return [name for name in works if works[name]]

    def generate(self, source: str, count: int) -> Job:
        study = self.study

        def work(monitor: Monitor) -> Study:
            from planner.study.generating import generate_sites

            return study.changed(sites=generate_sites(study, source, count=count, monitor=monitor))

        return work

    def summary(self, study: Study) -> str:
        return f"{sites_summary(study)}." if len(study.sites) else ""


def _with_made_demand(
    study: Study, source: str, count: int, servers: Servers | None, monitor: Monitor
) -> Study:
    from planner.study.generating import generate_demand

    if servers is not None and study.network is not None:
        from planner.network.osm.download import download_buildings

        built_up = download_buildings(study.network, servers=servers, monitor=monitor)
        # The roads are the same, so the barriers still hold.
        study = replace(study, network=built_up)
    return study.changed(demand=generate_demand(study, source, count=count))
