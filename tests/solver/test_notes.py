"""What a plan may do within its rules, and must then say or put right."""

import math

import numpy as np
import pytest

from planner import Problem, solve
from planner.notes import caveats


def test_a_point_that_no_backup_cutoff_limits_is_named():
    given = {"opening_costs": 1, "cutoffs": [math.inf, 11], "point_names": ["near", "far"]}
    plan = solve(Problem([[1, 2], [50, 60]], requirements=[2, 1], **given))
    (caveat,) = caveats(plan.notes)
    assert "demand point far, with no backup: a site is up to 50 away" in caveat
    assert solve(Problem([[1, 2], [10, 60]], requirements=[2, 1], **given)).notes == ()


def test_so_is_a_point_that_lost_its_backup():
    problem = Problem([[1, 2], [50, math.inf]], 1, cutoffs=[math.inf, 11], allow_shortfall=True)
    plan = solve(problem)
    assert plan.assignments[1].tolist() == [0, -1]
    assert "up to 50 away" in caveats(plan.notes)[0]


def test_coverage_counts_the_ranks_that_the_plan_gives():
    given = {"weights": [1, 0.25], "objective": "coverage", "cutoffs": [5, 8], "site_count": 2}
    plan = solve(Problem([[6, 20]], 0, 100, handling_costs=[20, 0], **given))
    assert (plan.assignments.tolist(), plan.objective_value, plan.objective_bound) == ([[1, 0]], 25, 25)


@pytest.mark.parametrize("seed", range(8))
def test_under_capacities_a_point_without_demand_has_its_nearest_sites(seed):
    random = np.random.default_rng(seed)
    distances, demands = random.uniform(1, 50, (40, 6)), random.integers(1, 9, 40)
    demands[::4] = 0
    plan = solve(Problem(distances, 20, demands, weights=[1, 0.25], capacities=0.3 * demands.sum()))
    nearest = plan.open_sites[distances[::4][:, plan.open_sites].argsort(axis=1)[:, :2]]
    assert plan.assignments[::4].tolist() == nearest.tolist()


@pytest.mark.parametrize("seed", range(4))
def test_ranks_of_equal_weight_go_nearest_first(seed):
    distances = np.random.default_rng(seed).uniform(1, 50, (20, 5))
    plan = solve(Problem(distances, 20, weights=[1, 1], capacities=9))
    assert (np.diff(np.take_along_axis(distances, plan.assignments, axis=1)) >= 0).all()


def test_a_primary_moved_away_to_cover_a_backup_is_a_caveat():
    given = {"handling_costs": [1, 0], "objective": "coverage", "site_count": 2}
    (caveat,) = caveats(solve(Problem([[6, 20]], 0, cutoffs=[5, 8], **given)).notes)
    assert caveat.startswith("To cover a backup, the primary of 1 demand point is not the nearest")
    assert solve(Problem([[6, 20]], 0, cutoffs=8, **given)).assignments.tolist() == [[0, 1]]
