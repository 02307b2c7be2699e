"""The volume algorithm on the knapsack relaxation, compiled, as a tree takes very many small steps."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.solver.capacitated.relaxation import Relaxed, blank, choose, flipped_bounds, relax
from planner.solver.capacitated.table import Table
from planner.solver.parameters import StoppingCriterion

Spend = Callable[[int], None]
"""Is told of work done. It raises to stop the search."""

FIRST_STEP, CALL_WORK = 0.1, 10_000
# Steps aim no further than this share above the bound, however poor the best plan is.
FARTHEST_AIM = 0.05


class Dual(NamedTuple):
    multipliers: Floats
    direction: Floats
    opened: Floats
    """The average of the sites chosen."""
    figures: Floats
    """The bound, the size of a step, the steps taken, and whether any has gained."""

    @property
    def bound(self) -> float:
        return float(self.figures[0])


class Ascent:
    def __init__(self, table: Table, spend: Spend) -> None:
        self._table, self._spend, self.relaxed = table, spend, blank(table)
        # No bound need be below this, so shares of a bound are counted from here.
        self._floor = float(table.opening.clip(max=0).sum())
        loads = table.loads + 0.1 * (table.loads.mean() or 1.0)
        later = np.where(np.arange(len(loads)) + 1 < table.ends, np.roll(loads, -1), 0.0)
        scales = np.maximum(loads - 0.9 * later, 0.1 * loads)
        # A row's multiplier stands for those of all points.
        sizes = np.maximum(np.abs(table.limits), np.abs(table.rows).max(axis=1))
        self._scales = np.concatenate([scales, scales.sum() / sizes**2 / 4])

    def run(self, fixings: Ints, multipliers: Floats, cutoff: float, stopping: StoppingCriterion) -> Dual:
        """Raise the bound, until it stalls or reaches the ``cutoff``."""
        relaxed = self.relaxed
        bound = relax(self._table, fixings, multipliers, relaxed, False)
        figures = np.array([bound, FIRST_STEP, 0.0, 0.0])
        dual = Dual(multipliers.copy(), relaxed.subgradient.copy(), relaxed.chosen.astype(float), figures)
        sliding = True
        for window in range(stopping.steps // stopping.window):
            if (before := dual.bound) >= cutoff:
                break
            height, top = before - self._floor, cutoff - self._floor
            aim = self._floor + (min(top, height * (1 + FARTHEST_AIM)) if height > top / 1000 else top)
            if sliding:
                _slide(self._table, fixings, relaxed, dual)
            sliding = dual.bound > before or window % 4 == 3
            _climb(
                self._table, fixings, relaxed, dual, self._scales, aim - 1e-4 * self._floor, stopping.window
            )
            self._report()
            if window and dual.bound - before < stopping.progress * (aim - before):
                break
        return dual

    def bounds_by_site(self, fixings: Ints, multipliers: Floats) -> Floats:
        """2 × sites: the bounds with each site closed, and open."""
        bounds = np.empty((2, len(fixings)))
        flipped_bounds(self._table, fixings, multipliers, self.relaxed, bounds)
        self._report()
        return bounds

    def rounded(self, fixings: Ints, dual: Dual) -> Bools:
        """The sites that are most like the average of those chosen, and hold the load."""
        self.relaxed.net_costs[:] = (0.5 - dual.opened) * (self._table.capacities + 1e-9)
        choose(self._table, fixings, self.relaxed)
        return self.relaxed.chosen.copy()

    def _report(self) -> None:
        work, self.relaxed.work[0] = int(self.relaxed.work[0]), 0
        self._spend(work + CALL_WORK)


@kernel
def _slide(table: Table, fixings: Ints, relaxed: Relaxed, dual: Dual) -> None:
    """A line search on the common price of room. The bound has a ridge that way, which steps zigzag along."""
    multipliers, loads, figures = dual.multipliers, table.loads, dual.figures
    moved, items = multipliers.copy(), len(loads)
    stride = -0.02 * multipliers[:items].sum() / max(loads.sum(), 1e-300)
    for _ in range(2):
        for _ in range(12):
            for item in range(items):
                moved[item] = max(0.0, multipliers[item] + stride * loads[item])
            bound = relax(table, fixings, moved, relaxed, False)
            if bound <= figures[0]:
                break
            figures[0], stride = bound, 1.5 * stride
            for item in range(items):
                multipliers[item] = moved[item]
        stride /= -2


@kernel
def _climb(
    table: Table, fixings: Ints, relaxed: Relaxed, dual: Dual, scales: Floats, aim: float, steps: int
) -> None:
    multipliers, direction, opened, figures = dual
    firsts, ends, subgradient, chosen = table.firsts, table.ends, relaxed.subgradient, relaxed.chosen
    size, items = len(multipliers), len(firsts)
    move, moved = np.empty(size), np.empty(size)
    for _ in range(steps):
        # Moving a rank's multiplier with those of the ranks before it converges faster.
        length = summed = 0.0
        for place in range(size):
            summed = summed if place < items and firsts[place] < place else 0.0
            summed += direction[place] if direction[place] > 0 or multipliers[place] > 0 else 0.0
            move[place] = summed * scales[place]
            length += summed * move[place]
        for place in range(items - 2, -1, -1):
            move[place] += move[place + 1] if place + 1 < ends[place] else 0.0
        if length <= 0 or figures[0] >= aim:
            return
        stride = figures[1] * (aim * (1 + 1e-4) - figures[0]) / length
        for place in range(size):
            moved[place] = max(0.0, multipliers[place] + stride * move[place])
        bound, rise = relax(table, fixings, moved, relaxed, False), 0.0
        figures[2] += 1
        share = min(0.3, max(0.02, 3 / figures[2]))
        for place in range(size):
            rise += subgradient[place] * move[place]
            direction[place] += share * (subgradient[place] - direction[place])
            multipliers[place] = moved[place] if bound > figures[0] else multipliers[place]
        for site in range(len(opened)):
            opened[site] += share * (chosen[site] - opened[site])
        if bound <= figures[0]:
            figures[1] *= 0.95 if figures[3] else 0.8
        else:
            figures[3] = 1
            figures[0], figures[1] = bound, min(2.0, figures[1] * (1.2 if rise >= 0 else 1.0))
        relaxed.work[0] += 6 * size
