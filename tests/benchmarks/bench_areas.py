"""Service areas: how often they agree with the distance table, and their time against Porto's large table."""

from dataclasses import replace

import numpy as np
import shapely

import planner
from tests.benchmarks.bench_links import cpu_seconds
from tests.benchmarks.harness import DATA, print_table

POINTS = 5000
# The extract, the number of sites, the limits, and the travel.
CASES = (
    ("porto_portugal", 20, (4, 8), {"metric": "time"}),
    ("porto_portugal", 60, (5, 10), {"metric": "time", "profile": "walk"}),
    ("las-palmas", 6, (4, 8), {"metric": "time", "direction": "round-trip"}),
    ("malta", 10, (2, 5), {"route": "fastest", "direction": "to-site"}),
    ("porto-alegre", 12, (3, 6), {"metric": "time", "profile": "truck"}),
    ("comoros", 8, (10, 20), {"metric": "time"}),
)


def scattered(network, count, metres, seed):
    """Seeded places, each a random way from a random junction."""
    random = np.random.default_rng(seed)
    return random.choice(network.node_lonlat, count) + random.normal(0, metres / 111_000, (count, 2))


def plan_on(network, points, sites, travel):
    scenario = planner.Scenario(opening_cost=1, allow_shortfall=True, travel=planner.Travel(**travel))
    study = planner.Study(
        network=network,
        demand=planner.Demand(range(len(points)), points),
        sites=planner.Sites(range(len(sites)), sites),
        scenarios=[scenario],
    )
    return study, study.evaluate(study.sites.ids)


def agreement(study, found):
    """The least share of points on the right side of a limit, over the ranks and limits."""
    table, shares = np.sort(study.distances(), axis=1), []
    for band in found.bands:
        inside = np.zeros(len(table), dtype=bool)
        for area in found.areas:
            if (area.rank, area.limit) == (band.rank, band.limit) and area.polygon:
                assert area.polygon.is_valid
                inside |= shapely.intersects_xy(area.polygon, *study.demand.lonlat.T)
        shares.append(np.mean(inside == (table[:, band.rank - 1] <= band.limit)))
    return min(shares)


def agreement_rows():
    for name, sites, limits, travel in CASES:
        network, shares = planner.open_network(DATA / "osm" / f"{name}.osm.pbf"), []
        for metres in (0, 30, 500):
            places = scattered(network, POINTS, metres, 0), scattered(network, sites, 0, 1)
            study, result = plan_on(network, *places, travel)
            shares.append(f"{100 * agreement(study, planner.service_areas(result, limits)):.1f} %")
        yield f"{name}, {sites} sites", f"{limits} {result.unit}", ", ".join(travel.values()), *shares


def time_rows():
    network, travel = planner.open_network(DATA / "osm" / "porto_portugal.osm.pbf"), {"metric": "time"}
    points, sites = scattered(network, 10_000, 30, 0), scattered(network, 1000, 0, 1)
    study, result = plan_on(network, points, sites[:20], travel)
    study = study.changed(sites=planner.Sites(range(1000), sites))
    for _ in range(2):  # the first round loads the compiled loops
        # Nothing is prepared yet for a copy of the network.
        areas = cpu_seconds(planner.service_areas, replace(result, network=replace(network)), (4, 8))
        study = study.changed(network=replace(network))
        table = cpu_seconds(study.distances)
        again = cpu_seconds(planner.service_areas, replace(result, network=study.network), (4, 8))
    yield "the 10,000 × 1,000 table", f"{table:.1f} s", "1.00"
    yield "areas of 20 sites, 4 and 8 min", f"{areas:.1f} s", f"{areas / table:.2f}"
    yield "the same, once that table is made", f"{again:.1f} s", f"{again / table:.2f}"


def run():
    print_table(("Porto, with preparation", "CPU time", "Share of the table's"), time_rows())
    print(f"Of {POINTS:,} points, those on the table's side of the limit, at the worst rank and limit.\n")
    print_table(("Place", "Limits", "Travel", "At junctions", "30 m off", "500 m off"), agreement_rows())
