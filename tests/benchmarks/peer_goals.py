"""spopt's MCLP, LSCP or PCenter, run as `python peer_goals.py GOAL ARRAYS.npz` in a process of its own."""

import json
import sys
import time

import numpy as np
import pulp
from spopt.locate import LSCP, MCLP, PCenter


def measure(goal, distances, demands, seconds, site_count=0, cutoffs=0):
    """With CBC, as in the manual. Building the model is timed; the limit is on the solver alone."""
    start = time.perf_counter()
    if goal == "coverage":
        model = MCLP.from_cost_matrix(distances, demands, float(cutoffs), int(site_count))
    elif goal == "fewest":
        model = LSCP.from_cost_matrix(distances, float(cutoffs))
    else:
        model = PCenter.from_cost_matrix(distances, int(site_count))
    # CBC can overrun a limit by minutes on so large a program, and would outlive a killed process.
    solver = pulp.HiGHS if goal == "worst" else pulp.PULP_CBC_CMD
    model.problem.solve(solver(msg=False, timeLimit=float(seconds)))
    proven = model.problem.sol_status == pulp.LpSolutionOptimal
    found = proven or model.problem.sol_status == pulp.LpSolutionIntegerFeasible
    value = model.problem.objective.value() if found else None
    return {"value": value, "proven": proven, "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    goal, path = sys.argv[1:]
    print(json.dumps(measure(goal, **np.load(path))))
