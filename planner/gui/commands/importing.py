"""New studies, new data for the open one, and files dropped on the window."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer

from planner.errors import InputError
from planner.files.matrix.later_layers import with_layer
from planner.files.networks.kinds import looks_like_network
from planner.files.read_formats import LAYER_SUFFIXES, RASTER_SUFFIXES
from planner.files.study_file.archive import SUFFIX
from planner.files.tabular.sheets import SUPPLIER_WORDS
from planner.gui.commands import files
from planner.gui.commands.solving import solve
from planner.gui.commands.today import take_layers
from planner.gui.commands.zones import import_hazard
from planner.gui.context import AppContext
from planner.gui.dialogs.first_plan import FirstPlanDialog
from planner.gui.dialogs.importing import ROLES, ImportDialog, Role
from planner.gui.dialogs.paths import choose_file
from planner.gui.messages import show_error
from planner.gui.wizard.area import AreaStep
from planner.gui.wizard.base import Step
from planner.gui.wizard.dialog import StepsDialog
from planner.gui.wizard.layers import DemandStep, SitesStep
from planner.gui.wizard.requirements import USUAL_SITE_COUNT, RequirementsStep
from planner.network.travel import Travel
from planner.study.scenario import Scenario
from planner.study.study import Study
from planner.wording import listing

HAZARD_WORDS = re.compile("hazard|flood|inund|tsunami", re.IGNORECASE)
# A cost per kilometre is paid on the route that is driven.
NEW_TRAVEL = Travel(route="fastest")
SITE_WORDS = re.compile("site|candidate|facilit|warehouse|depot|station|cache", re.IGNORECASE)
DEMAND_WORDS = re.compile("demand|order|customer|sales|volume|quantit|shipment", re.IGNORECASE)


def new_study(context: AppContext) -> StepsDialog:
    blank = Study(scenarios=(Scenario(travel=NEW_TRAVEL),))
    dialog = StepsDialog(context, blank, (AreaStep, DemandStep, SitesStep, RequirementsStep), "Solve")

    def begin() -> None:
        study = dialog.outcome
        context.document.load(study, modified=True)
        context.map.set_tool(dialog.tool)
        if len(study.demand) and len(study.sites):
            solve(context)

    dialog.confirm = lambda close: files.when_saved(context, close)
    dialog.accepted.connect(begin)
    dialog.open()
    return dialog


def change_with(context: AppContext, step: type[Step]) -> StepsDialog:
    document = context.document
    before = document.study
    dialog = StepsDialog(context, before, (step,), "Apply")

    def apply() -> None:
        if (after := dialog.outcome) is not before:
            # A solve may have ended while the dialog was open.
            plans = tuple(filter(None, (document.study.result_for(one.name) for one in after.scenarios)))
            take_layers(context, f"Change {step.NAME}", after.changed(results=plans))
            context.map.zoom_to_fit()
        context.map.set_tool(dialog.tool)

    dialog.accepted.connect(apply)
    dialog.open()
    return dialog


def choose_layer(context: AppContext, role: Role) -> None:
    title = f"Import {ROLES[role].lower()}"
    choose_file(
        context.window,
        title,
        "Tables and GIS layers",
        LAYER_SUFFIXES,
        lambda path: import_layer(context, path, role),
    )


def import_layer(context: AppContext, path: Path, role: Role) -> ImportDialog:
    document = context.document
    dialog = ImportDialog(context, document.study, path, role)

    def apply() -> None:
        if not document.is_open:
            document.load(_bare_study(path))
        if dialog.layer is not None:
            take_layers(context, "Import", with_layer(document.study, dialog.role.value(), dialog.layer))
        context.map.zoom_to_fit()

    dialog.accepted.connect(apply)
    dialog.open()
    return dialog


def choose_spreadsheet(context: AppContext) -> None:
    choose_file(
        context.window,
        "Start from a spreadsheet",
        "Tables and GIS layers",
        LAYER_SUFFIXES,
        lambda path: plan_from(context, path, _role_of(context, path)),
    )


def plan_from(context: AppContext, path: Path, role: Role) -> FirstPlanDialog:
    """A new study of one file. If that is demand, its sites are placed at once."""
    dialog = FirstPlanDialog(context, path, role, USUAL_SITE_COUNT)

    def begin() -> None:
        if dialog.layer is None:
            return
        study, count = with_layer(_bare_study(path), dialog.role.value(), dialog.layer), dialog.site_count
        if count is not None:
            study = study.with_settings(site_count=count, requirement=1 if count == 1 else None)
        context.document.load(study, modified=True)
        if count is not None:
            solve(context)

    dialog.accepted.connect(begin)
    dialog.open()
    return dialog


def take_files(context: AppContext, paths: Sequence[Path]) -> None:
    """Open dropped files: a study alone, or else the roads and then each table, a dialog for each."""
    roads = [path for path in paths if looks_like_network(path)]
    studies, layers = (
        [path for path in paths if path.name.lower().endswith(suffixes) and path not in roads]
        for suffixes in (SUFFIX, LAYER_SUFFIXES)
    )
    if unknown := [path.name for path in paths if path not in (*studies, *roads, *layers)]:
        advice = f"Drop a {SUFFIX} study, a network, or a table or GIS layer of points."
        show_error(
            context.window,
            "That cannot be opened",
            InputError(f"{listing(unknown)}: unknown kind of file. {advice}"),
        )
    elif studies:
        files.open_path(context, studies[0])
    elif len(paths) == 1 and layers and HAZARD_WORDS.search(layers[0].stem) and context.document.study.sites:
        import_hazard(context, layers[0])
    elif len(paths) == 1 and layers and not context.document.is_open:
        plan_from(context, layers[0], _role_of(context, layers[0]))
    elif roads or layers:
        dialog = (
            _take_roads(context, roads[0], bool(layers)) if roads else _take_layer(context, layers.pop(0))
        )
        dialog.accepted.connect(
            lambda: QTimer.singleShot(0, context.window, lambda: take_files(context, layers))
        )


def _take_roads(context: AppContext, path: Path, has_layers: bool) -> StepsDialog:
    if has_layers and not context.document.is_open:
        context.document.load(_bare_study(path))
    dialog = change_with(context, AreaStep) if context.document.is_open else new_study(context)
    dialog.step.take_file(path)
    return dialog


def _take_layer(context: AppContext, path: Path) -> ImportDialog:
    return import_layer(context, path, _role_of(context, path))


def _role_of(context: AppContext, path: Path) -> Role:
    if SUPPLIER_WORDS.search(path.stem) and path.suffix.lower() not in RASTER_SUFFIXES:
        return "suppliers"
    if path.suffix.lower() in RASTER_SUFFIXES or DEMAND_WORDS.search(path.stem):
        return "demand"
    study = context.document.study
    lacks_sites = len(study.demand) and (study.is_greenfield or not len(study.sites))
    # Stores are a chain's sites, or else what its warehouses serve.
    are_stores = "store" in path.stem.lower() and context.document.is_open
    return "sites" if SITE_WORDS.search(path.stem) or lacks_sites or are_stores else "demand"


def _bare_study(path: Path) -> Study:
    return Study(
        name=path.name.partition(".")[0] or path.name,
        scenarios=(Scenario(site_count=USUAL_SITE_COUNT, capacity_rule="outage", travel=NEW_TRAVEL),),
    )
