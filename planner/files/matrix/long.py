"""Distance tables with a row for each pair."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.files.matrix.cells import Axis, Body, Grid
from planner.files.matrix.columns import LongColumns
from planner.files.matrix.joined import Half
from planner.files.matrix.values import DistanceReader
from planner.solver.distances.limits import check_pairs
from planner.study.layers import Cell
from planner.wording import counted


class _Piece(NamedTuple):
    row_numbers: Ints
    first: Ints
    second: Ints
    values: Floats


def read_long(header: list[str], columns: LongColumns, body: Body) -> Grid:
    distance_at = header.index(columns.distance)
    reader = DistanceReader(body.sample(distance_at), columns.distance, body.options.decimal, body.source)
    sides = [_Side(name, header, columns.halves.get(name), body) for name in columns.ends]
    table = np.full((0, 0), np.nan)
    waiting: list[_Piece] = []
    rows_read = 0
    for numbers, cells in body.pieces(len(header)):
        by_column = [cells[at :: len(header)] for at in range(len(header))]
        first, second = (side.positions(by_column[side.at], numbers) for side in sides)
        values = reader.read(by_column[distance_at], partial(_row, numbers))
        waiting.append(_Piece(np.array(numbers), first, second, values))
        rows_read += len(numbers)
        fewer, more = sorted(len(side.ids) for side in sides)
        check_pairs(more, fewer)
        # A short list can span a huge table, so memory is not taken until the rows justify it.
        if more * fewer <= 4 * rows_read:
            table = _filled_in(table, waiting, sides, body)
            waiting.clear()
    if not rows_read:
        raise body.source.error("it has no rows of distances. Add them below the header.")
    table = _filled_in(table, waiting, sides, body)
    axes = [
        Axis(list(side.ids), side.name, f"column {side.name!r}", side.name, columns.ends[side.name])
        for side in sides
    ]
    table = table[: len(axes[0].ids), : len(axes[1].ids)]
    if absent := int((missing := np.isnan(table)).sum()):
        _check_spellings(axes[0].ids, missing, body)
        _check_spellings(axes[1].ids, missing.T, body)
        row, column = np.unravel_index(missing.argmax(), missing.shape)
        body.source.note(
            f"it leaves out {counted(absent, 'pair')} of {table.size:,}, such as {axes[0].ids[row]!r} and "
            f"{axes[1].ids[column]!r}. A pair that is left out is unreachable."
        )
        table[missing] = np.inf
    reader.finish(grid := Grid(axes[0], axes[1], table))
    return grid


def _check_spellings(ids: list[str], missing: Bools, body: Body) -> None:
    """Two like ids that share out one set of pairs between them are one id, mistyped."""
    first_with: dict[str, int] = {}
    for at, one in enumerate(ids):
        like = first_with.setdefault(unicodedata.normalize("NFKC", one).casefold().rstrip("."), at)
        if like != at and (missing[like] | missing[at]).all() and not {ids[like], one} <= body.known_ids:
            raise body.source.error(f"{ids[like]!r} and {one!r} seem to be one id. Spell it one way.")


def _row(numbers: Sequence[int], at: int) -> str:
    return f"row {numbers[at]}"


class _Side:
    """One column of ids. Each spelling is tidied once, however many rows repeat it."""

    def __init__(self, name: str, header: list[str], half: Half | None, body: Body) -> None:
        self.name, self._half, self._body = name, half, body
        self.at = header.index(half.column if half else name)
        self.ids: dict[str, int] = defaultdict(count().__next__)
        self._position_of: dict[Cell, int] = {}

    def positions(self, cells: Sequence[Cell], numbers: Sequence[int]) -> Ints:
        return self._positions(self._half.ids(cells, numbers, self._body) if self._half else cells, numbers)

    def _positions(self, cells: Sequence[Cell], numbers: Sequence[int]) -> Ints:
        try:
            return np.fromiter(map(self._position_of.__getitem__, cells), np.int64, len(cells))
        except KeyError:
            for cell in dict.fromkeys(cells):
                if cell not in self._position_of:
                    self._position_of[cell] = self.ids[self._id(cell, cells, numbers)]
            return self._positions(cells, numbers)

    def _id(self, cell: Cell, cells: Sequence[Cell], numbers: Sequence[int]) -> str:
        if not (text := self._body.id_of(cell)):
            raise self._body.source.error(
                f"column {self.name!r} is empty in row {numbers[cells.index(cell)]}. "
                "Fill in the id, or delete the row."
            )
        return text


def _filled_in(table: Floats, pieces: list[_Piece], sides: list[_Side], body: Body) -> Floats:
    table = _with_room(table, len(sides[0].ids), len(sides[1].ids))
    for numbers, first, second, values in pieces:
        earlier = table[first, second]
        table[first, second] = values
        clashes = (table[first, second] != values) | (~np.isnan(earlier) & (earlier != values))
        if clashes.any():
            at = clashes.argmax()
            raise body.source.error(
                f"the pair {list(sides[0].ids)[first[at]]!r} and {list(sides[1].ids)[second[at]]!r} is "
                f"listed twice with different distances, once in row {numbers[at]}. Keep one of them."
            )
    return table


def _with_room(table: Floats, rows: int, columns: int) -> Floats:
    if rows <= table.shape[0] and columns <= table.shape[1]:
        return table
    shape = [
        max(need, have * 3 // 2) if need > have else have
        for have, need in zip(table.shape, (rows, columns), strict=True)
    ]
    grown = np.full(shape, np.nan)
    grown[: table.shape[0], : table.shape[1]] = table
    return grown
