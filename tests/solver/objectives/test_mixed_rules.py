"""Every goal under random mixes of rules, against enumeration and the full integer program."""

import math
from functools import cache

import numpy as np
import pytest

from planner import InfeasibleError, Problem, solve
from planner.solver import parameters
from planner.solver.benders.branch_and_cut import BranchAndCut
from tests.solver.cases import plane, ruled_problem, state_of
from tests.solver.oracle import enumerated, full_program, programmed, score, site_sets


@cache
def case(seed, objective, capacities):
    """A problem, and its goal's best value with the least cost of reaching it, or None."""
    problem = ruled_problem(seed, objective, capacities=capacities)
    if objective == "coverage" and not capacities:
        return problem, None if (most := enumerated(problem)) is None else (most, None)
    return problem, programmed(problem)


def check(problem, best, method):
    if best is None:
        with pytest.raises(InfeasibleError):
            solve(problem, method)
        return
    plan, (value, cost) = solve(problem, method), best
    assert (plan.objective, plan.status) == (problem.objective, "optimal")
    assert plan.objective_value == pytest.approx(value, abs=1e-6)
    beyond = value - plan.objective_bound if problem.objective == "coverage" else plan.objective_bound - value
    assert -1e-6 * (1 + value) <= beyond <= 1e-6
    if cost is not None:
        assert plan.cost == pytest.approx(cost, abs=1e-6)
        assert plan.lower_bound <= cost + 1e-6


@pytest.mark.parametrize("capacities", [False, True])
@pytest.mark.parametrize("objective", ["cost", "coverage", "worst", "fewest"])
def test_agrees_with_the_oracle(objective, capacities, monkeypatch):
    cases = [case(seed, objective, capacities) for seed in range(12)]
    assert sum(best is not None for _, best in cases) >= 4
    for place, (problem, best) in enumerate(cases):
        # Half of them go the way that larger problems go, not straight to the integer program.
        monkeypatch.setattr(parameters, "TINY_SITES", 20 * (place // 2 % 2))
        check(problem, best, ("auto", "exact")[place % 2])


@pytest.mark.parametrize("objective", ["cost", "coverage", "worst", "fewest"])
def test_the_random_problems_include_impossible_ones(objective):
    assert any(
        case(seed, objective, capacities)[1] is None for seed in range(12) for capacities in (False, True)
    )


def test_branch_and_cut_alone_proves_the_optimum_or_that_there_is_none():
    optima = []
    for seed in range(24):
        problem = ruled_problem(seed, points=16, sites=9)
        optima.append(optimum := full_program(problem))
        state = state_of(problem)
        tree = BranchAndCut(state, lambda sites: None)
        for _ in range(1000):
            tree.search(1)
            assert state.bound <= optimum * (1 + 1e-9)
            if state.settled:
                break
        assert (state.value, state.bound) == pytest.approx((optimum, optimum), rel=1e-7), seed
    assert 3 < optima.count(math.inf) < 21


@pytest.mark.parametrize("seed", range(12))
def test_the_cost_bound_under_coverage_holds_for_every_plan_that_covers_as_much(seed):
    problem, best = case(seed, "coverage", False)
    if best is not None:
        costing = problem.changed(objective="cost", cutoffs=None)
        scores = {sites: score(problem, sites) for sites in site_sets(problem)}
        ties = [sites for sites, value in scores.items() if value is not None and -value > best[0] - 1e-9]
        cheapest, plan = min(score(costing, sites) for sites in ties), solve(problem)
        assert 0 < plan.lower_bound <= cheapest + 1e-6
        if not problem.handling_costs.any():
            assert (plan.cost, plan.lower_bound) == pytest.approx((cheapest, cheapest), rel=1e-5)


@pytest.mark.parametrize("spare", [1.02, 1.2])
def test_capacities_at_a_size_beyond_the_full_program(spare):
    random = np.random.default_rng(1)
    demands = random.integers(1, 30, 800)
    capacity = spare * 1.3 * demands.sum() / 10
    problem = Problem(
        plane(random, 800, 30), 50, demands, weights=[1, 0.3], site_count=10, capacities=capacity
    )
    plan = solve(problem)
    assert np.bincount(plan.assignments.ravel(), np.outer(demands, [1, 0.3]).ravel()).max() <= capacity
    assert plan.lower_bound >= solve(problem.changed(capacities=None)).lower_bound * 0.999
    assert plan.gap < 0.02


def test_coverage_keeps_the_near_site_though_handling_makes_a_far_one_cheaper():
    problem = Problem([[1, 5], [9, 1]], 0, 1, 1, handling_costs=[10, 0], site_count=2, cutoffs=2)
    plan = solve(problem.changed(objective="coverage"))
    assert (plan.assignments.ravel().tolist(), plan.objective_value, plan.cost) == ([0, 1], 2, 12)
