"""``auto`` and ``exact`` against enumeration, by each of the ways in which they can reach a proof."""

import math
from functools import cache

import numpy as np
import pytest

from planner import InfeasibleError, Problem, evaluate, solve
from planner.solver import parameters
from planner.solver.auto.primal_dual import PrimalDualSearch
from planner.solver.branching import VariableFixings
from planner.solver.lagrangian.branch_and_bound import reduced_cost_fixing
from planner.solver.lagrangian.relaxation import Lagrangian
from planner.solver.mip.site_formulation import solve_site_formulation
from planner.solver.options import TOLERANCE
from tests.solver.cases import plain_problem, ruled_problem, state_of, unstructured_problem
from tests.solver.oracle import enumerated, every_cost, score, site_sets


@cache
def small_case(seed):
    problem = ruled_problem(seed, points=10, sites=7) if seed % 4 else plain_problem(seed // 4)
    return problem, enumerated(problem)


@pytest.mark.parametrize(("method", "way"), [("exact", "as it comes"), ("auto", "by search")])
def test_small_problems_with_every_rule(method, way, monkeypatch):
    if way == "by search":
        monkeypatch.setattr(parameters, "TINY_SITES", 0)
        monkeypatch.setattr(parameters, "RELAXED_PAIRS", 0)
    impossible = 0
    for seed in range(50 if way == "by search" else 30):
        problem, optimum = small_case(seed)
        if optimum is None:
            impossible += 1
            with pytest.raises(InfeasibleError):
                solve(problem, method)
        else:
            plan = solve(problem, method, seed)
            assert (plan.cost, plan.status) == (pytest.approx(optimum), "optimal"), seed
            assert plan.cost == pytest.approx(score(problem, plan.open_sites)), seed
            assert plan.gap <= TOLERANCE
    assert 3 <= impossible <= 30


def hard_case(seed):
    """Enumerable, but with a gap that only branching closes."""
    rules = [{}, {"site_count": 4}, {"required": [0], "forbidden": [1]}, {"max_sites": 3}, {"budget": 1500}]
    problem = unstructured_problem(seed, 40, 14, **rules[seed % 5])
    return problem.changed(distances=problem.distances.round()) if seed % 2 else problem


@pytest.mark.parametrize("seed", range(10))
def test_branching_alone_and_the_integer_program_alone_each_prove_the_optimum(seed):
    problem = hard_case(seed).changed(weights=[[1], [1, 0.3], [2, 1]][seed % 3])
    optimum = min(every_cost(problem).values())
    searched, programmed = state_of(problem), state_of(problem)
    PrimalDualSearch(searched, np.array([0, 2, 3, 4][: problem.site_count or 2])).close_gap(math.inf)
    solve_site_formulation(programmed, math.inf, None)
    for state in (searched, programmed):
        assert (state.value, state.bound) == pytest.approx((optimum, optimum), rel=TOLERANCE)


@pytest.mark.parametrize("seed", range(3))
def test_short_lists_grow_until_the_bound_is_true(seed):
    # From a plan that opens everything, each point's list is first cut off far too early.
    problem = hard_case(5 * seed).changed(opening_costs=3000)
    state = state_of(problem)
    state.offer(np.arange(14))
    solve_site_formulation(state, math.inf, None)
    assert (state.value, state.bound) == pytest.approx((min(every_cost(problem).values()),) * 2)


def test_any_multipliers_bound_every_plan_and_fixing_loses_no_better_one():
    settled = 0
    for seed in range(36):
        problem, optimum = small_case(seed)
        if optimum is None:
            continue
        costs = {sites: cost for sites in site_sets(problem) if (cost := score(problem, sites)) is not None}
        state, random = state_of(problem), np.random.default_rng(seed)
        model, lagrangian = state.model, Lagrangian(state)
        state.offer(np.array(sorted(costs, key=costs.get)[len(costs) // 8]))
        assignment_duals = (model.weights + 0.05 * model.wanted) * random.uniform(2, 5, model.weights.shape)
        budget_dual = random.random() * (problem.budget is not None)
        fixings = VariableFixings(model.required, model.allowed)
        solution = lagrangian.at(np.array([*assignment_duals.ravel(), *np.zeros(7), budget_dual]), fixings)
        assert solution.bound <= optimum + 1e-9, seed
        for site, bound in zip(fixings.free, lagrangian.flipped_bounds(solution, fixings), strict=True):
            opposite = [cost for sites, cost in costs.items() if (site in sites) != solution.chosen[site]]
            assert bound <= min(opposite, default=math.inf) + 1e-9, seed
        kept = reduced_cost_fixing(lagrangian, solution, fixings)
        settled += len(fixings.free) - len(kept.free)
        for sites in (sites for sites, cost in costs.items() if cost < state.value - 1e-9):
            assert set(np.flatnonzero(kept.required)) <= set(sites) <= set(np.flatnonzero(kept.allowed)), seed
    assert settled >= 10


def test_a_case_to_check_by_hand():
    problem = Problem([[1, 4, 9], [8, 2, 3]], [5, 6, 100], demands=[10, 1], requirements=[2, 1])
    plan = solve(problem)
    assert plan.open_sites.tolist() == [0, 1]
    assert plan.assignments.tolist() == [[0, 1], [1, -1]]
    assert (plan.opening_cost, plan.service_cost) == (11, 10 * (1 + 0.25 * 4) + 2)
    assert (plan.cost, plan.lower_bound, plan.gap, plan.status) == (33, 33, 0, "optimal")


def test_ranks_follow_distance_plus_handling():
    assert solve(Problem([[1, 2]], 0, handling_costs=[5, 0])).assignments.tolist() == [[1, 0]]


def test_a_start_that_breaks_the_rules_does_no_harm():
    problem = hard_case(1)
    assert solve(problem, "exact", start=range(9)).cost == pytest.approx(min(every_cost(problem).values()))


def test_chosen_sites_are_priced_without_a_claim():
    problem = hard_case(0)
    plan = evaluate(problem, [3, 1, 8])
    assert plan.cost == pytest.approx(score(problem, [1, 3, 8]))
    assert (plan.open_sites.tolist(), plan.status, plan.lower_bound) == ([1, 3, 8], "feasible", 0)
    with pytest.raises(InfeasibleError, match="site count is 4"):
        evaluate(hard_case(1), [3, 1, 8])
