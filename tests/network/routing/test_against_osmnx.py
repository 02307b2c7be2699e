"""Real extracts against networkx on osmnx's graph. The benchmark "agreement" does the large ones."""

from functools import cache

import networkx as nx
import numpy as np
import osmnx
import pytest
import shapely

from planner.network.routing.router import Router, nearest_edge
from planner.network.sources import edge_attributes, open_network
from planner.network.travel import Travel
from tests.network.cases import at_nodes
from tests.network.reference import networkx_table, osmnx_graph, shared_junctions

MONACO = "monaco.osm.gz"


@pytest.fixture(scope="module")
def graph_of(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("ways")
    return cache(
        lambda name, profile="drive", **how: osmnx_graph(data / "osm" / name, folder, profile, **how)
    )


def assert_same_distances(network, graph, weight="length", per_unit=1000, tolerance=1e-6, **travel):
    nodes, ids = shared_junctions(network, graph)
    sites = np.random.default_rng(0).permutation(len(nodes))[:20]
    released = Travel(timing="posted", ignore_restrictions=True, **travel)
    table = Router(network, released).table(at_nodes(network, nodes), at_nodes(network, nodes[sites]))
    expected = networkx_table(graph, ids, ids[sites], weight)
    assert np.isfinite(expected).sum() > 100
    np.testing.assert_allclose(table * per_unit, expected, rtol=tolerance)
    return table


@pytest.mark.parametrize("profile", ["drive", "walk", "bike"])
@pytest.mark.parametrize("name", ["West-Oakland.osm.bz2", MONACO, "moscow.osm.gz"])
def test_junction_to_junction(extract, graph_of, name, profile):
    assert_same_distances(extract(name), graph_of(name, profile), profile=profile)


def test_three_directions_from_coordinates(extract, graph_of):
    network, graph = extract(MONACO), graph_of(MONACO)
    connected = max(nx.strongly_connected_components(graph), key=len)
    in_the_open = {tail for tail, _, tags in graph.edges(data=True) if "tunnel" not in tags}
    nodes, ids = shared_junctions(network, graph.subgraph(connected & in_the_open))
    lonlat, ids = network.node_lonlat[nodes[::20]], ids[::20]
    out = networkx_table(graph, ids, ids) / 1000
    assert np.abs(out - out.T).max() > 0.5
    for direction, expected in {"from-site": out, "to-site": out.T, "round-trip": out + out.T}.items():
        router = Router(network, Travel(direction=direction))
        places = router.snap(lonlat)
        np.testing.assert_allclose(router.table(places, places), expected, rtol=1e-6)
        np.testing.assert_allclose(router.table(places.take([0, 1]), places), expected[:2], rtol=1e-6)


def test_travel_times(extract, graph_of):
    speeds = {"primary": 45, "secondary": 40, "tertiary": 35, "residential": 20, "unclassified": 25}
    speeds |= {"service": 8, "living_street": 7, "trunk": 70}
    ramps = {f"{name}_link": 0.6 * speed for name, speed in speeds.items()}
    graph = osmnx.add_edge_speeds(graph_of(MONACO).copy(), hwy_speeds=speeds | ramps | {"road": 25})
    graph = osmnx.add_edge_travel_times(graph)
    assert_same_distances(extract(MONACO), graph, "travel_time", 60, metric="time", speeds=speeds)


def test_closed_roads_equal_the_cut_graph(extract, graph_of):
    network, graph = extract(MONACO), graph_of(MONACO).copy()
    whole = assert_same_distances(network, graph)
    place = {node: (values["x"], values["y"]) for node, values in graph.nodes(data=True)}
    node_at = {lonlat: node for node, lonlat in place.items()}
    closed = [
        nearest_edge(network, np.mean([place[tail], place[head]], axis=0))
        for tail, head in list(graph.edges())[::150]
    ]
    for edge in closed:
        for tail, head in nx.utils.pairwise(node_at[tuple(one)] for one in network.polyline(edge).tolist()):
            graph.remove_edges_from([(tail, head), (head, tail)])
    assert (assert_same_distances(network, graph, closed_edges=closed) > whole).mean() > 0.2


def test_a_flood_equals_the_cut_graph(extract, graph_of):
    network, graph = extract(MONACO), graph_of(MONACO).copy()
    flood = ((7.4190, 43.7345), (7.4235, 43.7352), (7.4240, 43.7385), (7.4205, 43.7375))
    water = shapely.Polygon(flood)
    place = {node: (values["x"], values["y"]) for node, values in graph.nodes(data=True)}
    wet = [arc for arc in graph.edges if water.intersects(shapely.LineString([place[arc[0]], place[arc[1]]]))]
    graph.remove_edges_from(wet)
    graph.remove_nodes_from([node for node in place if shapely.intersects_xy(water, *place[node])])
    assert len(wet) > 50
    assert_same_distances(network, graph, closed_areas=[flood])


@pytest.mark.parametrize("form", ["simplified", "every node", "projected", "undirected"])
def test_osmnx_graphml(graph_of, tmp_path, form):
    graph = graph_of(MONACO) if form == "every node" else graph_of(MONACO, simplify=True)
    saved = {"projected": osmnx.project_graph, "undirected": osmnx.convert.to_undirected}.get(form)
    osmnx.save_graphml(saved(graph) if saved else graph, tmp_path / "monaco.graphml")
    network = open_network(tmp_path / "monaco.graphml")
    assert network.kind == "roads" and "OpenStreetMap" in network.credit
    assert edge_attributes(tmp_path / "monaco.graphml") == ()
    assert len(shared_junctions(network, graph)[0]) > 0.99 * len(graph)
    assert_same_distances(network, graph)


@pytest.mark.parametrize("directed", [False, True])
def test_osmnx_geopackage(graph_of, tmp_path, directed):
    graph = graph_of(MONACO, simplify=True)
    osmnx.save_graph_geopackage(graph, tmp_path / "monaco.gpkg", directed=directed)
    network = open_network(tmp_path / "monaco.gpkg")
    assert len(shared_junctions(network, graph)[0]) > 0.99 * len(graph)
    assert_same_distances(network, graph)
