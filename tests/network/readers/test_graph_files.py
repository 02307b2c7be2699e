"""What a graph file holds is used or named, and a damaged one is refused."""

import random
import re
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest

from planner.errors import InputError
from planner.network.readers.backbones import from_graph
from planner.network.sources import edge_attributes, open_network
from planner.notes import caveats, remarks
from tests.network.cases import opened


def ring(**attributes):
    graph = nx.cycle_graph("abc")
    for step, node in enumerate(graph):
        graph.nodes[node].update(lon=10.0 + step, lat=50.0 + step % 2)
    for key, values in attributes.items():
        stated = {link: value for link, value in zip(graph.edges, values, strict=True) if value is not None}
        nx.set_edge_attributes(graph, stated, key)
    return graph


def graphml(body, namespace=' xmlns="http://graphml.graphdrawing.org/xmlns"'):
    key = '<key id="d" for="all" attr.name="ms" attr.type="double"><default>5</default></key>'
    return f"<graphml{namespace}>{key}{body}</graphml>"


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("latency_ms", [1, 2, 3]),
        ("IGPMetric", ["10", "10", "20"]),
        ("Laufzeit", [1.5, 2, 3]),
        ("delay", [1, None, 3]),
        ("LinkDelay", ["5ms", "7ms", "2ms"]),
        ("LinkStatus", ["Planned", None, None]),
        ("is_active", [1, 0, 1]),
        ("oneway", [True, False, False]),
    ],
)
def test_an_unused_attribute_that_would_change_the_distances_is_a_caveat(key, values):
    (note,) = caveats(from_graph(ring(**{key: values})).notes)
    assert repr(key) in note


def test_harmless_attributes_are_no_caveat():
    graph = ring(owner="xyz", link_id=[1, 2, 3], status=["up"] * 3, oneway=[False] * 3, Bandwidth=[1, 10, 10])
    (note,) = from_graph(graph).notes
    assert remarks([note]) and "'Bandwidth'" in note


def test_a_chosen_cost_settles_the_others():
    notes = from_graph(ring(delay=[1, 2, 3], km=[4, 5, 6]), "Delay").notes
    assert not caveats(notes) and "'km'" in notes[0] and "delay" not in notes[0]


def test_the_demand_of_nodes_is_named():
    graph = ring()
    graph.nodes["a"].update(Population=5000, Internal=1)
    (note,) = caveats(from_graph(graph).notes)
    assert "'Population'" in note and "Internal" not in note


@pytest.mark.parametrize("namespace", ["", ' xmlns="http://graphml.graphdrawing.org/xmlns"'])
def test_nested_links_and_links_of_one_id_are_kept(tmp_path, namespace):
    body = """<graph><node id="a"/><node id="group"><graph><node id="b"/><node id="c"/>
        <edge id="e" source="b" target="c"><data key="d">1</data></edge></graph></node>
        <edge id="e" source="b" target="c"><data key="d">9</data></edge>
        <edge source="a" target="b"/></graph>"""
    network = opened(tmp_path / "a.graphml", graphml(body, namespace), cost_attribute="ms")
    assert network.node_names == ("a", "b", "c") and sorted(network.edge_length) == [1, 5, 9]
    assert not caveats(network.notes)


def test_a_second_graph_and_a_repeated_id_are_named(tmp_path):
    body = '<graph><node id="a"/><node id="b"/><node id="b"/><edge source="a" target="b"/></graph><graph/>'
    second, repeated = caveats(opened(tmp_path / "a.graphml", graphml(body), cost_attribute="hops").notes)
    assert "2 graphs" in second and "the id b" in repeated


def test_numbers_as_igraph_writes_them(tmp_path):
    text = """graph [ node [ id 0 label "1e5" lat NaN ] node [ id 1 label "nan" ]
        edge [ source 0 target 1 s 2e-03 ] edge [ source 0 target 1 s 1.5e+2 ] ]"""
    network = opened(tmp_path / "a.gml", text, cost_attribute="s")
    assert network.edge_length.tolist() == [0.002, 150] and network.node_names == ("1e5", "nan")


ODD = [
    "",
    "0",
    "-1",
    "1e999",
    "9" * 400,
    "nan",
    "INF",
    '"',
    "[",
    "]",
    "[ ]",
    "[ a 1 ]",
    "<",
    "&",
    "&#0;",
    "\0",
]
ODD += [
    "&#99999999999;",
    "\n\n",
    "é",
    "id",
    "key",
    "label",
    "pos",
    "edge_default",
    "directed",
    "graph",
    "node",
]
ODD += [
    "multigraph",
    "true",
    "boolean",
    "int",
    "hex",
    "utf-16",
    "idna",
    "all",
    "port",
    "hyperedge",
    "default",
]


def damaged(text, dice):
    tokens = re.findall(r"[\w.+-]+|\s+|.", text)
    words = [position for position, token in enumerate(tokens) if token[0].isalnum()]
    numbers = [position for position in words if re.fullmatch(r"\d+\.\d", tokens[position])]
    for _ in range(dice.randint(1, 3)):
        position = dice.choice(dice.choice([words, numbers]))
        number = dice.choice(["0", "-90", "180", "360", "1e300", f"{dice.uniform(-200, 200):.1f}"])
        tokens[position] = dice.choice([dice.choice(ODD), tokens[dice.choice(words)], number])
    lines = "".join(tokens).split("\n")
    line = dice.randrange(len(lines))
    lines[line : line + 1] = lines[line : line + 1] * dice.choice([0, 1, 1, 1, 2])
    content = "\n".join(lines).encode(dice.choice(["utf-8"] * 8 + ["utf-16", "latin-1"]))
    return content[: dice.randrange(1, len(content))] if dice.random() < 0.05 else content


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["gml", "graphml"])
def test_a_damaged_file_gives_a_network_or_an_input_error(tmp_path, suffix):
    graph, path = ring(ms=[1.5, 2.0, 3.0], up=[True, False, True]), tmp_path / f"a.{suffix}"
    nx.add_path(graph, "axbyz", ms=4.0)
    getattr(nx, f"write_{suffix}")(graph, path)
    text, dice, read = path.read_text(), random.Random(0), 0
    for _ in range(600):
        path.write_bytes(damaged(text, dice))
        try:
            network = open_network(path, cost_attribute=dice.choice([None, None, "ms", "hops"]))
        except InputError as error:
            assert path.name in str(error)
        else:
            assert np.isfinite(network.edge_length).all() and edge_attributes(path)[-1] == "hops"
            read += 1
    assert read > 50


@pytest.mark.filterwarnings("error")
def test_a_damaged_street_graph_gives_a_network_or_an_input_error(tmp_path):
    graph, path = nx.MultiDiGraph(crs="epsg:4326"), tmp_path / "a.graphml"
    graph.add_nodes_from((node, {"x": 10.0 + node / 10, "y": 50.0}) for node in range(3))
    street = {"highway": "primary", "osmid": "7", "length": "7200.5", "maxspeed": "['30', '50']"}
    graph.add_edges_from([(0, 1), (1, 0)], oneway="False", **street)
    graph.add_edge(1, 2, oneway="True", geometry="LINESTRING (10.1 50.0, 10.1 50.1, 10.2 50.0)", **street)
    nx.write_graphml(graph, path)
    assert open_network(path).kind == "roads"
    text, dice, read = path.read_text(), random.Random(0), 0
    for _ in range(200):
        path.write_bytes(damaged(text, dice))
        with suppress(InputError):
            assert np.isfinite(open_network(path).edge_length).all()
            read += 1
    assert read > 10
