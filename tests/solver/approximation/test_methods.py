"""The paper's four methods: their factors, the greedy additions, and what they refuse."""

import math

import numpy as np
import pytest

from planner import InputError, Problem, solve
from planner.solver.approximation.greedy_augmentation import augmented_greedily
from planner.solver.approximation.methods import round_relaxation
from planner.solver.options import METHODS, PAPER_METHODS
from tests.solver.cases import fractional_problem, plain_problem, plane, state_of, unstructured_problem
from tests.solver.oracle import full_program, score

FACTORS = {"rounding": 4, "random-rounding": 3.16, "best-rounding": 3.16, "greedy": 2.47}


def test_each_method_keeps_its_factor_where_the_relaxation_is_fractional():
    fractional = improved = 0
    for seed in range(8):
        problem = fractional_problem(seed)
        plans = {method: solve(problem, method, seed) for method in PAPER_METHODS}
        relaxed, opened = full_program(problem, integer=False), plans["rounding"].fractional_sites
        fractional += (np.abs(opened - opened.round()) > 0.1).any()
        costs = {method: plan.cost for method, plan in plans.items()}
        assert costs["greedy"] <= costs["best-rounding"] <= min(costs["rounding"], costs["random-rounding"])
        assert solve(problem, "auto", seed).cost <= costs["greedy"] * (1 + 1e-12)
        improved += costs["greedy"] < costs["rounding"]
        for method, plan in plans.items():
            assert plan.factor == FACTORS[method]
            assert relaxed - 1e-9 <= plan.cost <= FACTORS[method] * relaxed
            assert plan.cost == pytest.approx(score(problem, plan.open_sites))
    assert fractional >= 6
    assert improved >= 3


@pytest.mark.parametrize("method", ["rounding", "best-rounding", "greedy"])
def test_the_factor_holds_against_any_fractional_solution(method):
    # A site that is far and dear but slightly open tempts a rounding that does not filter.
    for seed in range(15):
        random = np.random.default_rng(seed)
        table = plane(random, 15, 10)
        table[:, :3] += 300
        problem = Problem(table, [900, 900, 900, *random.uniform(5, 9, 7)], weights=[1, 0.5])
        opened = np.array([0.01, 0.01, 0.01, *random.uniform(0.285, 0.3, 7)])
        filled = opened[table.argsort(axis=1)].cumsum(axis=1)
        paid = np.interp(filled, [0, 1, 2], [0, 1, 1.5])
        fractional_cost = problem.opening_costs @ opened + (np.diff(paid, prepend=0) * np.sort(table)).sum()
        state = state_of(problem)
        round_relaxation(state, opened, method)
        assert state.value <= FACTORS[method] * fractional_cost


@pytest.mark.parametrize("seed", range(20))
def test_additions_take_the_best_ratio_until_nothing_gains(seed):
    random = np.random.default_rng(seed)
    opening = random.uniform(1, 12, 9) * (np.arange(9) != 8 + seed % 2)
    problem = Problem(plane(random, 12, 9), opening, weights=[1, 0.4], handling_costs=random.random(9))
    expected = [0, 1]
    while True:
        gains = {i: score(problem, expected) - score(problem, {*expected, i}) for i in range(9)}
        ratios = {
            i: gain / opening[i] if opening[i] else math.inf for i, gain in gains.items() if gain > 1e-9
        }
        if not ratios:
            break
        expected.append(max(ratios, key=ratios.get))
    assert augmented_greedily(state_of(problem), np.array([0, 1])).tolist() == expected


@pytest.mark.parametrize("seed", range(24))
def test_off_a_metric_and_with_fixed_sites_the_plan_still_keeps_the_rules(seed):
    problem = plain_problem(seed)
    plan = solve(problem, PAPER_METHODS[seed // 6], seed)
    assert plan.cost == pytest.approx(score(problem, plan.open_sites))
    assert set(problem.required) <= set(plan.open_sites) <= set(range(7)) - set(problem.forbidden)


def test_no_factor_is_claimed_without_the_triangle_inequality():
    assert solve(Problem([[1, 1], [1, 3.0]], 1), "greedy").factor == 2.47
    assert solve(Problem([[1, 1], [1, 3.1]], 1), "greedy").factor is None
    assert solve(Problem([[1, 1], [1, np.inf]], 1, weights=[1]), "greedy").factor is None


@pytest.mark.parametrize("method", PAPER_METHODS)
@pytest.mark.parametrize(
    ("rule", "name"),
    [
        ({"site_count": 2}, "a site count"),
        ({"min_sites": 2}, "a least number"),
        ({"max_sites": 2}, "a greatest number"),
        ({"budget": 9}, "a budget"),
        ({"cutoffs": 9}, "cutoffs"),
        ({"capacities": 9}, "capacities"),
        ({"objective": "worst", "site_count": 2}, "the objective 'worst'"),
    ],
)
def test_a_rule_that_cannot_be_honoured_is_refused_by_name(method, rule, name):
    with pytest.raises(InputError, match=f"'{method}' cannot honour .*{name}.*'auto'"):
        solve(Problem([[1, 2, 3]], 1, **rule), method)


@pytest.mark.parametrize("method", METHODS)
def test_the_same_seed_gives_the_same_plan(method):
    first, second = (solve(unstructured_problem(0, 30, 24), method, seed=5) for _ in range(2))
    assert np.array_equal(first.assignments, second.assignments)
    assert (first.cost, first.lower_bound) == (second.cost, second.lower_bound)


def test_other_seeds_draw_other_alphas():
    assert len({solve(fractional_problem(0), "random-rounding", seed).cost for seed in range(8)}) > 1
