"""Distance tables with a row for each pair."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np

from planner.arrays import Floats, Ints
from planner.files.reading.matrix_cells import Axis, Body, Grid
from planner.files.reading.matrix_ids import share_known
from planner.files.reading.names import given_column, guessed_column, key_of, tier_of
from planner.files.reading.numbers import is_number
from planner.files.reading.table import text_of
from planner.files.writing.formats import DISTANCES_HEADER
from planner.files.writing.text import unguarded
from planner.study.layers import Cell
from planner.study.limits import check_pairs
from planner.wording import counted, listing

_END_ROLES = ("matrix_demand", "matrix_site", "matrix_from", "matrix_to")


@dataclass(frozen=True)
class LongColumns:
    ends: dict[str, str | None]
    """The two columns of ids, each with the side that the user gave it, if any."""
    distance: str


def long_columns(header: list[str], body: Body, known: dict[str, list[str]]) -> LongColumns:
    options, source = body.options, body.source
    if is_number(header[-1]):
        raise source.error("the table has no header. Add a first row of names: demand,site,distance.")
    given = {side: given_column(f"matrix_{side}", header, options, source) for side in ("demand", "site")}
    ends: dict[str, str | None] = {name: side for side, name in given.items() if name}
    named = given_column("matrix_distance", header, options, source)
    distance = named or guessed_column("matrix_distance", [one for one in header if one not in ends], source)
    samples = {name: list(map(text_of, body.sample(at))) for at, name in enumerate(header)}
    free = [name for name in header if name not in (*ends, distance) and samples[name]]

    def merit(name: str) -> tuple[bool, int]:
        holds_ids = share_known(samples[name], [*known["demand"], *known["site"]]) > 0
        if key_of(name) == "demand" and all(map(is_number, samples[name])):
            return holds_ids, 1  # in many tables this is an amount
        is_end = any(tier_of(name, role) is not None for role in _END_ROLES)
        return holds_ids, 3 if is_end else 2 if key_of(name) in ("name", "id") else 0

    ranked = sorted(free, key=merit, reverse=True)
    needed = 2 - len(ends)
    chosen, others = ranked[:needed], ranked[needed:]
    is_tied = bool(chosen and others) and merit(chosen[-1]) == merit(others[0])
    if len(chosen) < needed or (is_tied and (distance or len(others) > 1)):
        raise source.error(
            f"it is not clear which of {listing(map(repr, header), 20)} hold the ids. "
            "Name them with --matrix-demand-column and --matrix-site-column."
        )
    if distance is None:
        numeric = [name for name in others if any(map(is_number, samples[name]))]
        if len(numeric) != 1:
            raise source.error(
                f"it is not clear which of {listing(map(repr, header), 20)} holds the distance. "
                "Name it with --matrix-distance-column."
            )
        distance = numeric[0]
    rivals = [name for name in others if tier_of(name, "matrix_distance") is not None]
    if not named and (tier_of(distance, "matrix_distance") != 0 or rivals):
        source.note(
            f"column {distance!r} was taken as the distance. To change that, use --matrix-distance-column."
        )
    ends |= dict.fromkeys(chosen)
    in_order = sorted(ends, key=lambda name: (tier_of(name, "matrix_from") is None, header.index(name)))
    return LongColumns({name: ends[name] for name in in_order}, distance)


def read_long(header: list[str], columns: LongColumns, body: Body) -> Grid:
    distance_at = header.index(columns.distance)
    reader = body.number_reader([distance_at])
    sides = [
        _Side(name, header.index(name), body, exact=tuple(header) == DISTANCES_HEADER)
        for name in columns.ends
    ]
    table = np.full((0, 0), np.nan)
    for numbers, rows in body.pieces(len(header)):
        by_column = list(zip(*rows, strict=True))
        first, second = (side.positions(by_column[side.at], numbers) for side in sides)
        values = body.distances(reader, by_column[distance_at], partial(_row, numbers))
        table = _with_room(table, len(sides[0].ids), len(sides[1].ids))
        earlier = table[first, second]
        table[first, second] = values
        clashes = np.flatnonzero(
            (table[first, second] != values) | (~np.isnan(earlier) & (earlier != values))
        )
        if len(clashes):
            pair = " and ".join(repr(text_of(by_column[side.at][clashes[0]])) for side in sides)
            raise body.source.error(
                f"the pair {pair} is listed twice with different distances, once in row "
                f"{numbers[clashes[0]]}. Keep one of them."
            )
    axes = [
        Axis(list(side.ids), side.name, f"column {side.name!r}", columns.ends[side.name]) for side in sides
    ]
    table = table[: len(axes[0].ids), : len(axes[1].ids)]
    if absent := int((missing := np.isnan(table)).sum()):
        row, column = np.unravel_index(missing.argmax(), missing.shape)
        body.source.note(
            f"it leaves out {counted(absent, 'pair')} of {table.size:,}, such as {axes[0].ids[row]!r} and "
            f"{axes[1].ids[column]!r}. A pair that is left out is unreachable."
        )
        table[missing] = np.inf
    return Grid(axes[0], axes[1], table)


def _row(numbers: Sequence[int], at: int) -> str:
    return f"row {numbers[at]}"


class _Side:
    """One column of ids. Each spelling is tidied once, however many rows repeat it."""

    def __init__(self, name: str, at: int, body: Body, *, exact: bool) -> None:
        self.name, self.at, self._source, self._exact = name, at, body.source, exact
        self.ids: dict[str, int] = defaultdict(count().__next__)
        self._position_of: dict[Cell, int] = {}

    def positions(self, cells: Sequence[Cell], numbers: Sequence[int]) -> Ints:
        try:
            return np.fromiter(map(self._position_of.__getitem__, cells), np.int64, len(cells))
        except KeyError:
            for cell in dict.fromkeys(cells):
                if cell not in self._position_of:
                    self._position_of[cell] = self.ids[self._id(cell, cells, numbers)]
            return self.positions(cells, numbers)

    def _id(self, cell: Cell, cells: Sequence[Cell], numbers: Sequence[int]) -> str:
        if not (text := text_of(cell)):
            raise self._source.error(
                f"column {self.name!r} is empty in row {numbers[cells.index(cell)]}. "
                "Fill in the id, or delete the row."
            )
        if not (self._exact and isinstance(cell, str)):
            return text
        return unguarded(cell) if self._source.delimiter else cell


def _with_room(table: Floats, rows: int, columns: int) -> Floats:
    if rows <= table.shape[0] and columns <= table.shape[1]:
        return table
    check_pairs(max(rows, columns), min(rows, columns))
    shape = [
        have if need <= have else need * 3 // 2
        for have, need in zip(table.shape, (rows, columns), strict=True)
    ]
    grown = np.full(shape, np.nan)
    grown[: table.shape[0], : table.shape[1]] = table
    return grown
