"""The rules that make a plan survive a failure, each beside the plain solve of the same problem."""

import numpy as np
from scipy.spatial.distance import cdist

from planner.network.geometry.great_circle import great_circle_table
from planner.solver.problem import Problem
from planner.solver.solve import solve, warm_up
from tests.benchmarks.harness import DATA, print_table, timed
from tests.benchmarks.porto import road_problem

NEW_ORLEANS = (-90.07, 29.95)
KM_PER_MILE = 1.609344


def plane_problem(points, sites):
    random = np.random.default_rng(0)
    table = 100 * cdist(random.random((points, 2)), random.random((sites, 2)))
    demands = random.integers(1, 10, points)
    return Problem(table, random.uniform(0.7, 1.3, sites) * demands.sum() * 1.3, demands)


def districts(problem, count):
    """Each site's nearest among the first few points, which lie at random."""
    return problem.distances[:count].argmin(axis=0)


def outage_row(name, problem, share):
    problem = problem.changed(weights=[1, 0.25], capacities=problem.demands.sum() / share)
    weighted, usual = timed(solve, problem)
    safe, seconds = timed(solve, problem.changed(capacity_rule="outage"))
    # Both are costed with the weights 1 and 0.25.
    reserved = solve(problem.changed(weights=[1, 1]))
    trips = np.take_along_axis(problem.distances, reserved.assignments, axis=1)
    reserved_cost = reserved.opening_cost + problem.demands @ trips @ [1, 0.25]
    return [
        f"{name}, capacity 1/{share} of demand",
        f"{len(weighted.open_sites)} / {len(safe.open_sites)} / {len(reserved.open_sites)}",
        f"{safe.cost / weighted.cost - 1:.1%}",
        f"{1 - safe.cost / reserved_cost:.1%}",
        f"{1 - safe.cost / reserved.cost:.1%}",
        f"{safe.gap:.1%}",
        f"{seconds:.1f}",
        f"{seconds / usual:.1f}",
    ]


def outage_rows():
    yield outage_row("Plane, 2,000 × 100", plane_problem(2000, 100), 12)
    # Sites are dear enough that the capacities decide how many open.
    porto = road_problem(5000, 300)
    yield outage_row("Porto, 5,000 × 300", porto.changed(opening_costs=25 * porto.opening_costs), 12)
    yield outage_row("Porto, 5,000 × 300", porto.changed(opening_costs=3 * porto.opening_costs), 60)


def zone_rows():
    problem, random = road_problem(10_000, 1000), np.random.default_rng(0)
    plain, usual = timed(solve, problem)
    rules = {
        "Zones: one district of 10": {"zones": [zone == 0 or None for zone in districts(problem, 10)]},
        "Zones: 10 districts": {"zones": districts(problem, 10)},
        "Zones: 50 districts": {"zones": districts(problem, 50)},
        "Zones: 4 providers, mixed": {"zones": random.integers(4, size=1000)},
        "Zones: 50 providers, mixed": {"zones": random.integers(50, size=1000)},
        "Regions: 20 districts, 1 to 3 each": {"regions": districts(problem, 20), "per_region": (1, 3)},
        "Regions: 10 districts, at least 8 each": {
            "regions": districts(problem, 10),
            "per_region": (8, None),
        },
    }
    for name, rule in rules.items():
        plan, seconds = timed(solve, problem.changed(**rule))
        figures = f"{plan.cost / plain.cost - 1:.1%}", f"{plan.gap:.3%}", f"{seconds:.1f}"
        yield name, len(plan.open_sites), *figures, f"{seconds / usual:.1f}"


def capitals():
    rows = np.genfromtxt(DATA / "points" / "daskin49.csv", delimiter=",", names=True)
    places = np.column_stack([rows["lon"], rows["lat"]])
    miles = great_circle_table(places, np.array([*places, NEW_ORLEANS])) / KM_PER_MILE
    chances = 0.01 + 0.1 * np.exp(-miles[:, -1] / 400)
    return Problem(miles[:, :-1], rows["fixed_cost"], rows["demand"], 4, failure_probabilities=chances)


def expected_rows():
    porto, random = road_problem(1000, 200).changed(weights=None, requirements=4), np.random.default_rng(0)
    storm = porto.changed(failure_probabilities=0.01 + 0.1 * np.exp(-porto.distances[0] / 8))
    mixed = porto.changed(failure_probabilities=random.uniform(0.01, 0.2, 200))
    problems = {
        "49 US capitals, 0.01 to 0.11 towards New Orleans": (capitals(), 10_000),
        "Porto, 1,000 × 200, 0.01 to 0.11 towards one place": (storm, 200),
        "Porto, 1,000 × 200, 0.01 to 0.2 at random": (mixed, 200),
        "The same, with 20 districts as zones": (mixed.changed(zones=districts(porto, 20)), 200),
    }
    for name, (problem, penalty) in problems.items():
        plan, seconds = timed(solve, problem.changed(objective="expected", penalty=penalty))
        yield name, f"{penalty:,}", len(plan.open_sites), f"{plan.objective_gap:.3%}", f"{seconds:.1f}"


def run():
    warm_up()
    print_table(
        [
            "Outage rule",
            "Sites: weighted / outage / reserved",
            "Dearer than weighted",
            "Cheaper than reserved",
            "The same, by its own weights",
            "Gap",
            "Seconds",
            "Times the weighted solve",
        ],
        outage_rows(),
    )
    print_table(
        ["Porto, 10,000 × 1,000", "Sites open", "Dearer by", "Gap", "Seconds", "Times the plain solve"],
        zone_rows(),
    )
    print_table(["Chance of failure", "Penalty", "Sites open", "Gap", "Seconds"], expected_rows())
