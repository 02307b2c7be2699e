"""The Benders master problem, over y and one cost per group of points. GLOP holds it between rounds."""

from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from scipy import sparse

from planner.arrays import Bools, Floats
from planner.solver.benders.cuts import Rows
from planner.solver.ortools_calls import OPTIMAL, run_solver
from planner.solver.state import SearchState

# Tried in turn. Dual simplex without presolve keeps its basis from round to round.
TIGHT = "primal_feasibility_tolerance:1e-9 dual_feasibility_tolerance:1e-9"
ATTEMPTS = (("GLOP", f"use_preprocessing:false use_dual_simplex:true {TIGHT}"), ("GLOP", ""), ("CLP", ""))
# No cost in the program is more than this many times the whole.
WIDEST = 1e5
ROUNDING = 1e-14


@dataclass(frozen=True)
class Solution:
    opened: Floats
    group_costs: Floats
    bound: float


class Master:
    def __init__(self, state: SearchState, group_count: int) -> None:
        self._state = state
        self._group_count = group_count
        model = state.model
        ones = np.ones(len(model.opening))
        rules = [(ones, model.least), (-ones, -model.most)]
        if 0 < model.budget < np.inf:
            rules.append((-np.minimum(model.budget_costs / model.budget, WIDEST), -1))
        if (quotas := model.quotas) is not None:
            for region, (least, most) in enumerate(zip(quotas.least, quotas.most, strict=True)):
                members = ones * (quotas.regions == region)
                rules += [(members, least), (-members, -most)]
        coefficients, floors = zip(*rules, strict=True)
        self._rows = Rows(np.full(len(rules), -1), sparse.csr_array(np.array(coefficients)), np.array(floors))
        self._idle = np.zeros(len(rules))
        self._solver: pywraplp.Solver | None = None
        self._variables: list[pywraplp.Variable] = []
        self._unit = 0.0
        self._required, self._allowed = model.required, model.allowed

    def restrict(self, required: Bools, allowed: Bools) -> None:
        """From now on these sites are open, and only those may be."""
        if self._solver is not None:
            for site in np.flatnonzero((required != self._required) | (allowed != self._allowed)).tolist():
                self._variables[site].SetBounds(float(required[site]), float(allowed[site]))
        self._required, self._allowed = required, allowed

    def add(self, rows: Rows) -> None:
        self._rows += rows
        self._idle = np.concatenate([self._idle, np.zeros(len(rows.floors))])

    def solve(self, total: float) -> Solution | None:
        """The optimum, or None where every attempt fails. ``total`` is the best fractional cost so far."""
        unit = total / self._group_count or 1.0
        stale = (self._idle > 4) & (self._rows.groups >= 0)
        if stale.sum() > 500 + len(stale) / 2 or not 0.01 < self._unit / unit < 100:
            kept = np.flatnonzero(~stale)
            self._rows, self._idle = self._rows[kept], self._idle[kept]
            self._solver, self._unit = None, unit
        for attempt, (name, settings) in enumerate(ATTEMPTS):
            solver = self._solver or self._new_solver(name, settings)
            self._load_new_rows(solver)
            status = run_solver(solver, self._state)
            self._state.checkpoint()
            self._state.work += (solver.iterations() + 100) * self._rows.coefficients.nnz // 4
            self._solver = solver if status == OPTIMAL and attempt == 0 else None
            if status == OPTIMAL:
                return self._read(solver)
        return None

    def _new_solver(self, name: str, settings: str) -> pywraplp.Solver:
        model = self._state.model
        solver = pywraplp.Solver.CreateSolver(name)
        if settings:
            solver.SetSolverSpecificParametersAsString(settings)
        ranges = zip(self._required.tolist(), self._allowed.tolist(), strict=True)
        self._variables = [solver.NumVar(float(low), float(high), "") for low, high in ranges]
        self._variables += [solver.NumVar(0, solver.infinity(), "") for _ in range(self._group_count)]
        opening = np.clip(model.opening / self._unit, -WIDEST * self._group_count, WIDEST * self._group_count)
        for variable, cost in zip(self._variables, [*opening, *[1.0] * self._group_count], strict=True):
            solver.Objective().SetCoefficient(variable, cost)
        return solver

    def _load_new_rows(self, solver: pywraplp.Solver) -> None:
        rows, variables = self._rows, self._variables
        matrix = rows.coefficients
        for row in range(solver.NumConstraints(), len(rows.floors)):
            self._state.checkpoint()
            group = rows.groups[row]
            unit = self._unit if group >= 0 else 1.0
            put = solver.Constraint(rows.floors[row] / unit, solver.infinity()).SetCoefficient
            span = slice(matrix.indptr[row], matrix.indptr[row + 1])
            for site, value in zip(
                matrix.indices[span].tolist(), (matrix.data[span] / unit).tolist(), strict=True
            ):
                put(variables[site], value)
            if group >= 0:
                put(variables[matrix.shape[1] + group], 1.0)

    def _read(self, solver: pywraplp.Solver) -> Solution:
        response = linear_solver_pb2.MPSolutionResponse()
        solver.FillSolutionResponseProto(response)
        values, duals = np.array(response.variable_value), np.maximum(response.dual_value, 0.0)
        self._idle = np.where(duals > 0, 0, self._idle + 1)
        opened, group_costs = np.split(values, [-self._group_count])
        return Solution(np.clip(opened, 0, 1), group_costs * self._unit, self._dual_bound(duals))

    def _dual_bound(self, duals: Floats) -> float:
        """Weak duality, worked out here so that the bound does not rest on the solver's tolerances."""
        model, rows = self._state.model, self._rows
        cuts = rows.groups >= 0
        shares = np.bincount(rows.groups[cuts], duals[cuts], self._group_count)
        duals = duals * np.where(cuts, 1 / np.maximum(shares, 1)[rows.groups], self._unit)
        reduced = model.opening - rows.coefficients.T @ duals
        opened = self._required | (self._allowed & (reduced < 0))
        # A budget that binds to the last unit can have a vast dual, whose terms nearly cancel.
        error = ROUNDING * (np.abs(rows.floors) @ duals + model.constant)
        return float(model.constant + rows.floors @ duals + reduced[opened].sum() - error)
