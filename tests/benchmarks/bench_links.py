"""Ranking every road closure on Porto, against measuring one closure as ``outage`` does."""

from statistics import median
from time import process_time

import numpy as np

import planner
from planner.analysis.link_harm import link_harm
from planner.progress import SILENT
from tests.benchmarks.harness import DATA, print_table
from tests.benchmarks.porto import WEIGHTS

POINTS = 5000


def cpu_seconds(work, *arguments, **keywords):
    start = process_time()
    work(*arguments, **keywords)
    return process_time() - start


def porto_plan(network, sites, direction):
    """Seeded random places beside the roads. The sites are not optimised, which makes the routes longer."""
    random = np.random.default_rng(0)
    places = random.choice(network.node_lonlat, POINTS + sites) + random.normal(0, 2e-4, (POINTS + sites, 2))
    travel = planner.Travel(direction=direction)
    study = planner.Study(
        network=network,
        demand=planner.Demand(range(POINTS), places[:POINTS], demand=random.lognormal(4, 0.8, POINTS)),
        sites=planner.Sites(range(sites), places[POINTS:]),
        scenarios=[planner.Scenario(weights=WEIGHTS, opening_cost=1, allow_shortfall=True, travel=travel)],
    )
    return study.evaluate(study.sites.ids)


def rows(network):
    for sites, direction in ((10, "from-site"), (30, "from-site"), (30, "round-trip")):
        result = porto_plan(network, sites, direction)
        harm = link_harm(result, network, SILENT)  # untimed: it compiles the loops
        edges = np.unique((harm.stranded + harm.detoured).nonzero()[0])
        one = median(cpu_seconds(planner.outage, result, closed_edges=[edge]) for edge in edges[:5].tolist())
        every = cpu_seconds(planner.weakest_links, result)
        yield f"{sites} sites, {direction}", f"{len(edges):,}", f"{every:.2g} s", f"{every / one:.0f}"


def run():
    network = planner.open_network(DATA / "osm" / "porto_portugal.osm.pbf")
    print_table(
        (f"Porto, {POINTS:,} points", "Closures with an effect", "CPU time", "Outages"), rows(network)
    )
