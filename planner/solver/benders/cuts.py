"""Benders cuts. They stand in for the paper's variable per point, site and rank.

For a fixed y the best x is the nearest-first fill of §3, and a point costs Σ_k Δ_k · T_k(y), where

    T_k(y) = max over D of  k·D − Σ_i max(0, D − c_i) · y_i

is the cost of filling k units. Any D gives a valid cut, and the cost at which the fill reaches k a tight one.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from planner.arrays import Floats, Ints
from planner.solver.blocks import blocks
from planner.solver.model import Model
from planner.solver.state import SearchState

FILL_SLACK = 1e-9
COVER_SLACK = 1e-7
USUAL_DEPTH = 200


@dataclass(frozen=True)
class Rows:
    """Rows ``cost of the group + coefficients · y ≥ floors``. Group -1 has no cost: it is a covering row."""

    groups: Ints
    coefficients: sparse.csr_array
    floors: Floats

    def __getitem__(self, kept: Ints) -> "Rows":
        return Rows(self.groups[kept], self.coefficients[kept], self.floors[kept])

    def __add__(self, more: "Rows") -> "Rows":
        return Rows(
            np.concatenate([self.groups, more.groups]),
            sparse.vstack([self.coefficients, more.coefficients], format="csr"),
            np.concatenate([self.floors, more.floors]),
        )

    def shortfalls(self, opened: Floats) -> Floats:
        """What each row asks of its group's cost at this y."""
        return np.asarray(self.floors - self.coefficients @ opened)


def service_cuts(state: SearchState, groups: Ints, opened: Floats, greatest: float) -> tuple[Rows, float]:
    """One cut per group of points, and the service cost at ``opened``.

    The cuts are tight there unless a point would pay over ``greatest``, which would wreck the LP's scaling.
    """
    model = state.model
    shape = int(groups.max()) + 1, len(opened)
    floors, coefficients, service = np.zeros(shape[0]), sparse.csr_array(shape), 0.0
    for rows in blocks(len(groups), min(len(opened), USUAL_DEPTH)):
        state.checkpoint()
        sites, distances, filled = _filled_lists(state, rows, opened)
        costs = distances + model.surcharges[sites]
        last = np.maximum(np.isfinite(costs).sum(axis=1) - 1, 0)
        each = np.arange(len(costs))
        savings = np.zeros(costs.shape)
        for rank, drop in enumerate(model.drops[rows].T, 1):
            edge = costs[each, np.minimum((filled < rank - FILL_SLACK).sum(axis=1), last)]
            edge = np.where((drop > 0) & np.isfinite(edge), edge, 0.0)
            nearer = np.maximum(edge[:, None] - costs, 0)
            service += float((drop * (rank * edge - (nearer * opened[sites]).sum(axis=1))).sum())
            if (wild := drop * edge > greatest).any():
                edge[wild] = greatest / drop[wild]
                nearer = np.maximum(edge[:, None] - costs, 0)
            savings += drop[:, None] * nearer
            floors += np.bincount(groups[rows], rank * drop * edge, shape[0])
        points, places = np.nonzero(savings)
        entries = savings[points, places], (groups[rows][points], sites[points, places])
        coefficients += sparse.csr_array(entries, shape=shape)
        state.work += 20 * costs.size
    return Rows(np.arange(shape[0]), coefficients, floors), service


def covering_rows(model: Model, groups: Ints, opened: Floats) -> Rows:
    """Σ y ≥ r over the sites within the reach of rank r: each group's most broken row, if it has one."""
    lacking = np.zeros(model.weights.shape)
    if model.restricted:
        support = np.flatnonzero(opened)
        for rows in blocks(len(lacking), len(support)):
            distances = model.distances.block(rows, support)
            for rank, reach in enumerate(model.reach[rows].T):
                lacking[rows, rank] = rank + 1 - (distances <= reach[:, None]) @ opened[support]
    worst = (lacking * model.wanted).max(axis=1)
    points = np.argsort(-worst, kind="stable")[: int((worst > COVER_SLACK).sum())]
    points = points[np.unique(groups[points], return_index=True)[1]]
    ranks = (lacking * model.wanted)[points].argmax(axis=1)
    within = model.distances.block(points) <= model.reach[points, ranks, None]
    return Rows(np.full(len(points), -1), sparse.csr_array(within, dtype=np.float64), ranks + 1.0)


def _filled_lists(state: SearchState, rows: slice, opened: Floats) -> tuple[Ints, Floats, Floats]:
    """The heads of the lists, long enough for every fill, and the running sum of y along them."""
    depth = 32
    while True:
        sites, distances = state.lists.grid(depth, rows)
        filled = np.where(np.isfinite(distances), opened[sites], 0.0).cumsum(axis=1)
        done = (filled[:, -1] >= state.model.requirements[rows] - FILL_SLACK) | np.isinf(distances[:, -1])
        if depth >= len(opened) or done.all():
            return sites, distances, filled
        depth *= 2
