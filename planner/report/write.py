"""Write the report. Qt draws its map, with or without a display, and loads only then."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path

from planner.analysis.link_criticality import WeakLink
from planner.analysis.price_of_resilience import Price, price_of_resilience
from planner.analysis.price_of_safety import SafetyPrice, price_of_safety
from planner.analysis.reach.areas import ServiceAreas, service_areas
from planner.analysis.reach.nearest import RANKS
from planner.analysis.sweeps import Curve
from planner.errors import InfeasibleError, InputError, SolverError
from planner.files.atomic import check_target, staged
from planner.progress import SILENT, Monitor
from planner.render.qt import require_qt
from planner.render.save import can_be_mapped
from planner.study.result import Result
from planner.study.study import Study

REPORT_SUFFIXES = (".html", ".htm", ".pdf")


def write_report(
    study: Study,
    result: Result,
    path: str | PathLike[str],
    *,
    curves: Iterable[Curve] = (),
    price: Price | None = None,
    weakest_links: Sequence[WeakLink] | None = None,
    safety: SafetyPrice | None = None,
    areas: ServiceAreas | None = None,
    monitor: Monitor = SILENT,
) -> None:
    """Write a plan's report as one self-contained file of tables, charts and map. It needs no display.

    Distances are in ``result.unit``. The map is left out if no point or site has coordinates.

    Args:
        study: The result's study. It gives the title, and the other current plans to compare with.
        result: The plan to report on.
        path: The file to write or replace. Its extension gives the format: .html, .htm or .pdf.
        curves: Curves from ``resilience_curve`` or ``site_count_curve``, to add as charts.
        price: The plan's ``price_of_resilience``. If None, the study is solved once more without backups
            to find it, and the comparison is left out if that solve finds no plan.
        weakest_links: The plan's ``weakest_links``, to add as a table and a map; None to leave them out.
        safety: Its ``price_of_safety``, found in the same way if the plan keeps such rules.
        areas: Its ``service_areas``, to add as a table and maps. If None, they are found for the limits of
            the study's scenario, if it has any.
        monitor: Receives progress, and can cancel those solves.

    Raises:
        InputError: The extension is none of the three, the file cannot be written, or Qt cannot be loaded.
        CancelledError: The monitor cancelled the solve.
    """
    path = Path(path)
    if path.suffix.lower() not in REPORT_SUFFIXES:
        raise InputError(f"Cannot write a report to {path}. End its name in .html or .pdf.")
    check_target(path)
    require_qt()
    from planner.render.application import ensure_application
    from planner.render.content import MapContent, MapOptions
    from planner.render.picture import render_png
    from planner.report.page import report_page
    from planner.report.pdf import print_page

    # Hand-picked sites need not keep the rules that the other plan must.
    with suppress(InfeasibleError, SolverError):
        price = price or price_of_resilience(study, result, monitor=monitor)
    with suppress(InfeasibleError, SolverError):
        safety = safety or price_of_safety(study, result, monitor=monitor)
    scenario = next((one for one in study.scenarios if one.name == result.scenario.name), result.scenario)
    if areas is None and scenario.service_areas:
        areas = service_areas(result, scenario.service_areas, monitor=monitor)
    monitor.report("Writing the report")
    ensure_application()
    map_png = render_png(MapContent.of(result), size=(1000, 900)) if can_be_mapped(result) else None
    links_png = None
    if map_png and any(link.matters and link.lonlat for link in weakest_links or ()):
        content = MapContent.of(result, weakest_links=weakest_links or ())
        links_png = render_png(content, options=MapOptions(link_ranks=()), size=(1000, 900))
    area_pngs = []
    if map_png and areas is not None:
        looks = [MapOptions(link_ranks=(), candidates=False, demand=False, area_rank=rank) for rank in RANKS]
        content = MapContent.of(result, outage=areas.outage, areas=areas)
        for look in [MapOptions(colour_by="distance")] if areas.note else looks:
            area_pngs.append(render_png(content, options=look, size=(1000, 900)))
    on_paper = path.suffix.lower() == ".pdf"
    page = report_page(
        study,
        result,
        price=price,
        safety=safety,
        curves=curves,
        map_png=map_png,
        links=weakest_links,
        links_png=links_png,
        areas=areas,
        area_pngs=area_pngs,
        on_paper=on_paper,
    )
    with staged(path) as (draft,):
        if on_paper:
            print_page(page, study.name, draft)
        else:
            draft.write_text(page, encoding="utf-8", errors="replace")
