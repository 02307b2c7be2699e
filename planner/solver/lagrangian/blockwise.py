"""The augmented Lagrangian method on more points than have room for their lists: block coordinate ascent.

The points are dealt into blocks, each spread like the whole. One block at a time is listed and swept, while
the others' profits stay as they are. A sample's profits stand in for those of the blocks to come, so the
bound is true once the last block is done.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.branching import VariableFixings
from planner.solver.earlier import Multipliers
from planner.solver.lagrangian.augmented import AugmentedLagrangian, Iterate
from planner.solver.lagrangian.base import ROUNDING
from planner.solver.state import SearchState

# A block's sweeps. The penalty stays low, as y is near its best and one block knows too little to move it.
SWEEPS, PENALTY = 3, 0.6
# The last block has more, since what it leaves unbalanced is lost from the bound.
LAST_SWEEPS = 8


def ascend_in_blocks(
    state: SearchState, blocks: list[Ints], first: tuple[Floats, Floats], sample: Iterate
) -> None:
    """Give the state a bound. ``first`` holds each point's thresholds and radius to start from."""
    model, (thresholds, radius), fixings = state.model, first, VariableFixings.of(state.model)
    sizes = np.array([model.weights[points, 0].sum() for points in blocks])
    profits, offered, latest = np.zeros(len(model.opening)), 0.0, sample
    for number, (points, part) in enumerate(zip(blocks, _listed(state, blocks, radius), strict=True), 1):
        state.begin(f"Finding how good a plan could be, part {number} of {len(blocks)}")
        to_come = sample.profits * (sizes[number:].sum() / sizes.sum())
        method = AugmentedLagrangian(part, profits + to_come)
        iterate = method.start(thresholds[points], radius[points], latest.opened)
        iterate.row_duals[:] = latest.row_duals
        sweeps = LAST_SWEEPS if number == len(blocks) else SWEEPS
        for _ in range(math.ceil(sweeps / method.share(float(latest.opened.sum())))):
            iterate.penalty = PENALTY
            method.sweep(iterate, fixings)
        # The profits are summed afresh, so that no rounding error of the sweeps is in a proof.
        latest = method.iterate(iterate.multipliers)
        bound = method.solution(latest, fixings).bound + offered * (1 - ROUNDING * len(blocks))
        thresholds[points], profits = latest.thresholds, profits + latest.profits
        offered += method.offered(latest.thresholds)
    state.prove(model.sharpened(bound))
    state.fractional, state.multipliers = latest.opened.copy(), Multipliers(thresholds, latest.opened, radius)


def _listed(state: SearchState, blocks: list[Ints], radius: Floats) -> Iterator[SearchState]:
    """A state for each block. A sweep uses one core, so the next block is measured meanwhile."""

    def measure(points: Ints) -> SearchState:
        part = state.part(state.model.of_points(points))
        part.lists.reach(radius[points])
        return part

    with ThreadPoolExecutor(1, "lists") as pool:
        coming = pool.submit(measure, blocks[0])
        for points in blocks[1:]:
            part, coming = coming.result(), pool.submit(measure, points)
            yield part
        yield coming.result()
