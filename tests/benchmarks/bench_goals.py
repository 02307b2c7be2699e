"""The goals beside spopt on Porto's roads, and capacities at city size."""

import math
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from planner.solver.problem import Problem
from planner.solver.solve import solve, warm_up
from planner.wording import number
from tests.benchmarks.harness import PEER_PYTHON, in_process, print_table, timed
from tests.benchmarks.porto import road_arguments, road_problem

PEER_SECONDS, CAPACITY_SECONDS = 45, 60
MODELS = {"coverage": "MCLP", "fewest": "LSCP", "worst": "PCenter"}
# The goal and its rules; cutoffs are in kilometres.
GOALS = [
    ("coverage", {"site_count": 10, "cutoffs": 5}),
    ("coverage", {"site_count": 20, "cutoffs": 8}),
    ("fewest", {"cutoffs": 10}),
    ("fewest", {"cutoffs": 15}),
    ("worst", {"site_count": 10}),
]
# Points, open sites, and the cutoffs of the primary and the backup.
BACKUP_COVERAGE = [(5000, 10, (5, 5)), (5000, 10, (5, 8)), (5000, 20, (3, 6)), (50_000, 10, (5, 8))]
SPARE = 1.2


def spopt(goal, arguments, rules):
    """Its answer, or None where it has to be killed."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "arrays.npz"
        arrays = {name: arguments[name] for name in ("distances", "demands")}
        np.savez(path, seconds=PEER_SECONDS, **arrays, **rules)
        script = Path(__file__).with_name("peer_goals.py")
        return in_process([script, goal, path], python=PEER_PYTHON, seconds=3 * PEER_SECONDS)


def goal_row(goal, rules):
    """Our time includes checking the input, and finding the cheapest plan that reaches the goal."""
    arguments = road_arguments(1000, 200) | {"weights": [1]}
    plan, seconds = timed(lambda: solve(Problem(**arguments, objective=goal, **rules)))
    peer = spopt(goal, arguments, rules) or {"value": None, "proven": False, "seconds": PEER_SECONDS}
    theirs, ratio = (
        "no plan" if peer["value"] is None else number(peer["value"], 6),
        peer["seconds"] / seconds,
    )
    if peer["proven"]:
        assert math.isclose(peer["value"], plan.objective_value, rel_tol=1e-4), (peer, plan.objective_value)
    setting = [f"{rules['site_count']} sites"] if "site_count" in rules else []
    setting += [f"{rules['cutoffs']} km"] if "cutoffs" in rules else []
    return [
        f"`{goal}`, {', '.join(setting)}",
        number(plan.objective_value, 6),
        f"{plan.objective_gap:.2%}",
        f"{seconds:.2f}",
        MODELS[goal],
        theirs if peer["proven"] else f"out of time, {theirs}",
        f"{peer['seconds']:.1f}",
        f"{'' if peer['proven'] else 'over '}{ratio:.1f}",
    ]


def backup_rows():
    for points, count, cutoffs in BACKUP_COVERAGE:
        problem = road_problem(
            points, 200, weights=[1, 0.3], objective="coverage", site_count=count, cutoffs=cutoffs
        )
        plan, seconds = timed(solve, problem)
        _, again = timed(
            partial(solve, start=plan.open_sites), problem.changed(forbidden=plan.open_sites[:1])
        )
        yield [
            f"{points:,}",
            count,
            f"{cutoffs[0]}, {cutoffs[1]}",
            f"{plan.objective_gap:.2%}",
            f"{seconds:.1f}",
            f"{again / seconds:.2f}",
        ]


def capacity_rows():
    problem = road_problem(5000, 300, weights=[1, 0.3])
    load, usual = (problem.demands[:, None] * problem.weights).sum(), len(solve(problem).open_sites)
    for sharing, count in ((20, 20), (usual, usual), (usual, None), (150, None), (300, None)):
        capped = problem.changed(capacities=SPARE * load / sharing, site_count=count)
        plan, seconds = timed(solve, capped)
        # Only a gap that is worth it gets the whole minute.
        longer = solve(capped, time_limit=CAPACITY_SECONDS) if plan.gap > 0.01 else None
        gaps = f"{plan.gap:.2%}", f"{seconds:.1f}", f"{longer.gap:.2%}" if longer else "not run"
        yield [sharing, count or "free", len(plan.open_sites), *gaps]


def run():
    warm_up()
    print(f"Porto, 1,000 × 200, requirement 1. CBC, or HiGHS for PCenter, has {PEER_SECONDS} s.\n")
    print_table(
        ["Goal", "Value", "Gap", "Seconds", "spopt's model", "Its value", "Its seconds", "Times faster"],
        (goal_row(*goal) for goal in GOALS),
    )
    print("Porto, 200 sites, `coverage` with one backup. It is solved again with one open site forbidden.\n")
    print_table(
        ["Points", "Open", "Cutoffs, km", "Gap", "Seconds", "Again, as a share of that"], backup_rows()
    )
    print(f"Porto, 5,000 × 300, one backup. Each capacity is {SPARE} times the mean load of so many sites.\n")
    print_table(
        ["Mean load of", "Site count", "Open", "Gap", "Seconds", f"Gap with a limit of {CAPACITY_SECONDS} s"],
        capacity_rows(),
    )
