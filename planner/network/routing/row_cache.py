"""Rows of unequal length, computed on demand and kept while there is room."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.arrays import Ints
from planner.network.geometry.polylines import spans

Columns = Sequence[NDArray[Any]]


class RowCache:
    """A row is a run of each of some flat columns. Nothing is evicted, so no reader needs the lock."""

    def __init__(self, rows: int, store: Columns) -> None:
        """``store`` is the empty room for the columns."""
        self._store, self._used = store, 0
        self._starts, self._ends = np.zeros(rows, np.int64), np.full(rows, -1)
        self._lock = threading.Lock()

    def get(self, rows: Ints, compute: Callable[[Ints], tuple[Ints, Columns]]) -> tuple[Ints, Ints, Columns]:
        """The rows' starts and ends, and the columns. ``compute`` gives new rows' offsets and columns."""
        with self._lock:
            starts, ends = self._starts[rows], self._ends[rows]
        if (known := ends >= 0).all():
            return starts, ends, self._store
        missing, which = np.unique(rows[~known], return_inverse=True)
        offsets, columns = compute(missing)
        with self._lock:
            if (used := self._used + int(offsets[-1])) <= len(self._store[0]):
                for kept, column in zip(self._store, columns, strict=True):
                    kept[self._used : used] = column
                self._starts[missing], self._ends[missing] = (
                    self._used + offsets[:-1],
                    self._used + offsets[1:],
                )
                self._used = used
                return self._starts[rows], self._ends[rows], self._store
        if known.any():
            counts = (ends - starts)[known]
            places = spans(starts[known], counts)
            columns = [np.append(new, kept[places]) for new, kept in zip(columns, self._store, strict=True)]
            ends[known] = offsets[-1] + counts.cumsum()
            starts[known] = ends[known] - counts
        starts[~known], ends[~known] = offsets[which], offsets[which + 1]
        return starts, ends, columns
