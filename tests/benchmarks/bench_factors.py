"""What the paper's methods cost over the optimum, beside their proven factors."""

import numpy as np

from planner.solver.approximation.methods import FACTORS, is_metric
from planner.solver.problem import model_of
from planner.solver.solve import solve
from tests.benchmarks.harness import print_table
from tests.benchmarks.porto import road_problem
from tests.benchmarks.published import published
from tests.solver.cases import fractional_problem


def proven(problem):
    plan = solve(problem, "exact")
    assert plan.status == "optimal"
    return problem, plan.cost


def families():
    yield "Porto, 1,000 × 200, with backups", [proven(road_problem(1000, 200, seed)) for seed in range(3)]
    graphs = [proven(fractional_problem(seed, 60, 20)) for seed in range(20)]
    yield "Random graphs, 60 × 20, with backups", graphs
    cases = list(published(["ufl"]))
    for family in ("ORLIB", "Euclid", "GalvaoRaggi", "BildeKrarup", "Uniform"):
        yield family, [(case.problem, case.optimum) for case in cases if case.family == family]


def summary(family, cases):
    ratios, fractional = [], 0
    for seed, (problem, optimum) in enumerate(cases):
        plans = [solve(problem, method, seed) for method in FACTORS]
        ratios.append([plan.cost / optimum for plan in plans])
        fractional += plans[0].lower_bound < optimum * (1 - 1e-6)
    metric = sum(is_metric(model_of(problem)) for problem, _ in cases)
    cells = (f"{column.mean():.3f} / {column.max():.3f}" for column in np.transpose(ratios))
    return family, len(cases), metric, fractional, *cells


def run():
    print("Cost over the optimum: mean / worst. The factors hold on a metric only.\n")
    methods = [f"`{method}` (factor {factor:g})" for method, factor in FACTORS.items()]
    print_table(
        ["Problems", "Count", "Metric", "LP below the optimum", *methods],
        (summary(*family) for family in families()),
    )
