"""The search under capacities on its own, with no help from SCIP, and within ``auto`` on published files."""

import numpy as np
import pytest

from planner import Problem, solve
from planner.solver.capacitated.search import CapacitatedSearch
from planner.solver.heuristics.capacitated_assignment import fit
from tests.benchmarks.records import capacitated
from tests.solver.cases import plane, ruled_problem, state_of
from tests.solver.constraints.test_survival_rules import case
from tests.solver.oracle import full_program
from tests.solver.pattern_oracle import optimum


def searched(state, turns=3):
    search = CapacitatedSearch(state, np.zeros(state.model.weights.shape))
    for _ in range(turns):
        if not search.exhausted:
            search.take_turn()
    return search


def check(problem, best, seed):
    """Returns whether the plan is proven."""
    search = searched(state := state_of(problem))
    assert state.value == pytest.approx(best), seed
    assert state.bound <= best + 1e-9, seed
    search.narrow()
    assert not state.found or state.model.admits(state.sites), seed
    return state.settled


def test_it_finds_the_optimum_under_counts_budgets_and_cutoffs_and_proves_most():
    problems = [ruled_problem(seed, capacities=True) for seed in range(40)]
    assert sum(check(problem, full_program(problem), seed) for seed, problem in enumerate(problems)) > 20


@pytest.mark.parametrize("kind", ["zones", "regions"])
def test_it_finds_the_optimum_under_zones_and_regions(kind):
    for seed in range(12):
        given = case(seed, kind) | {"objective": "cost", "capacity_rule": "weighted"}
        given |= {"failure_probabilities": None, "penalty": None}
        given["capacities"] = np.ceil(given["demands"].sum() * np.linspace(0.3, 0.7, 6))
        best = optimum(given)
        check(Problem(**given), np.inf if best is None else best, seed)


@pytest.mark.parametrize(
    "rules", [{}, {"site_count": 12}, {"budget": 330, "zones": [site % 5 for site in range(24)]}]
)
def test_neighbourhoods_alone_bring_a_poor_plan_near_the_relaxation(rules, monkeypatch):
    random = np.random.default_rng(0)
    distances, demands = plane(random, 60, 24), random.integers(1, 9, 60)
    free = Problem(distances, 25, demands, weights=[1, 0.3], capacities=demands.sum() / 7)
    state = state_of(free.changed(**rules))
    # The sites farthest from the first point leave its side of the plane bare.
    fit(state, np.argsort(distances[0])[-12:], np.zeros(24))
    bound = full_program(free.changed(site_count=rules.get("site_count")), integer=False)
    assert np.inf > state.value > 1.2 * bound
    monkeypatch.setattr("planner.solver.capacitated.search.fits_a_table", lambda model: False)
    searched(state, turns=5)
    assert bound <= state.value < 1.05 * bound


@pytest.mark.parametrize(
    ("file", "record"), [("diaz-fernandez/p13", 3760), ("holmberg/p29", 12371), ("yang/p5", 27646)]
)
def test_auto_reaches_the_published_optimum(data, file, record):
    plan = solve(Problem(**capacitated(data / "capacitated" / file), weights=[1]))
    assert record * 0.995 <= plan.lower_bound <= record + 1e-6
    assert plan.cost == pytest.approx(record, rel=0.001)
