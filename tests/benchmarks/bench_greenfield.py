"""Sites placed freely and at towns, against the optimum with every demand point a candidate."""

import numpy as np

import planner
from tests.benchmarks.harness import DATA, print_table, timed
from tests.benchmarks.places import study_of


def placed(study, source):
    return timed(lambda: study.changed(sites=planner.generate_sites(study, source)).solve())


def cities():
    demand = planner.read_demand(DATA / "points" / "us-cities-top-1k.csv")
    shuffled = demand.take(np.random.default_rng(0).permutation(len(demand)))
    for source in ("anywhere", "towns"):
        placed(
            planner.Study(demand=demand).with_settings(site_count=2), source
        )  # untimed: it loads the loops
        for count, requirement in ((3, 2), (5, 1), (5, 2), (10, 2), (25, 2), (50, 3)):
            study = planner.Study(demand=demand).with_settings(site_count=count, requirement=requirement)
            best, usual = timed(study.changed(sites=planner.Sites(demand.ids, demand.lonlat)).solve)
            (result, seconds), (other, _) = (
                placed(study, source),
                placed(study.changed(demand=shuffled), source),
            )
            yield (
                source,
                count,
                requirement - 1,
                f"{result.plan.cost / best.plan.lower_bound - 1:+.2%}",
                f"{result.plan.gap:.3%}",
                "yes" if np.array_equal(result.sites.lonlat, other.sites.lonlat) else "no",
                f"{seconds:.1f}",
                f"{seconds / usual:.1f}",
            )


def larger():
    for kind, points in (("clustered", 10_000), ("clustered", 100_000), ("Porto", 10_000)):
        study = study_of(kind, points, 1).with_settings(site_count=20)
        fixed, usual = timed(
            lambda study=study: study.changed(
                sites=planner.generate_sites(study, "demand", count=1000)
            ).solve()
        )
        result, seconds = placed(study, "anywhere")
        against = "the places tried" if result.sites.generated.any() else "every place"
        saving = f"{result.plan.cost / fixed.plan.cost - 1:+.2%}"
        yield (
            f"{kind}, {points:,}",
            saving,
            f"{result.plan.gap:.3%}",
            against,
            f"{seconds:.1f}",
            f"{seconds / usual:.1f}",
        )


def run():
    print_table(
        ("Sites", "Open", "Backups", "Over every city", "Gap", "Same when shuffled", "Seconds", "Time ratio"),
        cities(),
    )
    print_table(("Points", "Over 1,000 candidates", "Gap", "Against", "Seconds", "Time ratio"), larger())
