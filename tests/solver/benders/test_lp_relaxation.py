"""The cut form has the optimum of the paper's full LP, and no bound is read from a failed solve."""

import numpy as np
import pytest
from ortools.linear_solver import pywraplp
from scipy.optimize import linprog

from planner import Problem, solve
from planner.solver.benders import master
from planner.solver.benders.lp_relaxation import relax
from planner.solver.options import PAPER_METHODS
from tests.solver.cases import fractional_problem, plain_problem, ruled_problem, state_of
from tests.solver.oracle import full_program


def the_papers_lp(costs, opening, demands, requirements, weights):
    """§2 word for word, with 0 ≤ x, y ≤ 1."""
    sites = range(len(opening))
    copies = [(j, r) for j, need in enumerate(requirements) for r in range(need)]
    x = {(i, j, r): len(sites) + n * len(sites) + i for n, (j, r) in enumerate(copies) for i in sites}
    objective = [*opening, *(demands[j] * weights[j][r] * costs[j][i] for i, j, r in x)]
    served = np.zeros((len(copies), len(objective)))
    within_y = np.zeros((len(demands), len(sites), len(objective)))
    for (i, j, r), column in x.items():
        served[copies.index((j, r)), column] = -1
        within_y[j, i, [column, i]] = 1, -1
    rows = np.vstack([served, *within_y])
    answer = linprog(objective, rows, [-1] * len(served) + [0] * (len(rows) - len(served)), bounds=(0, 1))
    assert answer.success
    return answer.fun


@pytest.mark.parametrize("seed", range(12))
def test_each_method_reports_the_optimum_of_the_papers_lp(seed):
    problem = fractional_problem(seed)
    optimum = the_papers_lp(
        problem.distances, problem.opening_costs, problem.demands, problem.requirements, problem.weights
    )
    for method in PAPER_METHODS:
        assert solve(problem, method).lower_bound == pytest.approx(optimum, rel=1e-7)


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_with_handling_costs_gaps_and_fixed_sites(seed):
    problem = plain_problem(seed, 20, 9)
    plan = solve(problem, "rounding")
    assert plan.lower_bound == pytest.approx(full_program(problem, integer=False), rel=1e-7, abs=1e-9)
    assert not plan.notes


def test_the_bound_under_a_site_count_or_a_budget():
    compared = 0
    for seed in range(40):
        problem = ruled_problem(seed).changed(cutoffs=None)
        if np.isfinite(optimum := full_program(problem, integer=False)):
            state = state_of(problem)
            assert relax(state).solved, seed
            assert state.bound == pytest.approx(optimum, rel=1e-6), seed
            compared += 1
    assert compared >= 25


def test_a_triangle_is_half_open():
    # Each point is next to two of three sites: any plan opens two, and the relaxation half of each.
    plan = solve(Problem([[1, 1, 3], [3, 1, 1], [1, 3, 1]], 1.5, weights=[1]), "rounding")
    assert plan.fractional_sites == pytest.approx([0.5, 0.5, 0.5])
    assert plan.lower_bound == pytest.approx(3 + 1.5 * 1.5)
    assert plan.status == "feasible"


@pytest.fixture
def failing(monkeypatch):
    """Make the linear solves for which ``fails(call number, solver's name)`` holds end ABNORMAL."""
    names, real = [], master.run_solver

    def install(fails):
        def run_solver(solver, state):
            names.append(solver.SolverVersion().split()[0].upper())
            return pywraplp.Solver.ABNORMAL if fails(len(names), names[-1]) else real(solver, state)

        monkeypatch.setattr(master, "run_solver", run_solver)
        return names

    return install


def test_glop_is_tried_again_after_a_failure(failing):
    problem, names = fractional_problem(0), failing(lambda call, name: call in (1, 4))
    plan = solve(problem, "rounding")
    assert plan.lower_bound == pytest.approx(full_program(problem, integer=False), rel=1e-7)
    assert len(names) > 4
    assert set(names) == {"GLOP"}


def test_another_solver_takes_over_where_glop_gives_up(failing):
    problem, names = fractional_problem(0), failing(lambda call, name: name == "GLOP")
    plan = solve(problem, "rounding")
    assert plan.lower_bound == pytest.approx(full_program(problem, integer=False), rel=1e-6)
    assert "CLP" in names


@pytest.mark.parametrize("good_rounds", [0, 2])
def test_where_every_solver_fails_the_plan_says_so_and_claims_no_factor(failing, good_rounds):
    problem = fractional_problem(0)
    failing(lambda call, name: call > good_rounds)
    plan = solve(problem, "greedy")
    assert (plan.lower_bound > 0) == (good_rounds > 0)
    assert plan.lower_bound < full_program(problem, integer=False)
    assert (plan.status, plan.factor) == ("feasible", None)
    assert "could not be solved" in plan.notes[0]
