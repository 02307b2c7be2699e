"""The solver on the samples' real distances, against HiGHS on the full program. It needs no public data."""

import pytest

from planner import open_sample, solve
from tests.solver.oracle import full_program, programmed


@pytest.fixture(scope="module", params=["warehouses", "caches"])
def sample(request):
    problem = open_sample(request.param).problem()
    return problem, full_program(problem)


@pytest.fixture(scope="module")
def relaxed(sample):
    return full_program(sample[0], integer=False)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_least_cost_is_found_and_proven(sample, method):
    problem, optimum = sample
    plan = solve(problem, method)
    assert plan.status == "optimal"
    assert (plan.cost, plan.lower_bound) == pytest.approx((optimum, optimum), rel=1e-6)


@pytest.mark.parametrize("method", ["rounding", "random-rounding", "best-rounding", "greedy"])
def test_the_papers_methods_bracket_the_optimum(sample, relaxed, method):
    problem, optimum = sample
    plan = solve(problem, method)
    assert plan.lower_bound * (1 - 1e-6) <= optimum <= plan.cost * (1 + 1e-6)
    assert plan.lower_bound == pytest.approx(relaxed, rel=1e-6)


@pytest.mark.parametrize(
    "rules",
    [{"site_count": 4}, {"objective": "fewest", "cutoffs": (150, 250, 300)}],
    ids=["site count", "fewest sites"],
)
def test_a_rule_or_another_goal(rules):
    problem = open_sample("caches").problem().changed(**rules)
    assert solve(problem, "exact").objective_value == pytest.approx(programmed(problem)[0], rel=1e-6)
