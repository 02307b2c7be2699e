"""The algorithms read distances only through ``Distances``, so one with no table behind it serves as well."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from planner import Problem, solve
from planner.solver import parameters
from planner.solver.distances import dense
from planner.solver.distances.base import Distances, SiteLists
from planner.solver.distances.dense import DenseDistances
from tests.solver.oracle import enumerated


class OnDemand(Distances):
    """Straight lines, measured when asked for. Its lists stop at the radius."""

    def __init__(self, points, sites):
        self.points, self.sites, self.shape = points, sites, (len(points), len(sites))

    def pairs(self, points, sites):
        return np.linalg.norm(self.points[points] - self.sites[sites], axis=-1)

    def of_points(self, points):
        return OnDemand(self.points[points], self.sites)

    def lists(self, surcharges, radius, checkpoint):
        radius = np.broadcast_to(radius, len(self.points)).astype(float)
        costs = self.block() + surcharges
        orders = [row.argsort()[: (row <= reach).sum()] for row, reach in zip(costs, radius, strict=True)]
        return self.flat(orders, radius)

    def narrowed(self, lists, kept, checkpoint):
        return self.flat(
            [order[kept[order]] for order in np.split(lists.sites, lists.starts[1:-1])], lists.radius
        )

    def flat(self, orders, radius):
        lengths, sites = [len(order) for order in orders], np.concatenate(orders).astype(np.uint16)
        starts, table = np.cumsum([0, *lengths]), np.empty((0, 0))
        table.flags.writeable = False
        heads = self.pairs(np.repeat(np.arange(len(orders)), lengths), sites)
        return SiteLists(starts, sites, starts, heads, table, radius)


RANDOM = np.random.default_rng(0)
POINTS, SITES = RANDOM.random((30, 2)) * 10, RANDOM.random((9, 2)) * 10
TABLE = cdist(POINTS, SITES)


@pytest.mark.parametrize("radius", [2.0, RANDOM.uniform(1, 8, 30), np.inf])
@pytest.mark.parametrize("kind", ["dense", "on demand"])
def test_lists_rise_hold_true_distances_and_leave_out_nothing_within_their_radius(kind, radius, monkeypatch):
    monkeypatch.setattr(dense, "HEAD_PAIRS", 90)
    distances = DenseDistances(TABLE) if kind == "dense" else OnDemand(POINTS, SITES)
    surcharges, kept = np.linspace(0, 2, 9), np.arange(9) % 3 > 0
    whole = distances.lists(surcharges, radius, lambda: None)
    for lists, among in ((whole, np.ones(9, bool)), (distances.narrowed(whole, kept, lambda: None), kept)):
        assert (lists.radius >= radius).all()
        for point, costs in enumerate(TABLE + surcharges):
            sites = lists.sites[lists.starts[point] : lists.starts[point + 1]].tolist()
            assert sites == [
                site for site in costs.argsort() if among[site] and costs[site] <= lists.radius[point]
            ]
            heads = lists.heads[lists.head_starts[point] : lists.head_starts[point + 1]].tolist()
            tail = [lists.table[point, site] for site in sites[len(heads) :]]
            assert heads + tail == pytest.approx(TABLE[point, sites])
    near = [point for point in range(30) if TABLE[point, 4] + 1 <= np.broadcast_to(radius, 30)[point]]
    assert distances.points_within(4, 1, radius).tolist() == near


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
