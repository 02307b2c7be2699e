"""What long and wide distance tables share: their rows in pieces, and their cells as distances."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from planner.arrays import Floats
from planner.files.reading.header import check_width
from planner.files.reading.numbers import NumberReader, common_mark
from planner.files.reading.options import ReadOptions
from planner.files.reading.table import Row, Rows, Source, filled, is_footnote, quoted, text_of
from planner.study.layers import Cell

_UNREACHABLE = ("inf", "+inf", "infinity", "∞", "unreachable")
_PIECE_CELLS = 6000  # small enough to stay in the processor's cache


@dataclass(frozen=True)
class Axis:
    ids: list[str]
    title: str
    where: str
    """For messages: "column 'from'", "the header"."""
    given: str | None = None
    """``demand`` or ``site``, where the user said which."""


@dataclass(frozen=True)
class Grid:
    """Distances before it is known which side is the demand."""

    rows: Axis
    columns: Axis
    values: Floats


@dataclass(frozen=True)
class Body:
    """The rows below the header: the first ones to look at, and the rest to read once."""

    top: list[Row]
    rest: Rows
    options: ReadOptions
    source: Source

    def sample(self, column: int) -> list[Cell]:
        return filled([cells[column] for _, cells in self.top if column < len(cells)])

    def number_reader(self, columns: Sequence[int]) -> NumberReader:
        mark = common_mark(cell for column in columns[:20] for cell in self.sample(column))
        return NumberReader(self.source, self.options.decimal, mark)

    def pieces(self, width: int) -> Iterator[tuple[Sequence[int], Sequence[Sequence[Cell]]]]:
        """Row numbers and rows, each of this width."""
        rows = chain(self.top, self.rest)
        while piece := list(islice(rows, 1 + _PIECE_CELLS // width)):
            numbers, cells = zip(*piece, strict=True)
            if set(map(len, cells)) != {width} or not all(row[0] and row[1] for row in cells):
                if not (piece := [self._evened(row, width) for row in piece if self._has_data(row)]):
                    continue
                numbers, cells = zip(*piece, strict=True)
            yield numbers, cells

    def distances(self, reader: NumberReader, cells: Sequence[Cell], place: Callable[[int], str]) -> Floats:
        values, others = reader.read(cells, place)
        bad = [at for at in others if text_of(cells[at]).lower() not in _UNREACHABLE]
        if bad := bad or np.flatnonzero(values < 0).tolist():
            raise self.source.error(
                f"{quoted(cells[bad[0]])} in {place(bad[0])} is not a distance. "
                "Write a number that is 0 or more, or leave the cell empty where there is no route."
            )
        return np.where(np.isnan(values), np.inf, values)

    def _has_data(self, row: Row) -> bool:
        if is_footnote(row[1]):
            self.source.note(f"row {row[0]} was left out as a footnote.")
            return False
        return bool(filled(row[1]))

    def _evened(self, row: Row, width: int) -> Row:
        check_width(row, width, self.source)
        return row[0], [*row[1][:width], *[""] * (width - len(row[1]))]
