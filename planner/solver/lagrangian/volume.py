"""Raise the Lagrangian bound by the volume algorithm of Barahona and Anbil.

It steps along a running average of subgradients, and the like average of the chosen sites tends to the
relaxation's y. Each step is one pass over the heads of the lists, so it scales where the simplex does not.
"""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.solver.lagrangian.relaxation import Choices, Lagrangian, Priced
from planner.solver.model import Model
from planner.solver.state import Record

FAILURES_BEFORE_SLOWING = 4


@dataclass(frozen=True)
class Patience:
    """Stop after ``steps``, or once ``window`` steps have closed less than ``progress`` of the gap."""

    steps: int
    window: int
    progress: float


@dataclass(frozen=True)
class Summit:
    best: Priced
    opened: Floats


class Ascent:
    def __init__(self, record: Record, sites: Ints) -> None:
        """The plan of these sites sets the first prices, and how far each price moves in a step."""
        self.lagrangian = lagrangian = Lagrangian(record)
        self._record = record
        model = record.model
        assignments = model.assign(sites)
        costs = np.where(assignments >= 0, model.travelled(assignments) + model.surcharges[assignments], 0.0)
        size = costs.size + len(model.opening) + 1
        self.first_prices, self._scales, self._caps = np.zeros(size), np.zeros(size), np.full(size, np.inf)
        # Moving rank k's bid together with those before it moves one term Δ_k · T_k, which converges faster.
        self._layers = 1 if model.soft else costs.shape[1]
        terms = model.drops * costs
        lagrangian.split(self.first_prices)[0][:] = terms if model.soft else terms[:, ::-1].cumsum(1)[:, ::-1]
        if model.soft:
            lagrangian.split(self.first_prices)[0][:] += _covering_bids(model, sites)
        lagrangian.split(self._caps)[0][:] = np.where(model.wanted, model.misses, 0.0)
        bids, tolls, interest = lagrangian.split(self._scales)
        remoteness = costs.max(axis=1, keepdims=True)
        remoteness = np.minimum(remoteness / (np.median(remoteness) or remoteness.max() or 1.0), 100)
        bids += (0.9 * model.drops + 0.1 * model.weights) * (remoteness + 0.1) ** 0.3
        bids += np.where(np.isfinite(model.misses), model.misses, 0.0)
        if model.restricted or model.capacities is not None:
            bids += 0.1 * (bids.mean() or 1.0) * model.wanted
        # A toll stands for the bids of one site's points, and the interest for those of all.
        per_site = bids.sum() / max(1, len(sites))
        if model.capacities is not None:
            tolls += per_site / np.maximum(lagrangian.capacities, model.loads.mean() or 1.0) ** 2
        if model.budget < np.inf:
            interest += bids.sum() / (model.budget or model.prices.max() or 1.0) ** 2

    def climb(
        self, prices: Floats, choices: Choices, patience: Patience, *, whole_space: bool = False
    ) -> Summit:
        """With ``whole_space``, the choices leave nothing out, and each bound goes straight to the record."""
        record = self._record
        best = self.lagrangian.at(prices, choices)
        direction, opened = best.slopes.copy(), best.chosen.astype(np.float64)
        move, bids = np.empty(len(prices)), record.model.weights.size
        pace, failures, milestone = 0.1, 0, best.bound
        for step in range(1, patience.steps + 1):
            if whole_space:
                record.prove(record.model.sharpened(best.bound))
            record.checkpoint()
            length = scale_move(best.prices, direction, self._caps, self._scales, bids, self._layers, move)
            if record.rules_out(best.bound) or length <= 0:
                break
            target = record.to_beat if record.found else 2 * record.to_beat
            moved = np.empty(len(move))
            take_step(best.prices, move, pace * (target - best.bound) / length, self._caps, moved)
            latest = self.lagrangian.at(moved, choices)
            share = min(0.3, max(0.01, 3 / step))
            rise = blend(direction, latest.slopes, share, move)
            opened += share * (latest.chosen - opened)
            if latest.bound > best.bound:
                best, failures = latest, 0
                if rise >= 0:
                    pace = min(2.0, 1.1 * pace)
            elif (failures := failures + 1) % FAILURES_BEFORE_SLOWING == 0:
                pace *= 0.66
            if step % patience.window == 0:
                if step > patience.window and best.bound - milestone < patience.progress * (
                    target - milestone
                ):
                    break
                milestone = best.bound
        if whole_space:
            record.prove(record.model.sharpened(best.bound))
        return Summit(best, opened)


def _covering_bids(model: Model, sites: Ints) -> Floats:
    """What each rank would pay to become, or stay, covered. At zero bids the ascent would stall."""
    within = (model.distances[:, None, sites] <= model.limits[:, :, None]).sum(axis=2)
    spare = np.clip(within - np.arange(model.limits.shape[1]), 0, 2)
    return np.asarray(np.where(model.wanted, model.misses, 0.0) * np.array([1, 0.3, 0.02])[spare])


@kernel
def scale_move(
    prices: Floats, direction: Floats, caps: Floats, scales: Floats, bids: int, layers: int, move: Floats
) -> float:
    """Fill in the direction, scaled, less what pushes a price out of its range. Returns move · direction.

    The first ``bids`` prices move together in runs of ``layers``.
    """
    length, first = 0.0, 0
    while first < len(prices):
        last, summed = first + (layers if first < bids else 1), 0.0
        for place in range(first, last):
            slope, price = direction[place], prices[place]
            summed += slope * (((slope > 0) & (price < caps[place])) | ((slope < 0) & (price > 0)))
            move[place] = summed * scales[place]
        summed = 0.0
        for place in range(last - 1, first - 1, -1):
            summed += move[place]
            move[place] = summed
            length += summed * direction[place]
        first = last
    return length


@kernel
def take_step(prices: Floats, move: Floats, stride: float, caps: Floats, moved: Floats) -> None:
    for place in range(len(prices)):
        moved[place] = min(max(prices[place] + stride * move[place], 0.0), caps[place])


@kernel
def blend(direction: Floats, slopes: Floats, share: float, move: Floats) -> float:
    """Take a share of the new slopes into the direction. Returns slopes · move."""
    rise = 0.0
    for place in range(len(direction)):
        direction[place] += share * (slopes[place] - direction[place])
        rise += slopes[place] * move[place]
    return rise
