"""Junction-to-junction distances on every extract, against networkx on osmnx's graph of the same ways."""

import tempfile
from pathlib import Path

import numpy as np

from planner.network.routing.router import Router
from planner.network.sources import open_network
from planner.network.travel import Travel
from tests.benchmarks.harness import DATA, print_table
from tests.network.cases import at_nodes
from tests.network.reference import networkx_table, osmnx_graph, shared_junctions

SOURCES = 10


def run():
    print(f"By car, from {SOURCES} random junctions to all the others.\n")
    rows = (compare(path) for path in sorted((DATA / "osm").iterdir()))
    print_table(["Extract", "Pairs", "Reachable", "Differ in reach", "Greatest difference, mm"], rows)


def compare(path, profile="drive"):
    network = open_network(path)
    with tempfile.TemporaryDirectory() as folder:
        graph = osmnx_graph(path, Path(folder), profile)
    nodes, ids = shared_junctions(network, graph)
    sites = np.random.default_rng(0).permutation(len(nodes))[:SOURCES]
    expected = networkx_table(graph, ids, ids[sites])
    # Repeating the sites brings in the contracted search that large studies use.
    padded = at_nodes(network, np.resize(nodes[sites], 20 * SOURCES))
    router = Router(network, Travel(profile=profile, timing="posted", ignore_restrictions=True))
    table = 1000 * router.table(at_nodes(network, nodes), padded)[:, :SOURCES]
    both = np.isfinite(table) & np.isfinite(expected)
    differing = (np.isfinite(table) != np.isfinite(expected)).sum()
    worst = 1000 * np.abs(table[both] - expected[both]).max()
    return path.name, f"{table.size:,}", f"{both.sum():,}", differing, f"{worst:.1f}"
