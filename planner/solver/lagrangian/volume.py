"""Raise the Lagrangian bound by the volume algorithm of Barahona and Anbil.

It steps along a running average of subgradients, and the like average of the chosen sites tends to the
relaxation's y. It serves the rules that the augmented Lagrangian does not, such as capacities and zones.
"""

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.solver.branching import VariableFixings
from planner.solver.lagrangian.base import DualSolution
from planner.solver.lagrangian.warm_start import warm_start
from planner.solver.parameters import FAILURES_BEFORE_SLOWING, StoppingCriterion
from planner.solver.state import SearchState


class VolumeAlgorithm:
    """Maximises the Lagrangian, with a scale of its own for each multiplier."""

    def __init__(self, state: SearchState, sites: Ints) -> None:
        """The plan of these sites sets the first multipliers, and how far each moves in a step."""
        self._state = state
        self.lagrangian, self.first_multipliers, self._scales, self._caps, self._layers = warm_start(
            state, sites
        )

    def ascend(
        self,
        multipliers: Floats,
        fixings: VariableFixings,
        stopping: StoppingCriterion,
        *,
        whole_space: bool = False,
    ) -> DualSolution:
        """With ``whole_space``, the fixings leave no plan out, and each bound goes straight to the state."""
        state = self._state
        best = self.lagrangian.at(multipliers, fixings)
        direction, opened = best.subgradient.copy(), best.chosen.astype(np.float64)
        move, layered = np.empty(len(multipliers)), state.model.weights.size
        step_size, failures, milestone = 0.1, 0, best.bound
        for step in range(1, stopping.steps + 1):
            if whole_space:
                state.prove(state.model.sharpened(best.bound))
            state.checkpoint()
            length = scale_move(
                best.multipliers, direction, self._caps, self._scales, layered, self._layers, move
            )
            is_near = whole_space and state.options.target_gap > 0 and state.close_enough
            if state.rules_out(best.bound) or length <= 0 or is_near:
                break
            target = state.to_beat if state.found else 2 * state.to_beat
            moved = np.empty(len(move))
            take_step(best.multipliers, move, step_size * (target - best.bound) / length, self._caps, moved)
            latest = self.lagrangian.at(moved, fixings)
            share = min(0.3, max(0.01, 3 / step))
            rise = blend(direction, latest.subgradient, share, move)
            opened += share * (latest.chosen - opened)
            if latest.bound > best.bound:
                best, failures = latest, 0
                if rise >= 0:
                    step_size = min(2.0, 1.1 * step_size)
            elif (failures := failures + 1) % FAILURES_BEFORE_SLOWING == 0:
                step_size *= 0.66
            if step % stopping.window == 0:
                if step > stopping.window and best.bound - milestone < stopping.progress * (
                    target - milestone
                ):
                    break
                milestone = best.bound
        if whole_space:
            state.prove(state.model.sharpened(best.bound))
        return DualSolution(best, opened)


@kernel
def scale_move(
    multipliers: Floats,
    direction: Floats,
    caps: Floats,
    scales: Floats,
    layered: int,
    layers: int,
    move: Floats,
) -> float:
    """Fill in the direction, scaled, less what pushes a multiplier out of range. Returns move · direction.

    The first ``layered`` multipliers move together in runs of ``layers``.
    """
    length, first = 0.0, 0
    while first < len(multipliers):
        last, summed = first + (layers if first < layered else 1), 0.0
        for place in range(first, last):
            slope, value = direction[place], multipliers[place]
            summed += slope * (((slope > 0) & (value < caps[place])) | ((slope < 0) & (value > 0)))
            move[place] = summed * scales[place]
        summed = 0.0
        for place in range(last - 1, first - 1, -1):
            summed += move[place]
            move[place] = summed
            length += summed * direction[place]
        first = last
    return length


@kernel
def take_step(multipliers: Floats, move: Floats, stride: float, caps: Floats, moved: Floats) -> None:
    for place in range(len(multipliers)):
        moved[place] = min(max(multipliers[place] + stride * move[place], 0.0), caps[place])


@kernel
def blend(direction: Floats, subgradient: Floats, share: float, move: Floats) -> float:
    """Take a share of the subgradient into the direction. Returns subgradient · move."""
    rise = 0.0
    for place in range(len(direction)):
        direction[place] += share * (subgradient[place] - direction[place])
        rise += subgradient[place] * move[place]
    return rise
