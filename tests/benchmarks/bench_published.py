"""``auto`` with 30 seconds on each published problem."""

import itertools
import math
import time

from planner.progress import Monitor
from planner.solver.solve import solve, warm_up
from tests.benchmarks.harness import print_table, timed
from tests.benchmarks.published import published

SECONDS = 30


def attempt(case):
    """The plan, when a report first showed the optimum, and the seconds in all."""
    start, reached = time.perf_counter(), []

    def watch(progress):
        if progress.cost is not None and progress.cost <= case.optimum + case.error:
            reached.append(time.perf_counter() - start)

    plan, seconds = timed(solve, case.problem, time_limit=SECONDS, monitor=Monitor(watch))
    assert plan.lower_bound <= case.optimum + case.error, f"the bound of {case.name} is false"
    return plan, min(reached, default=math.inf), seconds


def summary(family, cases):
    plans, reached, seconds = zip(*map(attempt, cases), strict=True)
    excess = max(
        max(0, plan.cost - case.optimum - case.error) / case.optimum
        for plan, case in zip(plans, cases, strict=True)
    )
    in_time = [moment for moment in reached if moment < math.inf]
    return (
        family,
        len(cases),
        len(in_time),
        f"{excess:.3%}",
        f"{max(in_time):.1f}" if in_time else "",
        sum(plan.status == "optimal" for plan in plans),
        f"{max(plan.gap for plan in plans):.3%}",
        f"{max(seconds):.1f}",
    )


def run():
    warm_up()
    families = itertools.groupby(published(), lambda case: case.family)
    found = ["At the optimum", "Worst excess", "Most seconds to reach it"]
    print_table(
        ["Set", "Files", *found, "Proven", "Widest gap", "Most seconds in all"],
        (summary(family, list(cases)) for family, cases in families),
    )
    print("No bound exceeded a published optimum.\n")
