"""The answer as text for a terminal."""

import textwrap
from collections.abc import Iterable

from tabulate import tabulate

from planner.analysis.payoff import payoff_of
from planner.cli.answer import Answer
from planner.cli.today_output import added_lines, today_paragraphs
from planner.notes import remarks
from planner.report.added_table import added_table
from planner.report.area_table import area_table
from planner.report.caveats import headline_caveats, pointer_to
from planner.report.headlines import RATE_REMEDY, rate_note, verdict
from planner.report.link_table import link_note, link_summary, link_table
from planner.report.tables import (
    Table,
    cost_rows,
    curve_table,
    outage_table,
    rank_table,
    site_table,
)
from planner.study.result import Result
from planner.wording import listing


def answer_text(answer: Answer) -> str:
    result = answer.result
    parts = [
        _first_paragraph(result),
        _paragraph(f"Open: {listing(result.open_labels, 100)}"),
        *map(_paragraph, today_paragraphs(result)),
        table_text(Table((), tuple(cost_rows(result)))),
        table_text(rank_table(result)),
    ]
    for told in (answer.beside_best, answer.outage, answer.expected, answer.safety, answer.price):
        if told is not None:
            parts.append(_paragraph(told.sentence))
    for areas in filter(None, (answer.areas, answer.outage_areas)):
        parts += [_paragraph(areas.sentence), table_text(area_table(areas))]
    if weakest := answer.weakest:
        parts.append(table_text(outage_table(result, filter(None, (*weakest.singles, weakest.worst_pair)))))
        parts.append(table_text(site_table(result, weakest)))
    if (links := answer.weakest_links) is not None:
        parts += [_paragraph(link_summary(result, links)), table_text(link_table(result, links))]
        parts.append(_paragraph(link_note(result, links)))
    parts += [table_text(curve_table(curve)) for curve in (answer.backups_curve, answer.sites_curve) if curve]
    if curve := answer.added_curve:
        parts += [table_text(added_table(curve)), added_lines(curve), _paragraph(payoff_of(curve).sentence)]
    parts.append(remarks_text(answer.warnings))
    return "\n\n".join(filter(None, parts))


def _first_paragraph(result: Result) -> str:
    caveats, note = headline_caveats(result), rate_note(result)
    lines = (verdict(result) + pointer_to(len(caveats)), caveats_text(caveats), note and note + RATE_REMEDY)
    return "\n".join(filter(None, lines))


def caveats_text(caveats: Iterable[str]) -> str:
    """Each has one line, so that a search finds it whole."""
    return "\n".join(f"Caveat: {note}" for note in caveats)


def remarks_text(notes: Iterable[str]) -> str:
    return "\n".join(f"Note: {note}" for note in remarks(notes))


def table_text(table: Table) -> str:
    if not table.rows:
        return ""
    sides = ["left"] + ["right"] * (len(table.rows[0]) - 1)
    style = "simple" if table.header else "plain"
    return tabulate(table.rows, table.header, style, colalign=sides, disable_numparse=True)


def _paragraph(text: str) -> str:
    return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)
