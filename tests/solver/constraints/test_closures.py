"""Closing costs and the limit on closures, mixed with other rules, against their definitions."""

import itertools

import numpy as np
import pytest

from planner import InfeasibleError, InputError, Problem, evaluate, solve
from planner.solver import parameters
from planner.solver.options import PAPER_METHODS
from tests.solver.cases import plane
from tests.solver.constraints.test_survival_rules import KINDS, case, check


def with_closures(seed):
    """Closing often costs more than staying open, which makes an opening cost negative."""
    given, random = case(seed, KINDS[seed % 4]), np.random.default_rng([seed, 9])
    for rule in ("zones", "regions", "capacities"):
        if random.random() < 0.5:
            given.pop(rule, None)
    if "regions" not in given:
        given.pop("per_region", None)
    return given | {
        "existing": random.permutation(6)[: random.integers(2, 6)].tolist(),
        "closing_costs": random.choice([0, 2, 9, 30, 400], 6),
        "max_closed": [None, None, 0, 1, 1, 2][random.integers(6)],
    }


def line(**rules):
    """Points at 0, 10 and 20, with a site at each. The first two sites exist."""
    table = np.abs(np.subtract.outer([0, 10, 20], [0, 10, 20]))
    given = {"opening_costs": 5, "demands": [1, 1, 9], "requirements": 1, "existing": [0, 1]}
    return Problem(table, site_names="ABC", **given | rules)


def test_small_problems_are_solved_to_the_optimum():
    plans = [check(with_closures(seed), "exact" if seed % 3 else "auto", seed) for seed in range(290, 310)]
    assert 10 <= sum(plans) < 20


def test_the_searches_for_large_problems_give_true_plans_and_bounds(monkeypatch):
    for name in ("TINY_SITES", "FEWEST_PAIRS", "RELAXED_PAIRS", "FEW_PATTERNS", "SMALL_PROGRAM"):
        monkeypatch.setattr(parameters, name, 0)
    monkeypatch.setattr(parameters, "LEAST_WORK", 3e6)
    assert sum(check(with_closures(seed), "auto", seed, proves=False) for seed in range(14)) >= 8


@pytest.mark.parametrize("scale", [1, 1e9])
@pytest.mark.parametrize("method", ["auto", *PAPER_METHODS])
def test_every_method_pays_closing_costs_and_keeps_its_factor(method, scale):
    random = np.random.default_rng(4)
    table, closing = plane(random, 40, 8), np.array([3, 25, 60 * scale, 12, 0, 0, 0, 0])
    best = min(
        30 * len(sites) + table[:, sites].min(axis=1).sum() + np.delete(closing, sites).sum()
        for count in range(1, 9)
        for sites in map(list, itertools.combinations(range(8), count))
    )
    plan = solve(Problem(table, 30, requirements=1, existing=range(4), closing_costs=closing), method)
    assert plan.closing_cost == np.delete(closing, plan.open_sites).sum() > 0
    assert 0.9 * best < plan.lower_bound <= best * (1 + 1e-9)
    assert best * (1 - 1e-9) <= plan.cost <= (plan.factor or 1 + 1e-9) * best


def test_a_forbidden_site_pays_to_close_but_not_from_the_budget():
    plan = solve(line(closing_costs=100, forbidden=[0], budget=10))
    assert (plan.open_sites.tolist(), plan.opening_cost, plan.closing_cost) == ([1, 2], 10, 100)
    assert plan.cost == plan.lower_bound == 10 + 10 + 100


def test_cost_breaks_the_ties_of_other_goals_with_closing_costs_in_it():
    rules = {"objective": "fewest", "cutoffs": 20}
    assert solve(line(**rules)).open_sites.tolist() == [2]
    assert solve(line(**rules, closing_costs=[500, 0, 0])).open_sites.tolist() == [0]


def test_chosen_sites_pay_for_closures_and_keep_the_limit():
    assert evaluate(line(closing_costs=[7, 8, 9]), [2]).closing_cost == 15
    with pytest.raises(InfeasibleError, match="closes 2 existing sites, but the limit is 1"):
        evaluate(line(max_closed=1), [2])


def test_the_papers_methods_keep_every_site_but_refuse_a_limit():
    assert solve(line(max_closed=0, opening_costs=50), "greedy").open_sites.tolist() == [0, 1, 2]
    with pytest.raises(InputError, match="'greedy' cannot honour a limit on closures"):
        solve(line(max_closed=1), "greedy")


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"max_closed": 0, "forbidden": [1]}, "existing site B must close, but the limit on closures is 0"),
        ({"max_closed": 0, "site_count": 1}, "keeps 2 existing sites open, .* or raise the limit to 1"),
        ({"max_closed": 1, "site_count": 1, "required": [2]}, "beside 1 required new site"),
        ({"max_closed": 0, "site_count": 2, "cutoffs": 5.0}, "the site count"),
        ({"max_closed": 0, "budget": 7}, "limit on closures"),
        (
            {"max_closed": 0, "site_count": 2, "capacities": [2, 2, 9]},
            r"limit on closures \(0\).*raise the limit on closures to 1",
        ),
    ],
)
def test_no_plan_is_explained(rules, words):
    with pytest.raises(InfeasibleError, match=words):
        solve(line(**rules))


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"existing": [], "max_closed": 1}, "No site is an existing one"),
        ({"existing": [7]}, "existing"),
        ({"closing_costs": [1, -2, 0]}, "closing cost of site B is -2"),
        ({"max_closed": -1}, "limit on closures"),
    ],
)
def test_bad_input_is_named(rules, words):
    with pytest.raises(InputError, match=words):
        line(**rules)


@pytest.mark.parametrize("ours", [0, 1])
@pytest.mark.parametrize("method", ["auto", "rounding"])
def test_an_existing_site_is_not_closed_for_a_new_one_at_the_same_spot(ours, method):
    twins = Problem([[1, 1, 9], [9, 9, 1]], 3, 1, 1, existing=[ours])
    plan = solve(twins, method)
    assert (plan.open_sites.tolist(), plan.assignments.tolist(), plan.cost) == ([ours, 2], [[ours], [2]], 8)
    dearer = twins.changed(opening_costs=3 + (np.arange(3) == ours))
    assert solve(dearer, method).open_sites.tolist() == [1 - ours, 2]
