"""The Lagrangian relaxation of covering, raised by the volume algorithm (Barahona and Anbil, 2000).

Each group buys the sites that it counts on in each of its sets, at that set's multiplier, and the sites that
earn the most open. A group's sets are nested, so it chooses its counts together: a site that is its primary
within the narrow set is also one of those in the wide set. Relaxing each rank alone is several times looser.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.solver.cover_sets import CoverSets
from planner.solver.parameters import StoppingCriterion
from planner.solver.state import SearchState

ROOT_ASCENT = StoppingCriterion(steps=1500, window=100, progress=0.01)
# The step, as a share of Polyak's: at first, its growth after a gain, and its fall after a run of failures.
FIRST_STEP, GROWTH, SHRINKAGE = 0.1, 1.3, 0.66
# That run is one failure at first, and one more for every so many steps.
STEPS_PER_FAILURE = 40
# Steps aim past the target by this share of all gains, as they would otherwise only approach it.
OVERSHOOT = 1e-5
# The weight of the newest subgradient in the direction, and of the newest sites in the fractional answer.
BLEND = 0.05
# The fixed cost of a step, and that of each multiplier, in steps of work.
STEP_WORK, MULTIPLIER_WORK = 20_000, 8
# An ascent ends after this much work, once it has taken so many steps.
MOST_WORK, LEAST_STEPS = 8e8, 120


class Dual(NamedTuple):
    bound: float
    multipliers: Floats
    """Groups × levels."""
    earnings: Floats
    """Per column, less its price."""
    opened: Floats
    """Per column, about how far it is open in the optimum of the linear program."""

    @property
    def preference(self) -> Floats:
        """Per column, its place from the least promising up."""
        return np.argsort(np.lexsort((self.earnings, self.opened.round(2)))).astype(np.float64)


def ascend(
    state: SearchState,
    sets: CoverSets,
    multipliers: Floats,
    slots: int,
    target: float,
    stopping: StoppingCriterion,
    price: Floats | float = 0.0,
) -> Dual:
    """A bound on what up to ``slots`` columns miss, plus ``price`` for each. It stops at the ``target``."""
    by_site, shape = sets.by_site, sets.rows.shape
    # No multiplier need pass what one more site could gain, in its set and the wider ones.
    ceilings = np.ascontiguousarray(sets.gains.max(axis=2)[:, ::-1].cumsum(axis=1)[:, ::-1])
    shares = np.empty(0) if by_site.dtype == np.bool_ else by_site.data
    columns = by_site.indptr.astype(np.uint32), by_site.indices.astype(np.uint32), shares
    rows, count = sets.rows.astype(np.int64), sets.matrix.shape[0]
    direction, bought = np.zeros(shape), np.zeros(shape)
    best = Dual(-np.inf, np.minimum(multipliers, ceilings), np.empty(0), np.zeros(len(sets.sites)))
    overshoot = OVERSHOOT * float(sets.gains.sum())
    trial, share, failures, history = best.multipliers, FIRST_STEP, 0, []
    work = STEP_WORK + MULTIPLIER_WORK * sets.gains.size + by_site.nnz // 2
    for step in range(min(stopping.steps, max(LEAST_STEPS, int(MOST_WORK / work)))):
        state.checkpoint()
        state.work += work
        earnings = _earnings(*columns, rows, trial, count) - price
        chosen = most_earning(earnings, slots)
        bound = sets.lost + buy(sets.gains, trial, bought) - float(earnings[chosen].sum())
        blend = max(BLEND, 1 / (step + 1))
        best.opened[:] *= 1 - blend
        best.opened[chosen] += blend
        if bound > best.bound:
            best, share, failures = Dual(bound, trial, earnings, best.opened), min(2.0, share * GROWTH), 0
        elif (failures := failures + 1) % (1 + step // STEPS_PER_FAILURE) == 0:
            share *= SHRINKAGE
        history.append(best.bound)
        gap = target - best.bound
        stalled = step >= stopping.window and best.bound - history[-stopping.window] < stopping.progress * gap
        if gap <= 0 or stalled:
            break
        held, rise = _holding(*columns, chosen, count), share * (gap + overshoot)
        trial = _stepped(best.multipliers, ceilings, direction, bought, held, rows, blend, rise)
    return best


def most_earning(earnings: Floats, slots: int) -> Ints:
    """The columns that open in the relaxation."""
    chosen = np.argpartition(-earnings, slots)[:slots] if slots < len(earnings) else np.arange(len(earnings))
    return chosen[earnings[chosen] > 0]


@kernel
def buy(gains: Floats, multipliers: Floats, bought: Floats) -> float:
    """The least that the groups miss and pay. Fills in their counts, which rise with the level."""
    groups, levels, ranks = gains.shape
    costs, total = np.empty((levels, ranks + 1)), 0.0
    for group in range(groups):
        for level in range(levels):
            missed = 0.0
            for count in range(ranks, -1, -1):
                missed += gains[group, level, count] if count < ranks else 0.0
                costs[level, count] = missed + multipliers[group, level] * count
            least = np.inf
            for count in range(ranks + 1 if level else 0):
                least = min(least, costs[level - 1, count])
                costs[level, count] += least
        most = ranks
        for level in range(levels - 1, -1, -1):
            best = 0
            for count in range(1, most + 1):
                if costs[level, count] < costs[level, best]:
                    best = count
            bought[group, level] = most = best
            total += costs[level, best] if level == levels - 1 else 0.0
    return total


@kernel
def _earnings(
    starts: Ints, members: Ints, shares: Floats, rows: Ints, multipliers: Floats, count: int
) -> Floats:
    prices, earnings = np.zeros(count), np.empty(len(starts) - 1)
    for group in range(len(rows)):
        for level in range(rows.shape[1]):
            prices[rows[group, level]] += multipliers[group, level]
    for column in range(len(earnings)):
        earned = 0.0
        for place in range(starts[column], starts[column + 1]):
            earned += prices[members[place]] * shares[place] if len(shares) else prices[members[place]]
        earnings[column] = earned
    return earnings


@kernel
def _holding(starts: Ints, members: Ints, shares: Floats, chosen: Ints, count: int) -> Floats:
    held = np.zeros(count)
    for column in chosen:
        for place in range(starts[column], starts[column + 1]):
            held[members[place]] += shares[place] if len(shares) else 1.0
    return held


@kernel
def _stepped(
    multipliers: Floats,
    ceilings: Floats,
    direction: Floats,
    bought: Floats,
    held: Floats,
    rows: Ints,
    blend: float,
    rise: float,
) -> Floats:
    """Blend the subgradient into the direction, and step along it. A dearer group takes a longer step."""
    trial, norm = np.empty(rows.shape), 1e-300
    for group in range(len(rows)):
        for level in range(rows.shape[1]):
            slope = direction[group, level]
            slope += blend * (bought[group, level] - held[rows[group, level]] - slope)
            direction[group, level] = slope
            now, ceiling = multipliers[group, level], ceilings[group, level]
            room = now if slope < 0 else ceiling - now
            norm += ceiling * slope * slope * (room > 0)
    length = min(rise / norm, 1e6)
    for group in range(len(rows)):
        for level in range(rows.shape[1]):
            moved = multipliers[group, level] + length * ceilings[group, level] * direction[group, level]
            trial[group, level] = min(max(moved, 0.0), ceilings[group, level])
    return trial
