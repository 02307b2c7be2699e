"""Ranking the outages and sweeping, against one solve of the same study."""

from statistics import median

import planner
from tests.benchmarks.harness import print_table, timed
from tests.benchmarks.porto import road_arguments


def porto_study(points, sites):
    arguments = road_arguments(points, sites)
    demand = planner.Demand(range(points), demand=arguments["demands"])
    candidates = planner.Sites(range(sites), cost=arguments["opening_costs"])
    return planner.Study(
        demand=demand,
        sites=candidates,
        matrix=planner.DistanceMatrix(demand.ids, candidates.ids, arguments["distances"]),
        scenarios=[planner.Scenario(weights=arguments["weights"])],
    )


def rows(study):
    result = study.solve()  # untimed: it compiles the loops
    study = study.with_result(result)
    one_solve = median(timed(study.solve)[1] for _ in range(3))
    yield "One solve", f"{one_solve:.3g} s", "1", f"{result.plan.gap:.3%}"
    weakest, seconds = timed(planner.weakest_points, result)
    work = f"Ranking {len(weakest.singles)} outages, the worst pair and the peak loads"
    yield work, f"{seconds:.2g} s", f"{seconds / one_solve:.2g}", ""
    for name, sweep in (
        ("backup weights", planner.resilience_curve),
        ("site counts", planner.site_count_curve),
    ):
        curve, seconds = timed(sweep, study)
        gap = max(point.result.plan.gap for point in curve.points)
        work = f"Sweep of {len(curve.points)} {name}"
        yield work, f"{seconds:.3g} s", f"{seconds / one_solve:.2g}", f"{gap:.3%}"


def run():
    print_table(("Porto, 10,000 × 1,000", "Time", "Solves", "Largest gap"), rows(porto_study(10_000, 1000)))
