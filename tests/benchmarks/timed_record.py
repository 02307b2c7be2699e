"""`python timed_record.py ROW [SECONDS]` solves a row of records.csv. Any commit can run it."""

import importlib.util
import json
import sys
import time

import planner
from planner.solver.solve import warm_up
from tests.benchmarks.harness import DATA, peak_megabytes, timed
from tests.benchmarks.records import arguments, records


def problem_of(record):
    """TSPLIB's distances are measured on demand, by a commit that reads those files."""
    if not (record.file.endswith(".tsp") and importlib.util.find_spec("planner.files.tsplib")):
        return planner.Problem(**arguments(record))
    from planner.files.benchmark_files import read_benchmark

    goal = "worst" if record.family == "p-center" else "cost"
    distances = read_benchmark(DATA / record.file, goal).distances
    return planner.Problem(distances, 0, weights=[1], site_count=record.sites, objective=goal)


def measure(row, seconds=None):
    """Reading the file and measuring the distances are timed. Compiling the loops is not."""
    record = records()[int(row)]
    warm_up()

    def solve():
        return planner.solve(problem_of(record), time_limit=seconds and float(seconds))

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
