"""Which points have their primary held within a service level's distance, to make up the level."""

from dataclasses import replace

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.model import Model


def held_nearest(model: Model, distances: Floats) -> Model:
    """A cutoff on all primaries but those at the greatest ``distances``, as many as the level can spare."""
    level, order = model.level, np.argsort(-distances, kind="stable")
    assert level is not None
    held = np.zeros(len(order), np.bool_)
    held[order] = (level.demands[order].cumsum() > level.spare) & (level.demands[order] > 0)
    return _held_within(model, held, level.within)


def _held_within(model: Model, points: Bools, within: float) -> Model:
    """In place of the service level, a cutoff on these points' primaries."""
    limits = model.limits.copy()
    limits[points, 0] = np.minimum(limits[points, 0], within)
    return replace(model, limits=limits, level=None)


def with_nearer_primaries(model: Model, sites: Ints, assignments: Ints) -> Ints:
    """Under handling costs, some points take a nearer site than the cheapest: a knapsack, filled greedily."""
    if (level := model.level) is None or not model.handled:
        return assignments
    primaries = model.travelled(assignments[:, :1])[:, 0]
    if (excess := level.excess(primaries)) <= 0:
        return assignments
    points = np.flatnonzero((primaries > level.within) & (level.demands > 0))
    far = _held_within(model.of_points(points), np.ones(len(points), np.bool_), level.within)
    nearer = far.assign(sites)
    before, after = (
        (far.weights * (far.travelled(each) + far.surcharges[each])).sum(axis=1)
        for each in (assignments[points], nearer)
    )
    able, demands = np.flatnonzero(((nearer >= 0) == far.wanted).all(axis=1)), level.demands[points]
    able = able[np.argsort((after - before)[able] / demands[able], kind="stable")]
    taken = able[: np.searchsorted(demands[able].cumsum(), excess)]
    # The last is the cheapest that makes up the rest.
    rest = able[len(taken) :]
    if len(enough := rest[demands[rest] >= excess - demands[taken].sum()]):
        taken = np.append(taken, enough[(after - before)[enough].argmin()])
    moved = assignments.copy()
    moved[points[taken]] = nearer[taken]
    return moved
