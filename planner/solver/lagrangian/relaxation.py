"""The Lagrangian relaxation: a lower bound from any non-negative multipliers.

It relaxes the rows "each rank has a site" with the assignment multipliers v, the capacities with a multiplier
u per site, the budget with λ, and "one site to a zone" with w per point and zone. Then each site is a
subproblem of its own:

    bound = Σ v − Σ w − λ · budget + the least Σ_open (opening + λ · budget cost − u · capacity − profit)

At the best multipliers this is the optimum of the LP relaxation.
"""

import numpy as np

from planner.arrays import Bools, Floats
from planner.solver.blocks import in_threads
from planner.solver.branching import VariableFixings
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.lagrangian.base import CALL_WORK, ROUNDING, LagrangianFunction, LagrangianSolution
from planner.solver.lagrangian.plain_subproblem import PLAIN_SUBPROBLEM, PlainSubproblem
from planner.solver.lagrangian.subproblem import SubproblemTerms, horizons, solve_subproblems
from planner.solver.state import SearchState

LAGRANGIAN = Support(
    "Lagrangian relaxation", (SiteCount, Budget, Cutoffs, SoftCutoffs, Capacity, Regions, Zones)
)


class Lagrangian(LagrangianFunction):
    """The Lagrangian function of a state's model."""

    def __init__(self, state: SearchState) -> None:
        LAGRANGIAN.require(state.model)
        model = state.model
        super().__init__(state, model.wanted.shape)
        self._wanted = model.wanted.astype(np.float64)
        is_plain = model.zones is not None and PLAIN_SUBPROBLEM.covers(model)
        self._plain = PlainSubproblem(model, state.lists, self.parts) if is_plain else None
        self.capacities = np.zeros(self._site_count)
        if model.capacities is not None:
            self.capacities = np.minimum(model.capacities, model.loads[:, 0].sum())

    def at(self, multipliers: Floats, fixings: VariableFixings) -> LagrangianSolution:
        model = self.state.model
        assignment_duals, capacity_duals, budget_dual = self.split(multipliers)
        subgradient = np.zeros(len(multipliers))
        served, overloads, overspent = self.split(subgradient)
        zones = self.zone_prices(multipliers, subgradient)
        if not self.state.lists.complete:
            self.state.lists.keep_beyond(
                horizons(assignment_duals, model.weights, model.limits, model.dearest)
            )
        if plain := self._plain:
            net_costs = model.opening - plain.profits(assignment_duals, zones)
        else:
            net_costs = model.opening - self._collect(multipliers, fixings.allowed, False, subgradient)
        offered = model.constant + float(assignment_duals.sum())
        refund = float(zones.duals.sum()) if zones.duals.size else 0.0
        if model.capacities is not None:
            net_costs -= capacity_duals * self.capacities
        if budget_dual[0]:
            net_costs += budget_dual * model.budget_costs
            refund += budget_dual[0] * model.budget
        chosen = self.choose(net_costs, fixings)
        if plain:
            plain.count(chosen, served, assignment_duals, zones)
            self.state.work += plain.visits // 3 + 4 * (served.size + zones.duals.size) + CALL_WORK // 2
        else:
            loads = self._collect(multipliers, chosen, True, subgradient)
            if model.capacities is not None:
                overloads[:] = loads - self.capacities * chosen
        np.subtract(self._wanted, served, out=served)
        if model.budget < np.inf:
            overspent[:] = model.budget_costs[chosen].sum() - model.budget
        net = float(net_costs[chosen].sum())
        error = ROUNDING * (offered + abs(net) + refund)
        return LagrangianSolution(multipliers, offered + net - refund - error, net_costs, chosen, subgradient)

    def _collect(self, multipliers: Floats, included: Bools, counting: bool, subgradient: Floats) -> Floats:
        model, lists = self.state.model, self.state.lists.arrays
        ranks = model.weights, model.limits, model.loads
        terms = SubproblemTerms(model.surcharges, model.dearest, *ranks, *self.split(multipliers)[:2])
        zones = self.zone_prices(multipliers, subgradient)
        served = self.split(subgradient)[0]

        def collect(part: tuple[int, int]) -> tuple[Floats, int]:
            totals = np.zeros(self._site_count)
            return totals, solve_subproblems(part, lists, terms, zones, included, counting, totals, served)

        (totals, work), *others = in_threads(collect, self.parts)
        for more_totals, more_work in others:
            totals, work = totals + more_totals, work + more_work
        self.state.work += work + 5 * (served.size + zones.duals.size) + CALL_WORK
        return totals
