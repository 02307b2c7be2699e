"""The Lagrangian relaxation: a lower bound from any non-negative multipliers.

It relaxes the rows "each rank has a site" with the assignment multipliers v, the capacities with a multiplier
u per site, and the budget with λ. Then each site is a subproblem of its own:

    bound = Σ v − λ · budget + the least Σ_open (opening + λ · budget cost − u · capacity − profit)

At the best multipliers this is the optimum of the LP relaxation.
"""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Bools, Floats
from planner.solver.blocks import THREADS, in_threads
from planner.solver.branching import VariableFixings
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.lagrangian.plain_subproblem import PLAIN_SUBPROBLEM, PlainSubproblem
from planner.solver.lagrangian.subproblem import SubproblemTerms, solve_subproblems
from planner.solver.state import SearchState

LAGRANGIAN = Support("Lagrangian relaxation", (SiteCount, Budget, Cutoffs, SoftCutoffs, Capacity))
# Smaller passes are over before a second thread has started.
THREADED_PAIRS = 4_000_000
ROUNDING = 1e-14
CALL_WORK = 30_000


@dataclass(frozen=True)
class LagrangianSolution:
    """The relaxed problem's answer at one set of multipliers."""

    multipliers: Floats
    """One vector: the assignment multipliers by point and rank, the capacities' and the budget's."""
    bound: float
    net_costs: Floats
    chosen: Bools
    subgradient: Floats
    """By how much each relaxed rule is broken."""


class Lagrangian:
    """The Lagrangian function of a state's model."""

    def __init__(self, state: SearchState) -> None:
        LAGRANGIAN.require(state.model)
        self.state = state
        model = state.model
        points, self._site_count = model.distances.shape
        parts = THREADS if model.distances.size >= THREADED_PAIRS else 1
        self._parts = [(points * part // parts, points * (part + 1) // parts) for part in range(parts)]
        self._wanted = model.wanted.astype(np.float64)
        self._plain = PLAIN_SUBPROBLEM.covers(model)
        self._subproblem: PlainSubproblem | None = None
        self.capacities = np.zeros(self._site_count)
        if model.capacities is not None:
            self.capacities = np.minimum(model.capacities, model.loads[:, 0].sum())

    def split(self, multipliers: Floats) -> tuple[Floats, Floats, Floats]:
        """Views of the assignment, capacity and budget multipliers."""
        size = self._wanted.size
        return multipliers[:size].reshape(self._wanted.shape), multipliers[size:-1], multipliers[-1:]

    def at(self, multipliers: Floats, fixings: VariableFixings) -> LagrangianSolution:
        model = self.state.model
        assignment_duals, capacity_duals, budget_dual = self.split(multipliers)
        subgradient = np.zeros(len(multipliers))
        served, overloads, overspent = self.split(subgradient)
        if plain := self._plain_subproblem():
            net_costs = model.opening - plain.profits(assignment_duals)
        else:
            net_costs = model.opening - self._collect(
                assignment_duals, capacity_duals, fixings.allowed, False, served
            )
        offered = float(assignment_duals.sum())
        refund = 0.0
        if model.capacities is not None:
            net_costs -= capacity_duals * self.capacities
        if budget_dual[0]:
            net_costs += budget_dual * model.budget_costs
            refund = budget_dual[0] * model.budget
        chosen = self._choose(net_costs, fixings)
        if plain:
            plain.count(chosen, served)
            self.state.work += plain.visits // 3 + 4 * assignment_duals.size + CALL_WORK // 2
        else:
            loads = self._collect(assignment_duals, capacity_duals, chosen, True, served)
            if model.capacities is not None:
                overloads[:] = loads - self.capacities * chosen
        np.subtract(self._wanted, served, out=served)
        if model.budget < np.inf:
            overspent[:] = model.budget_costs[chosen].sum() - model.budget
        net = float(net_costs[chosen].sum())
        error = ROUNDING * (offered + abs(net) + refund)
        return LagrangianSolution(multipliers, offered + net - refund - error, net_costs, chosen, subgradient)

    def flipped_bounds(self, solution: LagrangianSolution, fixings: VariableFixings) -> Floats:
        """Per free site, the bound on the plans that do the opposite with it: reduced-cost fixing."""
        model, free = self.state.model, fixings.free
        net, chosen, count = solution.net_costs[free], solution.chosen[free], solution.chosen.sum()
        replacing = net[~chosen].min(initial=np.inf if count <= model.least else 0)
        making_room = -net[chosen].max(initial=-np.inf if count >= model.most else 0)
        return np.asarray(solution.bound + np.where(chosen, replacing - net, making_room + net))

    def _plain_subproblem(self) -> PlainSubproblem | None:
        lists = self.state.lists
        if self._plain and (self._subproblem is None or self._subproblem.lists is not lists):
            self._subproblem = PlainSubproblem(self.state.model, lists, self._parts)
        return self._subproblem

    def _choose(self, net_costs: Floats, fixings: VariableFixings) -> Bools:
        model, free = self.state.model, fixings.free
        chosen = fixings.allowed & (fixings.required | (net_costs < 0))
        count = int(np.count_nonzero(chosen))
        if not model.least <= count <= model.most:
            room = min(max(count, model.least), model.most) - np.count_nonzero(fixings.required)
            chosen = fixings.required.copy()
            chosen[free[net_costs[free].argsort(kind="stable")[:room]]] = True
        return chosen

    def _collect(
        self,
        assignment_duals: Floats,
        capacity_duals: Floats,
        included: Bools,
        counting: bool,
        served: Floats,
    ) -> Floats:
        model, lists = self.state.model, self.state.lists
        ranks = model.weights, model.limits, model.loads
        terms = SubproblemTerms(model.surcharges, model.dearest, *ranks, assignment_duals, capacity_duals)

        def collect(part: tuple[int, int]) -> tuple[Floats, int]:
            totals = np.zeros(self._site_count)
            return totals, solve_subproblems(part, lists, terms, included, counting, totals, served)

        (totals, work), *others = in_threads(collect, self._parts)
        for more_totals, more_work in others:
            totals, work = totals + more_totals, work + more_work
        self.state.work += work + 5 * assignment_duals.size + CALL_WORK
        return totals
