"""Distances held as a whole table."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.blocks import blocks, in_threads
from planner.solver.distances.base import ALL, Checkpoint, Distances, Neighbours, site_type

# The pairs looked at between two checkpoints. A smaller table is not worth a wait for the compiler.
SCANNED_PAIRS = 1_000_000


class DenseDistances(Distances):
    def __init__(self, table: Floats) -> None:
        self._table = np.ascontiguousarray(table).view()
        # Kernels are compiled for a read-only table.
        self._table.flags.writeable = False
        self.shape = table.shape[0], table.shape[1]

    def pairs(self, points: Ints, sites: Ints) -> Floats:
        return self._table[points, sites]

    def block(self, points: slice | Ints = ALL, sites: Ints | None = None) -> Floats:
        return self._table[points] if sites is None else self._table[points].take(sites, axis=1)

    def to_site(self, site: int) -> Floats:
        return self._table[:, site]

    def of_points(self, points: Ints) -> Distances:
        return DenseDistances(self._table[points])

    def within(self, points: Ints, radius: Floats, surcharges: Floats, checkpoint: Checkpoint) -> Neighbours:
        if self.size <= SCANNED_PAIRS or not len(points):
            return super().within(points, radius, surcharges, checkpoint)
        from planner.solver.distances.list_loops import scan_rows

        points, surcharges = np.array(points, np.int64), np.array(surcharges)
        radius, counts = np.minimum(radius, np.finfo(float).max), np.zeros(len(points), np.int64)

        def scan(rows: slice) -> tuple[Ints, Floats]:
            checkpoint()
            room = (rows.stop - rows.start) * self.shape[1]
            sites, distances = np.empty(room, site_type(self.shape[1])), np.empty(room)
            used = scan_rows(
                self._table, points[rows], radius[rows], surcharges, counts[rows], sites, distances
            )
            return sites[:used].copy(), distances[:used].copy()

        sites, distances = zip(
            *in_threads(scan, blocks(len(points), self.shape[1], SCANNED_PAIRS)), strict=True
        )
        return Neighbours(np.append(0, counts.cumsum()), np.concatenate(sites), np.concatenate(distances))
