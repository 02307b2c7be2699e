"""Road distances on demand on Porto, against the table that they stand in for."""

from time import process_time

import numpy as np

import planner
from planner.network.routing.router import Router
from planner.study.road_distances import RoadDistances
from tests.benchmarks.bench_links import cpu_seconds
from tests.benchmarks.harness import DATA, peak_megabytes, print_table

POINTS, SITES, OPEN_SITES = 1_000_000, 10_000, 200
# The whole table would take 80 GB. It is timed on so many sites, and scaled up.
TABLE_SITES = 64


def requests(distances, random):
    """By name. The first finds the points' labels, which the others reuse."""
    points, sites = distances.shape
    free, opened = np.zeros(sites), random.choice(sites, min(sites, OPEN_SITES), replace=False)
    yield "the first `cheapest`", lambda: distances.cheapest(3, opened, free)
    ranked, lengths = distances.cheapest(3, opened, free)
    radius, every = np.nan_to_num(lengths[:, 1], posinf=0), np.arange(points)
    listed = len(distances.within(every[::100], radius[::100], free, lambda: None).sites) / len(every[::100])

    def within(*parts):
        for part in parts:
            distances.within(part, radius[part], free, lambda: None)

    def every_block():
        for first in range(0, points, 1000):
            distances.block(slice(first, first + 1000), opened)

    yield f"`cheapest`, 3 of {len(opened)} sites", lambda: distances.cheapest(3, opened, free)
    yield "`cheapest`, 3 of all sites", lambda: distances.cheapest(3, np.arange(sites), free)
    yield "`pairs`, 3 for each point", lambda: distances.pairs(every[:, None], ranked)
    yield f"`within`, {listed:.0f} sites for each point", lambda: within(every)
    yield "the same for a tenth of the points", lambda: within(every[::10])
    yield "100 times the same for 100 points", lambda: within(*random.integers(points, size=(100, 100)))
    yield "`block`, 1,000 points and all sites", lambda: distances.block(slice(1000))
    yield f"every `block` of 1,000 points and {len(opened)} sites", every_block
    yield "100 times `to_site`", lambda: [distances.to_site(site).size for site in opened[:100].tolist()]


def timings(network, point_count, site_count):
    random, router = np.random.default_rng(0), Router(network, planner.Travel())
    count = point_count + site_count
    places = random.choice(network.vertices, count) + random.normal(0, 3e-4, (count, 2))
    sites, start = router.snap(places[point_count:]), process_time()
    points = router.snap(places[:point_count])
    snapping, some = process_time() - start, sites.take(range(TABLE_SITES))
    router.table(points.take(range(200)), sites.take(range(200)))  # untimed: it contracts the graph
    yield "`Router.table`, scaled up", cpu_seconds(router.table, points, some) * site_count / TABLE_SITES
    yield "snapping the points", snapping
    start = process_time()
    distances = RoadDistances(router, points, sites)
    yield "labelling the roads and the sites", process_time() - start
    for name, request in requests(distances, random):
        yield name, cpu_seconds(request)


def run():
    list(timings(planner.open_network(DATA / "osm" / "monaco.osm.gz"), 1000, 200))  # it compiles the loops
    timed = list(timings(planner.open_network(DATA / "osm" / "porto_portugal.osm.pbf"), POINTS, SITES))
    print_table(
        (f"Porto, {POINTS:,} points and {SITES:,} sites", "CPU time", "Of the table's"),
        ((name, f"{seconds:.3g} s", f"{seconds / timed[0][1]:.2%}") for name, seconds in timed),
    )
    print(f"Peak memory: {peak_megabytes():,.0f} MB\n")
