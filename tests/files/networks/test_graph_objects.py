"""Graphs and frames that a program hands to ``open_network``. The right distances are networkx's."""

import networkx as nx
import numpy as np
import osmnx
import pytest
import shapely

from planner import Demand, InputError, Sites, Study, open_network
from planner.notes import caveats
from tests.network.cases import elements, osm_xml, way


@pytest.fixture(scope="module")
def streets(tmp_path_factory):
    """A grid of crooked streets, some of them one-way, before osmnx simplifies it."""
    rng = np.random.default_rng(0)

    def street(start, end, oneway):
        bend = (np.add(start, end) / 2 + rng.uniform(-60, 60, 2)).tolist()
        return way(start, tuple(bend), end, oneway=oneway)

    steps = range(0, 1500, 300)
    ways = [street((x, y), (x + 300, y), "no") for x in steps[:-1] for y in steps]
    ways += [
        street((x, y), (x, y + 300), ("yes", "-1", "no")[x // 300 % 3]) for x in steps for y in steps[:-1]
    ]
    (path := tmp_path_factory.mktemp("osmnx") / "town.osm").write_text(osm_xml(elements(ways)))
    return osmnx.graph_from_xml(path, simplify=False)


def between(network, ids, lonlat=None):
    """Origins × destinations."""
    return Study(network=network, demand=Demand(ids, lonlat), sites=Sites(ids, lonlat)).distances().T


def expected_between(graph, nodes, weight):
    lengths = dict(nx.all_pairs_dijkstra_path_length(graph, weight=weight))
    return np.array([[lengths[start].get(end, np.inf) for end in nodes] for start in nodes])


def simplified(graph):
    return osmnx.simplify_graph(graph)


def undirected(graph):
    return osmnx.convert.to_undirected(simplified(graph))


FORMS = {
    "unsimplified": lambda graph: graph,
    "simplified": simplified,
    "projected": lambda graph: osmnx.project_graph(simplified(graph)),
    "projected, unsimplified": osmnx.project_graph,
    "digraph": lambda graph: osmnx.convert.to_digraph(simplified(graph)),
    "undirected, with its one-way tags": undirected,
    "frames": lambda graph: osmnx.graph_to_gdfs(osmnx.project_graph(simplified(graph))),
    "frames without lines": lambda graph: osmnx.graph_to_gdfs(graph, fill_edge_geometry=False)[::-1],
    "undirected frames": lambda graph: osmnx.graph_to_gdfs(undirected(graph)),
    "edges alone": lambda graph: osmnx.graph_to_gdfs(simplified(graph), nodes=False),
    "empty tags": lambda graph: osmnx.graph_to_gdfs(simplified(graph), nodes=False).assign(tunnel=""),
    "edges in columns": lambda graph: osmnx.graph_to_gdfs(simplified(graph), nodes=False).reset_index(),
}


@pytest.mark.parametrize("form", FORMS)
def test_osmnx(streets, form):
    nodes = list(simplified(streets))
    lonlat = [(streets.nodes[node]["x"], streets.nodes[node]["y"]) for node in nodes]
    network = open_network(FORMS[form](streets))
    assert network.kind == "roads" and "OpenStreetMap" in network.credit and len(nodes) > 10
    assert len(network.edge_nodes) <= 80 and network.edge_length.sum() < 13_000  # a two-way street comes once
    expected = expected_between(streets, nodes, "length") / 1000
    assert between(network, nodes, lonlat) == pytest.approx(expected, rel=1e-6, abs=1e-5)


def test_an_osmnx_graph_keeps_costs_that_differ_by_direction(streets):
    graph, rng = osmnx.project_graph(simplified(streets)), np.random.default_rng(1)
    for *_, values in graph.edges(data=True):
        values["length"], values["toll"] = rng.uniform(300, 900), rng.uniform(0, 5)
    nodes = list(graph)
    lonlat = [(streets.nodes[node]["x"], streets.nodes[node]["y"]) for node in nodes]
    lengths, tolls = (expected_between(graph, nodes, weight) for weight in ("length", "toll"))
    assert between(open_network(graph), nodes, lonlat) == pytest.approx(lengths / 1000, abs=1e-5)
    by_place = [f"P{node}" for node in nodes]
    tolled = open_network(graph, cost_attribute="toll")
    assert between(tolled, by_place, lonlat) == pytest.approx(tolls) and not caveats(tolled.notes)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "key", [int, "n{}".format, lambda number: (number, "x"), lambda number: frozenset([number])]
)
def test_any_networkx_graph(kind, key):
    graph, rng = kind(), np.random.default_rng(2)
    for start, end in rng.integers(0, 12, (40, 2)).tolist():
        graph.add_edge(key(start), key(end), weight=rng.uniform(0, 9), delay=rng.integers(1, 9))
    nx.set_node_attributes(graph, "a name that is not its key", "name")
    before = graph.copy()
    for attribute in (None, "delay"):
        found = between(open_network(nx.freeze(graph), cost_attribute=attribute), list(graph))
        assert found == pytest.approx(expected_between(graph, list(graph), attribute or "weight"))
    assert nx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize(
    ("crs", "places"),
    [
        (None, [{"pos": np.array([10.0, 0])}, {"pos": (11, 0)}]),
        (None, [{"geometry": shapely.Point(10, 0)}, {"Longitude": 11, "Latitude": 0}]),
        (3857, [{"x": 1_113_194.908, "y": 0}, {"x": 1_224_514.399, "y": 0}]),
    ],
)
def test_links_cost_their_length_where_nodes_have_places(crs, places):
    graph = nx.Graph([("A", "B")], crs=crs)
    graph.add_nodes_from(zip("AB", places, strict=True))
    assert between(open_network(graph), "AB")[0, 1] == pytest.approx(111.195, abs=1e-3)


@pytest.mark.parametrize(
    ("thing", "options", "message"),
    [
        (None, {}, "type NoneType. Give a file's path"),
        ([("A", "B", 1)], {}, "type list"),
        (np.eye(2), {}, "type ndarray"),
        (nx.Graph(), {}, "no links"),
        (nx.path_graph(3), {}, r"\(cost_attribute\).*'hops'"),
        (nx.path_graph(3), {"cost_attribute": len}, "as text"),
        (nx.path_graph(3), {"oneway_column": "a"}, "Leave it out"),
    ],
)
def test_anything_else_is_refused_with_the_remedy(thing, options, message):
    with pytest.raises(InputError, match=message):
        open_network(thing, **options)
