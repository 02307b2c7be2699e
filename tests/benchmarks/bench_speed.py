"""The solver on Porto's roads and on towns, beside the baseline commit, HiGHS, spopt and GLOP."""

import math
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from tests.benchmarks.baseline import BASELINE, export, in_tree
from tests.benchmarks.harness import PEER_PYTHON, ROOT, in_process, print_table
from tests.benchmarks.places import clustered_arguments
from tests.benchmarks.porto import road_arguments

HERE = Path(__file__).parent
ROUNDS = 3
BACKUPS = "1,000 × 200, `exact`"
P_MEDIAN = "1,000 × 200, requirement 1, 20 sites, `exact`"
CITY = "10,000 × 1,000, `auto`"
REGION = "100,000 × 2,000, `auto`"
CLUSTERED = "clustered"
# Points, sites, method, and what differs from the usual problem.
WORK = {
    BACKUPS: (1000, 200, "exact", {}),
    P_MEDIAN: (1000, 200, "exact", {"opening_costs": 0, "weights": [1], "site_count": 20}),
    CITY: (10_000, 1000, "auto", {}),
    REGION: (100_000, 2000, "auto", {}),
    f"{CITY}, {CLUSTERED}": (10_000, 1000, "auto", {}),
    f"{REGION}, {CLUSTERED}": (100_000, 2000, "auto", {}),
}


@contextmanager
def saved(arrays):
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder, "arrays.npz"), **arrays)
        yield path


def best_runs(work, trees):
    """The quickest run in each tree. They take turns, so that a busy spell slows them alike."""
    points, sites, method, changes = WORK[work]
    arguments = clustered_arguments if work.endswith(CLUSTERED) else road_arguments
    with saved(arguments(points, sites) | changes) as path:
        rounds = [
            [in_tree(tree, HERE / "timed_solve.py", method, path) for tree in trees] for _ in range(ROUNDS)
        ]
    # The least peak, since a process that has to compile the loops takes more.
    return [
        min(runs, key=lambda run: run["seconds"]) | {"peak": min(run["peak"] for run in runs)}
        for runs in zip(*rounds, strict=True)
    ]


def baseline_row(work, own, old):
    figures = own["open"], f"{own['seconds']:.3g}", f"{own['gap']:.4%}", f"{own['peak'] / 1000:.2f}"
    return work, *figures, f"{old['seconds']:.3g}", f"{own['seconds'] / old['seconds']:.2f}"


def peer(name, arrays, python=PEER_PYTHON):
    with saved(arrays) as path:
        return in_process([HERE / "peers.py", name, path], python=python)


def has_peers():
    try:
        return not subprocess.run(
            [PEER_PYTHON, "-c", "import highspy, spopt"], capture_output=True
        ).returncode
    except OSError:
        return False


def peer_rows(ours):
    arrays = road_arguments(1000, 200)
    p_median = {"distances": arrays["distances"], "demands": arrays["demands"], "site_count": 20}
    installed = has_peers()
    for work, title, name, given in (
        (BACKUPS, "HiGHS, full program", "highs", arrays),
        (P_MEDIAN, "spopt PMedian, CBC", "spopt", p_median),
    ):
        if not installed:
            yield work, title, "", "not run: PLANNER_PEER_PYTHON lacks the peers"
            continue
        own, other = ours[work], peer(name, given)
        assert math.isclose(own["cost"], other["cost"], rel_tol=1e-6), (own, other)
        yield work, title, f"{other['seconds']:.1f}", f"{other['seconds'] / own['seconds']:,.0f} × faster"

    city, glop = ours[CITY]["seconds"], peer("glop", arrays, sys.executable)["seconds"]
    yield CITY, "GLOP, full 1,000 × 200 LP", f"{glop:.1f}", f"{city / glop:.2f} of the time"
    yield REGION, "the row above", f"{city:.1f}", f"{ours[REGION]['seconds'] / city:.1f} × the time"


def run():
    trees = ROOT, export()
    runs = {work: best_runs(work, trees) for work in WORK}
    print_table(
        [
            "Work",
            "Sites open",
            "Seconds",
            "Gap",
            "Peak GB, table included",
            f"Seconds at {BASELINE}",
            "Ratio",
        ],
        (baseline_row(work, *pair) for work, pair in runs.items()),
    )
    ours = {work: own for work, (own, _) in runs.items()}
    print_table(["Work", "Compared with", "Its seconds", "Result"], peer_rows(ours))
