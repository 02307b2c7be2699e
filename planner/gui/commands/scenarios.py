"""Scenarios, and the outages that are tried on them."""

from dataclasses import replace
from typing import TYPE_CHECKING

from planner.gui.dialogs.naming import free_name
from planner.study.result import Result

if TYPE_CHECKING:
    from planner.gui.window import MainWindow


def renamed(result: Result, name: str) -> Result:
    return replace(result, scenario=replace(result.scenario, name=name))


def switch_scenario(window: "MainWindow", name: str) -> None:
    study = window.document.study
    if name != study.scenario.name:
        window.document.edit("Switch Scenario", study.using(name))


def delete_scenario(window: "MainWindow") -> None:
    study = window.document.study
    window.document.edit("Delete Scenario", study.without_scenario(study.scenario.name))


def open_plan(window: "MainWindow", result: Result) -> None:
    """Show a plan from a chart as a scenario of its own, replacing none."""
    study = window.document.study
    if result.demand is not study.demand:
        window.document.swept_from[result.demand] = study.demand
    if (kept := next((one for one in study.results if one.plan is result.plan), None)) is not None:
        switch_scenario(window, kept.scenario.name)
    else:
        name = free_name(study, result.scenario.name)
        window.document.edit("Open Plan", study.with_result(renamed(result, name)).using(name))


def compare_scenarios(window: "MainWindow") -> None:
    """With the first other plan, unless one is chosen already."""
    study = window.document.study
    solved = [one.name for one in study.scenarios if study.result_for(one.name) not in (None, study.result)]
    if solved and window.pane.compared is None:
        window.pane.compare_with(solved[0])
    window.docks.reveal(window.docks.scenarios)


def selected_open_sites(window: "MainWindow") -> list[str]:
    study, selection = window.document.study, window.document.selection
    opened = set(study.result.open_ids) if study.result is not None and selection.sites else set()
    return [study.sites.ids[site] for site in selection.sites if study.sites.ids[site] in opened]


def fail_selected(window: "MainWindow") -> None:
    window.outage_preview.fail(selected_open_sites(window))
    window.docks.reveal(window.docks.outages)


def toggle_failure(window: "MainWindow", site: int) -> None:
    study = window.document.study
    site_id = study.sites.ids[site]
    if study.result is not None and site_id in study.result.open_ids:
        window.outage_preview.toggle_site(site_id)
    else:
        window.status.say(f"{site_id} is not open in this plan, so it cannot fail. Click an open site.")


def toggle_closure(window: "MainWindow", edge: int) -> None:
    """A click on a barrier lifts it."""
    study = window.document.study
    travel = study.scenario.travel
    if edge in travel.closed_edges:
        lifted = replace(travel, closed_edges=tuple(one for one in travel.closed_edges if one != edge))
        window.document.edit("Lift Barrier", study.with_settings(travel=lifted))
    else:
        window.outage_preview.toggle_edge(edge)


def keep_closures(window: "MainWindow") -> None:
    study, preview = window.document.study, window.outage_preview
    travel = study.scenario.travel
    edges, areas = travel.closed_edges + preview.closed_edges, travel.closed_areas + preview.closed_areas
    preview.reopen_roads()
    barred = replace(travel, closed_edges=edges, closed_areas=areas)
    window.document.edit("Keep Barriers", study.with_settings(travel=barred))
    window.commands["tool-select"].trigger()
