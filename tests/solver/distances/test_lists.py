"""Short lists hold what a sort of the whole table holds, and give the optimum that enumeration gives."""

import numpy as np
import pytest

from planner import InfeasibleError, Problem, solve
from planner.solver import parameters
from planner.solver.distances import dense
from planner.solver.distances.dense import DenseDistances
from planner.solver.distances.lists import NearestSites
from tests.solver.cases import plane, ruled_problem
from tests.solver.oracle import enumerated, full_program, site_sets

RANDOM = np.random.default_rng(0)
# Ties, unreachable pairs, and a far site that crowds the others into one bucket of the sort.
TABLE = np.round(plane(RANDOM, 40, 200), 1) + np.where(RANDOM.random((40, 200)) < 0.1, np.inf, 0)
TABLE[:, 7] = 1e6
SURCHARGES, ALLOWED = RANDOM.choice([1.0, 1.5, 3.0], 200), np.arange(200) % 9 > 0


@pytest.fixture
def short(monkeypatch):
    monkeypatch.setattr(parameters, "COMPLETE_PAIRS", 0)
    monkeypatch.setattr(dense, "SCANNED_PAIRS", 40)


@pytest.fixture
def searched(monkeypatch):
    """Tiny problems take the steps of large ones."""
    for name in ("TINY_SITES", "RELAXED_PAIRS", "PAPER_PAIRS"):
        monkeypatch.setattr(parameters, name, 0)


def check(lists, allowed):
    starts, ends, sites, distances, radius = lists.arrays
    for point, costs in enumerate(TABLE + SURCHARGES):
        within = allowed & np.isfinite(costs) & (costs <= radius[point])
        own = slice(starts[point], ends[point])
        assert sorted(sites[own]) == np.flatnonzero(within).tolist()
        assert costs[sites[own]] == pytest.approx(np.sort(costs[within]))
        assert distances[own].tolist() == TABLE[point, sites[own]].tolist()


@pytest.mark.parametrize("complete_pairs", [0, TABLE.size])
def test_lists_rise_and_leave_out_nothing_within_their_radius(complete_pairs, short, monkeypatch):
    monkeypatch.setattr(parameters, "COMPLETE_PAIRS", complete_pairs)
    lists = NearestSites(DenseDistances(TABLE), SURCHARGES, ALLOWED, np.full(40, np.inf), lambda: None)
    lists.reach(radius := np.linspace(0, 5, 40))
    assert (lists.arrays.radius >= radius).all()
    check(lists, ALLOWED)
    for first in range(30):
        lists.lengthen(np.arange(first % 3, 40, 3))
        check(lists, ALLOWED)
    lists.narrow(fewer := ALLOWED & (np.arange(200) % 2 > 0))
    lists.reach(np.where(np.arange(40) % 2, np.inf, 0))
    check(lists, fewer)
    sites, distances = lists.grid(200)
    costs = np.where(fewer, TABLE + SURCHARGES, np.inf)
    assert distances + SURCHARGES[sites] == pytest.approx(np.sort(costs, axis=1))
    assert lists.counts(np.full(40, 4.05)).tolist() == (costs < 4.05).sum(axis=1).tolist()


def solved(problem, method):
    try:
        return solve(problem, method)
    except InfeasibleError:
        return None


@pytest.mark.parametrize("objective", ["cost", "coverage", "worst", "fewest"])
def test_short_lists_give_the_optimum_and_no_bound_beyond_it(objective, short, searched):
    for seed in range(20 if objective == "cost" else 12):
        problem = ruled_problem(seed, objective, points=12, sites=8)
        plan, best = solved(problem, "exact"), enumerated(problem)
        assert (plan is None) == (best is None), seed
        if plan is not None:
            assert (plan.objective_value, plan.objective_bound) == pytest.approx((best, best)), seed


@pytest.mark.parametrize(
    "rules",
    [
        {"capacities": 14},
        {"zones": [site % 3 for site in range(12)]},
        {"regions": [site % 3 for site in range(12)], "per_region": (2, 3)},
        {"objective": "expected", "failure_probabilities": np.linspace(0.02, 0.3, 12), "penalty": 30},
    ],
)
def test_short_lists_give_the_optimum_of_complete_ones_under_the_other_rules(rules, searched, monkeypatch):
    problems = [Problem(plane(np.random.default_rng(seed), 30, 12), 12, **rules) for seed in range(3)]
    optima = [solve(problem, "exact").objective_value for problem in problems]
    monkeypatch.setattr(parameters, "COMPLETE_PAIRS", 0)
    for problem, best in zip(problems, optima, strict=True):
        assert solve(problem, "exact").objective_value == pytest.approx(best)
        assert solve(problem).objective_bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("rules", [{}, {"site_count": 6}, {"budget": 700}, {"cutoffs": [4.5, 6.5]}])
def test_points_that_take_turns_in_blocks_get_a_true_and_close_bound(rules, short, monkeypatch, caplog):
    monkeypatch.setattr(parameters, "HELD_PAIRS", 2000)
    problem = Problem(table := plane(np.random.default_rng(1), 1200, 11), 100, **rules)
    best = np.inf
    for sites in map(list, site_sets(problem)):
        nearest = np.sort(table[:, sites])[:, :2]
        if len(sites) > 1 and (nearest <= rules.get("cutoffs", np.inf)).all():
            best = min(best, 100 * len(sites) + (nearest @ [1, 0.25]).sum())
    with caplog.at_level("INFO", "planner.solver"):
        plan = solve(problem)
    assert "in blocks" in caplog.text
    assert 0.99 * best <= plan.lower_bound <= best * (1 + 1e-9)
    assert plan.cost <= 1.02 * best


def test_lists_past_the_limit_end_the_search_with_a_plan_and_a_caveat(short, monkeypatch):
    monkeypatch.setattr(parameters, "MOST_LISTED_PAIRS", 100)
    plan = solve(Problem(plane(np.random.default_rng(1), 300, 40), 30))
    assert plan.status == "feasible"
    assert any("cut short" in note and "100 pairs" in note for note in plan.notes)


def test_the_least_count_that_cutoffs_allow_is_solved_and_one_fewer_is_refused(short, searched, caplog):
    for seed in range(3):
        table = plane(np.random.default_rng(seed), 60, 30)
        problem = Problem(table, 1, cutoffs=np.sort(table)[:, 1].max() * 1.2)
        count = round(full_program(problem, goal="fewest"))
        with caplog.at_level("INFO", "planner.solver"):
            plan = solve(problem.changed(site_count=count), "exact")
        assert plan.cost == pytest.approx(full_program(problem, count=count))
        with pytest.raises(InfeasibleError, match=f"site count to {count}"):
            solve(problem.changed(site_count=count - 1))
    assert "Covering search" in caplog.text
