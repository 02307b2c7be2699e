"""The LP relaxation by the augmented Lagrangian method, with coordinate ascent on the points' multipliers.

A proximal term holds the open shares y near their last values, which makes the dual smooth. Each point then
moves its own thresholds to their best, with no step size to choose, and y follows after each sweep. Any
thresholds D and budget multiplier λ give a true bound:

    bound = Σ Δ_k · k · D_k − λ · budget + the least Σ_open (opening + λ · budget cost − profit)

It needs some twenty sweeps where the volume algorithm needs hundreds, however unevenly the points lie.
"""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.blocks import in_threads
from planner.solver.branching import VariableFixings
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.cutoffs import Cutoffs
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.service_level import ServiceLevel
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.lagrangian.base import (
    CALL_WORK,
    ROUNDING,
    DualSolution,
    LagrangianFunction,
    LagrangianSolution,
)
from planner.solver.lagrangian.level_prices import LevelPrices
from planner.solver.lagrangian.site_rows import balance_rows, budget_unit, site_rows
from planner.solver.lagrangian.thresholds import Layers, Sweep, add_profits, sweep_points
from planner.solver.model import Model
from planner.solver.parameters import StoppingCriterion
from planner.solver.state import SearchState

AUGMENTED = Support("augmented Lagrangian method", (SiteCount, Budget, Cutoffs, ServiceLevel, Regions))
# How far y moves for a change of profit by the mean profit of an open site: at first, and at most. A low
# penalty lets the thresholds settle quickly, and a high one lets y.
FIRST_PENALTY, WARM_PENALTY, PENALTY_GROWTH, PENALTY = 0.5, 4.0, 1.3, 15.0
# It falls to this while a service level's price is rising, as the bids have far to follow.
RISING_PENALTY = 1.5
# The rules on sites are balanced so many times a sweep, but not for fewer than so many points.
PARTS, LEAST_PART = 8, 300
# A sweep takes so many points for each open site, but they all get a turn within so many sweeps.
POINTS_PER_SITE, MOST_TURNS = 200, 5
# Points are swept in runs, which memory serves faster, and the runs in random order.
LEAST_RUNS, LONGEST_RUN = 4000, 32
# Where no site holds a multiplier back, it adds so many times an open site's mean profit in one step.
WIDEST_STEP = 4
# The level of a site that is fixed open, and less that of one fixed closed.
FIXED = 1e4
# A first threshold lies this far from a rank's cost towards the next, and a first list ends this far.
FIRST_THRESHOLD, FIRST_RADIUS, RADIUS_MARGIN = 0.3, 0.7, 1.15
# A layer that costs nothing, but must be within reach, gets a drop that adds this share to any plan's value.
NEGLIGIBLE = 1e-13
# An ascent's progress is judged against the gap, or against this share of the bound if the plan is poor.
WIDEST_GAP = 1e-3


def suits(model: Model) -> bool:
    return AUGMENTED.covers(model) and not model.reordered and bool(model.weights.any() or model.level)


@dataclass
class Iterate:
    """The method's variables. The first three are views of ``multipliers``."""

    thresholds: Floats
    opened: Floats
    row_duals: Floats
    multipliers: Floats
    profits: Floats
    """At these thresholds, but for rounding error."""
    penalty: float = PENALTY


