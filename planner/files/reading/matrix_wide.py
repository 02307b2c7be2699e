"""Distance tables with ids down the side and along the top."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from planner.files.reading.matrix_cells import Axis, Body, Grid
from planner.files.reading.matrix_ids import share_known
from planner.files.reading.names import given_column, tier_of
from planner.files.reading.numbers import is_number
from planner.files.reading.table import is_blank, text_of
from planner.study.layers import Cell
from planner.study.limits import check_pairs


def is_wide(header: Sequence[Cell], body: Body, known: dict[str, list[str]]) -> bool:
    options = body.options
    titles = [text for text in map(text_of, header[1:]) if text]
    if options.matrix_distance_column or (options.matrix_demand_column and options.matrix_site_column):
        return False
    if any(tier_of(title, "matrix_distance") is not None for title in titles[:30]):
        return False
    if len(header) < 3:
        return len(titles) == 1
    side = list(map(text_of, body.sample(0)))
    if is_blank(header[0]) or max(share_known(ids, titles) for ids in known.values()) > 0.5:
        return is_blank(header[0]) or len(set(side)) == len(side) or len(header) > 3
    return len(set(side)) == len(side) and any(map(is_number, body.sample(1)))


def read_wide(header: Sequence[Cell], body: Body) -> Grid:
    source = body.source
    titles = list(map(text_of, header))
    used = [at for at, title in enumerate(titles) if title or body.sample(at)]
    id_at, given = used[0], None
    names = [title or f"column {at}" for at, title in enumerate(titles, 1)]
    for side in ("demand", "site"):
        if name := given_column(f"matrix_{side}", names, body.options, source):
            id_at, given = names.index(name), side
    # One run of columns, so that no cell to the right of the ids can be passed over.
    first, end = id_at + 1, used[-1] + 1
    if untitled := [at + 1 for at in range(first, end) if not titles[at]]:
        raise source.error(f"column {untitled[0]} has no id in the header. Fill it in, or delete the column.")
    if first == end:
        raise source.error("it has no columns of distances. Put them to the right of the ids.")
    reader = body.number_reader(range(first, end))

    def place(numbers: Sequence[int], at: int) -> str:
        return f"row {numbers[at // (end - first)]}, column {titles[first + at % (end - first)]!r}"

    ids, blocks = [], []
    for numbers, rows in body.pieces(end):
        for number, row in zip(numbers, rows, strict=True):
            if is_blank(row[id_at]):
                raise source.error(f"row {number} has no id. Fill it in, or delete the row.")
            ids.append(text_of(row[id_at]))
        check_pairs(len(ids), end - first)
        cells = [cell for row in rows for cell in row[first:]]
        blocks.append(body.distances(reader, cells, partial(place, numbers)))
    if not blocks:
        raise source.error("it has no rows of distances. Add them below the header.")
    return Grid(
        Axis(ids, titles[id_at], f"column {names[id_at]!r}", given),
        Axis(titles[first:end], "", "the header"),
        np.concatenate(blocks).reshape(len(ids), -1),
    )
