"""The expected cost of a point that tries its sites in turn, and the sites that make it least.

    Σ_r c_r · (1 − q_r) · q_1 ⋯ q_(r−1)  +  loss · q_1 ⋯ q_R

Chosen sites are best tried cheapest first, but the best R need not be the cheapest R (Cui, Ouyang and Shen,
2010). Arrays here have a row for each point, and its sites by rising cost.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints


class Options(NamedTuple):
    """Points × sites, by rising cost."""

    costs: Floats
    chances: Floats
    zones: Ints
    first_ranks: Ints
    """The first rank whose cutoff the site is within."""


def expected_costs(costs: Floats, chances: Floats, served: Bools, loss: float) -> Floats:
    """Per row, for a unit of demand. The columns are ranks, and count where ``served``."""
    tail = np.full(len(costs), loss)
    for rank in reversed(range(costs.shape[1])):
        tried = (1 - chances[:, rank]) * costs[:, rank] + chances[:, rank] * tail
        tail = np.where(served[:, rank], tried, tail)
    return tail


def best_sequences(options: Options, ranks: Ints, loss: float, to_beat: Floats) -> tuple[Ints, Ints]:
    """The points that can do better than ``to_beat``, and their best columns by rank, one to a zone.

    It is a branch and bound on all points at once. Where a sequence takes two sites of a zone, one branch
    bars the first of them, and the other bars the rest of the zone.
    """
    least, best = to_beat * (1 - 1e-12), np.full((len(ranks), int(ranks.max(initial=1))), -1)
    points, usable = np.arange(len(ranks)), _undominated(options, loss)
    while points.size:
        part = Options._make(array[points] for array in options)
        values, picks = _ignoring_zones(part, usable, ranks[points], best.shape[1], loss)
        zones = np.take_along_axis(part.zones, picks, axis=1)
        twice = np.triu((zones[:, :, None] == zones[:, None, :]) & (picks >= 0)[:, None, :], 1).any(axis=2)
        valid = np.flatnonzero(~twice.any(axis=1) & (values < least[points]))
        np.minimum.at(least, points[valid], values[valid])
        valid = valid[values[valid] == least[points[valid]]]
        best[points[valid]] = picks[valid]
        rows = np.flatnonzero(twice.any(axis=1) & (values < least[points]))
        first = picks[rows, twice[rows].argmax(axis=1)]
        is_first = np.arange(usable.shape[1]) == first[:, None]
        elsewhere = part.zones[rows] != part.zones[rows, first, None]
        usable = np.concatenate([usable[rows] & ~is_first, usable[rows] & (is_first | elsewhere)])
        points = np.tile(points[rows], 2)
    better = np.flatnonzero(best[:, 0] >= 0)
    return better, best[better]


def _undominated(options: Options, loss: float) -> Bools:
    """A site is needless if a cheaper one of its zone fails no more often, and serving beats the loss."""
    usable, rows = np.isfinite(options.costs), np.arange(len(options.costs))
    safest = np.full((len(rows), int(options.zones.max(initial=0)) + 1), np.inf)
    for column, (costs, chances, zones, _) in enumerate(zip(*(array.T for array in options), strict=True)):
        usable[:, column] &= (chances < safest[rows, zones]) | (costs > loss)
        safest[rows, zones] = np.minimum(safest[rows, zones], np.where(usable[:, column], chances, np.inf))
    return usable


def _ignoring_zones(
    options: Options, usable: Bools, ranks: Ints, most: int, loss: float
) -> tuple[Floats, Ints]:
    """Dynamic programming from the last rank: the best tail that starts at each column or later."""
    columns = np.arange(usable.shape[1])
    costs, chances = np.where(usable, options.costs, 0.0), options.chances
    tails, starts = np.full((len(ranks), len(columns) + 1), loss), []
    for rank in reversed(range(most)):
        able = usable & (options.first_ranks <= rank) & np.isfinite(tails[:, 1:])
        here = np.where(able, (1 - chances) * costs + chances * np.where(able, tails[:, 1:], 0.0), np.inf)
        starts.append(here)
        tails[:, :-1], tails[:, -1] = np.minimum.accumulate(here[:, ::-1], axis=1)[:, ::-1], np.inf
        tails[ranks <= rank] = loss
    picks, last = np.empty((len(ranks), most), np.int64), np.full(len(ranks), -1)
    for rank, here in enumerate(reversed(starts)):
        last = np.where(columns > last[:, None], here, np.inf).argmin(axis=1)
        picks[:, rank] = np.where(rank < ranks, last, -1)
    return tails[:, 0], picks
