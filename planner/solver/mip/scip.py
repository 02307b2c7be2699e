"""A mixed-integer program over the sites, and its solution by SCIP."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from planner.arrays import Floats, Ints
from planner.solver.mip.knapsack import knapsack_rows, overfills
from planner.solver.model import Knapsack, Pairs
from planner.solver.ortools_calls import FEASIBLE, INFEASIBLE, OPTIMAL, run_solver
from planner.solver.state import AIM, SearchState

# What the value to beat is scaled to, which puts the solver's absolute tolerances far below ours.
SCALED_VALUE = 1e6
SETTINGS = """
misc/catchctrlc = FALSE
numerics/feastol = 1e-8
separating/maxroundsroot = 5
separating/maxrounds = 1
presolving/maxrestarts = 0
propagating/probing/maxprerounds = 0
"""


@dataclass(frozen=True)
class Outcome:
    bound: float
    """inf where the program has no solution."""
    values: Floats | None = None
    finished: bool = False


class Program:
    """Minimise. The first variables are the sites, under the rules on sites; all variables are 0 or more."""

    def __init__(self, state: SearchState) -> None:
        self._state = state
        model = state.model
        self._proto = linear_solver_pb2.MPModelProto()
        self.constant = model.constant + float(model.opening[model.required].sum())
        self.costs: list[float] = np.where(model.required | ~model.allowed, 0.0, model.opening).tolist()
        self.size = 0
        self._knapsacks: list[Knapsack] = []
        for required, allowed in zip(model.required.tolist(), model.allowed.tolist(), strict=True):
            self._proto.variable.add(lower_bound=float(required), upper_bound=float(allowed), is_integer=True)
        none = np.empty(0, dtype=np.int64)
        self.add_constraints(Pairs(none, none, none, none), on_sites=True)

    def add_constraints(self, pairs: Pairs, *, on_sites: bool) -> None:
        """The rows of the rules on sites, or of the others."""
        model = self._state.model
        for rule in model.constraints:
            if rule.on_sites == on_sites:
                for row in rule.rows(model, pairs):
                    if isinstance(row, Knapsack):
                        self.knapsack(row)
                    else:
                        self.row(*row)

    def knapsack(self, knapsack: Knapsack) -> None:
        self._knapsacks.append(knapsack)
        self._add_knapsack(knapsack, exact=False)

    def _add_knapsack(self, knapsack: Knapsack, *, exact: bool) -> None:
        for row in knapsack_rows(knapsack, lambda most: self.variable(most, whole=True), exact=exact):
            self.row(*row)

    def variable(self, high: float, cost: float = 0.0, *, whole: bool = False) -> int:
        self._proto.variable.add(lower_bound=0.0, upper_bound=high, is_integer=whole)
        self.costs.append(cost)
        return len(self.costs) - 1

    def row(
        self,
        variables: Sequence[int],
        factors: Sequence[float],
        low: float = -math.inf,
        high: float = math.inf,
    ) -> None:
        self._proto.constraint.add(
            var_index=variables, coefficient=factors, lower_bound=low, upper_bound=high
        )
        self.size += len(variables)

    def open_sites(self, values: Floats) -> Ints:
        return np.flatnonzero(values[: len(self._state.model.opening)] > 0.5)

    def solve(self, hint: dict[int, float], most_nodes: int | None) -> Outcome:
        """First with the knapsacks rounded down, which is quicker. If that overfills one, with them exact."""
        self._proto.solution_hint.var_index.extend(hint)
        self._proto.solution_hint.var_value.extend(hint.values())
        count, rounded = len(self.costs), self._solve(most_nodes)
        if rounded.values is None or not any(overfills(row, rounded.values) for row in self._knapsacks):
            return rounded
        for knapsack in self._knapsacks:
            self._add_knapsack(knapsack, exact=True)
        exact = self._solve(most_nodes)
        values = None if exact.values is None else exact.values[:count]
        return Outcome(max(rounded.bound, exact.bound), values, exact.finished)

    def _solve(self, most_nodes: int | None) -> Outcome:
        state = self._state
        # The objective counts from the least that it can be: with each site open that gives a rebate.
        rebates = [-cost for cost in self.costs[: len(state.model.opening)] if cost < 0]
        floor = self.constant - sum(rebates)
        if (span := state.to_beat - floor) <= 0:
            return Outcome(floor, finished=True)
        scale = 1.0 if state.model.whole and span < SCALED_VALUE else SCALED_VALUE / span
        # A variable that costs more than the plan to beat is as good as barred at twice that.
        for variable, cost in zip(self._proto.variable, self.costs, strict=True):
            variable.objective_coefficient = min(max(cost, -2 * span), 2 * span) * scale
        self._proto.objective_offset = sum(min(rebate, 2 * span) for rebate in rebates) * scale
        solver = pywraplp.Solver.CreateSolver("SCIP")
        state.checkpoint()
        if solver.LoadModelFromProto(self._proto):
            return Outcome(0.0)
        limits = f"limits/gap = {AIM}\nlimits/totalnodes = {most_nodes or -1}\n"
        solver.SetSolverSpecificParametersAsString(SETTINGS + limits)
        if state.options.timed:
            solver.SetTimeLimit(max(1, int(1000 * min(state.options.seconds_left, 1e6))))
        status = run_solver(solver, state)
        if status == INFEASIBLE:
            return Outcome(math.inf, finished=True)
        if status not in (OPTIMAL, FEASIBLE):
            return Outcome(0.0)
        state.work += 300 * self.size + (solver.iterations() + 100) * self.size // 10
        response = linear_solver_pb2.MPSolutionResponse()
        solver.FillSolutionResponseProto(response)
        bound = floor + max(0.0, solver.Objective().BestBound()) / scale
        return Outcome(bound, np.array(response.variable_value), status == OPTIMAL)
