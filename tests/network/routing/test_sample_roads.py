"""Routing on the sample's real roads, against networkx. It needs no public data."""

import networkx as nx
import numpy as np
import pytest
from pyproj import Geod

from planner import Travel, open_sample
from planner.network.flags import BACKWARD, FORWARD
from planner.network.routing.od_matrix import SEARCHES_WORTH_CONTRACTING
from planner.network.routing.router import Router
from tests.network.cases import at_nodes
from tests.network.reference import networkx_table

SPHERE = Geod(a=6_371_008.8, f=0)
CHECKED_SITES = 5


def kilometres(line):
    return SPHERE.line_length(*line.T) / 1000


@pytest.fixture(scope="module")
def network():
    return open_sample("warehouses").network


@pytest.fixture(scope="module")
def graph(network):
    """The roads that cars may use, with lengths by pyproj."""
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(len(network.node_lonlat)))
    for edge, (start, end) in enumerate(network.edge_nodes.tolist()):
        length = kilometres(network.polyline(edge))
        if network.edge_access[edge] & FORWARD["drive"]:
            graph.add_edge(start, end, length=length)
        if network.edge_access[edge] & BACKWARD["drive"]:
            graph.add_edge(end, start, length=length)
    return graph


@pytest.fixture(scope="module")
def junctions(graph):
    """Points and sites; enough sites for the router to contract the graph."""
    random = np.random.default_rng(0)
    return random.choice(len(graph), 2000), random.choice(len(graph), SEARCHES_WORTH_CONTRACTING)


@pytest.fixture(scope="module")
def expected(graph, junctions):
    points, sites = junctions
    out, back = (
        networkx_table(arcs, points, sites[:CHECKED_SITES]) for arcs in (graph, graph.reverse(copy=False))
    )
    assert np.isfinite(out).mean() > 0.9 and not np.allclose(out, back), "one-way streets must matter"
    return {"from-site": out, "to-site": back, "round-trip": out + back}


@pytest.mark.parametrize("direction", ["from-site", "to-site", "round-trip"])
@pytest.mark.parametrize(
    "count", [CHECKED_SITES, SEARCHES_WORTH_CONTRACTING], ids=["large core", "small core"]
)
def test_distances(network, junctions, expected, direction, count):
    points, sites = junctions
    router = Router(network, Travel(direction=direction))
    table = router.table(at_nodes(network, points), at_nodes(network, sites[:count]))
    np.testing.assert_allclose(table[:, :CHECKED_SITES], expected[direction], rtol=0, atol=1e-5)


def test_routes_are_as_long_as_the_shortest_paths(network, junctions, expected):
    points, sites = (at_nodes(network, nodes) for nodes in junctions)
    shortest = expected["from-site"][:40]
    pairs = np.argwhere(np.isfinite(shortest))
    routes = Router(network, Travel()).routes(points, sites, pairs)
    np.testing.assert_allclose(list(map(kilometres, routes)), shortest[tuple(pairs.T)], rtol=0, atol=1e-5)
