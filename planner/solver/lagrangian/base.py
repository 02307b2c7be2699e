"""What the Lagrangian relaxations share: the vector of multipliers, and choosing sites by their net costs."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from planner.arrays import Bools, Floats
from planner.solver.blocks import THREADS
from planner.solver.branching import VariableFixings
from planner.solver.lagrangian.zone_prices import ZonePrices
from planner.solver.parameters import StoppingCriterion
from planner.solver.state import SearchState

# Smaller passes are over before a second thread has started.
THREADED_PAIRS = 4_000_000
ROUNDING = 1e-14
CALL_WORK = 30_000


@dataclass(frozen=True)
class LagrangianSolution:
    """The relaxed problem's answer at one set of multipliers."""

    multipliers: Floats
    """One vector: the points' multipliers, the capacities', the budget's, the zones'."""
    bound: float
    net_costs: Floats
    chosen: Bools
    subgradient: Floats
    """By how much each relaxed rule is broken."""


@dataclass(frozen=True)
class DualSolution:
    """The best multipliers found, and the primal y that goes with them."""

    best: LagrangianSolution
    opened: Floats


class Ascent(Protocol):
    """A method that raises a Lagrangian bound."""

    @property
    def lagrangian(self) -> "LagrangianFunction": ...

    def ascend(
        self,
        multipliers: Floats,
        fixings: VariableFixings,
        stopping: StoppingCriterion,
        *,
        whole_space: bool = False,
    ) -> DualSolution:
        """With ``whole_space``, the fixings leave no plan out, and the bound goes straight to the state."""


class LagrangianFunction(ABC):
    """A lower bound on a state's model, as a function of the multipliers."""

    def __init__(self, state: SearchState, shape: tuple[int, ...]) -> None:
        """``shape`` is that of the points' multipliers."""
        self.state, self._shape = state, shape
        points, self._site_count = state.model.distances.shape
        parts = THREADS if state.model.distances.size >= THREADED_PAIRS else 1
        self.parts = [(points * part // parts, points * (part + 1) // parts) for part in range(parts)]
        self.size = math.prod(shape) + self._site_count + 1 + state.priced_zones.size

    @abstractmethod
    def at(self, multipliers: Floats, fixings: VariableFixings) -> LagrangianSolution: ...

    def split(self, multipliers: Floats) -> tuple[Floats, Floats, Floats]:
        """Views of the points', the capacities' and the budget's multipliers."""
        size = math.prod(self._shape)
        end = size + self._site_count
        return multipliers[:size].reshape(self._shape), multipliers[size:end], multipliers[end : end + 1]

    def zone_part(self, multipliers: Floats) -> Floats:
        """A view of the zones' multipliers, in the places of the state's ``priced_zones``."""
        priced = self.state.priced_zones
        return multipliers[self.size - priced.size :].reshape(priced.shape)

    def zone_prices(self, multipliers: Floats, subgradient: Floats) -> ZonePrices:
        duals, excess = self.zone_part(multipliers), self.zone_part(subgradient)
        return ZonePrices(self.state.model.zone_of, self.state.priced_zones, duals, excess)

    def choose(self, net_costs: Floats, fixings: VariableFixings) -> Bools:
        model, free = self.state.model, fixings.free
        if model.quotas is not None:
            return model.quotas.cheapest(
                net_costs, fixings.required, fixings.allowed, model.least, model.most
            )
        chosen = fixings.allowed & (fixings.required | (net_costs < 0))
        count = int(np.count_nonzero(chosen))
        if not model.least <= count <= model.most:
            room = min(max(count, model.least), model.most) - np.count_nonzero(fixings.required)
            chosen = fixings.required.copy()
            chosen[free[net_costs[free].argsort(kind="stable")[:room]]] = True
        return chosen

    def flipped_bounds(self, solution: LagrangianSolution, fixings: VariableFixings) -> Floats:
        """Per free site, the bound on the plans that do the opposite with it: reduced-cost fixing."""
        model, free = self.state.model, fixings.free
        net, chosen, count = solution.net_costs[free], solution.chosen[free], solution.chosen.sum()
        if model.quotas is not None:
            changes, alone = np.where(chosen, -net, net), (count < model.most, count > model.least)
            return (
                solution.bound + changes + model.quotas.least_offsets(changes, solution.chosen, free, alone)
            )
        replacing = net[~chosen].min(initial=np.inf if count <= model.least else 0)
        making_room = -net[chosen].max(initial=-np.inf if count >= model.most else 0)
        return np.asarray(solution.bound + np.where(chosen, replacing - net, making_room + net))
