"""The covering search under each rule that it supports, against enumeration and HiGHS."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from planner import InfeasibleError, Problem, solve
from planner.progress import SILENT, Monitor
from planner.solver.covering import critical_points, most_covered, service
from planner.solver.objectives import base, max_coverage, p_center
from planner.solver.problem import model_of
from planner.solver.state import SearchOptions
from tests.solver.cases import plane, ruled_problem
from tests.solver.oracle import enumerated

OPTIONS = SearchOptions(SILENT)


def missed_by(problem, options=OPTIONS, starts=()):
    model = model_of(problem)
    goal = base.covering(model, np.tile(problem.cutoffs, (len(model.loads), 1)), model.loads)
    return max_coverage.least_missed(goal, options, list(starts))


def spread_problem(seed, objective, points=400, sites=60, **rules):
    random = np.random.default_rng(seed)
    table, demands = plane(random, points, sites), random.uniform(1, 9, points)
    return Problem(table, 1, demands, weights=[1, 0.4], objective=objective, **rules)


def triples_covering(problem):
    """What each set of three sites covers."""
    worth = problem.demands[:, None] * problem.weights
    triples = np.array(list(itertools.combinations(range(problem.distances.shape[1]), 3)))
    nearest = np.sort(problem.distances[:, triples], axis=2)[:, :, :2]
    return ((nearest <= problem.cutoffs) * worth[:, None]).sum(axis=(0, 2))


def highs_fewest(table, cutoffs):
    rows = [LinearConstraint(table <= cutoff, rank) for rank, cutoff in enumerate(cutoffs, 1)]
    ones = np.ones(table.shape[1])
    return round(milp(ones, constraints=rows, bounds=Bounds(0, 1), integrality=ones).fun)


@pytest.mark.parametrize("objective", ["coverage", "worst", "fewest"])
def test_mixed_rules_agree_with_enumeration(objective, monkeypatch):
    monkeypatch.setattr(base, "RELAXED_PAIRS", 0)
    monkeypatch.setattr(critical_points, "LEAST_POINTS", 2)
    monkeypatch.setattr(critical_points, "POINTS_PER_SITE", 0)
    optima = []
    for seed in range(100, 116):
        problem = ruled_problem(seed, objective, points=10, sites=7)
        problem = problem.changed(budget=None, max_sites=problem.site_count or 3 + seed % 2)
        optima.append(best := enumerated(problem))
        if best is None:
            with pytest.raises(InfeasibleError):
                solve(problem)
        else:
            plan = solve(problem, ("auto", "exact")[seed % 2])
            assert (plan.objective_value, plan.objective_bound) == pytest.approx((best, best), abs=1e-5), seed
    assert optima.count(None) < 8


@pytest.mark.parametrize("cutoffs", [3, (2, 4), (4, 3), (2, math.inf)])
def test_branching_proves_the_most_coverage_with_a_backup(cutoffs, monkeypatch):
    monkeypatch.setattr(most_covered, "QUICK_ENTRIES", 0)
    problem = spread_problem(1, "coverage", 300, 30, site_count=3, cutoffs=cutoffs)
    least, state = 1.4 * problem.demands.sum() - triples_covering(problem).max(), missed_by(problem)
    assert (state.value, state.bound) == pytest.approx((least, least), rel=1e-6)


@pytest.mark.parametrize("required", [(), (7,)])
def test_the_bound_holds_where_only_a_core_of_the_sites_is_listed(required, monkeypatch):
    monkeypatch.setattr(most_covered, "MOST_ENTRIES", 1200)
    monkeypatch.setattr(most_covered, "LEAST_WORK", 0)
    problem = spread_problem(2, "coverage", 300, 30, site_count=3, cutoffs=(2, 3), required=required)
    kept = [set(required) <= set(triple) for triple in itertools.combinations(range(30), 3)]
    least, state = 1.4 * problem.demands.sum() - triples_covering(problem)[kept].max(), missed_by(problem)
    assert 0.7 * least < state.bound <= least <= state.value * (1 + 1e-12) < 1.03 * least


@pytest.mark.parametrize("entries", [1200, 10**6])
def test_the_covering_search_itself_keeps_an_island_in_reach(entries, monkeypatch):
    monkeypatch.setattr(most_covered, "MOST_ENTRIES", entries)
    monkeypatch.setattr(most_covered, "LEAST_WORK", 0)
    monkeypatch.setattr(max_coverage, "minimise", None)
    problem = spread_problem(2, "coverage", 300, 30, site_count=3, cutoffs=3)
    table = problem.distances.copy()
    table[0, 2:] = table[1:, :2] = np.inf
    problem = Problem(table, 1, problem.demands, 1, objective="coverage", site_count=3, cutoffs=3)
    plans = ([island, *pair] for island in (0, 1) for pair in itertools.combinations(range(2, 30), 2))
    least = min(problem.demands[table[:, sites].min(axis=1) > 3].sum() for sites in plans)
    state = missed_by(problem)
    assert 0.9 * least < state.bound <= least * (1 + 1e-9) <= state.value * (1 + 2e-9) < 1.03 * least


def test_the_least_worst_distance_keeps_a_limit_on_closures_as_a_row_to_cover(monkeypatch):
    monkeypatch.setattr(p_center, "least_radius", None)
    problem = spread_problem(1, "worst", 300, 30, site_count=3, requirements=1)
    triples = np.array(list(itertools.combinations(range(30), 3)))
    radii = problem.distances[:, triples].min(axis=2).max(axis=0)
    plan = solve(problem.changed(existing=range(5), max_closed=3))
    assert (
        plan.objective_value
        == plan.objective_bound
        == radii[(triples < 5).sum(axis=1) >= 2].min()
        > radii.min()
    )


def test_the_fewest_sites_with_a_backup_are_those_of_highs():
    problem = spread_problem(3, "fewest", cutoffs=(2.5, 3.2))
    plan = solve(problem)
    assert plan.objective_value == plan.objective_bound == highs_fewest(problem.distances, problem.cutoffs)


def test_highs_needs_more_sites_below_the_least_worst_distance(monkeypatch):
    monkeypatch.setattr(service, "WATCHED_POINTS", 10)
    monkeypatch.setattr(critical_points, "LEAST_POINTS", 20)
    monkeypatch.setattr(critical_points, "POINTS_PER_SITE", 2)
    problem = spread_problem(4, "worst", site_count=9)
    plan = solve(problem)
    assert plan.objective_bound == plan.objective_value
    assert highs_fewest(problem.distances, [math.nextafter(plan.objective_value, 0)] * 2) > 9


@pytest.mark.parametrize(
    ("objective", "rules"),
    [
        ("coverage", {"site_count": 5, "cutoffs": 2}),
        ("worst", {"site_count": 6}),
        ("fewest", {"cutoffs": 3.2}),
    ],
)
def test_a_stop_gives_a_true_bound_and_never_loses_the_start(objective, rules):
    problem = spread_problem(3, objective, 200, 60, **rules)
    best, sign = solve(problem), -1 if objective == "coverage" else 1
    for looks in (1, 40):
        count = itertools.count()
        monitor = Monitor(cancelled=lambda count=count, looks=looks: next(count) >= looks)
        assert sign * solve(problem, monitor=monitor).objective_bound <= sign * best.objective_value + 1e-9
    cold, warm = (solve(problem, time_limit=0, start=start) for start in (None, best.open_sites))
    assert sign * cold.objective_value > sign * best.objective_value
    assert warm.objective_value == pytest.approx(best.objective_value)


def test_the_goal_reports_its_best_plan_as_it_goes(monkeypatch):
    monkeypatch.setattr("planner.solver.state.REPORT_SECONDS", 0)
    problem, reports = spread_problem(4, "worst", site_count=9), []
    plan = solve(problem, monitor=Monitor(reports.append))
    shown = [each for each in reports if each.stage == p_center.WORST_PURPOSE and each.open_sites is not None]
    assert all(np.isin(each.assignments, each.open_sites).all() for each in shown)
    radii = [np.take_along_axis(problem.distances, each.assignments, axis=1).max() for each in shown]
    assert radii[0] > radii[-1] == plan.objective_value
