"""The ways taken only by large tables, forced on small ones: threads, short lists and samples."""

import numpy as np
import pytest

from planner import InputError, Problem, solve
from planner.solver import blocks, parameters
from planner.solver.auto import minimise
from planner.solver.branching import VariableFixings
from planner.solver.distances.lists import ListsTooLongError
from planner.solver.heuristics import sampling
from planner.solver.lagrangian import base, plain_subproblem
from planner.solver.lagrangian.relaxation import Lagrangian
from planner.study.straight_distances import PlaneDistances
from tests.solver.cases import plane, rank_weights, state_of
from tests.solver.oracle import every_cost


@pytest.fixture(autouse=True)
def everything_is_large(monkeypatch):
    monkeypatch.setattr(parameters, "COMPLETE_PAIRS", 0)
    monkeypatch.setattr(blocks, "BLOCK_PAIRS", 500)
    monkeypatch.setattr(base, "THREADED_PAIRS", 0)
    monkeypatch.setattr(plain_subproblem, "THREADED_VISITS", 0)
    monkeypatch.setattr(sampling, "FEWEST_DRAWN", 5)


@pytest.mark.parametrize("cutoff", [None, 7])
@pytest.mark.parametrize("seed", range(3))
def test_short_lists_price_like_the_whole_table_however_the_multipliers_grow(seed, cutoff):
    random = np.random.default_rng(seed)
    table = np.where(random.random((50, 60)) < 0.1, np.inf, plane(random, 50, 60))
    handling = random.random(60) * (seed == 1)
    problem = Problem(table, 40, handling_costs=handling, cutoffs=cutoff, **rank_weights(random, 50))
    state = state_of(problem)
    model, priced_at = state.model, Lagrangian(state).at
    costs = model.weights[:, :, None] * (np.nan_to_num(table, posinf=0) + handling)[:, None, :]
    for height in np.geomspace(0.5, 15, 24):
        assignment_duals = (
            (model.weights + 0.02 * model.wanted) * height * random.uniform(0.8, 1.2, model.weights.shape)
        )
        solution = priced_at(
            np.append(assignment_duals, np.zeros(61)), VariableFixings(model.required, model.allowed)
        )
        profits = np.where((table <= (cutoff or 99))[:, None, :], assignment_duals[:, :, None] - costs, 0)
        assert solution.net_costs == pytest.approx(40 - profits.max(axis=1, initial=0).sum(axis=0))
        served = model.wanted - solution.subgradient[: assignment_duals.size].reshape(assignment_duals.shape)
        taken = (profits > 0) & (profits == profits.max(axis=1, keepdims=True))
        assert np.array_equal(served, taken[:, :, solution.chosen].sum(axis=2))


@pytest.mark.parametrize("seed", range(4))
def test_the_optimum_is_still_proven(seed):
    random = np.random.default_rng(seed)
    demands = random.integers(0, 5, 300)
    problem = Problem(plane(random, 300, 22), random.uniform(50, 90, 22), demands, site_count=3)
    plan = solve(problem)
    assert (plan.cost, plan.status) == (pytest.approx(min(every_cost(problem).values())), "optimal")


def test_a_sample_of_the_points_leads_near_the_optimum():
    random = np.random.default_rng(0)
    problem = Problem(plane(random, 2000, 40), 900, random.lognormal(0, 1, 2000))
    state, optimum = state_of(problem), solve(problem, "exact").cost
    assert state.offer(np.arange(2)) > 1.3 * optimum
    sampling.improved_on_a_sample(state, state.sites)
    assert (state.value, state.bound) == (pytest.approx(optimum, rel=0.03), 0)


@pytest.mark.parametrize(
    "rules",
    [
        {"zones": [site % 4 for site in range(9)]},
        {"objective": "expected", "failure_probabilities": 0.2, "penalty": 40},
        {"objective": "expected", "failure_probabilities": np.linspace(0.05, 0.4, 9), "penalty": 40},
        {"objective": "expected", "failure_probabilities": np.linspace(0.05, 0.4, 9), "penalty": 3},
    ],
)
def test_with_no_room_for_their_lists_zones_and_failures_get_the_plain_plan_and_a_true_bound(
    rules, monkeypatch
):
    def no_room(*_):
        raise ListsTooLongError("No room.")

    problem = Problem(plane(np.random.default_rng(2), 40, 9), 15, **rules)
    best = solve(problem, "exact").objective_value
    monkeypatch.setattr(parameters, "MANY_ASSIGNMENTS", 1)
    monkeypatch.setattr(parameters, "TINY_SITES", 0)
    monkeypatch.setattr(minimise, "improve_by_local_search", no_room)
    plan = solve(problem)
    assert plan.objective_bound <= best * (1 + 1e-9)
    if rules.get("penalty") != 3:
        assert 0.5 * best < plan.objective_bound <= plan.objective_value < 1.3 * best


@pytest.mark.parametrize(("method", "rules"), [("greedy", {}), ("auto", {"capacities": 1e5})])
def test_what_needs_every_pair_is_refused_at_once_past_the_limit(method, rules):
    places = np.random.default_rng(0).random((30_000, 2))
    with pytest.raises(InputError, match="30,000 demand points × 30,000 sites are too many"):
        solve(Problem(PlaneDistances(places, places), 1, **rules), method)
