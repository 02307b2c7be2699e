"""Closing costs and the limit on closures beside the plain solve, and what evaluating today adds."""

import time

import numpy as np

from planner import Demand, Sites, Study, against_today, solve
from planner.solver.solve import warm_up
from tests.benchmarks.bench_survival import districts, plane_problem
from tests.benchmarks.harness import print_table

EXISTING = 12


def cpu_timed(function, *arguments):
    started = time.process_time()
    return function(*arguments), time.process_time() - started


def change_rows():
    # Untimed: it loads what the loops leave, and shares no distances with the rest.
    solve(plane_problem(4500, 500).changed(site_count=14))
    problem = plane_problem(5000, 500).changed(site_count=14)
    closing = problem.opening_costs * np.random.default_rng(1).uniform(0, 1.6, 500)
    goals = {
        "Least cost": {},
        "Least cost, by region": {"regions": districts(problem, 4), "per_region": (2, 5)},
        "Most coverage": {"objective": "coverage", "cutoffs": 12, "requirements": 1},
        "Fewest sites": {"objective": "fewest", "cutoffs": 20, "requirements": 1, "site_count": None},
        "Shortest worst trip": {"objective": "worst", "requirements": 1},
    }
    for name, goal in goals.items():
        plain, usual = cpu_timed(solve, problem.changed(**goal))
        cells = [name, f"{usual:.1f} s, {plain.objective_gap:.2%}"]
        for change in ({"closing_costs": closing}, {"max_closed": 3}, {"max_closed": 10}):
            plan, seconds = cpu_timed(solve, problem.changed(**goal, **change, existing=range(EXISTING)))
            cells.append(f"{seconds / usual:.1f} ×, {plan.objective_gap:.2%}")
        yield cells


def today_rows():
    random = np.random.default_rng(0)
    for points, share in ((30_000, None), (3000, 1 / 9)):
        demand = Demand(range(points), 5 * random.random((points, 2)))
        sites = Sites(
            range(200),
            5 * random.random((200, 2)),
            cost=5 * points,
            existing=np.arange(200) < EXISTING,
            capacity=share and share * points,
        )
        result, usual = cpu_timed(Study(demand=demand, sites=sites).solve)
        seconds = cpu_timed(against_today, result)[1]
        yield (
            f"{points:,} × 200" + ", with capacities" * bool(share),
            f"{seconds:.2f}",
            f"{seconds / usual:.2f}",
        )


def run():
    warm_up()
    header = ["5,000 × 500, 12 existing", "Plain", "Closing costs", "3 may close", "10 may close"]
    print_table(header, change_rows())
    print_table(["Evaluating today", "CPU seconds", "Times the solve"], today_rows())
