"""Edits of the layers and settings, each one step of undo."""

from typing import TYPE_CHECKING

import numpy as np

from planner.gui.dialogs.base import Form, FormDialog
from planner.gui.dialogs.weights import WeightsForm
from planner.gui.state.document import same_rows
from planner.render.content import Selection
from planner.wording import counted, listing

if TYPE_CHECKING:
    from planner.gui.window import MainWindow


def edit_in(window: "MainWindow", form: type[Form]) -> None:
    _show_form(window, form(window.document.study))


def edit_weights(window: "MainWindow", *, for_selection: bool = False) -> None:
    points = window.document.selection.points
    # A lone point is mostly still selected from a look at its routes.
    scope = "selected" if for_selection or len(points) > 1 else "all"
    _show_form(window, WeightsForm(window.document.study, points, scope))


def _show_form(window: "MainWindow", form: Form) -> None:
    document, dialog = window.document, FormDialog(window, form)
    # Applied to the study as it is by then, which a solve may have given a new plan.
    dialog.accepted.connect(lambda: document.edit(form.TITLE, form.applied(document.study)))
    dialog.open()


def add_row(window: "MainWindow", layer_name: str, lon: float, lat: float) -> None:
    """A new row is typical of the others, so that the study can still be solved."""
    study = window.document.study
    if layer_name == "sites":
        priced = study.sites.cost[np.isfinite(study.sites.cost)]
        limited = study.sites.capacity[np.isfinite(study.sites.capacity)]
        sites = study.sites.added(
            (lon, lat),
            cost=np.median(priced) if len(priced) and study.scenario.opening_cost is None else None,
            capacity=np.median(limited) if 0 < len(limited) == len(study.sites) else None,
        )
        window.document.edit("Add Site", study.changed(sites=sites))
        window.document.select(Selection(sites=(len(sites) - 1,)))
        window.status.say(f"Added site {sites.ids[-1]}. Its cost and capacity are in the Sites table.")
    else:
        amount = np.median(study.demand.demand) if len(study.demand) else 1
        demand = study.demand.added((lon, lat), demand=amount)
        window.document.edit("Add Point", study.changed(demand=demand))
        window.document.select(Selection(points=(len(demand) - 1,)))
        window.status.say(
            f"Added point {demand.ids[-1]} with a demand of {amount:g}. Change it in the Demand table."
        )


def move_row(window: "MainWindow", layer_name: str, position: int, lon: float, lat: float) -> None:
    study = window.document.study
    moved = getattr(study, layer_name).updated([position], lonlat=(lon, lat))
    window.document.edit("Move", study.changed(**{layer_name: moved}))


def delete_selected(window: "MainWindow") -> None:
    delete_rows(window, window.document.selection)


def delete_rows(window: "MainWindow", rows: Selection) -> None:
    study = window.document.study
    if rows.points:
        study = study.changed(demand=study.demand.without(rows.points))
    if rows.sites:
        study = study.changed(sites=study.sites.without(rows.sites))
    window.document.edit("Delete", study)
    counts = ((len(rows.points), "demand point"), (len(rows.sites), "site"))
    window.status.say(f"Deleted {listing(counted(*one) for one in counts if one[0])}.")


def set_status(window: "MainWindow", status: str) -> None:
    study, chosen = window.document.study, window.document.selection.sites
    if any(study.sites.status[site] != status for site in chosen):
        sites = study.sites.updated(chosen, status=status)
        window.document.edit(f"Mark {status.capitalize()}", study.changed(sites=sites))


def select_all(window: "MainWindow") -> None:
    study = window.document.study
    window.document.select(Selection(tuple(range(len(study.demand))), tuple(range(len(study.sites)))))


def select_none(window: "MainWindow") -> None:
    window.document.select(Selection())


def select_open_sites(window: "MainWindow") -> None:
    study = window.document.study
    if (result := study.result) is not None:
        window.document.select(Selection(sites=same_rows(result.sites, result.plan.open_sites, study.sites)))


def zoom_to_selection(window: "MainWindow") -> None:
    study, selection = window.document.study, window.document.selection
    places = np.vstack(
        [study.demand.lonlat[list(selection.points)], study.sites.lonlat[list(selection.sites)]]
    )
    if len(places := places[np.isfinite(places).all(axis=1)]):
        window.map.zoom_to(places)


def show_points(window: "MainWindow", points: tuple[int, ...]) -> None:
    """Points that a rule fails, on the map and in the table that can explain them."""
    window.document.select(Selection(points=points))
    zoom_to_selection(window)
    listed = {one.position for one in window.checker.findings if one.layer == "demand"}
    window.docks.reveal(window.docks.problems if listed.issuperset(points) else window.docks.demand)


def show_in_table(window: "MainWindow") -> None:
    window.docks.reveal(window.docks.sites if window.document.selection.sites else window.docks.demand)
