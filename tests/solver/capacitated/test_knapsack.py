"""The multiple-choice knapsack, against enumeration."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from planner.solver.capacitated.knapsack import Options, pack


def knapsack(seed):
    """Whole or real sizes, some of them zero, and profits that are often nearly in proportion."""
    random = np.random.default_rng(seed)
    sizes = random.integers(0, 20, 11) * 1.0 if seed % 2 else random.uniform(1, 20, 11)
    profits = sizes * (seed % 3) + random.integers(1, 4, 11)
    groups = np.arange(11) if seed % 5 < 2 else np.sort(random.integers(0, 6, 11))
    return Options(profits, sizes, groups, np.empty(11)), float(random.integers(0, 70)), 3 * random.random()


def test_the_packing_is_the_best_and_the_bound_is_its_profit():
    for seed in range(150):
        options, room, guess = knapsack(seed)
        profits, sizes, groups, taken = options
        choices = itertools.product(*([-1, *np.flatnonzero(groups == group)] for group in set(groups)))
        picks = np.array(list(choices))
        best = np.append(profits, 0)[picks].sum(axis=1)[np.append(sizes, 0)[picks].sum(axis=1) <= room].max()
        assert pack(options, 0, 11, room, guess, True)[0] == pytest.approx(best, abs=1e-6), seed
        assert taken @ profits == pytest.approx(best), seed
        assert taken @ sizes <= room, seed
        assert np.bincount(groups, taken).max() <= 1, seed


def test_without_whole_items_the_bound_is_that_of_the_linear_program():
    for seed in range(40):
        options, room, guess = knapsack(seed)
        profits, sizes, groups, _ = options
        rows = [sizes, *(groups == group for group in set(groups))]
        best = -linprog(-profits, rows, [room] + [1] * (len(rows) - 1)).fun
        assert pack(options, 0, 11, room, guess, False)[0] == pytest.approx(best, abs=1e-6), seed
