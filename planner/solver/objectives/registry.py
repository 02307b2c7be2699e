"""The algorithm for each goal in ``options.GOALS``."""

from planner.solver.objectives.expected_cost import least_expected_cost
from planner.solver.objectives.max_coverage import most_coverage
from planner.solver.objectives.min_cost import least_cost
from planner.solver.objectives.p_center import least_worst
from planner.solver.objectives.set_cover import fewest_sites

ALGORITHMS = {
    "cost": least_cost,
    "coverage": most_coverage,
    "worst": least_worst,
    "fewest": fewest_sites,
    "expected": least_expected_cost,
}
