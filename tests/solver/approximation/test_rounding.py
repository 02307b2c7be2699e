"""The lemmas of §3 to §4.2, on arbitrary fractional y. Real relaxations are too often whole to show them."""

from collections import Counter

import numpy as np
import pytest

from planner import Problem
from planner.solver.approximation.alpha import alphas_to_try, breakpoints, random_alpha
from planner.solver.approximation.filtering import UNIT, filtered, structured
from planner.solver.approximation.rounding import Rounding
from planner.solver.problem import model_of
from tests.solver.cases import knotted_metric, plane, rank_weights

SEEDS = range(150)


def case(seed, points=10, sites=9):
    """A metric, a feasible y that optimises nothing, and an α."""
    random = np.random.default_rng(seed)
    problem = Problem(
        (plane, knotted_metric)[seed % 2](random, points, sites),
        random.integers(0, 9, sites),
        handling_costs=random.random(sites) * (seed % 5 == 0),
        **rank_weights(random, points, 4),
    )
    opened = random.choice([0, 0.25, 0.5, 1], sites) if seed % 3 == 0 else random.random(sites) ** 2
    while opened.sum() < problem.requirements.max():
        opened = np.minimum(opened + random.integers(0, 2, sites) / 8, 1)
    return problem, opened, random.choice([0, 0.75, *random.uniform(0.02, 0.6, 4)])


def dense(problem, solution):
    """x by point, rank and site."""
    x = np.zeros((*problem.weights.shape, len(solution.opened)))
    x[solution.points, solution.ranks, solution.sites] = solution.amounts / solution.whole
    return x


def costs_of(problem):
    return problem.distances + problem.handling_costs


def test_a_fill_and_its_filter_by_hand():
    problem = Problem([[1, 2, 3, 4]], 1, weights=[1, 1])
    solution = structured(model_of(problem), np.array([0.5, 0.75, 0.25, 1]))
    assert dense(problem, solution)[0].tolist() == [[0.5, 0.5, 0, 0], [0, 0.25, 0.25, 0.5]]
    halved = filtered(solution, 0.5)
    assert dense(problem, halved)[0].tolist() == [[1, 0, 0, 0], [0, 0.5, 0.5, 0]]
    assert (halved.opened / halved.whole).tolist() == [1, 1, 0.5, 1]
    assert breakpoints(solution).tolist() == [0, 0.5, 0.75]


def test_filtered_or_not_the_solution_is_feasible_and_ordered():
    for seed in SEEDS:
        problem, opened, alpha = case(seed)
        model, costs = model_of(problem), costs_of(problem)[:, None, :]
        solution = structured(model, opened)
        for each, kept in ((solution, 1), (filtered(solution, alpha), 1 - alpha)):
            x = dense(problem, each)
            assert np.allclose(x.sum(axis=2), model.wanted), seed
            assert (x.sum(axis=1) <= np.minimum(opened / kept, 1) + 1e-7).all(), f"Lemma 4.2, {seed}"
            assert (x > 0).sum(axis=1).max() <= 2, f"Lemma 3.2, {seed}"
            farthest, nearest = np.where(x > 0, costs, 0).max(2), np.where(x > 0, costs, np.inf).min(2)
            assert (farthest[:, :-1] <= nearest[:, 1:]).all(), f"Lemma 4.3, {seed}"
        fractional_costs = (dense(problem, solution) * costs).sum(axis=2)
        assert (alpha * farthest <= fractional_costs + 1e-7).all(), f"Lemma 4.1, {seed}"


def snapshot(rounding):
    return {(j, r): dict(shares) for j, copies in rounding.shares.items() for r, shares in copies.items()}


def test_every_merge_keeps_the_invariants_and_the_end_keeps_lemma_4_6():
    reached = Counter()
    for seed in SEEDS:
        problem, opened, alpha = case(seed)
        costs, solution = costs_of(problem), filtered(structured(model_of(problem), opened), alpha)
        radii = np.where(dense(problem, solution) > 0, costs[:, None, :], 0).max(axis=2)
        rounding, sites = Rounding(solution, problem.opening_costs), []
        left, held = list(rounding.opened), snapshot(rounding)
        for site in rounding.open_sites():
            sites.append(site)
            assert sum(left) - sum(rounding.opened) == solution.whole
            assert rounding.opened[site] == 0
            used = np.zeros(costs.shape, dtype=np.int64)
            for (point, rank), shares in snapshot(rounding).items():
                assert sum(shares.values()) == solution.whole, seed
                assert costs[point, list(shares)].max() <= radii[point, rank], seed
                used[point, list(shares)] += list(shares.values())
                reached["uncrossing"] += any(x > held[point, rank].get(i, 0) for i, x in shares.items())
            assert (used <= rounding.opened).all(), f"Σ_r x̂ ≤ ŷ, {seed}"
            reached["split"] += any(0 < now < was for now, was in zip(rounding.opened, left, strict=True))
            reached["rest of a split site opened"] += left[site] < solution.opened[site]
            left, held = list(rounding.opened), snapshot(rounding)
        for point, need in enumerate(problem.requirements):
            mine = [rounding.assigned[point, rank] for rank in range(need)]
            assert len(set(mine) & set(sites)) == need, f"distinct open sites, {seed}"
            assert (costs[point, mine] <= 3 * radii[point, :need] + 1e-9).all(), seed
        assert problem.opening_costs[sites].sum() <= problem.opening_costs @ opened / (1 - alpha) + 1e-6, seed
    assert min(reached[step] for step in ("split", "uncrossing", "rest of a split site opened")) >= 10, (
        reached
    )


def test_a_y_that_falls_short_by_a_solvers_tolerance_still_fills_every_copy():
    model = model_of(Problem([[1, 2, 3]], 1, weights=[1, 1]))
    assert structured(model, np.full(3, 2 / 3 - 1e-7)).amounts.sum() == 2 * UNIT


def test_between_breakpoints_the_filter_keeps_the_same_sites():
    for seed in range(20):
        problem, opened, _ = case(seed)
        solution = structured(model_of(problem), opened)
        alphas = breakpoints(solution)
        at = [len(filtered(solution, alpha).sites) for alpha in alphas]
        before_next = [len(filtered(solution, alpha - 1 / UNIT).sites) for alpha in [*alphas[1:], 1]]
        assert at == before_next
        assert at == sorted(set(at), reverse=True)


def test_many_breakpoints_are_sampled_with_the_one_that_carries_the_guarantee():
    problem, opened, _ = case(2, points=300, sites=40)
    model = model_of(problem)
    solution = structured(model, opened)

    def equation_4_1(alpha):
        radii = np.where(dense(problem, filtered(solution, alpha)) > 0, costs_of(problem)[:, None], 0).max(2)
        return problem.opening_costs @ opened / (1 - alpha) + 3 * (model.weights * radii).sum()

    tried, every = alphas_to_try(model, solution, 0), breakpoints(solution)
    assert len(tried) < len(every) / 2
    assert min(every, key=equation_4_1) in tried
    assert {0.75, random_alpha(0)} <= set(tried)


def test_a_random_alpha_is_uniform_below_one_minus_e_cubed():
    alphas = np.array([random_alpha(seed) for seed in range(1000)])
    assert 0 < alphas.min() < alphas.max() < 1 - np.exp(-3)
    assert np.quantile(alphas, [0.1, 0.5, 0.9]) == pytest.approx([0.095, 0.475, 0.855], abs=0.04)
