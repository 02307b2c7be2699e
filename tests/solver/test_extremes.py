"""Awkward numbers: vast or tiny scales, ties, zeros and gaps."""

import numpy as np
import pytest

from planner import Problem, solve
from planner.solver import parameters
from tests.solver.cases import fractional_problem, plane
from tests.solver.oracle import enumerated


def changes(name, problem, random):
    table, points, sites = problem.distances, *problem.distances.shape
    some = random.random(table.shape) < 0.3
    some[:, :3] = False
    return {
        "tiny": {"distances": table * 1e-12, "opening_costs": problem.opening_costs * 1e-12},
        "vast": {"demands": problem.demands * 1e30, "opening_costs": problem.opening_costs * 1e30},
        "dear sites": {"opening_costs": problem.opening_costs * 1e12},
        "cheap sites": {"opening_costs": problem.opening_costs * 1e-12},
        "one priceless site": {"opening_costs": [1e18, *problem.opening_costs[1:]]},
        "costs of all sizes": {"opening_costs": 10 ** random.uniform(-6, 9, sites)},
        "demands of all sizes": {"demands": 10 ** random.uniform(-6, 9, points)},
        "a huge number for no way": {"distances": np.where(some, 1e15, table)},
        "inf for no way": {"distances": np.where(some, np.inf, table)},
        "all distances alike": {"distances": np.ones(table.shape)},
        "no distances": {"distances": np.zeros(table.shape)},
        "minus zero": {"distances": np.where(some, -0.0, table), "handling_costs": -0.0},
        "far from everything": {"distances": table + 1e6},
        "twin sites": {"distances": table[:, np.arange(sites) // 2], "opening_costs": 3},
        "free sites": {"opening_costs": 0},
        "no demand": {"demands": 0},
        "nothing costs anything": {"demands": 0, "opening_costs": 0},
        "weightless backups": {"weights": [1, 0, 0]},
        "no weight at all": {"weights": [0, 0, 0], "distances": np.where(some, np.inf, table)},
        "equal weights": {"weights": [1, 1, 1]},
        "one point": {"distances": table[:1], "demands": 1, "requirements": 2, "weights": None},
        "nothing in reach": {"distances": table * np.inf, "allow_shortfall": True},
    }[name]


@pytest.mark.parametrize(
    "name",
    [
        *("tiny", "vast", "dear sites", "cheap sites", "one priceless site", "costs of all sizes"),
        *("demands of all sizes", "a huge number for no way", "inf for no way", "all distances alike"),
        *("no distances", "minus zero", "far from everything", "twin sites", "free sites", "no demand"),
        *("nothing costs anything", "weightless backups", "no weight at all", "equal weights", "one point"),
        "nothing in reach",
    ],
)
@pytest.mark.filterwarnings("error")
def test_every_route_stays_true(name, monkeypatch):
    for seed in range(2):
        problem = fractional_problem(seed, 12, 6)
        problem = problem.changed(**changes(name, problem, np.random.default_rng(seed)))
        optimum = enumerated(problem)
        greedy = solve(problem, "greedy")
        assert greedy.lower_bound * (1 - 1e-9) <= optimum <= greedy.cost * (1 + 1e-9)
        assert not greedy.notes
        # By SCIP, from the relaxation, and by the search alone.
        for tiny_sites, relaxed_pairs in ((6, 0), (0, 100), (0, 0)):
            monkeypatch.setattr(parameters, "RELAXED_PAIRS", relaxed_pairs)
            monkeypatch.setattr(parameters, "TINY_SITES", tiny_sites)
            plan = solve(problem, "exact")
            assert (plan.cost, plan.status) == (pytest.approx(optimum, rel=1e-7, abs=0), "optimal")
            assert plan.lower_bound <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("method", ["auto", "exact", "greedy"])
def test_every_site_is_needed(method):
    table = plane(np.random.default_rng(0), 30, 25)
    assert solve(Problem(table, 1, weights=[1] * 25), method).cost == pytest.approx(25 + table.sum())


@pytest.mark.parametrize("form", [np.asfortranarray, np.float32, np.int32, np.ndarray.tolist])
def test_the_table_may_come_in_any_form(form):
    table = plane(np.random.default_rng(0), 40, 25).round()
    assert solve(Problem(form(table), 9)).cost == solve(Problem(table, 9)).cost
