"""The Lagrangian relaxation of the expected cost (Cui, Ouyang and Shen, 2010).

It relaxes "a point uses only open sites", with a multiplier μ per point and near site. Each point then
chooses its sequence at those prices, and each site opens if the prices that it is paid cover its cost:

    bound = Σ_points the least (expected cost + Σ μ + Σ w) − Σ w − λ · budget
            + the least Σ_open (opening + λ · budget cost − Σ μ)
"""

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.blocks import in_threads
from planner.solver.branching import VariableFixings
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.cutoffs import Cutoffs
from planner.solver.constraints.failures import SiteFailures
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.lagrangian.base import CALL_WORK, ROUNDING, LagrangianFunction, LagrangianSolution
from planner.solver.lagrangian.point_subproblem import (
    GRID_POINTS,
    Sequences,
    grid_of,
    solve_point_subproblems,
)
from planner.solver.model import Model
from planner.solver.state import SearchState

POINT_LAGRANGIAN = Support(
    "Lagrangian relaxation by points", (SiteCount, Budget, Cutoffs, Regions, Zones, SiteFailures)
)
# The lists have multipliers this many times as far as most points go in the first plan, and so many more.
DEPTH_FACTOR, MORE_DEPTH, MOST_POINTS = 1.5, 20, 0.98


class PointLagrangian(LagrangianFunction):
    def __init__(self, state: SearchState, assignments: Ints) -> None:
        """These ``assignments`` show how far down its list a point is likely to go."""
        POINT_LAGRANGIAN.require(model := state.model)
        assert model.failures is not None
        paid = np.where(assignments >= 0, model.travelled(assignments) + model.surcharges[assignments], 0.0)
        state.lists.reach(dearest := paid.max(axis=1))
        depth = int(DEPTH_FACTOR * np.quantile(state.lists.counts(dearest), MOST_POINTS)) + MORE_DEPTH
        self.sequences = _sequences(model, *state.lists.grid(depth + 1), depth)
        self._grid = grid_of(model.failures.probabilities, model.allowed, model.wanted.shape[1])
        super().__init__(state, self.sequences.sites.shape)

    def at(self, multipliers: Floats, fixings: VariableFixings) -> LagrangianSolution:
        model, sequences = self.state.model, self.sequences
        subgradient = np.zeros(len(multipliers))
        (duals, _, budget_dual), (used, _, overspent) = self.split(multipliers), self.split(subgradient)
        fixed = (
            sequences,
            self._grid,
            duals,
            self.zone_prices(multipliers, subgradient),
            fixings.allowed,
            used,
        )
        paid = model.constant + sum(
            in_threads(lambda part: solve_point_subproblems(part, *fixed), self.parts)
        )
        earned = np.bincount(sequences.sites.ravel(), duals.ravel(), len(model.opening))
        net_costs, refund = model.opening - earned, float(self.zone_part(multipliers).sum())
        if budget_dual[0]:
            net_costs += budget_dual * model.budget_costs
            refund += budget_dual[0] * model.budget
        chosen = self.choose(net_costs, fixings)
        used -= chosen[sequences.sites]
        if model.budget < np.inf:
            overspent[:] = model.budget_costs[chosen].sum() - model.budget
        self.state.work += int(duals.size * fixings.allowed.mean()) * GRID_POINTS + duals.size + CALL_WORK
        net = float(net_costs[chosen].sum())
        error = 100 * ROUNDING * (paid + abs(net) + refund)
        return LagrangianSolution(multipliers, paid + net - refund - error, net_costs, chosen, subgradient)


def _sequences(model: Model, sites: Ints, distances: Floats, depth: int) -> Sequences:
    assert model.failures is not None
    probabilities, loss, demands = model.failures
    costs = distances + model.surcharges[sites]
    beyond = costs[:, depth:].min(axis=1, keepdims=True, initial=np.inf) * (1 - 1e-9)
    # At best the sites beyond all cost that, and fail as suits the point: seldom, unless the loss is cheaper.
    chances = probabilities[model.allowed]
    left = np.maximum(model.requirements[:, None] - np.arange(model.wanted.shape[1] + 1), 0)
    lost = np.where(beyond <= loss, chances.min(), chances.max()) ** left
    tails = np.where(
        np.isfinite(beyond), (1 - lost) * np.nan_to_num(beyond, posinf=0.0) + lost * loss, np.inf
    )
    first_ranks = model.first_ranks(slice(None), distances)
    if model.reordered:
        # The best order may not be by cost. It is, with the last rank's cutoff for all.
        first_ranks[first_ranks < model.requirements[:, None]] = 0
    sites, costs, first_ranks = (
        sites[:, :depth].copy(),
        costs[:, :depth].copy(),
        first_ranks[:, :depth].copy(),
    )
    tails = np.where(left > 0, tails, loss)
    return Sequences(
        sites, costs, first_ranks, model.requirements, demands, probabilities, tails, 2 * model.ceiling + 1
    )
