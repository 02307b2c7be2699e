"""`python timed_solve.py METHOD ARRAYS.npz` times one solve. Any commit can run it: it uses public names."""

import json
import sys

import numpy as np

import planner
from tests.benchmarks.harness import peak_megabytes, timed

REPEAT_SECONDS = 5.0


def measure(method, path):
    """Checking the input and sorting the table are timed. Reading it and compiling the loops are not."""
    arguments = {name: array if array.ndim else array.item() for name, array in np.load(path).items()}

    def solve():
        return planner.solve(planner.Problem(**arguments), method)

    # The same solve, untimed, compiles or loads every loop that the timed one needs.
    solve()
    peak = peak_megabytes()
    plan, seconds = timed(solve)
    # A single short timing varies by a fifth from run to run.
    for _ in range(int(REPEAT_SECONDS / seconds)):
        seconds = min(seconds, timed(solve)[1])
    return {
        "cost": plan.cost,
        "gap": plan.gap,
        "open": len(plan.open_sites),
        "seconds": seconds,
        "peak": peak,
    }


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
