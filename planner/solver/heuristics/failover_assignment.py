"""Assign the points to a set of sites so that no one outage overloads any, by the method of multipliers."""

import math
from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.heuristics.failover_moves import Choices, Loads, reassign
from planner.solver.model import Model
from planner.solver.state import SearchState

# An excess of this share of a site's mean load is priced like a trip of the mean length.
PRICED_EXCESS = 0.5
# No multiplier passes the cost of so many such trips, so that sites that cannot fit still compare.
GREATEST_PRICE = 20
PRICING_SWEEPS, REPAIR_SWEEPS, SAVING_SWEEPS = 12, 30, 2
# In the repair the penalty grows by this factor a sweep.
STIFFENING = 1.4
# How the demand counts by rank in a model that has no weights.
GUIDING_WEIGHTS = (1.0, 0.25)


@dataclass(frozen=True)
class Fit:
    """Sites, in no order, and where the search for their assignment ended."""

    sites: Ints
    assignments: Ints
    prices: Floats
    """Sites × sites: the multiplier on the one's load with the other's zone out."""
    overload: float = math.inf
    """The summed excess that the repair left; 0 if the plan fits."""
    value: float = math.inf
    """Judged by the weights, at the prices unless the plan fits."""

    @property
    def score(self) -> tuple[bool, float]:
        return self.overload > 0, self.value

    def moved(self, sites: Ints, sources: Ints) -> "Fit":
        """A start for other sites, each in the place of one of these (a position), or of none (-1)."""
        heirs = np.full(max(self.sites.max(), sites.max()) + 2, -1)
        heirs[self.sites[sources[sources >= 0]]] = sites[sources >= 0]
        return Fit(sites, heirs[self.assignments], np.pad(self.prices, (0, 1))[np.ix_(sources, sources)])


