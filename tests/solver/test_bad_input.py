"""Each fault gets an error that names the points or values, and the remedy."""

import dataclasses
import pickle

import numpy as np
import pytest

from planner import InfeasibleError, InputError, Problem, SolverError, solve
from planner.solver import verify
from planner.solver.model import Model
from planner.solver.options import METHODS

NAN, INF = np.nan, np.inf
GOOD = {
    "distances": [[1, 2, 3], [3, 2, 1]],
    "opening_costs": 1,
    "point_names": ["Mill", "Quay"],
    "site_names": ["A", "B", "C"],
}


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"distances": [[1, 2, 3], [3, NAN, 1]]}, "point Quay and site B is nan. Use 0 or more"),
        ({"distances": [[1, 2, -3], [3, -INF, 1]]}, r"point Mill and site C is -3 \(2 distances"),
        ({"distances": [[1, 2, 3], [3, None, 1]]}, "point Quay and site B is nan"),
        ({"distances": [[1, 2, 3], [3, 2, 1e200]]}, "site C is 1e.200.*or inf"),
        ({"distances": [[1, 2, 3], [3]]}, "rows of equal length"),
        ({"distances": [[1, "far", 3], [3, 2, 1]]}, "must be numbers.*far"),
        ({"distances": [1, 2, 3]}, "a row for each demand point"),
        ({"distances": np.empty((0, 3))}, "at least one of each"),
        ({"distances": np.ones((2, 3)) * 1j}, "must be numbers"),
        ({"opening_costs": [1, -2, NAN]}, "opening cost of sites B and C is -2 and nan. Use a finite"),
        ({"opening_costs": INF}, "opening cost is inf"),
        ({"opening_costs": None}, "opening cost is missing"),
        ({"opening_costs": [1, 2]}, "2 opening cost values for 3 sites"),
        ({"demands": [1, -1]}, "demand of demand point Quay is -1"),
        ({"demands": [[1], [1]]}, "flat list"),
        ({"handling_costs": [0, NAN, 0]}, "handling cost of site B is nan"),
        ({"capacities": [1, -1, INF]}, "capacity of site B is -1"),
        ({"weights": [0.3, 1]}, "rank 2 has 1 after 0.3. Give the primary the greatest"),
        ({"weights": [1, -0.5]}, "weight of rank 2 is -0.5"),
        ({"weights": [NAN]}, "weight of rank 1 is nan"),
        ({"weights": []}, "no weights"),
        ({"weights": [[1, 0.5], [0.2, 0.7]]}, "point Quay.*0.2 and 0.7.*do not increase"),
        ({"weights": [[1], [1], [1]]}, "a row for each of the 2"),
        ({"weights": [1], "requirements": [1, 2]}, "point Quay is up to 2.*stop at rank 1"),
        ({"requirements": [0, 1]}, "requirement of demand point Mill is 0"),
        ({"requirements": [1, 1.5]}, "point Quay is 1.5. Use a whole number"),
        ({"requirements": 10**9}, "Use a whole number, 1 to 1,000"),
        ({"site_count": 0}, "site count is 0. Use a whole number, 1 or more"),
        ({"site_count": 2.5}, "site count is 2.5"),
        ({"site_count": NAN}, "site count is nan"),
        ({"site_count": INF}, "site count is inf"),
        ({"site_count": "2"}, "site count is the text '2'"),
        ({"min_sites": 3, "max_sites": 2}, "3 and 2. Change or remove"),
        ({"required": [3]}, "no required site at position 3. Use 0 to 2"),
        ({"forbidden": [-1]}, "forbidden site is -1"),
        ({"required": [True, False, False]}, "List their positions"),
        ({"required": [1], "forbidden": [1]}, "required and forbidden: site B"),
        ({"cutoffs": -1}, "cutoff of rank 1 is -1"),
        ({"cutoffs": [1, 2], "requirements": 3}, "2 cutoffs for 3 ranks"),
        ({"budget": NAN}, "budget is nan"),
        ({"cost_rate": 0}, "cost rate is 0"),
        ({"objective": "best"}, "no objective 'best'"),
        ({"site_names": ["A"]}, "1 name for 3 sites"),
    ],
)
def test_a_bad_argument(fault, message):
    with pytest.raises(InputError, match=message):
        Problem(**GOOD | fault)
    with pytest.raises(InputError, match=message):
        Problem(**GOOD).changed(**fault)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"method": "fast"}, "no method 'fast'. Use one of auto"),
        ({"seed": -1}, "seed is -1"),
        ({"time_limit": -1}, "time limit is -1"),
        ({"time_limit": NAN}, "time limit is nan"),
        ({"start": [7]}, "no starting site at position 7"),
    ],
)
def test_a_bad_option(fault, message):
    with pytest.raises(InputError, match=message):
        solve(Problem(**GOOD), **fault)


@pytest.mark.parametrize("method", METHODS)
def test_a_requirement_above_the_sites_in_reach_names_the_point(method):
    problem = Problem(**GOOD | {"distances": [[1, 2, 3], [INF, 2, INF]]})
    with pytest.raises(InfeasibleError, match=r"Quay.*shortfall") as caught:
        solve(problem, method)
    assert caught.value.points == (1,)
    lenient = problem.changed(allow_shortfall=True)
    assert lenient.shortfall.tolist() == [1]
    assert solve(lenient, method).assignments.tolist() == [[0, 1], [1, -1]]


@pytest.mark.parametrize(
    "rule",
    [
        {"site_count": 4},
        {"site_count": 1},
        {"site_count": 2, "required": [0, 1, 2]},
        {"site_count": 3, "forbidden": [0]},
        {"forbidden": [0, 1, 2]},
        {"forbidden": [0, 1, 2], "allow_shortfall": True},
        {"requirements": 4},
    ],
)
def test_rules_that_leave_no_plan(rule):
    with pytest.raises(InfeasibleError, match=r"\d"):
        solve(Problem(**GOOD | rule))


def test_a_problem_is_frozen_and_keeps_its_own_copy():
    table, costs = np.array([[1.0, 2.0]]), np.array([1.0, 9.0])
    problem = Problem(table, costs, weights=[1])
    table[0, 0] = costs[0] = 100
    assert solve(problem.changed(demands=2)).cost == 3
    assert solve(pickle.loads(pickle.dumps(problem))).cost == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.site_count = 1
    with pytest.raises(ValueError, match="read-only"):
        problem.distances[0, 0] = 0


@pytest.mark.parametrize(
    ("assignments", "rule", "message"),
    [
        ([[0, 2], [1, 0]], {}, "Mill has no open site"),
        ([[0, 1], [1, 1]], {}, "Quay uses one site twice"),
        ([[0, 1], [1, 0]], {"requirements": [1, 2]}, "Mill has more sites"),
        ([[0, 1], [1, 0]], {"distances": [[1, 2, 3], [INF, 2, 1]]}, "Quay uses a site that cannot reach"),
        ([[0, 1], [1, 0]], {"cutoffs": 2.5}, "Quay uses a site beyond"),
        ([[0, 1], [1, 0]], {"capacities": [9, 1, 9]}, "overloads site B"),
    ],
)
def test_the_final_check_sees_each_broken_rule(assignments, rule, message):
    assert message in verify.broken_service_rule(Problem(**GOOD | rule), [0, 1], np.array(assignments))


def test_a_search_that_miscounts_shows_no_plan(monkeypatch):
    true_value = Model.value
    monkeypatch.setattr(Model, "value", lambda *arguments: 0.99 * true_value(*arguments))
    with pytest.raises(SolverError, match="failed its final check"):
        solve(Problem(**GOOD))
