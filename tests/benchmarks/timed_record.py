"""`python timed_record.py ROW [SECONDS]` solves a row of records.csv. It uses public names alone."""

import json
import sys
import time

import numpy as np

import planner
from tests.benchmarks.harness import peak_megabytes, timed
from tests.benchmarks.records import arguments, records

MINIATURES = {
    "p-median": {"site_count": 5},
    "capacitated": {"capacities": 8},
    "p-center": {"site_count": 5, "objective": "worst"},
    "covering": {"site_count": 5, "objective": "coverage", "cutoffs": 0.1},
}


def measure(row, seconds=None):
    """Reading the file and measuring the distances are timed. Compiling the loops is not."""
    record = records()[int(row)]
    table = np.random.default_rng(0).random((30, 15))
    planner.solve(planner.Problem(table, 1, weights=[1], **MINIATURES[record.family]))

    def solve():
        return planner.solve(planner.Problem(**arguments(record)), time_limit=seconds and float(seconds))

    start = time.process_time()
    plan, taken = timed(solve)
    return {
        "value": plan.objective_value,
        "bound": plan.objective_bound,
        "gap": plan.objective_gap,
        "seconds": taken,
        "cpu": time.process_time() - start,
        "peak": peak_megabytes(),
    }


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