class FailoverAssignment:
    """Fits one set of sites after another to a state's model, and offers each plan that it finds."""

    def __init__(self, state: SearchState, sites: Ints) -> None:
        self._state, model = state, state.model
        self._demands = np.ascontiguousarray(model.loads[:, 0])
        self._backed = (model.requirements > 1).astype(np.int64)
        self._points = state.random.permutation(np.flatnonzero(model.requirements))
        self.weights = np.zeros(model.weights.shape)
        self.weights[:, :2] = model.wanted[:, :2] * self._demands[:, None] * GUIDING_WEIGHTS
        trips = model.travelled(assignments := model.assign(sites)) + model.surcharges[assignments]
        if model.weights.any():
            self.weights = model.weights
        else:
            # Only enough to break ties by distance.
            self.weights *= 0.01 * (_stake(model) or 1.0) / ((self.weights * trips).sum() or 1.0)
        stake = (self.weights * trips).sum() + 0.1 * _stake(model)
        self._trip = float(stake / (self._demands.sum() or 1.0)) or 1.0

    def fit(self, start: Fit, to_beat: float = math.inf) -> Fit:
        """It is not repaired if its value at the prices is above ``to_beat``."""
        model, sites = self._state.model, start.sites
        assert model.capacities is not None
        choices, zones = self._choices(sites), np.unique(model.zone_of[sites], return_inverse=True)[1]
        mean_load = max(self._demands.sum() / len(sites), self._demands.max()) or 1.0
        stiffness = self._trip / (PRICED_EXCESS * mean_load)
        shifts = np.zeros((zones.max() + 1, len(sites)))
        np.maximum.at(shifts, zones, start.prices.T / stiffness)
        capacities = np.minimum(model.capacities[sites], 2 * self._demands.sum())
        loads = Loads(zones, capacities, np.zeros(len(sites)), np.zeros(shifts.T.shape), shifts.T.copy())
        picks = self._carried_over(start, choices, loads)
        for _ in range(PRICING_SWEEPS):
            excess = self._sweep(picks, choices, loads, stiffness)
            loads.shifts[:] = np.clip(loads.shifts + excess, 0, GREATEST_PRICE * self._trip / stiffness)
        prices = stiffness * loads.shifts
        if (picks[self._points, 0] < 0).any():
            return Fit(sites, model.assign(sites), prices[:, zones])
        value = self._value(sites, picks, choices) + float((prices * excess).sum())
        if value >= to_beat:
            return Fit(sites, self._assignments(sites, picks, choices), prices[:, zones], math.inf, value)
        if not (overload := self._repair(picks, choices, loads, stiffness)):
            value = self._value(sites, picks, choices)
        assignments = self._assignments(sites, picks, choices)
        if not overload and math.isinf(self._state.offer(sites, assignments)):
            overload = value = math.inf
        return Fit(sites, assignments, prices[:, zones], overload, value)

    def _repair(self, picks: Ints, choices: Choices, loads: Loads, stiffness: float) -> float:
        """Raise the prices, and never lower them, until all fits. Then make the savings that still fit."""
        for _ in range(REPAIR_SWEEPS):
            excess = np.maximum(self._sweep(picks, choices, loads, stiffness), 0)
            if not excess.any():
                loads.shifts[:] = 0
                for _ in range(SAVING_SWEEPS):
                    self._sweep(picks, choices, loads, math.inf)
                break
            loads.shifts[:] = (loads.shifts + excess) / STIFFENING
            stiffness *= STIFFENING
        return float(excess.sum())

    def _sweep(self, picks: Ints, choices: Choices, loads: Loads, stiffness: float) -> Floats:
        """Returns each row's load less its capacity."""
        state = self._state
        state.checkpoint()
        state.work += (
            reassign(self._points, picks, choices, self._demands, self._backed, loads, stiffness) + 50_000
        )
        excess = (loads.everyday - loads.capacities)[:, None] + loads.taken_over
        repeats = (loads.taken_over <= 1e-12 * loads.capacities[:, None]) & (excess > 0)
        repeats[np.arange(len(excess)), loads.zones] = False
        return np.where(repeats, 0.0, excess)

    def _choices(self, sites: Ints) -> Choices:
        model = self._state.model
        distances = model.distances.block(sites=sites)
        order = np.argsort(distances + model.surcharges[sites], axis=1)
        distances = np.take_along_axis(distances, order, axis=1)
        reached = np.isfinite(distances)
        costs = np.where(reached, distances, 0.0) + model.surcharges[sites][order]
        paid = []
        for rank in (0, 1):
            missed = np.where(distances > model.limits[:, rank, None], model.misses[:, rank, None], 0.0)
            paid.append(np.where(reached, self.weights[:, rank, None] * costs + missed, np.inf))
        paid[1][self._backed == 0] = 0.0
        self._state.work += 60 * distances.size
        floors = (np.minimum.accumulate(each[:, ::-1], axis=1)[:, ::-1].copy() for each in paid)
        return Choices(order, paid[0], paid[1], next(floors), next(floors))

    def _carried_over(self, start: Fit, choices: Choices, loads: Loads) -> Ints:
        """The pairs of the start that still keep the rules, with their loads filled in."""
        matches = start.sites[choices.sites][:, None, :] == start.assignments[:, :2, None]
        picks, rows = matches.argmax(axis=2), np.arange(len(matches))
        primaries, backups = np.take_along_axis(choices.sites, picks, axis=1).T
        paid = choices.primary_costs[rows, picks[:, 0]] + choices.backup_costs[rows, picks[:, 1]]
        backed = matches[:, 1].any(axis=1) & (loads.zones[primaries] != loads.zones[backups])
        kept = matches[:, 0].any(axis=1) & (backed == self._backed) & np.isfinite(paid)
        np.add.at(loads.everyday, primaries[kept], self._demands[kept])
        backed &= kept
        np.add.at(loads.taken_over, (backups[backed], loads.zones[primaries[backed]]), self._demands[backed])
        picks[~kept] = -1
        return np.asarray(picks)

    def _value(self, sites: Ints, picks: Ints, choices: Choices) -> float:
        points = self._points
        paid = (
            choices.primary_costs[points, picks[points, 0]] + choices.backup_costs[points, picks[points, 1]]
        )
        model = self._state.model
        later = (self.weights[:, 2:] * _nearest_costs(model, sites, choices)[:, 2:]).sum()
        return float(model.site_costs(sites) + paid.sum() + later)

    def _assignments(self, sites: Ints, picks: Ints, choices: Choices) -> Ints:
        model = self._state.model
        pairs: Ints = np.where(
            model.wanted[:, :2], sites[np.take_along_axis(choices.sites, picks, axis=1)], -1
        )
        return pairs if model.wanted.shape[1] == 2 else model.assign(sites, pairs)


def _stake(model: Model) -> float:
    """All the penalties for missed limits."""
    return float(model.misses.sum(where=np.isfinite(model.misses)))


def _nearest_costs(model: Model, sites: Ints, choices: Choices) -> Floats:
    """Points × ranks: an estimate for the ranks after the first backup, which take no room."""
    ranks = np.minimum(np.arange(model.wanted.shape[1]), len(sites) - 1)
    nearest = sites[choices.sites[:, ranks]]
    return np.minimum(model.travelled(nearest), model.distances.farthest) + model.surcharges[nearest]
