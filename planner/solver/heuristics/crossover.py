"""Partition crossover (Whitley, Hains and Howe): the better of two plans, place by place.

The sites in which two plans differ fall into groups that share no point. Each group can be taken from either
plan, whatever is done with the others, so one pass finds the best of all those mixtures.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from planner.arrays import Bools, Floats, Ints
from planner.solver.model import Model

# The most by which the count of sites may stray while the groups are being chosen.
WIDEST_COUNT = 60

Assigned = tuple[Ints, Ints]
"""Sites and their assignments."""


def crossed(model: Model, best: Assigned, other: Assigned, level_price: float = 0.0) -> Ints | None:
    """The sites of the cheapest mixture that keeps the count, if that is not one of the two.

    A service level is not kept, but each unit of demand outside it costs the ``level_price``.
    """
    count = len(model.opening)
    added = np.bincount(other[0], minlength=count) - np.bincount(best[0], minlength=count)
    points = np.flatnonzero((best[1] != other[1]).any(axis=1))
    used = np.hstack([best[1][points], other[1][points]])
    differs = (added[used] != 0) & (used >= 0)
    firsts = used[np.arange(len(points)), differs.argmax(axis=1)]
    rows, columns = np.nonzero(differs)
    links = sparse.csr_array((np.ones(len(rows)), (firsts[rows], used[rows, columns])), shape=(count, count))
    groups = connected_components(links, directed=False)[1]
    service = _service(model, points, other[1][points]) - _service(model, points, best[1][points])
    if (level := model.level) is not None:
        was_far, is_far = (
            model.distances.pairs(points, each[1][points, 0]) > level.within for each in (best, other)
        )
        service += level_price * level.demands[points] * (is_far.astype(np.int64) - was_far)
    changes = np.bincount(groups, added * model.opening).astype(np.float64)
    changes += np.bincount(groups[firsts], service * differs.any(axis=1), len(changes))
    spare = model.least - len(best[0]), model.most - len(best[0])
    moved = _cheapest(changes, np.bincount(groups, added).astype(np.int64), *spare)[groups] & (added != 0)
    if not 0 < moved.sum() < np.count_nonzero(added):
        return None
    return np.setxor1d(best[0], np.flatnonzero(moved))


def _service(model: Model, points: Ints, assignments: Ints) -> Floats:
    sites = np.maximum(assignments, 0)
    costs = model.distances.pairs(points[:, None], sites) + model.surcharges[sites]
    # A point that lacks a site makes its group dearer than any plan.
    paid = model.weights[points] * np.where(assignments >= 0, costs, 0.0)
    return np.asarray((paid + model.ceiling * (model.wanted[points] & (assignments < 0))).sum(axis=1))


def _cheapest(changes: Floats, counts: Ints, least: int, most: int) -> Bools:
    """The groups with the least summed change whose ``counts`` sum to ``least`` … ``most``."""
    taken = changes < 0
    if least <= counts[taken].sum() <= most:
        return taken
    # Dynamic programming over the count. The groups are in no order, so the sum strays little.
    groups, sums = np.flatnonzero(counts), np.arange(-WIDEST_COUNT, WIDEST_COUNT + 1)
    totals, choices = np.where(sums == 0, 0.0, np.inf), []
    for group in groups:
        with_it = np.where(
            np.abs(sums - counts[group]) <= WIDEST_COUNT, np.roll(totals, counts[group]), np.inf
        )
        choices.append(with_it + changes[group] < totals)
        totals = np.minimum(totals, with_it + changes[group])
    place = int(np.where((least <= sums) & (sums <= most), totals, np.inf).argmin())
    for group, choice in zip(groups[::-1], choices[::-1], strict=True):
        taken[group] = choice[place]
        place -= counts[group] * choice[place]
    return taken
