"""Raise the Lagrangian bound by the volume algorithm of Barahona and Anbil.

It steps along a running average of subgradients, and the like average of the chosen sites tends to the
relaxation's y. Each step is one pass over the heads of the lists, so it scales where the simplex does not.
"""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.lagrangian import Choices, Lagrangian, Priced
from planner.solver.record import Record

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
        self._layers = np.eye(costs.shape[1]) if model.soft else np.tri(costs.shape[1])
        lagrangian.split(self.first_prices)[0][:] = (model.drops * costs) @ self._layers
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
        pace, failures, milestone = 0.1, 0, best.bound
        for step in range(1, patience.steps + 1):
            if whole_space:
                record.prove(record.model.sharpened(best.bound))
            record.checkpoint()
            move = self._move(best.prices, direction)
            length = float(np.einsum("i,i", move, direction))
            if record.rules_out(best.bound) or length <= 0:
                break
            target = record.to_beat if record.found else 2 * record.to_beat
            move *= pace * (target - best.bound) / length
            latest = self.lagrangian.at(np.minimum(np.maximum(best.prices + move, 0), self._caps), choices)
            share = min(0.3, max(0.01, 3 / step))
            direction += share * (latest.slopes - direction)
            opened += share * (latest.chosen - opened)
            if latest.bound > best.bound:
                best, failures = latest, 0
                if np.einsum("i,i", latest.slopes, move) >= 0:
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

    def _move(self, prices: Floats, direction: Floats) -> Floats:
        """The direction, scaled, without the parts that push a price out of its range."""
        move = np.where(np.where(direction > 0, prices < self._caps, prices > 0), direction, 0.0)
        if len(self._layers) == 1:
            return move * self._scales
        bids = self.lagrangian.split(move)[0]
        bids[:] = bids @ self._layers.T
        move *= self._scales
        bids[:] = bids @ self._layers
        return move
