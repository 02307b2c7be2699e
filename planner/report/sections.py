"""The later sections of a report: curves, service areas, weakest links and the method."""

import io
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from planner.about import NAME, VERSION
from planner.analysis.link_criticality import WeakLink
from planner.analysis.payoff import payoff_of
from planner.analysis.reach.areas import ServiceAreas
from planner.analysis.sweeps import Curve
from planner.controls import without_flags
from planner.files.escaping import full_credit
from planner.notes import remarks
from planner.report import charts, tables
from planner.report.added_sites import added_sites_grid, added_sites_note
from planner.report.area_table import area_note, area_table
from planner.report.document import Block, Grid, Picture, Text, texts
from planner.report.link_table import link_note, link_summary, link_table
from planner.report.settings_rows import settings_rows
from planner.report.tables import Table
from planner.study.result import Result
from planner.study.study import Study
from planner.wording import joint_credit

CURVES = {
    "added": ("What each added site gains", charts.draw_added_sites_curve),
    "sites": ("What another site buys", charts.draw_site_count_curve),
    "backups": ("The price of resilience", charts.draw_resilience_curve),
}


def curve_section(curve: Curve, result: Result) -> list[Block]:
    (title, draw), is_added = CURVES[curve.kind], curve.kind == "added"
    note = "Extra travel is demand × added distance. A point with no backup has its next best site as one."
    return [
        Text(title, "heading"),
        *texts("intro", payoff_of(curve).sentence if is_added else ""),
        _chart(partial(draw, curve=curve), title, height=2.8),
        added_sites_grid(curve, result) if is_added else Grid(tables.curve_table(curve)),
        *texts("note", added_sites_note(curve, result) if is_added else note),
        *texts("note", *map(without_flags, curve.skipped)),
    ]


def areas_section(areas: ServiceAreas, pngs: Sequence[bytes]) -> list[Block]:
    titles = ["Demand by its distance"] if areas.note else ["Within reach of one site", "Within reach of two"]
    blocks: list[Block] = [
        Text("Service areas", "heading"),
        Text(areas.sentence, "intro"),
        Grid(area_table(areas)),
        Text(f"{area_note(areas)} {areas.note}", "note"),
    ]
    for title, png in zip(titles, pngs, strict=False):
        blocks += [Text(title, "subheading"), Picture(png, title)]
    return blocks


def links_section(result: Result, links: Sequence[WeakLink], png: bytes | None) -> list[Block]:
    table = link_table(result, links)
    return [
        Text("Weakest links", "heading"),
        Text(link_summary(result, links), "intro"),
        *([Picture(png, "Map of the weakest links, numbered as in the table")] if png else []),
        *[Grid(table)] * bool(table.rows),
        Text(
            "Stranded and detoured are amounts of demand. A point whose way is cut takes the cheapest of its "
            f"sites that it can still reach. {link_note(result, links)}",
            "note",
        ),
    ]


def method(study: Study, result: Result, credit: str) -> list[Block]:
    """``credit`` is for what the report adds to the result."""
    notes, costs = list(map(without_flags, remarks(result.warnings))), tables.cost_rows(result)
    sources = full_credit(joint_credit(*filter(None, (result.credit, credit)))).rstrip(".")
    return [
        Text("Method", "heading"),
        *texts("body", study.description),
        Text(tables.headline(result), "intro"),
        *[Grid(Table((), tuple(costs)))] * (len(costs) > 1),
        Text("Trips to primaries and backups", "subheading"),
        Grid(tables.rank_table(result)),
        Text("Demand by the length of its trip", "subheading"),
        _chart(
            partial(charts.draw_distances, result=result),
            "The share of demand within each distance, by rank",
            height=2.2,
        ),
        Text("Settings", "subheading"),
        Grid(Table((), tuple(settings_rows(result))), words=(0, 1)),
        *texts("subheading", "Notes on the data" * bool(notes)),
        *texts("body", *notes),
        Text("Credits", "subheading"),
        Text(f"{sources}. " * bool(sources) + f"Made with {NAME} {VERSION}."),
    ]


def _chart(draw: Callable[[Any], object], description: str, height: float) -> Picture:
    figure = Figure(figsize=(7.5, height), dpi=200, layout="constrained")
    FigureCanvasAgg(figure)
    draw(figure.add_subplot())
    figure.savefig(png := io.BytesIO(), format="png", metadata={"Software": None})
    return Picture(png.getvalue(), description)
