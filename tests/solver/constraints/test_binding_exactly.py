"""Capacities and budgets that bind to the last unit, against enumeration in Python's whole numbers."""

import itertools
import random

import pytest

from planner import InfeasibleError, Problem, evaluate, solve
from planner.solver import parameters

MAGNITUDES = [10**power for power in (0, 6, 9, 10, 12)]
CUTOFF = 6


def case(seed, magnitude):
    """The limits are those of a random plan, some less one. Weights are 4 and 1, so all stays whole."""
    draw = random.Random(f"{seed} {magnitude}")

    def amount():
        return draw.choice([0, 1, 1, 2, 3]) * magnitude + draw.randrange(4)

    weights, sites = draw.choice([[1], [1], [4, 1]]), draw.choice([3, 4])
    points = draw.choice([4, 5]) if len(weights) == 1 else 3
    given = {
        "distances": [[draw.randrange(10) for _ in range(sites)] for _ in range(points)],
        "opening_costs": [amount() for _ in range(sites)],
        "demands": [amount() for _ in range(points)],
        "weights": weights,
    }
    plan = [draw.sample(range(sites), len(weights)) for _ in range(points)]
    rules = draw.choice(["capacities", "capacities", "budget", "capacities and budget"])
    if "capacities" in rules:
        given["capacities"] = [max(0, load - (draw.random() < 0.1)) for load in loads_of(given, plan)]
    if "budget" in rules:
        spent = sum(given["opening_costs"][site] for site in set(itertools.chain(*plan)))
        given["budget"] = max(0, spent - draw.randrange(2))
    goals = {"cost": {}, "fewest": {"cutoffs": 100}, "worst": {"max_sites": sites}}
    goals["coverage"] = {"cutoffs": CUTOFF, "max_sites": sites}
    goal = draw.choice(["cost", *goals])
    return given | goals[goal] | {"objective": goal}


def loads_of(given, plan):
    loads = [0] * len(given["opening_costs"])
    for demand, ranked in zip(given["demands"], plan, strict=True):
        for weight, site in zip(given["weights"], ranked, strict=True):
            loads[site] += demand * weight
    return loads


def value_of(given, plan, opened):
    """The goal's value, the less the better; None if a rule is broken."""
    spent = sum(given["opening_costs"][site] for site in opened)
    loads = loads_of(given, plan)
    if spent > given.get("budget", spent) or any(map(int.__gt__, loads, given.get("capacities", loads))):
        return None
    trips = [
        (demand * weight, row[site])
        for demand, row, ranked in zip(given["demands"], given["distances"], plan, strict=True)
        for weight, site in zip(given["weights"], ranked, strict=True)
    ]
    return {
        "cost": spent + sum(load * distance for load, distance in trips),
        "fewest": len(opened),
        "worst": max(distance for _, distance in trips),
        "coverage": -sum(load for load, distance in trips if distance <= CUTOFF),
    }[given["objective"]]


def optimum_of(given):
    orders = list(itertools.permutations(range(len(given["opening_costs"])), len(given["weights"])))
    plans = itertools.product(orders, repeat=len(given["demands"]))
    values = (value_of(given, plan, set(itertools.chain(*plan))) for plan in plans)
    return min((value for value in values if value is not None), default=None)


def check(seed, magnitude, method):
    """Returns whether there is a plan."""
    given = case(seed, magnitude)
    if (optimum := optimum_of(given)) is None:
        with pytest.raises(InfeasibleError):
            solve(Problem(**given), method, seed)
        return False
    plan = solve(Problem(**given), method, seed)
    value = value_of(given, plan.assignments.tolist(), plan.open_sites.tolist())
    assert (value, plan.status) == (pytest.approx(optimum, rel=1e-7), "optimal"), seed
    assert plan.objective_value == abs(value), seed
    if seed % 4 == 0:
        again = solve(Problem(**given), method, seed)
        assert (again.assignments.tolist(), again.lower_bound) == (
            plan.assignments.tolist(),
            plan.lower_bound,
        )
    return True


@pytest.mark.parametrize("magnitude", MAGNITUDES)
@pytest.mark.parametrize(("method", "tiny_sites"), [("auto", parameters.TINY_SITES), ("exact", 0)])
def test_the_answer_is_that_of_enumeration_every_time(magnitude, method, tiny_sites, monkeypatch):
    monkeypatch.setattr(parameters, "TINY_SITES", tiny_sites)
    seeds = range(14) if method == "auto" else range(25, 33)
    assert sum(check(seed, magnitude, method) for seed in seeds) >= len(seeds) / 2


@pytest.mark.parametrize("magnitude", MAGNITUDES)
def test_a_limit_is_never_passed_by_one(magnitude):
    problem = Problem([[1, 9], [9, 1]], [magnitude, 1], 10 * magnitude, 1, budget=magnitude)
    assert len(solve(problem).open_sites) == 1
    with pytest.raises(InfeasibleError, match=f"{magnitude + 1:,} to open, but the budget is {magnitude:,}"):
        evaluate(problem, [0, 1])
    crowded = Problem([[1, 9], [1, 8]], 0, [magnitude, 1], 1, capacities=[magnitude, 1])
    assert solve(crowded).assignments.tolist() == [[0], [1]]


def test_decimals_that_add_up_to_a_limit_fit_it():
    assert 0.1 + 0.2 > 0.3
    plan = solve(Problem([[0, 9], [9, 0]], [0.1, 0.2], requirements=1, budget=0.3))
    assert plan.open_sites.tolist() == [0, 1]
    plan = solve(Problem([[1, 9]] * 3000, 0, 0.1, 1, capacities=[300, 300]))
    assert (plan.assignments == 0).all()
