"""The incremental gains of add, drop and swap, against costs worked out afresh."""

import numpy as np
import pytest

from planner.solver import parameters
from planner.solver.heuristics.construction import preferred
from planner.solver.heuristics.local_search import LocalSearch
from tests.solver.cases import ruled_problem, state_of
from tests.solver.oracle import score, site_sets


@pytest.mark.parametrize("complete_pairs", [parameters.COMPLETE_PAIRS, 0])
def test_a_descent_after_many_moves_ends_where_no_add_drop_or_swap_gains(complete_pairs, monkeypatch):
    monkeypatch.setattr(parameters, "COMPLETE_PAIRS", complete_pairs)
    checked = 0
    for seed in range(50):
        problem = ruled_problem(seed, points=10, sites=8)
        if problem.cutoffs is not None:
            problem = problem.changed(handling_costs=0)
        state = state_of(problem)
        start = preferred(state.model, np.random.default_rng(seed).random(8), 4)
        if not state.model.admits(start):
            continue
        local_search = LocalSearch(state, start)
        local_search.tabu_search(1e6)
        sites = set(local_search.descend().tolist())
        if (cost := score(problem, sites)) is None:
            continue
        checked += 1
        assert local_search.value == pytest.approx(cost), seed
        for other in map(set, site_sets(problem)):
            if len(other - sites) <= 1 and len(sites - other) <= 1:
                assert (score(problem, other) or cost) >= cost - 1e-9, seed
    assert checked >= 30
