"""The service level, alone and with every other rule, against its definition."""

import itertools
import re

import numpy as np
import pytest

from planner import InfeasibleError, InputError, Problem, evaluate, solve
from planner.progress import SILENT
from planner.solver import parameters, verify
from planner.solver.auto.relax_and_dive import relax_and_dive
from planner.solver.problem import model_of
from planner.solver.state import SearchOptions, SearchState
from tests.solver.cases import plane
from tests.solver.constraints.test_closures import with_closures
from tests.solver.constraints.test_survival_rules import check
from tests.solver.pattern_oracle import optimum


def with_level(seed):
    """Any mix of rules, and a level between what the plan without it reaches and what all sites would."""
    given, random = with_closures(seed), np.random.default_rng([seed, 17])
    if random.random() < 0.5:
        given |= {"existing": [], "closing_costs": np.zeros(6), "max_closed": None}
    given |= {"objective": "cost" if seed % 4 else "fewest", "opening_costs": 3 * given["opening_costs"]}
    given |= {"budget": 3 * given["budget"]} if "budget" in given else {}
    given["handling_costs"] = random.choice([0, 1, 4], 6) * (random.random() < 0.4)
    table, demands = given["distances"], given["demands"]
    given["within"] = np.quantile(table[np.isfinite(table)], random.uniform(0.15, 0.4), method="lower")
    most = demands[table.min(axis=1) <= given["within"]].sum() / demands.sum()
    return given | {"service_level": max(0.01, most * random.choice([0.7, 0.85, 0.95, 1]))}


def without_scip(monkeypatch):
    for name in (
        "TINY_SITES",
        "FEWEST_PAIRS",
        "RELAXED_PAIRS",
        "FEW_PATTERNS",
        "SMALL_PROGRAM",
        "QUICK_PROGRAM",
    ):
        monkeypatch.setattr(parameters, name, 0)
    monkeypatch.setattr(parameters, "LEAST_WORK", 1e6)


def line(**rules):
    """Points at 0, 10, 20 and 100, with a site at each."""
    table = np.abs(np.subtract.outer(*[[0, 10, 20, 100]] * 2))
    given = {"opening_costs": 1000, "demands": [50, 30, 10, 10], "requirements": 1, "unit": "km"}
    return Problem(table, **given | rules)


def test_small_problems_are_solved_to_the_optimum():
    plans = [check(with_level(seed), "exact" if seed % 3 else "auto", seed) for seed in range(12)]
    assert 5 <= sum(plans) < 12


def test_the_searches_for_large_problems_give_true_plans_and_bounds(monkeypatch):
    without_scip(monkeypatch)
    cases = {seed: with_level(seed) for seed in range(26, 36)}
    solvable = [seed for seed, given in cases.items() if optimum(given) is not None]
    assert sum(check(cases[seed], "auto", seed, proves=False) for seed in solvable) >= 4


@pytest.mark.parametrize("seed", range(2, 4))
@pytest.mark.parametrize("lists", ["complete", "short"])
def test_the_relaxation_and_its_branching_agree_with_enumeration(seed, lists, monkeypatch):
    without_scip(monkeypatch)
    monkeypatch.setattr(parameters, "LEAST_WORK", 1e8)
    monkeypatch.setattr(parameters, "COMPLETE_PAIRS", 10**6 * (lists == "complete"))
    random = np.random.default_rng(seed)
    table, demands, opening = plane(random, 80, 11), random.integers(1, 30, 80), random.uniform(300, 600, 11)
    plans = [
        (
            opening[sites].sum() + demands @ np.sort(table[:, sites])[:, :2] @ [1, 0.25],
            demands[table[:, sites].min(axis=1) <= 2].sum() / demands.sum(),
        )
        for count in (range(2, 12) if seed % 2 else [4])
        for sites in map(list, itertools.combinations(range(11), count))
    ]
    level = (min(plans)[1] + max(share for _, share in plans)) / 2
    best = min(cost for cost, share in plans if share >= level)
    rules = {"service_level": level, "within": 2, "site_count": None if seed % 2 else 4}
    plan = solve(Problem(table, opening, demands, **rules))
    assert plan.cost == pytest.approx(best)
    assert 0.99 * best <= plan.lower_bound <= best * (1 + 1e-9)


def test_the_bound_converges_where_each_site_has_many_points(monkeypatch):
    """A sweep would otherwise take only some of the points."""
    for module in ("lagrangian.augmented", "auto.relax_and_dive"):
        monkeypatch.setattr(f"planner.solver.{module}.POINTS_PER_SITE", 10)
    random = np.random.default_rng(1)
    table, demands = plane(random, 400, 25), np.ceil(random.lognormal(3, 1, 400))
    nearest = np.sort(table[:, list(itertools.combinations(range(25), 3))], axis=2)
    costs, shares = demands @ (nearest[..., :2] @ [1, 0.25]), demands @ (nearest[..., 0] <= 2) / demands.sum()
    level = (shares[costs.argmin()] + 3 * shares.max()) / 4
    model = model_of(Problem(table, 0, demands, site_count=3, service_level=level, within=2))
    relax_and_dive(state := SearchState(model, SearchOptions(SILENT)), np.arange(3), np.full(25, 3 / 25))
    best = costs[shares >= level].min()
    assert costs.min() < 0.98 * best < state.bound <= best * (1 + 1e-9)


