"""Distance tables with ids down the side and along the top."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from planner.files.formats import DISTANCES_HEADER
from planner.files.matrix.cells import Axis, Body, Grid, is_distance
from planner.files.matrix.columns import END_ROLES
from planner.files.matrix.ids import share_known
from planner.files.tabular.names import given_column, tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import filled, is_blank, text_of
from planner.study.layers import Cell
from planner.study.limits import check_pairs


def is_wide(header: Sequence[Cell], body: Body) -> bool:
    options = body.options
    names = tuple(map(text_of, header))
    titles = [name for name in names[1:] if name]
    if options.matrix_distance_column or (options.matrix_demand_column and options.matrix_site_column):
        return False
    side = list(map(text_of, body.sample(0)))
    has_repeats = len(set(side)) < len(side)
    if names == DISTANCES_HEADER or (has_repeats and len(names) == 3 and names[0]):
        return False
    if len(titles) > 1 and share_known(titles, list(body.known_ids)) > 0.5:
        return True
    ends = [name for name in names[:30] if any(tier_of(name, role) is not None for role in END_ROLES)]
    if len(ends) > 1 or any(tier_of(name, "matrix_distance") is not None for name in titles[:30]):
        return False
    return bool(titles) and not (has_repeats and names[0] and not is_number(side[0]) and len(names) < 6)


def read_wide(header: Sequence[Cell], body: Body) -> Grid:
    source = body.source
    titles = list(map(body.id_of, header))
    names = [title or f"column {at}" for at, title in enumerate(titles, 1)]
    used = [at for at, title in enumerate(titles) if title or body.sample(at)]
    _check_has_ids(header, body)
    id_at, given = _id_column(used, names, body)
    columns = [at for at in used if at != id_at and _holds_distances(names[at], body.sample(at), body)]
    if untitled := [at + 1 for at in columns if not titles[at]]:
        raise source.error(f"column {untitled[0]} has no id in the header. Fill it in, or delete the column.")
    if not columns:
        raise source.error("it has no column of distances. Give a row for each pair: demand,site,distance.")
    reader = body.number_reader(columns)

    def place(numbers: Sequence[int], at: int) -> str:
        return f"row {numbers[at // len(columns)]}, column {titles[columns[at % len(columns)]]!r}"

    ids, blocks = [], []
    width = used[-1] + 1
    for numbers, piece in body.pieces(width):
        for number, cell in zip(numbers, piece[id_at::width], strict=True):
            if is_blank(cell):
                raise source.error(f"row {number} has no id. Fill it in, or delete the row.")
            ids.append(body.id_of(cell))
        check_pairs(len(ids), len(columns))
        cells = [piece[start + at] for start in range(0, len(piece), width) for at in columns]
        blocks.append(body.distances(reader, cells, partial(place, numbers)))
    if not blocks:
        raise source.error("it has no rows of distances. Add them below the header.")
    values = np.concatenate(blocks).reshape(len(ids), -1)
    if len(ids) > 2 and body.is_total(ids[-1]):
        source.note(f"the last row, {ids.pop()!r}, was left out as a row of totals.")
    return Grid(
        Axis(ids, titles[id_at], f"column {names[id_at]!r}", given),
        Axis([titles[at] for at in columns], "", "the header"),
        values[: len(ids)],
    )


def _check_has_ids(header: Sequence[Cell], body: Body) -> None:
    """A bare grid would lose its first row and column to the ids. One with ids may have 0 in its corner."""
    if not all(map(is_number, filled(header))) or is_blank(header[0]):
        return
    top, side = (list(map(body.id_of, filled(cells))) for cells in (header[1:], body.sample(0)))
    is_known = min(share_known(ids, list(body.known_ids)) for ids in (top, side)) == 1
    if not (is_known or top == [str(number) for number in range(1, len(top) + 1)]):
        raise body.source.error(
            "it holds only numbers, so nothing says which point or site each is for. Add a first row of site "
            "ids and a first column of demand ids, and leave the corner empty."
        )


def _id_column(used: list[int], names: list[str], body: Body) -> tuple[int, str | None]:
    """Its position, and the side that the user gave it."""
    for side in ("demand", "site"):
        if name := given_column(f"matrix_{side}", names, body.options, body.source):
            return names.index(name), side

    def merit(at: int) -> tuple[bool, bool, bool]:
        cells = body.sample(at)
        is_known = share_known(list(map(text_of, cells)), list(body.known_ids)) > 0.5
        is_named = any(tier_of(names[at], role) is not None for role in ("id", *END_ROLES))
        return is_known and names[at] not in body.known_ids, is_named, at == used[0]

    return max([*used[:3], used[-1]], key=merit), None


def _holds_distances(name: str, sample: list[Cell], body: Body) -> bool:
    if name in body.known_ids:
        return True
    is_place = any(tier_of(name, axis) in (0, 1) for axis in ("lon", "lat"))
    if is_place or body.is_total(name) or (sample and not any(map(is_distance, sample))):
        body.source.note(f"column {name!r} was left out: it does not hold distances.")
        return False
    return True
