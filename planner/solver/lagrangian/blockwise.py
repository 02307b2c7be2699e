"""The augmented Lagrangian method on more points than have room for their lists: block coordinate ascent.

The points are dealt into blocks, each spread like the whole. One block at a time is listed and swept, while
the others' profits stay as they are. At first a sample's profits stand in for those of the blocks to come,
so the bound is true from the end of the first round.
"""

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.branching import VariableFixings
from planner.solver.earlier import Multipliers
from planner.solver.lagrangian.augmented import AugmentedLagrangian, Iterate
from planner.solver.lagrangian.base import ROUNDING
from planner.solver.state import SearchState

# A block's sweeps. The penalty stays low, as y is near its best and one block knows too little to move it.
SWEEPS, PENALTY = 4, 0.3
# The last block has more, since what it leaves unbalanced is lost from the bound.
LAST_SWEEPS = 12


class BlockAscent:
    def __init__(
        self, state: SearchState, blocks: list[Ints], first: tuple[Floats, Floats], sample: Iterate
    ) -> None:
        """``first`` holds each point's first thresholds and radius. ``sample`` is where a sample ended."""
        self._state, self._blocks, (self._thresholds, self._radius) = state, blocks, first
        sizes = np.array([state.model.weights[points, 0].sum() for points in blocks])
        self._profits = np.outer(sizes / sizes.sum(), sample.profits)
        self._offered = np.zeros(len(blocks))
        self._opened, self._row_duals = sample.opened, sample.row_duals

    def round(self) -> None:
        """Sweep every block, and give the state the bound."""
        state = self._state
        for number in range(len(self._blocks)):
            state.begin(f"Raising the bound, part {number + 1} of {len(self._blocks)}")
            bound = self._ascend(number)
        others = float(self._offered[:-1].sum())
        state.prove(state.model.sharpened(bound + others - ROUNDING * (abs(others) + self._profits.sum())))
        state.fractional, state.multipliers = self._opened, Multipliers(self._thresholds, self._opened)

    def _ascend(self, number: int) -> float:
        """The bound, but for what the other blocks offer."""
        state, points = self._state, self._blocks[number]
        method = AugmentedLagrangian(
            state.part(state.model.of_points(points)), np.delete(self._profits, number, axis=0).sum(axis=0)
        )
        iterate = method.start(self._thresholds[points], self._radius[points], self._opened)
        iterate.row_duals[:], fixings = self._row_duals, VariableFixings.of(state.model)
        for _ in range(LAST_SWEEPS if number == len(self._blocks) - 1 else SWEEPS):
            iterate.penalty = PENALTY
            method.sweep(iterate, fixings)
        # Summed afresh, so that no rounding error of the sweeps is in a proof.
        iterate = method.iterate(iterate.multipliers)
        self._thresholds[points], self._radius[points] = iterate.thresholds, method.state.lists.arrays.radius
        self._profits[number], self._offered[number] = iterate.profits, method.offered(iterate.thresholds)
        self._opened, self._row_duals = iterate.opened, iterate.row_duals
        return method.solution(iterate, fixings).bound
