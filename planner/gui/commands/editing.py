"""Edits of the layers and settings, each one step of undo."""

import numpy as np

from planner.gui.context import AppContext
from planner.gui.dialogs.base import Form, FormDialog
from planner.gui.dialogs.weights import WeightsForm
from planner.gui.state.document import same_rows
from planner.progress import Monitor
from planner.render.content import Selection
from planner.study.site_edits import with_ids_followed, with_site_moved, with_site_value
from planner.study.site_places import with_places
from planner.study.sites import Sites
from planner.study.study import Study
from planner.wording import counted, listing


def edit_in(context: AppContext, form: type[Form]) -> None:
    show_form(context, form(context.document.study))


def edit_weights(context: AppContext, *, for_selection: bool = False) -> None:
    points = context.document.selection.points
    # A lone point is mostly still selected from a look at its routes.
    scope = "selected" if for_selection or len(points) > 1 else "all"
    show_form(context, WeightsForm(context.document.study, points, scope))


def show_form(context: AppContext, form: Form) -> FormDialog:
    document, dialog = context.document, FormDialog(context.window, form)
    # Applied to the study as it is by then, which a solve may have given a new plan.
    dialog.accepted.connect(lambda: document.edit(form.TITLE, form.applied(document.study)))
    dialog.open()
    return dialog


def prepare_names(context: AppContext, tool: str) -> None:
    """Load the towns and streets in the background, so that the tool's first click does not wait for them."""
    study = context.document.study

    def name_one(_: Monitor) -> object:
        return with_places(Sites().added((0, 0)), study.network)

    if tool == "add-site" or (tool == "move" and any(study.sites.places)):
        context.tasks.refresh("Loading the names of places", name_one, lambda _: None)


def add_row(context: AppContext, layer_name: str, lon: float, lat: float) -> None:
    """Add a site or point with its layer's median values, so that the study can still be solved."""
    study = context.document.study
    if layer_name == "sites":
        priced = study.sites.cost[np.isfinite(study.sites.cost)]
        limited = study.sites.capacity[np.isfinite(study.sites.capacity)]
        sites = study.sites.added(
            (lon, lat),
            cost=np.median(priced) if len(priced) and study.scenario.opening_cost is None else None,
            capacity=np.median(limited) if 0 < len(limited) == len(study.sites) else None,
        )
        sites = with_places(sites, study.network, [len(sites) - 1])
        context.document.edit("Add Site", study.changed(sites=sites))
        context.document.select(Selection(sites=(len(sites) - 1,)))
        context.status.say(f"Added site {sites.labels[-1]}. Its cost and capacity are in the Sites table.")
    else:
        amount = np.median(study.demand.demand) if len(study.demand) else 1
        demand = study.demand.added((lon, lat), demand=amount)
        context.document.edit("Add Point", study.changed(demand=demand))
        context.document.select(Selection(points=(len(demand) - 1,)))
        context.status.say(
            f"Added point {demand.ids[-1]} with a demand of {amount:g}. Change it in the Demand table."
        )


def move_row(context: AppContext, layer_name: str, position: int, lon: float, lat: float) -> None:
    """Put the row down. A drag has already passed through this place."""
    if not context.live.is_dragging:
        carry_row(context, layer_name, position, lon, lat)
    context.live.release()
    study = context.document.study
    if layer_name != "sites" or len(study.scenarios) == 1:
        return
    if all(pin.id != study.scenario_sites.ids[position] for pin in study.scenario.pinned_sites):
        context.status.say(
            f"{study.sites.labels[position]} has moved in every scenario. "
            "To try another place in one alone, add a site there."
        )


def carry_row(context: AppContext, layer_name: str, position: int, lon: float, lat: float) -> None:
    def moved(study: Study) -> Study:
        if layer_name == "sites":
            return with_site_moved(study, position, lon, lat)
        return study.changed(demand=study.demand.updated([position], lonlat=(lon, lat)))

    context.live.drag("Move", moved)


def delete_selected(context: AppContext) -> None:
    delete_rows(context, context.document.selection)


def delete_rows(context: AppContext, rows: Selection) -> None:
    study = context.document.study
    if rows.points:
        study = study.changed(demand=study.demand.without(rows.points))
    had = study.scenarios
    if rows.sites:
        gone = dict.fromkeys(study.scenario_sites.ids[row] for row in rows.sites)
        study = with_ids_followed(study, gone).changed(sites=study.sites.without(rows.sites))
    context.document.edit("Delete", study)
    counts = ((len(rows.points), "demand point"), (len(rows.sites), "site"))
    names = [one.name for one, before in zip(study.scenarios, had, strict=True) if one != before]
    also = f", and what {listing(names)} assumed of {'them' if rows.sites[1:] else 'it'}" if names else ""
    context.status.say(f"Deleted {listing(counted(*one) for one in counts if one[0])}{also}.")


def set_status(context: AppContext, status: str) -> None:
    study, chosen = context.document.study, context.document.selection.sites
    marked = with_site_value(study, chosen, "status", status)
    context.document.edit(f"Mark {status.capitalize()}", marked)
    if marked is not study and len(study.scenarios) > 1:
        context.status.say(
            f"Marked {status} in {study.scenario.name} alone. The other scenarios are unchanged."
        )


def select_all(context: AppContext) -> None:
    study = context.document.study
    context.document.select(Selection(tuple(range(len(study.demand))), tuple(range(len(study.sites)))))


def select_none(context: AppContext) -> None:
    context.document.select(Selection())


def select_open_sites(context: AppContext) -> None:
    study = context.document.study
    if (result := study.result) is not None:
        context.document.select(Selection(sites=same_rows(result.sites, result.plan.open_sites, study.sites)))


def zoom_to_selection(context: AppContext) -> None:
    study, selection = context.document.study, context.document.selection
    places = np.vstack(
        [study.demand.lonlat[list(selection.points)], study.sites.lonlat[list(selection.sites)]]
    )
    if len(places := places[np.isfinite(places).all(axis=1)]):
        context.map.zoom_to(places)


def show_points(context: AppContext, points: tuple[int, ...]) -> None:
    """Select points that break a rule, on the map and in the table that can explain them."""
    context.document.select(Selection(points=points))
    zoom_to_selection(context)
    listed = {one.position for one in context.checker.findings if one.layer == "demand"}
    context.shell.reveal("problems" if listed.issuperset(points) else "demand")


def show_in_table(context: AppContext) -> None:
    context.shell.reveal("sites" if context.document.selection.sites else "demand")
