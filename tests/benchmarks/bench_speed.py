"""The solver beside HiGHS, spopt and GLOP on Porto's roads. Each contender has a process of its own."""

import json
import math
import resource
import sys
import tempfile
from pathlib import Path

import numpy as np

from planner.solver.problem import Problem
from planner.solver.solve import solve, warm_up
from tests.benchmarks.harness import PEER_PYTHON, in_process, print_table, timed
from tests.benchmarks.porto import road_arguments, road_table

P_MEDIAN = {"opening_costs": 0, "weights": [1], "site_count": 20}
# Points, sites, method, and what differs from the usual problem.
WORK = {
    "backups": (1000, 200, "exact", {}),
    "p-median": (1000, 200, "exact", P_MEDIAN),
    "city": (10_000, 1000, "auto", {}),
    "region": (100_000, 2000, "auto", {}),
}


def measure(name):
    """Checking the input and sorting the table are timed. Reading it and compiling the loops are not."""
    points, sites, method, changes = WORK[name]
    arguments = road_arguments(points, sites) | changes
    warm_up()
    plan, seconds = timed(lambda: solve(Problem(**arguments), method))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {
        "cost": plan.cost,
        "gap": plan.gap,
        "open": len(plan.open_sites),
        "seconds": seconds,
        "peak": peak,
    }


def ours(name):
    road_table(*WORK[name][:2])
    return in_process(["-m", __name__, name])


def peer(name, arrays, python=PEER_PYTHON):
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder, "arrays.npz"), **arrays)
        return in_process([Path(__file__).with_name("peers.py"), name, path], python=python)


def row(work, own, baseline, seconds, result, target, met):
    figures = own["open"], f"{own['seconds']:.2f}", f"{own['gap']:.4%}", f"{own['peak'] / 1e9:.2f}"
    return work, *figures, baseline, f"{seconds:.1f}", result, target, "yes" if met else "NO"


def race(work, own, baseline, other, factor):
    assert math.isclose(own["cost"], other["cost"], rel_tol=1e-6), (own, other)
    ratio = other["seconds"] / own["seconds"]
    met = ratio >= factor and own["gap"] <= 1e-7
    return row(work, own, baseline, other["seconds"], f"{ratio:,.0f} × faster", f"{factor} ×", met)


def rows():
    arrays = road_arguments(1000, 200)
    yield race("1,000 × 200, `exact`", ours("backups"), "HiGHS, full program", peer("highs", arrays), 50)
    p_median = {"distances": arrays["distances"], "demands": arrays["demands"], "site_count": 20}
    work = "1,000 × 200, requirement 1, 20 sites, `exact`"
    yield race(work, ours("p-median"), "spopt PMedian, CBC", peer("spopt", p_median), 20)

    city, glop = ours("city"), peer("glop", arrays, sys.executable)["seconds"]
    share, target = city["seconds"] / glop, "under 0.5, gap ≤ 0.1 %"
    met = share < 0.5 and city["gap"] <= 0.001
    baseline = "GLOP, full 1,000 × 200 LP"
    yield row("10,000 × 1,000, `auto`", city, baseline, glop, f"{share:.2f} of the time", target, met)

    region = ours("region")
    times, target = region["seconds"] / city["seconds"], "at most 20 ×, gap ≤ 0.5 %, under 4 GB"
    met = times <= 20 and region["gap"] <= 0.005 and region["peak"] < 4e9
    result = f"{times:.1f} × the time"
    yield row("100,000 × 2,000, `auto`", region, "the row above", city["seconds"], result, target, met)


def run():
    own = ["Sites open", "Seconds", "Gap", "Peak GB, table included"]
    print_table(["Work", *own, "Baseline", "Its seconds", "Result", "Target", "Met"], rows())


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1])))
