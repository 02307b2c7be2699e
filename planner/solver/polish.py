"""Ranks that cost the same wherever they go, put in the order that a planner expects.

Under capacities the search leaves a rank with no load, or two with equal loads, at any site that fits.
"""

import numpy as np

from planner.arrays import Ints
from planner.solver.blocks import blocks
from planner.solver.model import Model
from planner.solver.options import GOALS
from planner.solver.problem import Problem


def polished(problem: Problem, model: Model, sites: Ints, assignments: Ints) -> Ints:
    """The same loads and value. A point stays as it is if a rank would leave its cutoff or level."""
    if model.failover or problem.objective == "expected":
        # Every rank counts there, whatever its weight.
        tidy = np.where(problem.demands[:, None] > 0, assignments, model.assign(sites))
    else:
        tidy = _equal_loads_cheapest_first(model, _unloaded_to_cheapest(model, sites, assignments))
    covers = GOALS[problem.objective].covers and problem.cutoffs is not None
    limits = np.asarray(problem.cutoffs) if covers else model.limits
    was_within = model.travelled(assignments) <= limits
    spoilt = (was_within & (model.travelled(tidy) > limits)) | ((tidy < 0) & model.wanted)
    if (level := model.level) is not None:
        before, after = (model.travelled(each)[:, 0] > level.within for each in (assignments, tidy))
        spoilt[:, 0] |= after & ~before & (level.demands > 0)
    return np.where(spoilt.any(axis=1, keepdims=True), assignments, tidy)


def _unloaded_to_cheapest(model: Model, sites: Ints, assignments: Ints) -> Ints:
    unloaded, tidy = model.wanted & (model.loads == 0), assignments.copy()
    points = np.flatnonzero(unloaded.any(axis=1))
    for part in blocks(len(points), len(sites)):
        rows = points[part]
        distances, unused = model.distances.block(rows, sites), np.ones((len(rows), len(sites)), np.bool_)
        for rank in range(tidy.shape[1]):
            usable = unused & (distances <= model.reach[rows, rank, None])
            best = sites[np.where(usable, distances + model.surcharges[sites], np.inf).argmin(axis=1)]
            best[~usable.any(axis=1)] = -1
            tidy[rows, rank] = np.where(unloaded[rows, rank], best, tidy[rows, rank])
            unused &= model.zone_of[sites] != model.zone_of[tidy[rows, rank, None]]
    return tidy


def _equal_loads_cheapest_first(model: Model, assignments: Ints) -> Ints:
    costs = np.where(assignments >= 0, model.travelled(assignments) + model.surcharges[assignments], np.inf)
    return np.take_along_axis(assignments, np.lexsort((costs, -model.loads)), axis=1)
