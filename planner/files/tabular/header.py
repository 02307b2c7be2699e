"""Finding the table among a sheet's titles, units, totals and empty rows."""

import math
import re
from collections.abc import Sequence
from itertools import chain, repeat, zip_longest

from planner.files.limits import check_shape
from planner.files.read_options import ReadOptions
from planner.files.tabular.names import key_of, named_for, roles_in
from planner.files.tabular.numbers import is_number, parse
from planner.files.tabular.table import Row, Rows, Source, Table, filled, is_blank, is_footnote, text_of
from planner.study.layers import Cell

HEADER_SEARCH_ROWS = 50
TOTAL = re.compile(r"(grand)?totals?|totale|sum(me|a)?|soma|gesamt|итого|合计|合計")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-°%#$€£]|deg(rees?)?|dd|k?m|mi|ft|min|kg|t|tons?|units?|pcs|people|persons|usd|eur|gbp",
    re.IGNORECASE,
)


def table_from(rows: Rows, options: ReadOptions, source: Source) -> Table:
    kept: list[Row] = []
    for row in rows:
        if not all(map(is_blank, row[1])):
            kept.append(row)
            if len(kept) % 1000 == 0:
                check_shape(source.name, len(kept), len(row[1]))
    start = header_position(kept, options, source)
    number, cells = kept[start]
    if start and len(filled(kept[start - 1][1])) > 1:
        cells = _with_merged_names(kept[start - 1][1], cells, options)
    if not roles_in(cells, options) and sum(map(is_number, cells)) >= 2:
        raise source.error(
            f"row {number} holds numbers, so the table has no header. Add a row of names, such as id,lon,lat."
        )
    header = column_names(cells, source)
    body = _without_margins(kept[start + 1 :], header, source)
    for row in body:
        check_width(row, len(header), source)
    check_shape(source.name, len(body), len(header))
    by_column = list(zip_longest(*(cells for _, cells in body)))
    by_column += [(None,) * len(body)] * (len(header) - len(by_column))
    columns: dict[str, Sequence[Cell]] = {
        name: column
        for name, title, column in zip(header, cells, by_column, strict=False)
        if not is_blank(title) or not all(map(is_blank, column))
    }
    return Table(source, columns, [number for number, _ in body])


def header_position(rows: Sequence[Row], options: ReadOptions, source: Source) -> int:
    """Of the rows above the numbers, the one with the most known names; else the first full one."""
    if not rows:
        raise source.error("there is no table in it. Save or download it again.")
    top = [filled(cells) for _, cells in rows[:HEADER_SEARCH_ROWS]]
    usual_width = sorted(map(len, top))[len(top) // 2]
    merits: list[tuple[int, bool]] = []
    for cells in top:
        is_full = len(cells) > usual_width / 2
        has_numbers = any(map(is_number, cells[:100]))
        names = len(roles_in(cells[:100], options))
        if merits and is_full and has_numbers and names < 2 and len(cells) >= usual_width > 2:
            break
        merits.append((names if is_full or names > 1 else 0, is_full))
    best = merits.index(max(merits))
    note_title(rows, best, source)
    return best


def _with_merged_names(above: Sequence[Cell], header: Sequence[Cell], options: ReadOptions) -> list[Cell]:
    """In a header of two rows, a name that spans both is kept in the upper one."""
    return [
        upper if is_blank(cell) and roles_in([upper], options) else cell
        for upper, cell in zip(chain(above, repeat(None)), header, strict=False)
    ]


def note_title(rows: Sequence[Row], header_at: int, source: Source) -> None:
    if header_at:
        source.note(f"row {rows[header_at][0]} was taken as the header, and what is above it was left out.")


def column_names(cells: Sequence[Cell], source: Source) -> list[str]:
    names: dict[str, None] = {}
    for position, cell in enumerate(cells, 1):
        name = " ".join(text_of(cell).split()) or f"column {position}"
        while name in names:
            source.note(f"two columns are called {name!r}; the later one is now '{name} ({position})'.")
            name = f"{name} ({position})"
        names[name] = None
    return list(names)


def check_width(row: Row, width: int, source: Source) -> None:
    number, cells = row
    if len(cells) > width and filled(cells[width:]):
        raise source.error(
            f"row {number} has {len(cells)} cells, but the header has {width}. Put quotes round a value that "
            f"holds {source.delimiter!r}, or name the right separator with --delimiter."
        )


def is_units(cells: Sequence[Cell]) -> bool:
    return all(_UNIT.fullmatch(text_of(cell)) for cell in filled(cells))


def _without_margins(body: list[Row], header: list[str], source: Source) -> list[Row]:
    if len(body) > 1 and _is_subheader(body[0][1], body[1][1], header):
        source.note(f"row {body.pop(0)[0]} was left out: it holds units or settings, not a place.")
    while len(body) > 1 and len(header) > 1 and is_footnote(body[-1][1]):
        source.note(f"row {body.pop()[0]} was left out as a footnote.")
    if len(body) > 1 and _is_total(body[-1][1], [cells for _, cells in body[:-1]]):
        source.note(f"row {body.pop()[0]} was left out as a row of totals.")
    return body


def _is_subheader(cells: Sequence[Cell], below: Sequence[Cell], header: list[str]) -> bool:
    if any(map(is_number, below)) and is_units(cells):
        return len(filled(cells)) > 1 or is_blank(cells[0])
    # With neither an id nor a place, where the next row has both, it cannot be a point.
    identity = [header.index(names[0]) for role in ("id", "lon", "lat") if (names := named_for(role, header))]
    present = [[at < len(row) and not is_blank(row[at]) for at in identity] for row in (cells, below)]
    return len(identity) == 3 and not any(present[0]) and all(present[1])


def _keys(label: str) -> list[str]:
    """``Total demand`` is a label for totals, as ``Grand total`` is."""
    key = key_of(label)
    return [key, *(key.removesuffix(word) for word in ("demand", "cost", "population"))]


def _is_total(cells: Sequence[Cell], above: list[Sequence[Cell]]) -> bool:
    """The word alone is not enough: a site may be called Total."""
    if not any(isinstance(cell, str) and any(map(TOTAL.fullmatch, _keys(cell))) for cell in cells):
        return False
    for at, cell in enumerate(cells):
        for mark in ".,":
            if total := parse(cell, mark):
                parts = [parse(row[at], mark) or 0.0 for row in above if at < len(row)]
                if math.isclose(total, sum(parts), rel_tol=1e-4) and sum(map(bool, parts)) > 1:
                    return True
    return False
