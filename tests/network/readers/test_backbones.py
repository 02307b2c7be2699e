import gzip
import math

import networkx as nx
import numpy as np
import pyproj
import pytest

from planner.errors import InputError
from planner.network.readers.backbones import from_graph
from planner.network.routing.router import Router, nearest_edge
from planner.network.sources import edge_attributes, open_network
from planner.network.travel import Travel
from planner.notes import caveats
from tests.network.cases import opened
from tests.network.reference import networkx_table

NOWHERE = (math.nan, math.nan)


def by_name(network, names, **travel):
    router = Router(network, Travel(**travel))
    nodes = router.snap([NOWHERE] * len(names), names)
    return router.table(nodes, nodes)


def triangle(kind=nx.Graph):
    graph = kind()
    graph.add_node("Paris", lon=2.35, lat=48.86)
    graph.add_node("Köln", lon=6.96, lat=50.94)
    graph.add_node("Hub")
    links = [("Paris", "Köln", 9.0), ("Paris", "Hub", 2.0), ("Hub", "Köln", 3.5)]
    graph.add_weighted_edges_from(links, weight="latency", owner="x")
    return graph


@pytest.fixture
def geant(data):
    return nx.relabel_nodes(
        graph := nx.read_graphml(data / "topologies/Geant2012.graphml"), dict(graph.nodes("label"))
    )


def test_every_topology_gives_networkx_distances(data, geant):
    placed = geant.subgraph(node for node, lon in geant.nodes("Longitude") if lon is not None).copy()
    for tail, head, link in placed.edges(data=True):
        ends = [placed.nodes[node][axis] for node in (tail, head) for axis in ("Longitude", "Latitude")]
        link["length"] = pyproj.Geod(a=6371.0088, f=0).inv(*ends)[2]
    paths = list((data / "topologies").iterdir())
    assert len(paths) >= 2
    for path in paths:
        network = open_network(path)
        assert by_name(network, list(placed)) == pytest.approx(networkx_table(placed, placed, placed))
        assert "no coordinates for UA, MD and BY" in network.notes[0] and "Topology Zoo" in network.credit
        assert np.isfinite(by_name(network, list(geant))).all() and np.isfinite(network.node_lonlat).all()
        assert len(caveats(network.notes)) == 1 and "'LinkSpeed'" in network.notes[1]
        hops = by_name(open_network(path, cost_attribute="hops"), list(geant))
        assert np.array_equal(hops, networkx_table(geant, geant, geant, "one each"))


def test_a_closed_link_equals_the_cut_graph(data, geant):
    network = open_network(data / "topologies/Geant2012.gml", cost_attribute="hops")
    ends = [[geant.nodes[node][axis] for axis in ("Longitude", "Latitude")] for node in ("PT", "ES")]
    geant.remove_edge("PT", "ES")
    table = by_name(network, list(geant), closed_edges=[nearest_edge(network, np.mean(ends, axis=0))])
    assert np.array_equal(table, networkx_table(geant, geant, geant, "one each"))


@pytest.mark.parametrize("name", ["net.graphml", "net.gml", "net.graphml.gz", "net.gml.gz"])
def test_a_chosen_attribute_works_where_a_node_has_no_coordinates(tmp_path, name):
    (nx.write_graphml if "graphml" in name else nx.write_gml)(triangle(), tmp_path / name)
    assert edge_attributes(tmp_path / name) == ("latency", "hops")
    network = open_network(tmp_path / name, cost_attribute="Latency")
    assert by_name(network, ["Paris", "köln ", "Hub"]).tolist() == [[0, 5.5, 2], [5.5, 0, 3.5], [2, 3.5, 0]]
    assert Router(network, Travel()).unit == "Latency"


def test_directed_links_are_one_way():
    network = from_graph(triangle(nx.DiGraph), "latency")
    assert by_name(network, ["Paris", "Köln"]).tolist() == [[0, math.inf], [5.5, 0]]


def test_a_route_skips_nodes_that_cannot_be_drawn():
    router = Router(from_graph(triangle(), "latency"), Travel())
    nodes = router.snap([NOWHERE] * 2, ["Paris", "Köln"])
    assert router.routes(nodes, nodes, [(1, 0)])[0].tolist() == [[2.35, 48.86], [6.96, 50.94]]


def test_points_join_the_node_of_their_name_or_else_the_nearest():
    router = Router(from_graph(triangle(), "latency"), Travel())
    lille, texas = (3.06, 50.63), (-95.56, 33.66)
    snaps = router.snap([lille, lille, texas, NOWHERE], ["Lille", "Köln", "Paris", "Rome"])
    assert snaps.node.tolist() == [0, 1, 0, -1]
    assert snaps.attached.tolist() == [True, True, False, False]
    assert snaps.metres[:2] / 1000 == pytest.approx([203, 276], abs=1)


def test_a_row_number_is_not_taken_for_the_name_of_a_numbered_node():
    router = Router(from_graph(nx.convert_node_labels_to_integers(triangle()), "latency"), Travel())
    assert router.snap([(2.4, 48.9), NOWHERE], ["1", "1"]).node.tolist() == [0, 1]


def test_repeated_labels_and_links_as_in_published_gml(tmp_path):
    text = """graph [ node [ id 0 label "None" ] node [ id 1 label "None" ]
        edge [ source 0 target 1 ms 7 ] edge [ source 0 target 1 ms 4 ] ]"""
    network = opened(tmp_path / "zoo.gml", text, cost_attribute="ms")
    assert by_name(network, ["None (0)", "None (1)"])[0, 1] == 4


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_gml_in_the_usual_encodings(tmp_path, encoding):
    text = 'graph [ node [ id 0 label "Köln" ] node [ id 1 label "Genève" ] edge [ source 0 target 1 ] ]'
    (tmp_path / "a.gml.gz").write_bytes(gzip.compress(text.encode(encoding)))
    assert open_network(tmp_path / "a.gml.gz", cost_attribute="hops").node_names == ("Köln", "Genève")


def test_a_bad_link_cost_names_the_links_and_the_choices():
    graph = triangle()
    with pytest.raises(InputError, match=r"no attribute 'delay'.*'latency' and 'hops'"):
        from_graph(graph, "delay")
    graph.edges["Paris", "Hub"]["latency"] = -2
    del graph.edges["Hub", "Köln"]["latency"]
    with pytest.raises(InputError, match=r"2 links: Paris–Hub \(-2\) and Köln–Hub \(missing\)"):
        from_graph(graph, "latency")


def test_drawing_coordinates_are_not_taken_for_degrees():
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, {0: {"x": 20, "y": 30}, 1: {"x": 640, "y": 480}})
    with pytest.raises(InputError, match=r"no longitude and latitude.*'hops'"):
        from_graph(graph)


def test_a_backbone_has_no_travel_time():
    with pytest.raises(InputError, match="no travel times"):
        Router(from_graph(triangle()), Travel(metric="time"))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.gml", "graph [ node [ id 0 ] edge [ sou", "cut off"),
        ("a.gml", "graph [ node [ id 0 ] ]", "no links"),
        ("a.gml", '<a xmlns:gml="http://www.opengis.net/gml"/>', "map layer"),
        ("a.graphml", "<graphml><graph><node id=", "cut off"),
        ("a.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        opened(tmp_path / name, text)


def test_roads_take_no_link_attribute(data):
    with pytest.raises(InputError, match="for backbones"):
        open_network(data / "osm" / "monaco.osm.gz", cost_attribute="latency")
