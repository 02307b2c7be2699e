"""Seeded problems for the solver's tests."""

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from planner.progress import SILENT
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState


def state_of(problem):
    return SearchState(model_of(problem), SearchOptions(SILENT))


def plane(random, points, sites):
    return cdist(random.random((points, 2)), random.random((sites, 2))) * 10


def knotted_metric(random, points, sites):
    """Shortest paths where each point is next to a few sites. Its relaxation is often fractional."""
    links = np.zeros((points + sites, points + sites))
    for point in range(points):
        links[point, points + random.choice(sites, 3, replace=False)] = 1 + random.random(3) / 10
    links[points, points + 1 :] = 4
    return shortest_path(links, directed=False)[:points, points:]


def rank_weights(random, points, most=3):
    """Mixed demands, requirements and weights, with zeros and ties among them."""
    weights = -np.sort(-random.choice([0, 0.1, 0.3, 0.5, 1, 1], (points, most)), axis=1)
    demands = random.choice([0, 1, 2, 3.5, 9], points, p=[0.05, 0.35, 0.2, 0.2, 0.2])
    return {"demands": demands, "requirements": random.integers(1, most + 1, points), "weights": weights}


def plain_problem(seed, points=12, sites=7):
    """Only what the paper's methods honour: metric or not, with ties, gaps and free sites."""
    random = np.random.default_rng(seed)
    table = [
        plane(random, points, sites),
        knotted_metric(random, points, sites),
        random.integers(0, 8, (points, sites)).astype(float),
    ][seed % 3]
    if seed % 4 == 3:
        for row in table:
            row[random.choice(sites, sites - 4, replace=False)] = np.inf
    picked = random.permutation(sites)
    return Problem(
        table,
        random.choice([0, 3, 5, 8, 20], sites, p=[0.04, 0.24, 0.24, 0.24, 0.24]),
        handling_costs=random.choice([0, 1, 2.5], sites) * (random.random() < 0.3),
        cost_rate=random.choice([1, 1, 0.4]),
        required=picked[: int(random.random() < 0.2)],
        forbidden=picked[1 : 1 + int(random.random() < 0.2)],
        **rank_weights(random, points, int(random.integers(1, 4))),
    )


def ruled_problem(seed, objective="cost", *, capacities=False, points=9, sites=6):
    """Any mix of rules. Some have no plan."""
    problem, random = plain_problem(seed, points, sites), np.random.default_rng([seed, 1])
    finite, ranks = problem.distances[np.isfinite(problem.distances)], problem.weights.shape[1]
    count = int(random.integers(2, max(sites // 2, 4) + 1))
    budget = {"budget": float(problem.opening_costs.mean() * count)}
    limits = [
        {"site_count": count},
        {"max_sites": count},
        budget,
        budget | {"min_sites": 2, "max_sites": count},
    ]
    if objective in ("cost", "fewest"):
        limits += [{}, {}, {"min_sites": count}]
    rules = dict(limits[random.integers(len(limits))], objective=objective)
    if objective in ("coverage", "fewest") or random.random() < 0.4:
        low = 0.1 if objective == "coverage" else 0.45
        cutoffs = np.quantile(finite, np.sort(random.uniform(low, low + 0.5, ranks)), method="lower")
        rules["cutoffs"] = cutoffs if random.random() < 0.6 else cutoffs[-1]
        rules["allow_shortfall"] = random.random() < 0.4
    if capacities:
        load = (problem.demands[:, None] * problem.weights).sum()
        rules["capacities"] = np.ceil(load / count * random.uniform(0.8, 1.8, sites))
    return problem.changed(**rules)


def fractional_problem(seed, points=24, sites=10):
    """A metric with mixed requirements and weights, priced so that the relaxation is mostly fractional."""
    random = np.random.default_rng([seed, 2])
    weights = np.column_stack([np.ones(points), -np.sort(-random.random((points, 2)) / 4)])
    return Problem(
        knotted_metric(random, points, sites),
        random.uniform(3, 4, sites),
        demands=random.uniform(0.8, 1.2, points),
        requirements=random.choice([1, 1, 2, 3], points),
        weights=weights,
    )


def unstructured_problem(seed, points=60, sites=60, **rules):
    """Distances with no pattern, where the relaxation is weak and a proof takes much branching."""
    table = np.random.default_rng([seed, 3]).uniform(1000, 2000, (points, sites))
    return Problem(table, 12 * points, **{"weights": [1, 0.3]} | rules)
