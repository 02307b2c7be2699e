"""Long columns, handled a piece at a time, which bounds the memory and lets the window's thread run."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from planner.study.layers import Cell

ROWS_AT_A_TIME = 20_000


def pieces(rows: int) -> list[slice]:
    return [slice(first, first + ROWS_AT_A_TIME) for first in range(0, rows, ROWS_AT_A_TIME)]


class Numbers(Sequence[Cell]):
    """An array as cells, with None for what is not finite. A list would take four times the memory."""

    def __init__(self, values: Any) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Any) -> Any:
        values = np.asarray(self.values[rows])
        finite = np.isfinite(values)
        return (values if finite.all() else np.where(finite, values, np.array(None))).tolist()

    def __iter__(self) -> Iterator[Cell]:
        return chain.from_iterable(self[rows] for rows in pieces(len(self)))


def texts_in(cells: Sequence[Cell]) -> Iterator[list[str]]:
    """The distinct texts of each piece of a column of text."""
    for rows in pieces(len(cells)):
        distinct: Iterable[Any] = dict.fromkeys(cells[rows])
        yield list(filter(None, distinct))
