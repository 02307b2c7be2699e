"""The report, as one self-contained page."""

import base64
import datetime
import io
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import jinja2
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from planner.about import NAME, VERSION
from planner.analysis.criticality import weakest_points
from planner.analysis.expected import expected_service, has_failure_probabilities
from planner.analysis.kept_plans import is_outdated
from planner.analysis.link_criticality import WeakLink
from planner.analysis.price_of_resilience import Price
from planner.analysis.price_of_safety import SafetyPrice
from planner.analysis.reach.areas import ServiceAreas
from planner.analysis.sweeps import Curve
from planner.controls import without_flags
from planner.files.escaping import full_credit
from planner.notes import remarks
from planner.paths import resource
from planner.report import charts, tables
from planner.report.area_table import area_note, area_table
from planner.report.caveats import headline_caveats, pointer_to
from planner.report.link_table import link_note, link_summary, link_table
from planner.report.settings_rows import settings_rows
from planner.study.result import Result
from planner.study.study import Study

MOST_OUTAGES = 25
OUTDATED = "The study was edited after this plan was made. The plan does not show those edits."
CURVES = {
    "backups": ("The price of resilience", charts.draw_resilience_curve),
    "sites": ("What another site buys", charts.draw_site_count_curve),
    "added": ("What each added site gains", charts.draw_added_sites_curve),
}


def report_page(
    study: Study,
    result: Result,
    *,
    price: Price | None,
    safety: SafetyPrice | None,
    curves: Iterable[Curve],
    map_png: bytes | None,
    links: Sequence[WeakLink] | None,
    links_png: bytes | None,
    areas: ServiceAreas | None,
    area_pngs: Sequence[bytes],
    on_paper: bool,
) -> str:
    weakest = weakest_points(result)
    others = [
        one
        for one in study.results
        if one.scenario.name != result.scenario.name and not is_outdated(study, one)
    ]
    is_stale = result in study.results and is_outdated(study, result)
    caveats = [OUTDATED] * is_stale + headline_caveats(result)
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource("report")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["without_flags"] = without_flags
    return (
        pages.get_template("report.html")
        .render(
            on_paper=on_paper,
            title=study.name,
            description=study.description,
            scenario=result.scenario.name,
            date=datetime.date.today().isoformat(),
            headline=tables.headline(result) + pointer_to(len(caveats)),
            caveats=caveats,
            goal=result.plan.objective,
            has_zones=bool(result.zones),
            safety=safety and safety.sentence,
            price=price and price.sentence,
            map=map_png and _data_url(map_png),
            costs=tables.cost_rows(result),
            ranks=tables.rank_table(result),
            distance_chart=_chart(partial(charts.draw_distances, result=result), height=2.4),
            sites=tables.site_table(result, weakest),
            outages=tables.outage_table(result, weakest.singles[:MOST_OUTAGES]),
            outages_left_out=len(weakest.singles[MOST_OUTAGES:]),
            worst_pair=weakest.worst_pair and tables.outage_table(result, [weakest.worst_pair]),
            expected=has_failure_probabilities(result) and expected_service(result).sentence,
            links=None if links is None else _links_section(result, links, links_png),
            areas=areas and _areas_section(areas, area_pngs),
            curves=[_curve_section(curve) for curve in curves if curve.points],
            scenarios=others and tables.scenario_table([result, *others]),
            other_caveats=[
                f"In {one.scenario.name}: {note}"
                for one in others
                for note in headline_caveats(one)
                if note not in caveats
            ],
            settings=settings_rows(result),
            remarks=remarks(result.warnings),
            credit=full_credit(result.credit).rstrip("."),
            product=f"{NAME} {VERSION}",
        )
        .lstrip()
    )


def _links_section(result: Result, links: Sequence[WeakLink], png: bytes | None) -> dict[str, Any]:
    return {
        "summary": link_summary(result, links),
        "map": png and _data_url(png),
        "table": link_table(result, links),
        "note": link_note(result, links),
    }


def _areas_section(areas: ServiceAreas, pngs: Sequence[bytes]) -> dict[str, Any]:
    titles = ["Demand by its distance"] if areas.note else ["Within reach of one site", "Within reach of two"]
    return {
        "summary": areas.sentence,
        "table": area_table(areas),
        "note": f"{area_note(areas)} {areas.note}",
        "maps": list(zip(titles, map(_data_url, pngs), strict=False)),
    }


def _curve_section(curve: Curve) -> dict[str, Any]:
    title, draw = CURVES[curve.kind]
    return {
        "title": title,
        "chart": _chart(partial(draw, curve=curve), height=4),
        "table": tables.curve_table(curve),
        "skipped": curve.skipped,
    }


def _chart(draw: Callable[[Any], object], height: float) -> str:
    figure = Figure(figsize=(7.5, height), dpi=200, layout="constrained")
    FigureCanvasAgg(figure)
    draw(figure.add_subplot())
    figure.savefig(png := io.BytesIO(), format="png", metadata={"Software": None})
    return _data_url(png.getvalue())


def _data_url(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()
