"""Routes checked against each extract's own turn restrictions and barriers, by code apart from the router."""

from collections import Counter

import numpy as np

from planner.network.routing.router import Router
from planner.network.sources import open_network
from planner.network.travel import Travel
from tests.benchmarks.engine_tables import PORTO, junctions
from tests.benchmarks.harness import DATA, print_table
from tests.network.route_check import RouteCheck

EXTRACTS = ("las-palmas.osm.pbf", "malta.osm.pbf", "moscow.osm.gz", PORTO)


def run():
    print("200 × 20 junctions by car, each by the shortest and the fastest route.\n")
    headings = ["Extract", "Routes", "With a banned turn", "Through a closed barrier"]
    print_table([*headings, "The same with `--ignore-restrictions`"], map(row, EXTRACTS))


def row(extract):
    network, check = open_network(DATA / "osm" / extract), RouteCheck(DATA / "osm" / extract)
    places = junctions(extract, 200, 20)

    def faulty(ignore):
        found = Counter()
        for route in ("shortest", "fastest"):
            router = Router(network, Travel(route=route, ignore_restrictions=ignore))
            points, sites = router.snap(places["points"]), router.snap(places["sites"])
            for line in router.routes(points, sites, list(np.ndindex(len(points), len(sites)))):
                found.update(["route", *check.faults(line)] if len(line) else [])
        return [f"{found[key]:,}" for key in ("route", "banned turn", "closed barrier")]

    return extract.partition(".")[0], *faulty(ignore=False), " and ".join(faulty(ignore=True)[1:])
