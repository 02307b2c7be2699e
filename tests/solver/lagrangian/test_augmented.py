"""The augmented Lagrangian method, against the linear program written out in full."""

import numpy as np
import pytest

from planner import Problem
from planner.solver import parameters
from planner.solver.branching import VariableFixings
from planner.solver.lagrangian.augmented import AugmentedLagrangian, first_thresholds
from tests.solver.cases import fractional_problem, plane, rank_weights, state_of
from tests.solver.oracle import full_program

PATIENT = parameters.StoppingCriterion(steps=400, window=400, progress=0)
RULES = [
    {},
    {"site_count": 4},
    {"min_sites": 9, "required": [0], "forbidden": [1]},
    {"budget": 17},
    {"cutoffs": 7.5, "handling_costs": np.linspace(0, 2, 14)},
    {"cutoffs": [4.5, 6, 7.5]},
]


def problems():
    yield from (fractional_problem(seed) for seed in range(3))
    for seed, rules in enumerate(RULES):
        random = np.random.default_rng(seed)
        yield Problem(
            plane(random, 40, 14),
            random.uniform(3, 6, 14) * (1 + 9 * ("cutoffs" in rules)),
            **rank_weights(random, 40),
            **rules,
        )


@pytest.mark.parametrize("complete_pairs", [0, parameters.COMPLETE_PAIRS])
@pytest.mark.parametrize("problem", list(problems()))
def test_the_bound_rises_to_the_optimum_of_the_relaxation(problem, complete_pairs, monkeypatch):
    monkeypatch.setattr(parameters, "COMPLETE_PAIRS", complete_pairs)
    state, sites = state_of(problem), np.arange(2, 6)
    method, model = AugmentedLagrangian(state), state.model
    iterate = method.start(
        *first_thresholds(model, sites), np.isin(np.arange(len(model.opening)), sites) * 1.0
    )
    bound = method.advance(iterate, VariableFixings.of(model), PATIENT, whole_space=True).best.bound
    optimum = full_program(problem, integer=False)
    assert optimum * (1 - 1e-4) <= bound <= optimum * (1 + 1e-9)
