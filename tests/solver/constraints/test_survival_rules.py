"""Zones, regions, the outage rule and expected cost, mixed with other rules, against their definitions."""

import numpy as np
import pytest

from planner import InfeasibleError, Problem, SolverError, solve
from planner.solver import parameters
from tests.solver.cases import plane, rank_weights
from tests.solver.pattern_oracle import optimum, value_of

KINDS = ("zones", "regions", "outage", "expected")


def case(seed, kind, points=7, sites=6):
    """The rule of this kind, and any of the others by chance. Some have no plan."""
    random = np.random.default_rng([seed, KINDS.index(kind)])

    def has(name, chance=0.25):
        return name == kind or random.random() < chance

    table = plane(random, points, sites) if has("", 0.6) else random.integers(0, 8, (points, sites)) * 1.0
    table[(random.random(table.shape) < 0.15) & has("")] = np.inf
    picked, count = random.permutation(sites).tolist(), int(random.integers(3, 6))
    given = rank_weights(random, points, int(random.integers(2, 4))) | {
        "distances": table,
        "opening_costs": random.choice([0, 3, 5, 8, 20], sites),
        "handling_costs": random.choice([0, 1, 2.5], sites) * has("", 0.3),
        "cost_rate": random.choice([1, 0.4]),
        "required": picked[: has("", 0.15)],
        "forbidden": picked[1 : 1 + has("", 0.15)],
        "objective": random.choice(["cost", "cost", "cost", "coverage", "worst", "fewest"]).item(),
    }
    if has("expected", 0.15):
        chances = random.choice([0, 0.02, 0.1, 0.3, 0.6, 1], sites, p=[0.05, 0.25, 0.25, 0.2, 0.2, 0.05])
        given |= {"objective": "expected", "failure_probabilities": chances}
        given["penalty"] = random.choice([3, 30, 300])
    limits = [{"site_count": count}, {"max_sites": count}, {"budget": 7 * count}]
    limits += [] if given["objective"] in ("coverage", "worst") else [{}, {}, {"min_sites": count}]
    given |= limits[random.integers(len(limits))]
    if given["objective"] in ("coverage", "fewest") or has(""):
        low = 0.1 if given["objective"] == "coverage" else 0.55
        shares = np.sort(random.uniform(low, low + 0.45, given["weights"].shape[1]))
        given["cutoffs"] = np.quantile(table[np.isfinite(table)], shares, method="lower").tolist()
        given["allow_shortfall"] = has("", 0.4)
    if has("zones"):
        given["zones"] = random.choice(np.array(["a", "b", "c", None]), sites).tolist()
    if has("regions"):
        given["regions"] = [1, *random.choice(np.array([1, 2, 3, None]), sites - 1)]
        given["per_region"] = [(1, None), (None, 1), (1, 2), (None, 2), (1, 1)][random.integers(5)]
    if has("outage", 0.3):
        given["capacities"] = np.ceil(given["demands"].sum() * random.uniform(0.3, 0.9, sites))
        given["capacity_rule"] = "outage" if has("outage", 0.4) else "weighted"
    return given


def check(given, method, seed, *, proves=True):
    """Returns whether there is a plan."""
    if (best := optimum(given)) is None:
        with pytest.raises(InfeasibleError if proves else (InfeasibleError, SolverError)):
            solve(Problem(**given), method, seed)
        return False
    plan = solve(Problem(**given), method, seed)
    assert plan.objective_value == pytest.approx(value_of(given, plan)), seed
    ends = sorted([plan.objective_value, plan.objective_bound])
    assert ends[0] - 1e-5 <= best <= ends[1] + 1e-5, seed
    if proves or plan.status == "optimal":
        assert (plan.objective_value, plan.status) == (pytest.approx(best, abs=1e-5), "optimal"), seed
    return True


@pytest.mark.parametrize("kind", KINDS)
def test_small_problems_are_solved_to_the_optimum(kind):
    plans = [check(case(seed, kind), "exact" if seed % 2 else "auto", seed) for seed in range(16)]
    assert 8 <= sum(plans) < 16


@pytest.mark.parametrize("kind", KINDS)
def test_the_searches_for_large_problems_give_true_plans_and_bounds(kind, monkeypatch):
    for name in ("TINY_SITES", "FEWEST_PAIRS", "RELAXED_PAIRS", "FEW_PATTERNS", "SMALL_PROGRAM"):
        monkeypatch.setattr(parameters, name, 0)
    monkeypatch.setattr(parameters, "LEAST_WORK", 3e6)
    assert sum(check(case(seed, kind), "auto", seed, proves=False) for seed in range(30, 44)) >= 7


@pytest.mark.parametrize("seed", [1037, 1040, 1047])
def test_ranks_of_equal_weight_go_nearest_first_under_zones(seed):
    assert check(case(seed, "zones"), "exact" if seed % 2 else "auto", seed)
