"""Partition crossover, against trying every mixture."""

from itertools import product

import numpy as np
import pytest

from planner import Problem
from planner.solver.heuristics.crossover import crossed
from planner.solver.problem import model_of
from tests.solver.cases import plane
from tests.solver.oracle import score

ISLANDS, POINTS, SITES = 5, 4, 6


@pytest.mark.parametrize("counted", [False, True])
def test_no_choice_of_either_plan_island_by_island_is_cheaper(counted):
    gains = 0
    for seed in range(12):
        random, table = np.random.default_rng(seed), np.full((ISLANDS * POINTS, ISLANDS * SITES), np.inf)
        for island in range(ISLANDS):
            table[POINTS * island :][:POINTS, SITES * island :][:, :SITES] = plane(random, POINTS, SITES)
        problem = Problem(table, random.uniform(1, 9, ISLANDS * SITES), site_count=13 if counted else None)
        parts = [
            [SITES * island + random.permutation(SITES)[:count] for island, count in enumerate(counts)]
            for counts in (random.permutation([2, 2, 2, 3, 4]) for _ in range(2))
        ]
        model, plans = model_of(problem), [np.sort(np.concatenate(plan)) for plan in parts]
        mixed = crossed(model, *((sites, model.assign(sites)) for sites in plans))
        mixtures = [np.concatenate(choice) for choice in product(*zip(*parts, strict=True))]
        best = min(score(problem, sites) for sites in mixtures if not counted or len(sites) == 13)
        assert min(score(problem, sites) for sites in (*plans, mixed) if sites is not None) <= best + 1e-9
        gains += mixed is not None
        assert mixed is None or model.admits(mixed)
    assert gains >= 8
