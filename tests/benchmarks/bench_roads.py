"""Opening Porto against osmnx, and its distance table against scipy."""

import json
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.harness import DATA, in_process, peak_megabytes, print_table, timed

PORTO = DATA / "osm" / "porto_portugal.osm.pbf"
POINTS, SITES = 10_000, 1_000


def run():
    print("Opening Porto, each in its own process, imports included. The XML holds only the roads.\n")
    print_table(["Reader", "Seconds", "Peak MB", "Times faster", "Share of the memory"], opening_rows())
    print(f"{POINTS:,} points × {SITES:,} sites in Porto, on one graph, preparation included. Best of two.\n")
    print_table(["Search", "Seconds", "CPU seconds", "Times faster", "Times less CPU"], table_rows())


def opening_rows():
    from tests.network.reference import write_same_ways

    with tempfile.TemporaryDirectory() as folder:
        xml = write_same_ways(PORTO, Path(folder, "porto.osm"), ["drive", "walk", "bike"])
        cases = [("osmnx", "XML", xml), ("planner", "XML", xml), ("planner", "PBF", PORTO)]
        found = [in_process(["-m", __name__, reader, path]) for reader, _, path in cases]
    base_seconds, base_mb = found[0]
    for (reader, form, _), (seconds, mb) in zip(cases, found, strict=True):
        ratios = f"{base_seconds / seconds:.1f}", f"{mb / base_mb:.2f}"
        yield f"{reader}, {form}", f"{seconds:.1f}", f"{mb:,.0f}", *ratios


def open_with(reader, path):
    if reader == "osmnx":
        import osmnx

        return osmnx.graph_from_xml(path, retain_all=True)
    from planner.network.sources import open_network

    return open_network(path)


def table_rows():
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    from planner.network.routing.graph import TravelGraph
    from planner.network.routing.router import Router
    from planner.network.travel import Travel
    from tests.network.cases import at_nodes

    network, travel = open_with("planner", PORTO), Travel(ignore_restrictions=True)
    # scipy gets only the junctions that cars use, and the cheapest of parallel roads.
    tails, heads, costs = TravelGraph(network, travel).arcs
    order = np.argsort(costs)
    arcs, cheapest = np.unique(np.column_stack([tails, heads])[order], axis=0, return_index=True)
    nodes, arcs = np.unique(arcs, return_inverse=True)
    graph = csr_array((costs[order][cheapest], arcs.T.astype(np.int32)), shape=(len(nodes),) * 2)
    random = np.random.default_rng(0)
    points, sites = (random.choice(len(nodes), count, replace=False) for count in (POINTS, SITES))

    def by_scipy():
        return dijkstra(graph, indices=sites)[:, points].T

    def by_planner():
        return Router(network, travel).table(
            at_nodes(network, nodes[points]), at_nodes(network, nodes[sites])
        )

    (expected, *base), (table, *ours) = best_of_two(by_scipy), best_of_two(by_planner)
    np.testing.assert_allclose(table, expected, rtol=1e-9)
    for name, times in (("scipy's dijkstra", base), ("planner", ours)):
        yield name, *(f"{one:.2f}" for one in times), *(f"{ratio:.1f}" for ratio in np.divide(base, times))


def best_of_two(work):
    """The first run also loads compiled code."""
    runs = []
    for _ in range(2):
        start = time.process_time()
        outcome, seconds = timed(work)
        runs.append((seconds, time.process_time() - start))
    return outcome, *min(runs)


if __name__ == "__main__":
    print(json.dumps([timed(open_with, *sys.argv[1:])[1], peak_megabytes()]))
