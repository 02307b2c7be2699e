"""Distances held as a whole table. Its lists are complete, and sorted once."""

from collections.abc import Callable

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.blocks import blocks, in_threads
from planner.solver.distances.base import ALL, Checkpoint, Distances, SiteLists

HEAD_PAIRS = 4_000_000
# Left in, it would sort a cost of -0.0 last.
SIGN_BIT = np.uint64(2**63)


class DenseDistances(Distances):
    """Shared by the problems derived from one another, so that they sort once."""

    def __init__(self, table: Floats) -> None:
        self._table = table.view()
        # Kernels are compiled for a read-only table.
        self._table.flags.writeable = False
        self.shape = table.shape[0], table.shape[1]
        self._sorted: tuple[Floats, SiteLists] | None = None

    def pairs(self, points: Ints, sites: Ints) -> Floats:
        return self._table[points, sites]

    def block(self, points: slice | Ints = ALL, sites: Ints | None = None) -> Floats:
        return self._table[points] if sites is None else self._table[points].take(sites, axis=1)

    def to_site(self, site: int) -> Floats:
        return self._table[:, site]

    def of_points(self, points: Ints) -> Distances:
        return DenseDistances(self._table[points])

    def lists(self, surcharges: Floats, radius: Floats | float, checkpoint: Checkpoint) -> SiteLists:
        # Two solves at once may both sort, and get the same lists.
        known = self._sorted
        if known is not None and np.array_equal(known[0], surcharges):
            return known[1]
        sites = self.shape[1]
        low_bits = np.uint64(2 ** (sites - 1).bit_length() - 1)

        def sort(rows: slice) -> Ints:
            # A float's bits sort as it does. With the position in the lowest of them a plain sort will do,
            # which is several times faster than argsort and breaks ties alike on every machine.
            keys = (self._table[rows] + surcharges).view(np.uint64)
            keys &= ~(low_bits | SIGN_BIT)
            keys |= np.arange(sites, dtype=np.uint64)
            keys.sort(axis=1)
            keys &= low_bits
            return keys.view(np.int64)

        lists = self._lists_of(sites, sort, checkpoint)
        self._sorted = surcharges, lists
        return lists

    def narrowed(self, lists: SiteLists, kept: Bools, checkpoint: Checkpoint) -> SiteLists:
        length, grid = int(kept.sum()), lists.grid()

        def shorten(rows: slice) -> Ints:
            order = grid[rows].ravel()
            return order.compress(kept.take(order)).reshape(-1, length)

        return self._lists_of(length, shorten, checkpoint)

    def _lists_of(self, length: int, order_of: Callable[[slice], Ints], checkpoint: Checkpoint) -> SiteLists:
        points, sites = self.shape
        depth = min(length, max(sites // 8, HEAD_PAIRS // points))
        grid = np.empty((points, length), np.uint16 if sites <= 2**16 else np.uint32)
        heads = np.empty((points, depth))

        def fill(rows: slice) -> None:
            checkpoint()
            grid[rows] = order = order_of(rows)
            heads[rows] = self._table[rows].take(order[:, :depth] + sites * np.arange(len(order))[:, None])

        in_threads(fill, blocks(points, sites))
        each, radius = np.arange(points + 1), np.full(points, np.inf)
        return SiteLists(each * length, grid.ravel(), each * depth, heads.ravel(), self._table, radius)
