"""What the links of an edge list cost: which column says so, and in what unit."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from planner.arrays import Floats
from planner.files.layers.values import Values
from planner.files.matrix.units import METRES, MINUTES, Scale, Unit, has_one_colon, terms_of
from planner.files.networks.headings import cost_headings, place_headings, reverse_heading
from planner.files.networks.link_tables import Links
from planner.files.networks.node_places import values_of
from planner.files.tabular.names import is_id_name, key_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import filled, quoted, text_of
from planner.network.lines.columns import words_of
from planner.network.readers.graph_attributes import HOPS
from planner.wording import listing

_SAMPLE_ROWS = 200
_IMPASSABLE = 1e100


class LinkCosts(NamedTuple):
    forward: Floats
    backward: Floats
    """In both, NaN where the link cannot be travelled that way."""
    unit: str
    """Empty for metres."""


def numeric_headings(links: Links, taken: Collection[str]) -> list[str]:
    """The columns that could be a cost."""
    header = links.header
    others = {*taken, *place_headings(header), *(reverse_heading(one, header) for one in header)}
    samples = {one: filled(links.table.columns[one][:_SAMPLE_ROWS]) for one in header if one not in others}
    return [
        heading
        for heading, cells in samples.items()
        if cells
        and all(is_number(cell) or terms_of(text_of(cell)) for cell in cells)
        and not (is_id_name(heading) or words_of(heading)[-1:] == ["id"])
    ]


def cost_heading(links: Links, wanted: str | None, taken: Collection[str], has_places: bool) -> str | None:
    """The column, or "hops". None for each link's great-circle length."""
    source, header, numeric = links.source, links.header, numeric_headings(links, taken)
    remedy = f"Choose a link cost (--edge-attribute) from {listing(map(repr, (*numeric, HOPS)), 30)}."
    if wanted:
        for spelling in (str, key_of):
            if matches := [one for one in (*header, HOPS) if spelling(one) == spelling(wanted)]:
                return matches[0]
        raise source.error(f"there is no column {wanted!r}. {remedy}")
    if likely := list(cost_headings(header)):
        if len(likely) > 1:
            source.note(
                f"links cost their {likely[0]!r}, not their {listing(map(repr, likely[1:]))}. To change "
                "that, choose a link cost (--edge-attribute)."
            )
        return likely[0]
    if not has_places:
        raise source.error(
            f"no column is called length, time or cost, and the nodes have no places. {remedy}"
        )
    if numeric:
        source.note(
            f"links cost their great-circle length, not their {listing(map(repr, numeric))}. {remedy}"
        )
    return None


def link_costs(links: Links, heading: str, is_named: bool, options: Mapping[str, Any]) -> LinkCosts:
    """A column that the user named keeps its unit. Any other that states one becomes metres or minutes."""
    table = links.table
    if heading not in table.columns:
        return LinkCosts(np.ones(len(table)), np.ones(len(table)), HOPS)
    values, reverse = values_of(links, options), reverse_heading(heading, links.header)
    forward, unit = _quantities(values, heading, heading)
    backward = _quantities(values, reverse, heading)[0] if reverse else forward
    if not reverse and (bad := np.flatnonzero((forward < 0) | (forward >= _IMPASSABLE)).tolist()):
        raise links.source.error(
            f"column {heading!r} is no cost in {table.rows(bad, table.columns[heading])}. Write a number of "
            "0 or more, or delete the row."
        )
    # In time_m, the m is no metre.
    is_sure = (
        unit
        and unit.size >= 0.1
        and cost_headings([heading]).get(heading) != ("length" if unit.is_time else "time")
    )
    factor, name = 1.0, heading
    if unit and is_sure and not is_named:
        factor, name = (unit.size / MINUTES.size, "min") if unit.is_time else (unit.size / METRES.size, "")
    # pgRouting shuts a direction with a negative cost.
    forward, backward = (
        np.where((one < 0) | (one >= _IMPASSABLE), np.nan, one * factor) for one in (forward, backward)
    )
    return LinkCosts(forward, backward, name)


def _quantities(values: Values, heading: str, title: str) -> tuple[Floats, Unit | None]:
    """A column's numbers, and their unit if ``title`` or the cells state it, as 5.7 km and 0:12:30 do."""
    table = values.table
    cells = table.columns[heading]
    terms_in = {cell: terms_of(cell) for cell in set(cells) if isinstance(cell, str) and not is_number(cell)}
    written = [terms_in.get(cell) if isinstance(cell, str) else None for cell in cells]
    scale = Scale.of(filter(None, terms_in.values()), " ".join(words_of(title)))
    if scale is None or not any(written):
        return values.numbers(heading, required=True), scale.unit if scale else None
    total = np.zeros(len(table))
    for position in range(max(len(terms or ()) for terms in written)):
        figures, sizes = list(cells) if position == 0 else ["0"] * len(cells), np.ones(len(table))
        for row, terms in enumerate(written):
            if terms and position < len(terms):
                figures[row], sizes[row] = terms[position][0], scale.size_of(terms[position][1]) or np.nan
        total += values.numbers(heading, required=True, cells=figures) * sizes
    is_bare = [terms is None and not scale.is_stated for terms in written]
    if bad := np.flatnonzero(np.isnan(total) | (np.array(is_bare) & (total != 0))).tolist():
        raise table.source.error(
            f"column {heading!r} is in {scale.unit.name}, but not plainly so in {table.rows(bad, cells)}. "
            "Write every value with a unit of the same kind."
        )
    if clock := next((row for row, terms in enumerate(written) if terms and has_one_colon(terms)), -1) + 1:
        table.source.note(
            f"{quoted(cells[clock - 1])} in column {heading!r} was read as {total[clock - 1]:g} "
            f"{scale.unit.name}. If that is wrong, write hours, minutes and seconds, as in 0:12:30."
        )
    return total, scale.unit