class AugmentedLagrangian(LagrangianFunction):
    """The bound of a state's model, and its ascent. The multipliers are the thresholds, y and the rows'.

    Those of a service level come last.
    """

    def __init__(self, state: SearchState, other_profits: Floats | float = 0.0) -> None:
        """``other_profits`` are what the sites get from points that are not in the model."""
        AUGMENTED.require(model := state.model)
        super().__init__(state, model.weights.shape)
        self._other_profits = other_profits + np.zeros(len(model.opening))
        self.points_per_site = POINTS_PER_SITE
        self._opening = model.opening - other_profits
        self._rows, drops, self._allowance = site_rows(model), model.drops, 0.0
        if model.restricted and (free := _unpaid_layers(model)).any():
            self._allowance = NEGLIGIBLE * state.to_beat
            dearest = (model.distances.farthest + model.dearest) * drops.shape[1] or 1.0
            drops = np.where(free, self._allowance / (free.sum() * dearest), drops)
        self._layers = Layers(model.surcharges, model.dearest, drops, model.reach)
        self._offered = (drops * np.arange(1, drops.shape[1] + 1)).ravel()
        self._depths, self._capped = np.zeros(len(drops), np.int64), np.zeros(len(drops), np.bool_)
        self._order, self._place = np.concatenate([self._shuffled() for _ in range(3)]), 0
        self._level = None if model.level is None else LevelPrices(state, model.level)
        room = self._site_count + drops.shape[1]
        self._scratch = np.empty((5, room)), np.empty(room, np.uint64)

    @property
    def lagrangian(self) -> LagrangianFunction:
        return self

    @property
    def drops(self) -> Floats:
        """The model's, but for a negligible one on each layer that only keeps a cutoff."""
        return self._layers.drops

    def start(
        self, thresholds: Floats, radius: Floats, opened: Floats, penalty: float = FIRST_PENALTY
    ) -> Iterate:
        """An iterate with these values, and lists to at least this ``radius``."""
        model = self.state.model
        needed = (np.minimum(thresholds, model.reach + model.dearest) * model.wanted).max(axis=1)
        self.state.lists.reach(np.maximum(radius, needed))
        duals = np.zeros(len(self._rows.low) + (self._level.size if self._level else 0))
        iterate = self.iterate(np.concatenate([thresholds.ravel(), opened, duals]))
        iterate.penalty = penalty
        # The count's multiplier starts at the gain of the last site that would open.
        gains = np.sort((iterate.profits - self._opening)[model.allowed])[::-1]
        if not model.least <= (count := int((gains > 0).sum())) <= model.most:
            iterate.row_duals[0] = gains[min(max(count, model.least), model.most) - 1]
        return iterate

    def iterate(self, multipliers: Floats) -> Iterate:
        """One that starts at a copy of these multipliers."""
        own = multipliers.copy()
        return Iterate(*self._views(own), own, self._profits(own))

    def at(self, multipliers: Floats, fixings: VariableFixings) -> LagrangianSolution:
        return self.solution(self.iterate(multipliers), fixings)

    def ascend(
        self,
        multipliers: Floats,
        fixings: VariableFixings,
        stopping: StoppingCriterion,
        *,
        whole_space: bool = False,
    ) -> DualSolution:
        return self.advance(self.iterate(multipliers), fixings, stopping, whole_space=whole_space)

    def advance(
        self, iterate: Iterate, fixings: VariableFixings, stopping: StoppingCriterion, *, whole_space: bool
    ) -> DualSolution:
        """Sweep until the bound stalls. With ``whole_space`` the fixings leave no plan out."""
        state = self.state
        best, highest, milestone = iterate.multipliers.copy(), -np.inf, -np.inf
        for step in range(1, stopping.steps + 1):
            self.sweep(iterate, fixings)
            bound = self.solution(iterate, fixings).bound
            if self._level and whole_space:
                state.level_price = self._level.price
            if bound >= highest:
                best[:], highest = iterate.multipliers, bound
            is_near = whole_space and bound >= state.value * (1 - state.target_gap)
            if is_near or state.rules_out(bound):
                break
            if step % stopping.window == 0:
                gap = state.to_beat - milestone
                if whole_space:
                    gap = min(gap, max(WIDEST_GAP, 10 * state.target_gap) * abs(highest))
                if iterate.penalty >= PENALTY and highest - milestone < stopping.progress * gap:
                    break
                milestone = highest
        # The profits are summed afresh, so that no rounding error of the sweeps is in a proof.
        solution = self.at(best, fixings)
        if whole_space:
            state.prove(state.model.sharpened(solution.bound))
        return DualSolution(solution, iterate.opened.copy())

    def sweep(self, iterate: Iterate, fixings: VariableFixings, push: Floats | float = 0.0) -> None:
        """Move every multiplier once, and then y. ``push`` is added to the levels."""
        state, rows = self.state, self._rows
        count = max(1.0, float(iterate.opened.sum()))
        unit = max(float(iterate.opened @ iterate.profits), 1e-4 * state.to_beat * state.found) / count
        penalty = iterate.penalty / (unit := unit or state.to_beat / count)
        widest = WIDEST_STEP * (unit + float(iterate.opened @ self._other_profits) / count)
        charges = self._charges(iterate.row_duals)
        levels = iterate.opened + push + penalty * (iterate.profits - self._opening - charges)
        levels[fixings.required], levels[~fixings.allowed] = FIXED, -FIXED
        before, sweep = (
            levels.copy(),
            Sweep(iterate.thresholds, levels, self._depths, self._capped, *self._scratch),
        )
        rate = self._level.rate(iterate.multipliers, unit * count) if self._level else 0.0
        for points in self._next_parts(count):
            state.checkpoint()
            state.work += balance_rows(rows, iterate.row_duals, levels, penalty, widest)
            state.work += sweep_points(points, state.lists.arrays, self._layers, sweep, penalty, widest)
            if self._level:
                self._level.sweep(points, iterate.multipliers, levels, penalty, rate)
        state.work += balance_rows(rows, iterate.row_duals, levels, penalty, widest) + 2 * CALL_WORK
        iterate.profits += (levels - before) / penalty + self._charges(iterate.row_duals) - charges
        np.clip(levels, fixings.required, fixings.allowed, out=iterate.opened)
        if self._level and self._level.end_sweep(iterate.multipliers, rate):
            iterate.penalty = max(RISING_PENALTY, iterate.penalty / PENALTY_GROWTH)
        else:
            iterate.penalty = min(PENALTY, PENALTY_GROWTH * iterate.penalty)
        if self._capped.any():
            state.lists.lengthen(np.flatnonzero(self._capped))
            self._capped[:] = False

    def solution(self, iterate: Iterate, fixings: VariableFixings) -> LagrangianSolution:
        """The bound, as true as the iterate's profits are."""
        model, net_costs, refund = self.state.model, self._opening - iterate.profits, 0.0
        if model.budget < np.inf and (dual := iterate.row_duals[-1] / budget_unit(model)) > 0:
            net_costs, refund = net_costs + dual * model.budget_costs, dual * model.budget
        chosen = self.choose(net_costs, fixings)
        offered, net = model.constant + self.offered(iterate.thresholds), float(net_costs[chosen].sum())
        bound = offered + net - refund - ROUNDING * (abs(offered) + abs(net) + refund)
        if self._level:
            bound += self._level.offered(iterate.multipliers)
        return LagrangianSolution(iterate.multipliers, bound, net_costs, chosen, np.empty(0))

    def offered(self, thresholds: Floats) -> float:
        """The points' part of the bound."""
        return float((self._offered * thresholds.ravel()).sum()) - self._allowance

    def _views(self, multipliers: Floats) -> tuple[Floats, Floats, Floats]:
        size, end = self._offered.size, self._offered.size + self._site_count
        duals = multipliers[end : end + len(self._rows.low)]
        return multipliers[:size].reshape(self._layers.drops.shape), multipliers[size:end], duals

    def _charges(self, duals: Floats) -> Floats | float:
        if len(duals) == 1:
            return float(duals[0])
        each = np.repeat(duals, np.diff(self._rows.starts)) * self._rows.coefficients
        return np.bincount(self._rows.sites, each, self._site_count).astype(np.float64)

    def _profits(self, multipliers: Floats) -> Floats:
        fixed = self.state.lists.arrays, self._layers, self._views(multipliers)[0]

        def add(part: tuple[int, int]) -> tuple[Floats, int]:
            profits = np.zeros(self._site_count)
            return profits, add_profits(part, *fixed, profits)

        profits, work = zip(*in_threads(add, self.parts), strict=True)
        self.state.work += sum(work) + CALL_WORK
        if self._level:
            self._level.add_profits(multipliers, profits[0])
        return np.asarray(sum(profits))

    def share(self, open_sites: float) -> float:
        """The share of the points in a sweep. Where each site has very many, some are enough to move y."""
        if self._level and self._level.price:
            # Each z moves in every sweep, and on bids that are sweeps old the method does not converge.
            return 1.0
        return min(1.0, max(self.points_per_site * open_sites / len(self._depths), 1 / MOST_TURNS))

    def _next_parts(self, open_sites: float) -> list[Ints]:
        count = max(1, round(self.share(open_sites) * len(self._depths)))
        points = self._order.take(np.arange(self._place, self._place + count), mode="wrap")
        self._place = (self._place + count) % len(self._order)
        return np.array_split(points, min(max(count // LEAST_PART, 1), PARTS))

    def _shuffled(self) -> Ints:
        count = len(self._depths)
        run = min(max(count // LEAST_RUNS, 1), LONGEST_RUN)
        order = (self.state.random.permutation(-(-count // run))[:, None] * run + np.arange(run)).ravel()
        return np.asarray(order[order < count])


def first_thresholds(model: Model, sites: Ints) -> tuple[Floats, Floats]:
    """Thresholds that suit a plan with these sites, and a radius for each list that leaves them room."""
    near, distances = model.distances.cheapest(model.weights.shape[1] + 1, sites, model.surcharges)
    base = model.surcharges.min()
    costs = distances + model.surcharges[near] - base
    costs = np.maximum.accumulate(np.where(np.isfinite(costs), costs, 0.0), axis=1)
    own, steps = costs[:, :-1], np.diff(costs, axis=1)
    # Past a cutoff a threshold is a price for staying within it, which only the ascent can find.
    thresholds = np.minimum(base + own + FIRST_THRESHOLD * steps, model.reach + model.dearest) * model.wanted
    return thresholds, base + RADIUS_MARGIN * ((own + FIRST_RADIUS * steps) * model.wanted).max(axis=1)


def _unpaid_layers(model: Model) -> Bools:
    """The layers with no drop, where the next layer's reach does not already keep theirs."""
    kept = np.zeros(model.wanted.shape, np.bool_)
    kept[:, :-1] = model.wanted[:, 1:] & (model.reach[:, 1:] == model.reach[:, :-1])
    return np.asarray(model.wanted & (model.drops == 0) & ~kept)