def test_the_fewest_sites_agree_with_enumeration_without_scip(monkeypatch):
    without_scip(monkeypatch)
    random = np.random.default_rng(5)
    table, demands = plane(random, 80, 12), random.integers(1, 30, 80)
    fewest = next(
        count
        for count in range(2, 13)
        for sites in map(list, itertools.combinations(range(12), count))
        if demands[table[:, sites].min(axis=1) <= 3].sum() >= 0.8 * demands.sum()
    )
    plan = solve(Problem(table, 1, demands, objective="fewest", service_level=0.8, within=3))
    assert plan.objective_value == plan.objective_bound == fewest > 3


def test_a_remote_point_does_not_decide_the_fewest_sites():
    assert solve(line(objective="fewest", cutoffs=10)).objective_value == 2
    # 90 of 100 is enough for 0.9, to the unit.
    assert solve(line(objective="fewest", service_level=0.9, within=10)).open_sites.tolist() == [1]
    assert solve(line(objective="fewest", service_level=0.901, within=10)).objective_value == 2


def test_a_primary_is_nearer_than_the_cheapest_only_as_far_as_the_level_needs():
    rules = {"required": [0, 1], "forbidden": [2, 3], "handling_costs": [0, 25, 0, 0], "within": 10}
    plan = solve(line(service_level=0.9, **rules))
    assert plan.assignments[:, 0].tolist() == [0, 0, 1, 0]
    assert "the primary of 1 demand point is a nearer site than the cheapest" in plan.notes[0]
    assert evaluate(line(service_level=0.9, **rules), [0, 1]).cost == plan.cost
    assert solve(line(service_level=0.8, **rules)).assignments[:, 0].tolist() == [0, 0, 0, 0]


def test_demand_with_no_site_counts_as_outside():
    rules = {"forbidden": [3], "cutoffs": 30, "allow_shortfall": True, "within": 0}
    assert solve(line(service_level=0.85, **rules)).open_sites.tolist() == [0, 1, 2]
    with pytest.raises(InfeasibleError, match=r"To get a plan, lower the service level to 90 %\.$"):
        solve(line(service_level=0.95, **rules))


def test_a_level_out_of_reach_names_the_level_the_distance_and_the_sites_that_would_do():
    with pytest.raises(InfeasibleError) as error:
        solve(line(service_level=0.9, within=5, site_count=2))
    assert str(error.value) == (
        "No plan can keep the service level (90 % within 5 km) together with the site count (2). To get a "
        "plan, lower the service level to 80 %, or widen the service level to 10 km, or raise the site count "
        "to 3."
    )


def test_the_named_level_is_the_greatest(monkeypatch):
    without_scip(monkeypatch)
    random = np.random.default_rng(3)
    table, demands = plane(random, 60, 10), random.integers(1, 30, 60)
    trios = map(list, itertools.combinations(range(10), 3))
    most = max(demands[table[:, sites].min(axis=1) <= 2.5].sum() for sites in trios) / demands.sum()
    with pytest.raises(InfeasibleError) as error:
        solve(Problem(table, 1, demands, site_count=3, service_level=most + 0.03, within=2.5))
    assert float(re.search(r"level to ([\d.]+) %,", str(error.value))[1]) == int(1000 * most) / 10


@pytest.mark.parametrize("objective", ["cost", "fewest"])
def test_chosen_sites_that_miss_the_level_are_evaluated_and_say_so(objective):
    problem = line(service_level=0.9, within=10, objective=objective)
    plan = evaluate(problem, [0])
    assert plan.cost == 1000 + 30 * 10 + 10 * 20 + 10 * 100
    assert plan.notes == (
        "The plan misses the service level of 90 %: 80 % of demand has its primary within 10 km.",
    )
    assert not evaluate(problem, [1]).notes


def test_the_final_check_sees_a_missed_level():
    problem, sites = line(service_level=0.9, within=10), np.array([0, 1])
    assert verify.broken_service_rule(problem, sites, np.array([[0], [1], [1], [1]])) is None
    assert "80 % of demand" in verify.broken_service_rule(problem, sites, np.array([[0], [1], [0], [1]]))


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"service_level": 90, "within": 8}, "0.9 for 90 %"),
        ({"service_level": 0.9}, "needs a distance or time"),
        ({"service_level": 0.9, "within": np.inf}, "finite number"),
        ({"service_level": 0.9, "within": 8, "objective": "worst", "site_count": 2}, "'worst' cannot honour"),
        ({"within": 8, "objective": "fewest"}, "Or give a service level"),
    ],
)
def test_a_level_that_cannot_be_used_is_refused(rules, words):
    with pytest.raises(InputError, match=words):
        line(**rules)


def test_the_papers_methods_refuse_it_by_name():
    with pytest.raises(InputError, match="'greedy' cannot honour a service level"):
        solve(line(service_level=0.9, within=10), "greedy")


def test_a_distance_with_no_level_is_said_to_be_no_rule():
    assert "“within 8 km” is no rule" in solve(line(within=8)).notes[0]
