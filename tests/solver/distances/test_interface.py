"""The algorithms read distances only through ``Distances``, so one with no table behind it serves as well."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from planner import Problem, solve
from planner.solver import parameters
from planner.solver.distances.base import Distances
from tests.solver.oracle import enumerated


class OnDemand(Distances):
    """Straight lines, measured when asked for."""

    def __init__(self, points, sites):
        self.points, self.sites, self.shape = points, sites, (len(points), len(sites))

    def pairs(self, points, sites):
        return np.linalg.norm(self.points[points] - self.sites[sites], axis=-1)

    def of_points(self, points):
        return OnDemand(self.points[points], self.sites)


RANDOM = np.random.default_rng(0)
POINTS, SITES = RANDOM.random((30, 2)) * 10, RANDOM.random((9, 2)) * 10
TABLE = cdist(POINTS, SITES)


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"site_count": 3, "forbidden": [2]},
        {"budget": 45, "cutoffs": 8},
        {"objective": "fewest", "cutoffs": 7},
        {"objective": "worst", "max_sites": 4},
        {"objective": "coverage", "cutoffs": 4, "site_count": 3},
    ],
)
def test_every_goal_is_solved_without_a_table(rules, monkeypatch):
    monkeypatch.setattr(parameters, "TINY_SITES", 0)
    monkeypatch.setattr(parameters, "RELAXED_PAIRS", 0)
    plan = solve(Problem(OnDemand(POINTS, SITES), 10, **rules), "exact")
    assert plan.objective_value == pytest.approx(enumerated(Problem(TABLE, 10, **rules)))
    assert plan.status == "optimal"


@pytest.mark.parametrize(("method", "rules"), [("greedy", {}), ("exact", {"capacities": 9})])
def test_the_other_algorithms_give_the_plan_that_they_give_on_the_table(method, rules):
    plans = [solve(Problem(given, 10, **rules), method) for given in (OnDemand(POINTS, SITES), TABLE)]
    assert plans[0].cost == pytest.approx(plans[1].cost)
