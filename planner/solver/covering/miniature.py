"""A search that reaches every compiled loop of the covering goals."""

import numpy as np

from planner.solver.cover_sets import cover_sets, levels_of
from planner.solver.covering.annealing import annealed
from planner.solver.covering.set_cover import SetCover
from planner.solver.state import SearchState


def cover_a_miniature(state: SearchState) -> None:
    model = state.model
    none, (points, levels) = np.empty(0, np.int64), levels_of(model.limits, model.loads)
    cover = SetCover(state, model.wanted, model.limits)
    cover.search(model.most, none, 1)
    cover.least_count(model.most)
    sets = cover_sets(model.distances, points, levels, model.allowed, state.checkpoint)
    assert sets is not None
    annealed(state, sets, none, 2, 1.0, 1)
