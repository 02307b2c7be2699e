"""The published problems in the shared data, with their optima."""

import csv
from dataclasses import dataclass

from planner.files.benchmark_files import read_benchmark
from planner.solver.problem import Problem
from tests.benchmarks.harness import DATA


@dataclass(frozen=True)
class Published:
    name: str
    family: str
    problem: Problem
    optimum: float
    error: float
    """One unit of the optimum's last printed decimal, or rounding error."""


def published(folders=("ufl", "pmed")):
    for folder in folders:
        with (DATA / folder / "optima.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        for row in rows:
            file = read_benchmark(DATA / folder / row["file"])
            problem = Problem(file.distances, file.opening_costs, weights=[1], site_count=file.site_count)
            optimum, decimals = float(row["optimum"]), len(row["optimum"].partition(".")[2])
            error = max(10.0**-decimals if decimals else 0, 1e-8 * optimum)
            yield Published(row["file"], row.get("set", "p-median"), problem, optimum, error)
