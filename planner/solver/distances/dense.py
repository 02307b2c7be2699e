"""Each point's sites in order of cost, sorted once per table."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from planner.arrays import Bools, Floats, Ints

BLOCK_PAIRS = 200_000
HEAD_PAIRS = 4_000_000
DISORDER = 1 + 1e-9
# Left in, it would sort a cost of -0.0 last.
SIGN_BIT = np.uint64(2**63)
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
    half = len(parts) // THREADS
    with ThreadPoolExecutor(1, "solver") as pool:
        later = pool.submit(lambda: [work(part) for part in parts[half:]])
        return [work(part) for part in parts[:half]] + later.result()


@dataclass(frozen=True)
class SiteLists:
    """For each point, sites by rising cost. Costs within ``DISORDER`` of each other may be swapped."""

    order: Ints
    heads: Floats
    """The distances to the first sites of each list, side by side in memory. Later ones are in the table."""

    @classmethod
    def built(
        cls, distances: Floats, length: int, order_of: Callable[[slice], Ints], checkpoint: Callable[[], None]
    ) -> "SiteLists":
        points, sites = distances.shape
        depth = min(length, max(sites // 8, HEAD_PAIRS // points))
        lists = cls(
            np.empty((points, length), np.uint16 if sites <= 2**16 else np.uint32), np.empty((points, depth))
        )

        def fill(rows: slice) -> None:
            checkpoint()
            lists.order[rows] = order = order_of(rows)
            lists.heads[rows] = distances[rows].take(
                order[:, :depth] + sites * np.arange(len(order))[:, None]
            )

        in_threads(fill, blocks(points, sites))
        return lists

    def only(self, kept: Bools, distances: Floats, checkpoint: Callable[[], None]) -> "SiteLists":
        """The lists without the other sites."""
        length = int(kept.sum())

        def shorten(rows: slice) -> Ints:
            order = self.order[rows].ravel()
            return order.compress(kept.take(order)).reshape(-1, length)

        return SiteLists.built(distances, length, shorten, checkpoint)


class DenseDistances:
    """A distance table and its sorted lists, shared by the problems derived from one another."""

    def __init__(self, distances: Floats) -> None:
        self.distances = distances
        self._sorted: tuple[Floats, SiteLists] | None = None

    @cached_property
    def complete(self) -> bool:
        """Whether every site can serve every point."""
        return bool(np.isfinite(self._greatest))

    @cached_property
    def farthest(self) -> float:
        """The greatest finite distance."""
        if self.complete:
            return self._greatest
        return max(float(block.max(where=np.isfinite(block), initial=0)) for block in self._blocks())

    @cached_property
    def whole(self) -> bool:
        """Whether all distances are whole numbers."""
        return all(np.array_equal(block, np.floor(block)) for block in self._blocks())

    @cached_property
    def _greatest(self) -> float:
        return float(self.distances.max())

    def around(self, distance: float) -> tuple[float, float]:
        """The greatest distance in the table up to this one, and the least above it."""
        below = max(block.max(where=block <= distance, initial=0) for block in self._blocks())
        above = min(block.min(where=block > distance, initial=np.inf) for block in self._blocks())
        return float(below), float(above)

    def _blocks(self) -> list[Floats]:
        return [self.distances[rows] for rows in blocks(*self.distances.shape)]

    def lists(self, surcharges: Floats, checkpoint: Callable[[], None]) -> SiteLists:
        """Sorted by distance + surcharge. Two solves at once may both sort, and get the same lists."""
        known = self._sorted
        if known is not None and np.array_equal(known[0], surcharges):
            return known[1]
        sites = self.distances.shape[1]
        low_bits = np.uint64(2 ** (sites - 1).bit_length() - 1)

        def sort(rows: slice) -> Ints:
            # A float's bits sort as it does. With the position in the lowest of them a plain sort will do,
            # which is several times faster than argsort and breaks ties alike on every machine.
            keys = (self.distances[rows] + surcharges).view(np.uint64)
            keys &= ~(low_bits | SIGN_BIT)
            keys |= np.arange(sites, dtype=np.uint64)
            keys.sort(axis=1)
            keys &= low_bits
            return keys.view(np.int64)

        lists = SiteLists.built(self.distances, sites, sort, checkpoint)
        self._sorted = surcharges, lists
        return lists
