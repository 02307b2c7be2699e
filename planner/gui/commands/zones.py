"""Add hazards, and knock zones out."""

from pathlib import Path

from planner.errors import InputError
from planner.files.read_formats import LAYER_SUFFIXES
from planner.gui.commands.editing import show_form
from planner.gui.context import AppContext
from planner.gui.dialogs.paths import choose_file
from planner.gui.dialogs.zones import HazardForm, ZonesForm, hazard_in, with_hazard
from planner.gui.messages import explain, show_error
from planner.network.travel import Ring
from planner.study.zones import Hazard
from planner.wording import counted


def edit_zones(context: AppContext) -> None:
    form = ZonesForm(context.document.study)
    dialog = show_form(context, form)

    def leave(command: str) -> None:
        dialog.accept() if dialog.ok.isEnabled() else dialog.reject()
        context.commands[command].trigger()

    form.leaving.connect(leave)


def choose_hazard(context: AppContext) -> None:
    choose_file(
        context.window,
        "Add a hazard",
        "Layers of polygons",
        LAYER_SUFFIXES,
        lambda path: import_hazard(context, path),
    )


def import_hazard(context: AppContext, path: Path) -> None:
    def ask(error: Exception) -> None:
        if isinstance(error, InputError) and ("--crs" in str(error) or "--sheet" in str(error)):
            dialog = show_form(context, HazardForm(context.document.study, path))
            dialog.accepted.connect(lambda: _show_newest(context))
        else:
            show_error(context.window, "That cannot be a hazard", error)

    context.document.imported.add(path)
    context.tasks.start(
        "Reading the hazard",
        lambda _: hazard_in(path),
        lambda one: _add(context, one),
        failed=ask,
        lane="hazard",
    )


def draw_hazard(context: AppContext, ring: Ring) -> None:
    context.map.set_tool("select")
    _add(context, Hazard("Drawn hazard", (ring,)))


def _add(context: AppContext, hazard: Hazard) -> None:
    try:
        context.document.edit("Add Hazard", with_hazard(context.document.study, hazard))
    except InputError as error:
        show_error(context.window, "That cannot be a hazard", error)
    else:
        _show_newest(context)


def _show_newest(context: AppContext) -> None:
    study = context.document.study
    hazard = study.zones.hazards[-1]
    news = f"Added {hazard.name}, which holds {counted(int(hazard.holds(study.sites).sum()), 'site')}."
    if ids := _open_sites_in(context, hazard.name):
        context.outage_preview.fail(ids)
    elif study.result is not None:
        news += " None of them is open."
    if hazards_out(context):
        news += " Its roads stay open until you choose Analyse › Close a Hazard’s Roads."
    context.status.say(news)


def toggle_zone(context: AppContext, name: str) -> None:
    """Fail the zone's open sites, or bring them back if they are all out."""
    if ids := _open_sites_in(context, name):
        out = context.outage_preview.failed
        is_out = set(ids) <= set(out)
        context.outage_preview.fail([one for one in out if one not in ids] + ([] if is_out else ids))


def _open_sites_in(context: AppContext, name: str) -> list[str]:
    study = context.document.study
    if study.result is None:
        return []
    try:
        # An outdated plan has the zones that it was solved with.
        opened = study.result.judged_by(study.zones).open_sites_in(name)
    except InputError as error:
        context.status.say(explain(error))
        return []
    if not len(opened):
        context.status.say(f"No open site is in {name}, so its outage changes nothing.")
    return [study.result.sites.ids[site] for site in opened]


def hazards_out(context: AppContext) -> list[Hazard]:
    """The hazards whose open sites are all knocked out, or that have none, and whose roads are open."""
    preview, result = context.outage_preview, context.document.study.result
    if result is None or result.network is None:
        return []
    found = (
        (one, {result.sites.ids[site] for site in result.open_sites_in(one.name)})
        for one in result.zones.hazards
    )
    return [
        one for one, ids in found if ids <= set(preview.failed) and one.areas[0] not in preview.closed_areas
    ]


def close_hazards(context: AppContext) -> None:
    context.outage_preview.close_area(*(ring for hazard in hazards_out(context) for ring in hazard.areas))
