"""Set multi-cover on some of the points: every row needs so many of its sites open."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from planner.arrays import Bools, Floats, Ints
from planner.solver.cover_sets import CoverSets, within_runs
from planner.solver.covering.dominance import reduced
from planner.solver.covering.relaxation import ascend
from planner.solver.covering.weighting import weighting_search
from planner.solver.mip.scip import Program
from planner.solver.model import Model
from planner.solver.parameters import FEW_NODES, StoppingCriterion
from planner.solver.state import SearchState

ASCENT = StoppingCriterion(steps=1000, window=60, progress=0.03)
# The work of listing and reducing: once, and for each entry.
BUILD_WORK, ENTRY_WORK = 1_000_000, 60
# The most entries that ``auto`` hands to SCIP, which is so many times slower on them than on other programs.
SMALL_COVER, SCIP_SLOWNESS = 6000, 20
# Far more than the rounding error of a bound.
MARGIN = 1e-6


class SetCover:
    """The rows of the ``critical`` points × ranks, less the required sites, after dominance reductions."""

    def __init__(self, state: SearchState, critical: Bools, limits: Floats) -> None:
        self._state, model = state, state.model
        points, ranks = critical.nonzero()
        runs = within_runs(
            model.distances, points, limits[points, ranks, None], model.allowed, state.checkpoint
        )
        sites = np.flatnonzero(model.allowed)
        groups, least = _least_counts(model, sites)
        matrix = sparse.vstack([groups, *(matrices[0] for _, matrices in runs)], format="csr")
        state.work += BUILD_WORK + ENTRY_WORK * matrix.nnz
        self._required, required = np.flatnonzero(model.required), model.required[sites]
        needs = np.append(least, ranks + 1)
        self._possible = bool((np.diff(matrix.indptr) >= needs).all())
        needs = needs - matrix @ required.astype(np.int64)
        matrix, sites, needs = matrix[needs > 0], sites[~required], needs[needs > 0]
        left = reduced(matrix[:, ~required] if required.any() else matrix, needs)
        self._matrix, self._needs, self._sites = left.matrix, needs[left.rows], sites[left.columns]
        self._stand_ins = np.full(len(model.allowed), -1)
        self._stand_ins[sites] = left.stand_ins
        self.entries = self._matrix.nnz

    def search(self, count: int, start: Ints, work: float) -> Ints | None:
        """A cover by up to ``count`` sites, or None if this much work finds none."""
        slots, columns = count - len(self._required), np.unique(self._stand_ins[start])
        if not self._possible or slots < self._needs.max(initial=0):
            return None
        if not len(self._needs):
            return self._required
        columns = self._state.random.permutation(columns[columns >= 0])
        found = weighting_search(self._state, self._matrix, self._needs, columns, slots, work)
        return None if found is None else np.union1d(self._required, self._sites[found])

    def least_count(self, target: int) -> float:
        """No cover has fewer sites. The ascent ends once it shows that ``target`` are needed."""
        if not (self._possible and len(self._needs)):
            return len(self._required) if self._possible else math.inf
        # A site that a row lacks costs as much as opening one, so the optimum is that of set covering.
        gains = (np.arange(self._needs.max()) < self._needs[:, None, None]).astype(np.float64)
        sets = CoverSets(self._matrix, self._sites, np.arange(len(gains))[:, None], gains)
        first = np.full(sets.rows.shape, 1 / np.diff(sets.by_site.indptr).max())
        aim = target - 1 - len(self._required) + 100 * MARGIN
        dual = ascend(self._state, sets, first, len(self._sites), aim, ASCENT, price=1.0)
        return len(self._required) + max(dual.bound - MARGIN, float(self._needs.max()))

    def decide(self, count: int, *, small: bool) -> tuple[Ints | None, bool]:
        """By SCIP: a cover by up to ``count`` sites if it finds one, and whether none can exist."""
        state, model = self._state, self._state.model
        if self.least_count(count + 1) > count:
            return None, True
        if small and self.entries > SMALL_COVER:
            return None, False
        allowed = model.required.copy()
        allowed[self._sites] = True
        counted = replace(model, opening=np.ones(len(allowed)), allowed=allowed, least=0, most=count)
        inner = SearchState(counted, state.options, state.purpose)
        program = Program(inner)
        for sites, need in zip(
            np.split(self._matrix.indices, self._matrix.indptr[1:-1]), self._needs, strict=True
        ):
            program.row(self._sites[sites].tolist(), [1] * len(sites), int(need))
        try:
            outcome = program.solve({}, FEW_NODES if small else None)
        finally:
            state.work += SCIP_SLOWNESS * inner.work
            state.checkpoint()
        return None if outcome.values is None else program.open_sites(
            outcome.values
        ), outcome.bound == math.inf


def _least_counts(model: Model, sites: Ints) -> tuple[sparse.csr_array, Ints]:
    """A row over these sites for each group that has a least count, and those counts."""
    if (quotas := model.quotas) is None:
        return sparse.csr_array((0, len(sites)), dtype=np.bool_), np.empty(0, np.int64)
    groups = np.flatnonzero(quotas.least)
    return sparse.csr_array(groups[:, None] == quotas.regions[sites]), quotas.least[groups]
