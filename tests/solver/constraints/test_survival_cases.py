"""Zones, regions, the outage rule and expected cost: small cases, messages, and larger problems."""

import itertools
import math

import numpy as np
import pytest

from planner import InfeasibleError, InputError, Problem, evaluate, solve
from planner.notes import caveats
from tests.solver.cases import plane

LINE = [[1, 2, 9, 20]]


def test_a_backup_lies_outside_the_zone_of_its_primary():
    assert solve(Problem(LINE, 0, zones=["coast", "coast", None, None])).assignments.tolist() == [[0, 2]]
    assert solve(Problem(LINE, 0, zones=["", "", math.nan, math.nan])).assignments.tolist() == [[0, 1]]


def test_spare_room_is_shared_between_outages():
    """Three sites of 15 hold 3 × 10 in any outage. Room kept for every backup at once would need 20 each."""
    table = np.repeat(np.where(np.eye(3), 1, 2), 2, axis=0)
    plan = solve(Problem(table, 0, 5, capacities=15, capacity_rule="outage"))
    assert sorted(map(tuple, plan.assignments.tolist())) == list(itertools.permutations(range(3), 2))
    with pytest.raises(InfeasibleError):
        solve(Problem(table, 0, 5, weights=[1, 1], capacities=15))


def test_a_reliable_backup_beats_a_near_one():
    chances = [0.1, 0.5, 0.01, 0]
    plan = solve(Problem(LINE, 1, objective="expected", failure_probabilities=chances, penalty=100))
    assert plan.assignments.tolist() == [[0, 2]]
    assert plan.objective_value == pytest.approx(2 + 0.9 * 1 + 0.1 * 0.99 * 9 + 0.1 * 0.01 * 100)


def test_a_penalty_below_the_cost_of_serving_is_a_caveat():
    plan = solve(Problem(LINE, 1, objective="expected", failure_probabilities=0.1, penalty=1.5))
    (caveat,) = caveats(plan.notes)
    assert "penalty of 1.5 is below the cost of serving 1 demand point, up to 2 a unit" in caveat


def test_with_one_chance_for_all_the_expected_cost_is_the_papers_model():
    table, chance = plane(np.random.default_rng(0), 150, 40), 0.2
    weighted = solve(Problem(table, 25, weights=(1 - chance) * chance ** np.arange(3)), "exact")
    given = {"objective": "expected", "failure_probabilities": chance, "penalty": 70}
    expected = solve(Problem(table, 25, requirements=3, **given), "exact")
    assert expected.objective_value == pytest.approx(weighted.cost + 150 * 70 * chance**3)
    assert expected.status == "optimal"


@pytest.mark.parametrize("zones", [None, [site % 7 for site in range(40)]])
def test_no_outage_overloads_a_larger_plan(zones):
    random = np.random.default_rng(1)
    demands, capacities = random.integers(1, 9, 400), random.integers(180, 300, 40)
    given = {"capacities": capacities, "capacity_rule": "outage", "zones": zones}
    plan = solve(Problem(plane(random, 400, 40), 900, demands, **given), target_gap=0.15)
    home = np.array(zones or range(40))
    for out in (-1, *set(home)):
        serving = [next(site for site in ranked if home[site] != out) for ranked in plan.assignments]
        assert (np.bincount(serving, demands, 40) <= capacities).all()
    assert plan.gap < 0.15


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"zones": "aaaa"}, "1 zone label for 4 sites"),
        ({"regions": [1, 2]}, "2 region labels for 4 sites"),
        ({"per_region": (1, 2)}, "no site has a region"),
        ({"regions": [1] * 4, "per_region": 2}, r"such as \(1, 3\)"),
        ({"regions": [1] * 4, "per_region": (3, 2)}, "is 3, above the greatest, 2"),
        ({"regions": [1] * 4, "per_region": (0.5, None)}, "per region is 0.5. Use a whole number"),
        ({"capacity_rule": "safe"}, "Use weighted or outage"),
        ({"objective": "expected", "penalty": 1}, "needs a failure probability"),
        ({"objective": "expected", "failure_probabilities": 0.1}, "needs a penalty"),
        ({"failure_probabilities": [0, 5, 0, 0]}, "site 1 is up to 5. Use a share from 0 to 1"),
        ({"penalty": math.inf}, "Use a finite number"),
    ],
)
def test_bad_input_names_the_remedy(given, message):
    with pytest.raises(InputError, match=message):
        Problem(LINE, 1, **given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"zones": list("aaaa")}, "requirement of 2, and can reach sites in 1 zone"),
        (
            {"zones": list("aabb"), "cutoffs": 5},
            "nearest backup in another zone 9 away. Raise the backup cutoff",
        ),
        (
            {"zones": list("aabb"), "required": [0, 1], "site_count": 2},
            "site count to 3, or let a point's sites",
        ),
        ({"regions": list("nnns"), "per_region": (2, None)}, "Region s has 1 site that may open"),
        (
            {"regions": list("nnns"), "per_region": (0, 1), "required": [0, 1]},
            "Region n has 2 required sites",
        ),
        (
            {"regions": list("nnnn"), "per_region": (0, 1)},
            "raise the greatest number of sites per region to 2",
        ),
        ({"regions": list("nnss"), "per_region": (2, 2), "site_count": 3}, "lower the least number .* to 1"),
        (
            {"capacities": [9, 0.5, 0.5, 0.5], "capacity_rule": "outage"},
            "No backup has room for demand point 0",
        ),
    ],
)
def test_a_conflict_names_the_remedy(given, message):
    with pytest.raises(InfeasibleError, match=message):
        solve(Problem(LINE, 1, **given))


def test_an_outage_that_the_other_sites_cannot_absorb_is_named():
    given = {"capacities": [9, 9, 2, 2], "capacity_rule": "outage", "zones": ["coast", "coast", None, None]}
    with pytest.raises(
        InfeasibleError, match=r"With sites 0 and 1 out, all the other sites can hold 4, but .* is 5"
    ):
        solve(Problem(LINE * 5, 1, **given))


def test_chosen_sites_are_judged_by_the_new_rules():
    with pytest.raises(InfeasibleError, match="0 sites in region s, but the least number is 1"):
        evaluate(Problem(LINE, 1, regions=list("nnss"), per_region=(1, None)), [0, 1])
    assert evaluate(Problem(LINE, 1, zones=list("aabb")), [0, 1, 3]).assignments.tolist() == [[0, 3]]


@pytest.mark.parametrize("given", [{"zones": list("aabb")}, {"regions": list("aabb"), "per_region": (1, 1)}])
def test_the_papers_methods_refuse_them(given):
    with pytest.raises(InputError, match=r"cannot honour (zones|a number of sites per region)"):
        solve(Problem(LINE, 1, **given), "greedy")


@pytest.mark.parametrize("rule", ["weighted", "outage"])
def test_an_island_takes_sites_whose_room_the_mainland_cannot_use(rule):
    table = np.random.default_rng(0).uniform(1, 9, (600, 40))
    table[:3, 4:] = table[3:, :4] = np.inf
    problem = Problem(table, 0, capacities=110, capacity_rule=rule, site_count=8)
    # The mainland needs 597 × 1.25 / 110 sites by weight, or 597 / 110 and a spare: 7 either way.
    with pytest.raises(
        InfeasibleError, match=r"2 groups that can share no site, and need 9 sites.*count to 9"
    ):
        solve(problem)
