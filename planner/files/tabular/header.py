"""Finding the table among a sheet's titles, units, totals and empty rows."""

import re
from collections.abc import Sequence

from planner.files.limits import check_shape
from planner.files.read_options import ReadOptions
from planner.files.tabular.address_names import ADDRESS_ROLES, address_heading
from planner.files.tabular.names import named_for, roles_in
from planner.files.tabular.numbers import is_number
from planner.files.tabular.stacked_header import stacked_header
from planner.files.tabular.table import (
    Range,
    Row,
    Rows,
    Source,
    Table,
    filled,
    is_blank,
    is_footnote,
    text_of,
)
from planner.study.layers import Cell
from planner.wording import listing

HEADER_SEARCH_ROWS = 50
_MOST_TITLES = 2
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
    if not roles_in(cells, options) and sum(map(is_number, cells)) >= 2:
        raise source.error(
            f"row {number} holds numbers, so the table has no header. Add a row of names, such as id,lon,lat."
        )
    stack = stacked_header(kept, start, options, source)
    note_title(kept, stack.first, source)
    header = column_names(stack.names, source)
    body = _without_margins(_without_headings(kept[stack.last + 1 :], cells, source), header, source)
    if len(header) == 1 and source.delimiter == "," and address_heading(header[0]):
        # In a list of places, the comma of "Dallas, TX" separates no columns.
        body = [(at, [", ".join(map(text_of, filled(line)))]) for at, line in body]
    for row in body:
        check_width(row, len(header), source)
    check_shape(source.name, len(body), len(header))
    by_column = (
        tuple(cells[at] if at < len(cells) else None for _, cells in body) for at in range(len(header))
    )
    table = Table(source, {}, [number for number, _ in body], header=(number, stack.names))
    for at, (name, column) in enumerate(zip(header, by_column, strict=False)):
        if is_blank(stack.names[at]) and all(map(is_blank, column)):
            continue
        table.columns[name] = column
        if parts := stack.parts.get(at):
            table.headings[name] = parts
            for alias in (*parts, f"column {at + 1}"):
                table.aliases.setdefault(alias, name)
        merged = [block for block in source.merged if block.left == at and block.top > kept[stack.last][0]]
        table.shared[name] = _sharing(merged, table, column) if merged else []
    _treat_hidden_rows(table, options)
    return table


def _treat_hidden_rows(table: Table, options: ReadOptions) -> None:
    source = table.source
    hidden = [at for at, number in enumerate(table.row_numbers) if number in source.hidden_rows]
    source.hidden_rows = {table.row_numbers[at] for at in hidden}
    if hidden and options.skip_hidden_rows:
        source.remark(f"what the sheet hides, {table.rows(hidden)}, was left out.")
        table.leave_out(hidden)
    elif hidden:
        source.note(
            f"what the sheet hides or filters out, {table.rows(hidden)}, was read too. "
            "To read only what it shows, use --skip-hidden-rows."
        )


def _sharing(merged: list[Range], table: Table, column: Sequence[Cell]) -> list[int]:
    with_value = {
        number for number, cell in zip(table.row_numbers, column, strict=True) if not is_blank(cell)
    }
    blocks = (
        with_value.intersection(range(one.top, min(one.bottom, table.row_numbers[-1]) + 1)) for one in merged
    )
    return [number for block in blocks if len(block) > 1 for number in block]


def _without_headings(body: list[Row], header: Sequence[Cell], source: Source) -> list[Row]:
    """Without repeats of the header, and the titles of sections that are merged across the table."""
    width, titles = len(filled(header)), list(header)
    banners = {block.top for block in source.merged if block.right - block.left + 1 >= width > 1}
    headings = {
        number
        for number, cells in body
        if (width > 1 and cells == titles) or (number in banners and len(filled(cells)) == 1)
    }
    if headings:
        rows = f"{'rows' if len(headings) > 1 else 'row'} {listing(sorted(headings), 5)}"
        source.remark(f"the headings in {rows} were left out.")
    return [row for row in body if row[0] not in headings]


def header_position(rows: Sequence[Row], options: ReadOptions, source: Source) -> int:
    """Of the rows above the numbers, the one with the most known names; else the first full one."""
    if not rows:
        raise source.error("there is no table in it. Save or download it again.")
    top = [filled(cells) for _, cells in rows[:HEADER_SEARCH_ROWS]]
    usual_width = sorted(map(len, top))[len(top) // 2]
    merits: list[tuple[int, bool]] = []
    for at, cells in enumerate(top):
        is_full = len(cells) > usual_width / 2
        has_numbers = any(map(is_number, cells[:100]))
        names = len(roles := roles_in(cells[:100], options))
        if merits and is_full and has_numbers and names < 2 and len(cells) >= usual_width > 2:
            break
        is_one_part = names == 1 and not roles.isdisjoint(ADDRESS_ROLES)
        # Well down a list, Canton and Nome are towns.
        is_listed = at > _MOST_TITLES and rows[at][0] - rows[0][0] == at and len(cells) == len(top[at - 1])
        if (is_one_part and has_numbers and at) or (is_listed and (is_one_part or len(cells) == 1)):
            names = 0
        # Under one heading, the commas of an address look like more columns.
        is_lone = is_one_part and at == 0 and len(cells) == 1 and source.delimiter == ","
        merits.append((names if is_full or is_lone or names > 1 else 0, is_full))
    return merits.index(max(merits))


def note_title(rows: Sequence[Row], header_at: int, source: Source) -> None:
    if header_at:
        # With one column, a title cannot be told from the first of a list.
        say = source.note if len(filled(rows[header_at][1])) == 1 else source.remark
        say(f"row {rows[header_at][0]} was taken as the header, and what is above it was left out.")


def column_names(cells: Sequence[Cell], source: Source) -> list[str]:
    names: dict[str, None] = {}
    for position, cell in enumerate(cells, 1):
        name = " ".join(text_of(cell).split()) or f"column {position}"
        while name in names:
            source.remark(f"two columns are called {name!r}; the later one is now '{name} ({position})'.")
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
        number, cells = body.pop(0)
        say = source.note if any(map(is_number, cells)) else source.remark
        say(f"row {number} was left out: it holds units or settings, not a place.")
    while len(body) > 1 and len(header) > 1 and is_footnote(body[-1][1]):
        source.remark(f"row {body.pop()[0]} was left out as a footnote.")
    return body


def _is_subheader(cells: Sequence[Cell], below: Sequence[Cell], header: list[str]) -> bool:
    if any(map(is_number, below)) and is_units(cells):
        return len(filled(cells)) > 1 or is_blank(cells[0])
    # With neither an id nor a place, where the next row has both, it cannot be a point.
    identity = [header.index(names[0]) for role in ("id", "lon", "lat") if (names := named_for(role, header))]
    present = [[at < len(row) and not is_blank(row[at]) for at in identity] for row in (cells, below)]
    return len(identity) == 3 and not any(present[0]) and all(present[1])
