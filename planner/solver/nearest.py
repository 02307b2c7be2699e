"""Each point's sites in order of cost, sorted once per table."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from planner.arrays import Floats, Ints

BLOCK_PAIRS = 500_000
# Work is always cut into this many parts, so that sums come out the same on every machine.
THREADS = 2

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")


def blocks(rows: int, columns: int) -> list[slice]:
    """Runs of rows small enough that a temporary copy costs no memory to speak of."""
    step = max(1, BLOCK_PAIRS // max(1, columns))
    return [slice(first, min(rows, first + step)) for first in range(0, rows, step)]


def in_threads(work: Callable[[Part], Outcome], parts: Iterable[Part]) -> list[Outcome]:
    parts = list(parts)
    if len(parts) < 2:
        return [work(part) for part in parts]
    with ThreadPoolExecutor(THREADS, "solver") as pool:
        return list(pool.map(work, parts))


class NearestSites:
    """A distance table and its sorted lists, shared by the problems derived from one another."""

    def __init__(self, distances: Floats) -> None:
        self.distances = distances
        self._sorted: tuple[Floats, Ints] | None = None

    def order(self, surcharges: Floats, checkpoint: Callable[[], None]) -> Ints:
        """Points × sites: positions by rising distance + surcharge, in a quarter of the table's memory."""
        known = self._sorted
        if known is not None and np.array_equal(known[0], surcharges):
            return known[1]
        points, sites = self.distances.shape
        order = np.empty((points, sites), dtype=np.uint16 if sites <= 2**16 else np.uint32)

        def sort(rows: slice) -> None:
            checkpoint()
            order[rows] = np.argsort(self.distances[rows] + surcharges, axis=1)

        in_threads(sort, blocks(points, sites))
        self._sorted = surcharges, order
        return order
