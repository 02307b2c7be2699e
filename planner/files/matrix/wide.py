"""Distance tables with a row for each place of one layer, and a column for each place of the other."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from planner.arrays import Floats
from planner.files.matrix.cells import TOP_ROWS, Axis, Body, Grid, numbered
from planner.files.matrix.ids import first_number, share_known
from planner.files.matrix.labels import (
    has_row_numbers,
    holds_distances_first,
    lacks_header,
    may_lack_header,
    starts_with_an_id,
)
from planner.files.matrix.layout import COLUMNS, GRID_PARTS, HEADER, ROWS, ends_given
from planner.files.matrix.margins import holds_distances, is_margin
from planner.files.matrix.titles import is_usual_end
from planner.files.matrix.unused import layer_named
from planner.files.matrix.values import DistanceReader, is_distance
from planner.files.tabular.names import tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Row, filled, is_blank, text_of
from planner.solver.distances.limits import check_pairs
from planner.study.layers import Cell
from planner.wording import listing


def read_wide(top: Row, body: Body) -> Grid:
    source, header = body.source, top[1]
    titles = list(map(body.id_of, header))
    names = [title or f"column {at}" for at, title in enumerate(titles, 1)]
    used = [at for at, title in enumerate(titles) if title or body.sample(at)]
    ends = [names[at] for at in dict.fromkeys([*used[:30], used[-1]])]
    body.layout.offer([*ends, *GRID_PARTS], ends)
    given = ends_given(names, body.options, source)
    if len(given) == 2 and len(given.keys() & {HEADER, COLUMNS}) != 1:
        raise source.error(
            f"{listing(map(repr, given))} are one side of the table. "
            "Give --matrix-demand-column or --matrix-site-column the other side."
        )
    is_bare = COLUMNS in given or (not given.keys() & {HEADER, ROWS} and _is_bare(header, body))
    id_at = _id_column(header, used, names, given, is_bare, body)
    if id_at and has_row_numbers(header, body) and not all(map(is_number, body.sample(id_at))):
        used.remove(0)
    if is_bare:
        body = replace(body, top=[top, *body.top])
        columns = [at for at in used if at != id_at]
        along = numbered(len(columns), COLUMNS, given.get(COLUMNS))
    else:
        columns = [at for at in used if at != id_at and holds_distances(names[at], body.sample(at), body)]
        if untitled := [at + 1 for at in columns if not titles[at]]:
            raise source.error(
                f"column {untitled[0]} has no id in the header. Fill it in, or delete the column."
            )
        if HEADER not in given and may_lack_header(header, body):
            source.note(
                f"the numbers in row {top[0]} were taken as ids. If they are distances and the columns have "
                f"no ids, give --matrix-site-column the value {COLUMNS!r}."
            )
        along = Axis([titles[at] for at in columns], "", "the header", HEADER, given.get(HEADER))
    if not columns:
        raise source.error("it has no column of distances. Give a row for each pair: demand,site,distance.")
    sample = [cell for at in columns[:20] for cell in body.sample(at)]
    reader = DistanceReader(sample, "", body.options.decimal, source)
    ids, values = _read_rows(id_at, columns, used[-1] + 1, names, reader, body)
    if id_at is None:
        down = _rows_without_ids(values, along, given.get(ROWS), body)
    else:
        name = names[id_at]
        down = Axis(ids, titles[id_at], f"column {name!r}", name, given.get(name))
    grid = Grid(down, along, values)
    reader.finish(grid)
    return grid


def _read_rows(
    id_at: int | None, columns: list[int], width: int, names: list[str], reader: DistanceReader, body: Body
) -> tuple[list[str], Floats]:
    def place(numbers: Sequence[int], at: int) -> str:
        return f"row {numbers[at // len(columns)]}, column {names[columns[at % len(columns)]]!r}"

    ids, blocks = [], []
    for numbers, piece in body.pieces(width):
        starts = dict(zip(numbers, range(0, len(piece), width), strict=True))
        for number, start in list(starts.items()):
            label = "" if id_at is None else body.id_of(piece[start + id_at])
            if id_at is not None and is_blank(label):
                raise body.source.error(f"row {number} has no id. Fill it in, or delete the row.")
            if is_margin(f"row {label!r}", label, body):
                del starts[number]
            else:
                ids.append(label)
        check_pairs(len(ids), len(columns))
        cells = [piece[start + at] for start in starts.values() for at in columns]
        blocks.append(reader.read(cells, partial(place, list(starts))))
    if not ids:
        raise body.source.error("it has no rows of distances. Add them below the header.")
    values = np.concatenate(blocks).reshape(len(ids), -1)
    if len(ids) > 2 and body.is_total(ids[-1]):
        body.source.remark(f"the last row, {ids.pop()!r}, was left out as a row of totals.")
    return ids, values[: len(ids)]


def _is_bare(header: Sequence[Cell], body: Body) -> bool:
    if starts_with_an_id(header, body) or not lacks_header(header, body):
        return False
    has_ids = not is_distance(header[0])
    sizes = [len(ids) for ids in body.known.values()]
    shapes = [(min(rows, TOP_ROWS), columns) for rows, columns in (sizes, sizes[::-1])]
    if (len(body.top) + 1, len(header) - has_ids) not in shapes:
        raise body.source.error(
            "its first row holds only numbers, so nothing says which place each column is for. Add a first "
            f"row of site ids, or give --matrix-site-column the value {COLUMNS!r}."
        )
    return True


def _id_column(
    header: Sequence[Cell],
    used: list[int],
    names: list[str],
    given: dict[str, str],
    is_bare: bool,
    body: Body,
) -> int | None:
    """Its position, or None where the rows have no ids."""
    if chosen := [name for name in given if name in names]:
        return names.index(chosen[0])
    if ROWS in given or (not is_bare and starts_with_an_id(header, body)):
        return None
    if is_bare:
        return None if all(map(is_distance, [*filled(header[:1]), *body.sample(0)])) else 0

    def merit(at: int) -> tuple[bool, bool, bool]:
        cells = body.sample(at)
        is_known = share_known(list(map(text_of, cells)), list(body.known_ids)) > 0.5
        is_named = tier_of(names[at], "id") is not None or is_usual_end(names[at])
        if at != used[0] and layer_named(names[at]) and not any(map(is_number, body.sample(used[0]))):
            is_named = False  # amounts of demand, beside ids
        return is_known and names[at] not in body.known_ids, is_named, at == used[0]

    at = max([*used[:3], used[-1]], key=merit)
    holds_distances = at == 0 and holds_distances_first(header, body)
    if holds_distances is None:
        body.source.note(
            f"the numbers in column {names[0]!r} were taken as ids. If they are distances and the rows have "
            f"no ids, give --matrix-demand-column the value {ROWS!r}."
        )
    elif holds_distances:
        body.source.note(
            f"column {names[0]!r} was read as distances, so the rows have no ids. If it holds their ids, "
            "name it with --matrix-demand-column."
        )
    return None if holds_distances else at


def _rows_without_ids(values: Floats, along: Axis, side: str | None, body: Body) -> Axis:
    """Where each column is at 0 from its own row, the rows are the same places."""
    is_square = values.shape[0] == values.shape[1] > 1 and not values.diagonal().any()
    if is_square and not along.is_numbered:
        body.source.remark("its rows have no ids, so they were given those of the header.")
        return replace(along, where="the rows", choice=ROWS, given=side)
    return numbered(len(values), ROWS, side, first_number(along.ids) or 0)
