"""Scenarios, and the outages that are tried on them."""

from dataclasses import replace

from planner.analysis.kept_plans import from_sweep
from planner.gui.context import AppContext
from planner.gui.dialogs.naming import free_name
from planner.render.site_colours import with_plan
from planner.study.result import Result


def renamed(result: Result, name: str) -> Result:
    return replace(result, scenario=replace(result.scenario, name=name))


def switch_scenario(context: AppContext, name: str) -> None:
    study = context.document.study
    if name != study.scenario.name:
        context.document.edit("Switch Scenario", study.using(name))


def delete_scenario(context: AppContext) -> None:
    study = context.document.study
    context.document.edit("Delete Scenario", study.without_scenario(study.scenario.name))


def open_plan(context: AppContext, result: Result) -> None:
    """Show a plan from a chart as a scenario of its own, replacing none."""
    study = context.document.study
    if (kept := next((one for one in study.results if one.plan is result.plan), None)) is not None:
        switch_scenario(context, kept.scenario.name)
    else:
        name = free_name(study, result.scenario.name)
        opened = renamed(from_sweep(study, result), name)
        context.document.edit("Open Plan", with_plan(study, opened).using(name))


def compare_scenarios(context: AppContext) -> None:
    """Show the scenarios, compared with the first other plan unless a baseline is chosen already."""
    study = context.document.study
    solved = [one.name for one in study.scenarios if study.result_for(one.name) not in (None, study.result)]
    if solved and context.baseline.result is None:
        context.baseline.choose(solved[0])
    context.shell.reveal("scenarios")


def selected_open_sites(context: AppContext) -> list[str]:
    study, selection = context.document.study, context.document.selection
    opened = set(study.result.open_ids) if study.result is not None and selection.sites else set()
    return [study.sites.ids[site] for site in selection.sites if study.sites.ids[site] in opened]


def fail_selected(context: AppContext) -> None:
    context.outage_preview.fail(selected_open_sites(context))
    context.shell.reveal("outages")


def toggle_failure(context: AppContext, site: int) -> None:
    study = context.document.study
    site_id = study.sites.ids[site]
    if study.result is not None and site_id in study.result.open_ids:
        context.outage_preview.toggle_site(site_id)
    else:
        context.status.say(
            f"{study.sites.labels[site]} is not open in this plan, so it cannot fail. Click an open site."
        )


def toggle_closure(context: AppContext, edge: int) -> None:
    """Close or reopen an edge in the outage preview, or lift it if it is a barrier of the scenario."""
    study = context.document.study
    travel = study.scenario.travel
    if edge in travel.closed_edges:
        lifted = replace(travel, closed_edges=tuple(one for one in travel.closed_edges if one != edge))
        context.document.edit("Lift Barrier", study.with_settings(travel=lifted))
    else:
        context.outage_preview.toggle_edge(edge)


def keep_closures(context: AppContext) -> None:
    study, preview = context.document.study, context.outage_preview
    travel = study.scenario.travel
    edges, areas = travel.closed_edges + preview.closed_edges, travel.closed_areas + preview.closed_areas
    preview.reopen_roads()
    barred = replace(travel, closed_edges=edges, closed_areas=areas)
    context.document.edit("Keep Barriers", study.with_settings(travel=barred))
    context.commands["tool-select"].trigger()
