"""Write the report. Qt draws its map, with or without a display, and loads only then."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path

from planner.analysis.link_criticality import WeakLink
from planner.analysis.price_of_resilience import Price, price_of_resilience
from planner.analysis.price_of_safety import SafetyPrice, price_of_safety
from planner.analysis.reach.areas import ServiceAreas, service_areas
from planner.analysis.sweeps import Curve, added_sites_curve
from planner.errors import InfeasibleError, InputError, SolverError
from planner.files.atomic import check_target, staged
from planner.progress import SILENT, Monitor
from planner.render.qt import require_qt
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
        study: The result's study. It gives the title, and the other scenarios to compare with. Those
            that have no current plan are solved, and the study is left as it is.
        result: The plan to report on.
        path: The file to write or replace. Its extension gives the format: .html, .htm or .pdf.
        curves: Curves from ``added_sites_curve``, ``resilience_curve`` or ``site_count_curve``, to add as
            charts. With existing sites, the first of these is found if it is not given.
        price: The plan's ``price_of_resilience``. If None, the study is solved once more without backups
            to find it, and the comparison is left out if that solve finds no plan, or the plan has no
            backups.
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
    from planner.report import maps, sections
    from planner.report.document import Document
    from planner.report.failures import failures
    from planner.report.pdf import write_pdf
    from planner.report.scenarios import other_plans, scenarios
    from planner.report.site_lines import site_lines
    from planner.report.site_names import SiteNames
    from planner.report.summary import all_caveats, summary
    from planner.report.web_page import web_page

    others, curves = other_plans(study, result, monitor), _with_added_sites(study, result, curves, monitor)
    # Hand-picked sites need not keep the rules that the other plan must.
    with suppress(InfeasibleError, SolverError):
        price = (price or price_of_resilience(study, result, monitor=monitor)) if result.ranks[1:] else None
    with suppress(InfeasibleError, SolverError):
        safety = safety or price_of_safety(study, result, monitor=monitor)
    scenario = next((one for one in study.scenarios if one.name == result.scenario.name), result.scenario)
    if areas is None and scenario.service_areas:
        areas = service_areas(result, scenario.service_areas, monitor=monitor)
    monitor.report("Writing the report")
    ensure_application()
    names = SiteNames(result)
    details = [*site_lines(result, names), *scenarios(result, others)]
    for curve in curves:
        details += sections.curve_section(curve, result)
    details += failures(result, names, [one.sentence for one in (safety, price) if one])
    if areas is not None:
        details += sections.areas_section(areas, maps.area_maps(result, areas))
    if weakest_links is not None:
        details += sections.links_section(result, weakest_links, maps.links_map(result, weakest_links))
    details += [*all_caveats(study, result), *sections.method(study, result, names.credit)]
    document = Document(study.name, summary(study, result, names, curves), details)
    with staged(path) as (draft,):
        if path.suffix.lower() == ".pdf":
            write_pdf(document, draft)
        else:
            draft.write_text(web_page(document), encoding="utf-8", errors="replace")


def _with_added_sites(study: Study, result: Result, given: Iterable[Curve], monitor: Monitor) -> list[Curve]:
    """The curves that have points, led by that of added sites wherever there is a today to add to."""
    curves = list(given)
    if result.sites.existing.any() and all(curve.kind != "added" for curve in curves):
        with suppress(InputError):
            curves.append(added_sites_curve(study.as_solved(result), monitor=monitor))
        monitor.raise_if_cancelled()
    return sorted((curve for curve in curves if curve.points), key=lambda curve: curve.kind != "added")
