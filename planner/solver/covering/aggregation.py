"""A bound on maximal covering where the cover sets of all points are too large to hold.

Points with the same nearest sites form a cell, and share its multipliers in proportion to their worth. A site
then earns from a cell by the share of it that it covers. Any multipliers give a true bound, and these lose
little, as the cells are small where the cover sets are large.
"""

import numpy as np
from scipy import sparse

from planner.arrays import Floats, Ints
from planner.solver.cover_sets import FIRST_RUN, CoverSets, within_runs
from planner.solver.covering.relaxation import ROOT_ASCENT, Dual, ascend, buy
from planner.solver.state import SearchState

# Cells are told apart by up to so many nearest sites.
NEAREST_SITES = 3


class Cells:
    def __init__(
        self, state: SearchState, points: Ints, levels: tuple[Floats, Floats], entries: float
    ) -> None:
        """Reads every pair within the limits once, and keeps about so many ``entries``."""
        self._state, model, (radii, self._gains) = state, state.model, levels
        cells, worth = _cells(state, points, radii, entries), self._gains.sum(axis=(1, 2))
        order = np.argsort(cells, kind="stable")
        self._cells, self._shares = np.empty_like(cells), np.empty(len(points))
        parts: list[list[sparse.csr_array]] = []
        count = 0
        for run, matrices in within_runs(
            model.distances, points[order], radii[order], model.allowed, state.checkpoint
        ):
            # A cell that lies across two runs becomes two.
            members, own = order[run], np.unique(cells[order[run]], return_inverse=True)[1]
            shares = worth[members] / np.bincount(own, worth[members])[own]
            self._cells[members], self._shares[members] = count + own, shares
            count += own[-1] + 1
            summing = sparse.csr_array((shares, (own, np.arange(len(own)))))
            parts.append([summing @ matrix for matrix in matrices])
        matrix = sparse.vstack([part for level in zip(*parts, strict=True) for part in level], format="csr")
        gains = np.zeros((count, *self._gains.shape[1:]))
        np.add.at(gains, self._cells, self._gains)
        rows = np.ascontiguousarray(np.arange(matrix.shape[0]).reshape(-1, count).T)
        self._sets = CoverSets(matrix, np.flatnonzero(model.allowed), rows, gains)
        self._multipliers = gains.max(axis=2) / 2
        self.sizes: Floats = self._sets.by_site @ np.tile(np.bincount(self._cells), rows.shape[1])
        """About how many entries each allowed site has in the cover sets of all points."""

    def ascend(self) -> Dual:
        """Raises the state's bound. The dual's columns are the allowed sites."""
        state, sets = self._state, self._sets
        # A reward above all earnings keeps the required sites open, and is then taken back.
        reward = state.model.required[sets.sites] * sets.gains.sum() * sets.rows.shape[1]
        target = min(state.value, sets.gains.sum()) - reward.sum()
        dual = ascend(state, sets, self._multipliers, state.model.most, target, ROOT_ASCENT, -reward)
        self._multipliers = dual.multipliers
        # Each point chooses its own counts, which may cost less than those of its cell.
        shared = dual.multipliers[self._cells] * self._shares[:, None]
        by_points = buy(self._gains, shared, np.empty(shared.shape))
        by_cells = buy(sets.gains, dual.multipliers, np.empty(sets.rows.shape))
        rounding = 1e-10 * (by_cells + reward.sum())
        state.prove(state.model.sharpened(dual.bound + reward.sum() + by_points - by_cells - rounding))
        return dual


def _cells(state: SearchState, points: Ints, radii: Floats, entries: float) -> Ints:
    model, sample = state.model, state.random.integers(len(points), size=FIRST_RUN)
    matrices = next(
        within_runs(model.distances, points[sample], radii[sample], model.allowed, state.checkpoint)
    )[1]
    most = int(entries / (1 + sum(matrix.nnz for matrix in matrices) / len(sample))) + 1
    centres = state.random.permutation(np.flatnonzero(model.allowed))[:most]
    nearest = model.distances.cheapest(NEAREST_SITES, centres, np.zeros(len(model.opening)))[0][points]
    cells = np.zeros(len(points), np.int64)
    for place, sites in enumerate(nearest.T):
        finer = np.unique(cells * (len(model.opening) + 1) + sites, return_inverse=True)[1]
        if place and finer.max() >= most:
            break
        cells = finer
    return cells
