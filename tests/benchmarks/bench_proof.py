"""``exact`` on a published p-median problem, beside the record holders' time on their own machine."""

import planner
from planner.solver.solve import warm_up
from tests.benchmarks.harness import print_table, timed
from tests.benchmarks.records import records
from tests.benchmarks.timed_record import problem_of

FILE, SITES = "tsplib/pcb3038.tsp", 100


def run():
    record = next(one for one in records() if (one.family, one.file, one.sites) == ("p-median", FILE, SITES))
    warm_up()
    plan, seconds = timed(lambda: planner.solve(problem_of(record), "exact"))
    assert record.excess(plan.cost) == 0, plan.cost
    row = record.name, f"{plan.cost:,.0f}", plan.status, f"{seconds:.0f}", record.seconds
    print_table(["`exact`", "Cost", "Status", "Seconds", "Record holders' seconds"], [row])
