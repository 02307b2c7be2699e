"""Cover sets: the sites within a limit of each point, as sparse rows. Equal sets are merged."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from planner.arrays import Bools, Floats, Ints
from planner.solver.distances.base import Checkpoint, Distances

# Points are listed in runs of about so many entries. The first run, of so many points, gives their length.
RUN_ENTRIES, FIRST_RUN = 4_000_000, 1000

Keys = NDArray[np.uint64]


@dataclass(frozen=True, eq=False)
class CoverSets:
    """Groups of points, each with a set of sites at every *level*: its limits, from the narrowest up."""

    matrix: sparse.csr_array
    """Distinct sets × columns, true or false. For a bound alone it may hold shares."""
    sites: Ints
    """The site of each column, rising."""
    rows: Ints
    """Groups × levels: the set's row."""
    gains: Floats
    """Groups × levels × ranks: what is missed unless the set has more than ``rank`` open sites."""
    lost: float = 0.0
    """What is missed whichever of the columns open."""

    @cached_property
    def by_site(self) -> sparse.csr_array:
        return self.matrix.T.tocsr()

    @cached_property
    def worth(self) -> Floats:
        """Of each group."""
        return np.asarray(self.gains.sum(axis=(1, 2)))

    def members(self, row: int) -> list[int]:
        """The sites of one set."""
        start, end = self.matrix.indptr[row : row + 2]
        return [*self.sites[self.matrix.indices[start:end]].tolist()]

    def row_gains(self) -> Floats:
        """Rows × ranks."""
        by_rank = self.gains.reshape(self.rows.size, -1).T
        return np.column_stack(
            [np.bincount(self.rows.ravel(), each, self.matrix.shape[0]) for each in by_rank]
        )

    def counts(self, columns: Ints) -> Ints:
        """Groups × levels: how many of these columns each set holds."""
        return np.bincount(self.by_site[columns].indices, minlength=self.matrix.shape[0])[self.rows]

    def missed(self, columns: Ints) -> float:
        short = self.counts(columns)[:, :, None] <= np.arange(self.gains.shape[2])
        return self.lost + float((self.gains * short).sum())

    def narrowed(self, opened: Ints, free: Ints) -> tuple["CoverSets", Ints]:
        """What is left to decide with some columns open, and only the ``free`` ones to choose from.

        Also gives each group's new number, or -1 where nothing is left to gain.
        """
        ranks, gains = np.arange(self.gains.shape[2]), self.gains
        width = gains.shape[1] * len(ranks)
        if len(opened):
            later = self.counts(opened)[:, :, None] + ranks
            gains = np.take_along_axis(gains, np.minimum(later, ranks[-1]), axis=2) * (later <= ranks[-1])
        matrix = self.matrix if len(free) == len(self.sites) else self.by_site[free].T.tocsr()
        beyond = np.diff(matrix.indptr)[self.rows][:, :, None] <= ranks
        lost, gains = self.lost + float((gains * beyond).sum()), gains * ~beyond
        live = np.flatnonzero(gains.any(axis=(1, 2)))
        keys = _keys(matrix)[self.rows[live]]
        _, firsts, merged = np.unique(keys @ _random_keys(keys.shape[1]), True, True)
        _, samples, rows = np.unique(keys[firsts].ravel(), True, True)
        summed = [np.bincount(merged, each, len(firsts)) for each in gains[live].reshape(len(live), width).T]
        groups = np.full(len(gains), -1)
        groups[live] = merged
        left = CoverSets(
            matrix[self.rows[live[firsts]].ravel()[samples]],
            self.sites[free],
            rows.reshape(len(firsts), keys.shape[1]),
            np.column_stack(summed).astype(np.float64).reshape(len(firsts), *gains.shape[1:]),
            lost,
        )
        return left, groups


def levels_of(limits: Floats, gains: Floats) -> tuple[Ints, tuple[Floats, Floats]]:
    """From points × ranks: the points with a gain, their limits by level, and gains by level and rank."""
    points = np.flatnonzero(gains.any(axis=1))
    limits, gains = limits[points], gains[points]
    # A rank with nothing to gain takes the widest limit of the others, and so adds no level.
    limits = np.where(gains > 0, limits, (limits * (gains > 0)).max(axis=1, keepdims=True))
    radii = np.sort(limits, axis=1)
    radii = radii[:, np.append(np.diff(radii, axis=1).any(axis=0), True)]
    levels = (radii[:, None, :] < limits[:, :, None]).sum(axis=2)
    return points, (radii, (levels[:, None, :] == np.arange(radii.shape[1])[:, None]) * gains[:, None, :])


def within_runs(
    distances: Distances, points: Ints, radii: Floats, among: Bools, checkpoint: Checkpoint
) -> Iterator[tuple[slice, list[sparse.csr_array]]]:
    """For each run of these points, at each level of ``radii``, a matrix of them × the sites ``among``."""
    barred, columns = np.where(among, 0.0, np.inf), (among.cumsum() - 1).astype(np.int32)
    first, entries = 0, 0
    while first < len(points):
        length = min(30 * first, RUN_ENTRIES * first // (entries + 1)) if first else FIRST_RUN
        run = slice(first, first := min(len(points), first + max(1, length)))
        starts, sites, lengths = distances.within(points[run], radii[run, -1], barred, checkpoint)
        entries, matrices = entries + len(sites), []
        for level, radius in enumerate(radii[run].T, 1):
            ends, members = starts, sites
            if level < radii.shape[1]:
                near = np.flatnonzero(lengths <= np.repeat(radius, np.diff(starts)))
                ends, members = np.searchsorted(near, starts), sites[near]
            parts = np.ones(len(members), np.bool_), columns[members], ends.astype(np.int32)
            matrices.append(sparse.csr_array(parts, shape=(len(radius), int(among.sum()))))
        yield run, matrices


def cover_sets(
    distances: Distances,
    points: Ints,
    levels: tuple[Floats, Floats],
    among: Bools,
    checkpoint: Checkpoint,
    most_entries: float = np.inf,
) -> CoverSets | None:
    """A group for each of these points, as yet unmerged. None if the distinct sets have too many entries."""
    radii, gains = levels
    keys, known = np.empty(radii.shape, np.uint64), np.empty(0, np.uint64)
    parts = [sparse.csr_array((0, int(among.sum())), dtype=np.bool_)]
    for run, matrices in within_runs(distances, points, radii, among, checkpoint):
        for level, matrix in enumerate(matrices):
            keys[run, level] = _keys(matrix)
            distinct, firsts = np.unique(keys[run, level], return_index=True)
            new = np.sort(firsts[~np.isin(distinct, known, assume_unique=True)])
            known = np.append(known, keys[run, level][new])
            parts.append(matrix[new])
        if sum(part.nnz for part in parts) > most_entries:
            return None
    order, matrix = np.argsort(known), sparse.vstack(parts, format="csr")
    return CoverSets(matrix, np.flatnonzero(among), order[np.searchsorted(known[order], keys)], gains)


def _keys(matrix: sparse.csr_array) -> Keys:
    """A sum of random 64-bit numbers for each set (Zobrist hashing). Unequal sets agree once in 2⁶⁴."""
    return np.asarray(matrix @ _random_keys(matrix.shape[1]))


def _random_keys(count: int) -> Keys:
    return np.random.default_rng(count).integers(2**64, size=count, dtype=np.uint64)
