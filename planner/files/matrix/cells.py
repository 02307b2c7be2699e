"""What long and wide distance tables share: their two sides, and rows that are read in pieces."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from planner.arrays import Floats
from planner.files.escaping import unguarded
from planner.files.matrix.layout import Layout
from planner.files.read_options import ReadOptions
from planner.files.tabular.header import TOTAL, check_width, is_units
from planner.files.tabular.names import key_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Row, Rows, Source, filled, is_blank, is_footnote, text_of
from planner.study.layers import Cell

TOP_ROWS = 500
_PIECE_CELLS = 30_000
_RULE = re.compile(r"-{3,}[-+]*|\(\d+ rows?\)")  # what psql prints round a table


@dataclass(frozen=True)
class Axis:
    ids: list[str]
    title: str
    where: str
    """For messages: "column 'from'", "the header"."""
    choice: str
    """What ``--matrix-site-column`` would call it."""
    given: str | None = None
    """``demand`` or ``site``, where the user said which."""
    is_numbered: bool = False
    """Whether the file has no ids for it, so that these are only its positions."""


def numbered(count: int, part: str, given: str | None, first: int = 0) -> Axis:
    """The rows or the columns of a grid that has no ids for them."""
    return Axis(list(map(str, range(first, first + count))), "", f"the {part}", part, given, True)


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
    known: dict[str, list[str]]
    """The study's ids of ``demand`` and ``site``; empty where it has none yet."""
    options: ReadOptions
    source: Source
    layout: Layout
    prefers_names: bool
    """Whether joined names come before a program's row numbers, where the study has no ids to go by."""

    @cached_property
    def known_ids(self) -> set[str]:
        return {*self.known["demand"], *self.known["site"]}

    def id_of(self, cell: Cell) -> str:
        """Tidied, unless the study has the id just as it is written."""
        if isinstance(cell, str):
            written = unguarded(cell) if self.source.delimiter else cell
            if written in self.known_ids:
                return written
        return text_of(cell)

    def is_total(self, label: Cell) -> bool:
        return bool(TOTAL.fullmatch(key_of(text_of(label)))) and self.id_of(label) not in self.known_ids

    def sample(self, column: int) -> list[Cell]:
        return filled([cells[column] for _, cells in self.top if column < len(cells)])

    def pieces(self, width: int) -> Iterator[tuple[list[int], list[Cell]]]:
        """Row numbers, and the cells of those rows end to end, ``width`` to a row.

        A list kept for each row would have the garbage collector take most of the time.
        """
        numbers: list[int] = []
        cells: list[Cell] = []
        for number, row in chain(self.top, self.rest):
            if len(row) == width > 1 and row[0] and row[1]:
                cells += row
            elif self.has_data((number, row)):
                cells += self._evened((number, row), width)
            else:
                continue
            numbers.append(number)
            if len(cells) >= _PIECE_CELLS:
                yield numbers, cells
                numbers, cells = [], []
        if numbers:
            yield numbers, cells

    def has_data(self, row: Row) -> bool:
        if is_footnote(row[1]):
            self.source.remark(f"row {row[0]} was left out as a footnote.")
            return False
        said = filled(row[1])
        if len(said) == 1 and _RULE.fullmatch(text_of(said[0])):
            return False
        has_gap = len(said) == 2 < len(row[1]) or (len(row[1]) > 2 and not filled(row[1][:2])[1:])
        is_total = has_gap and len(said) > 1 and self.is_total(said[0]) and all(map(is_number, said[1:]))
        if is_total or (said and is_blank(row[1][0]) and is_units(said)):
            self.source.remark(f"row {row[0]} was left out: it holds units or a total.")
            return False
        return bool(said)

    def _evened(self, row: Row, width: int) -> list[Cell]:
        check_width(row, width, self.source)
        if len(row[1]) < width:
            self.source.note("some rows end early. The distances that they leave out are unreachable.")
        return [*row[1][:width], *[""] * (width - len(row[1]))]
