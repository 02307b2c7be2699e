import networkx as nx
import numpy as np
import pytest

from planner.errors import InputError
from planner.network.readers.backbones import from_graph
from planner.network.routing.router import Router
from planner.network.travel import Travel
from planner.notes import caveats
from tests.study.cases import km

EUROPE = {"Paris": (2.35, 48.86), "Köln": (6.96, 50.94), "Wien": (16.37, 48.21), "Roma": (12.5, 41.9)}


def backbone(places, *paths, kind=nx.Graph):
    graph = kind()
    graph.add_nodes_from((name, {"Longitude": lon, "Latitude": lat}) for name, (lon, lat) in places.items())
    for path in paths:
        nx.add_path(graph, path.split())
    return from_graph(graph)


def between(network, start, end):
    router = Router(network, Travel())
    nodes = router.snap(np.full((2, 2), np.nan), [start, end])
    return router.table(nodes, nodes)[1, 0]


def place(network, name):
    return network.node_lonlat[network.node_names.index(name)]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("ends", [((2, 48), (16, 50)), ((175, -37), (-172, -14)), ((0, 80), (180, 80))])
def test_a_chain_without_coordinates_is_as_long_as_the_way_between_its_ends(ends, kind):
    network = backbone(dict(zip("AB", ends, strict=True)), "A x y z B", "x x", "A x", kind=kind)
    assert between(network, "A", "B") == pytest.approx(km(*ends))
    (note,) = caveats(network.notes)
    assert "x, y and z" in note and "neighbours" in note and "--edge-attribute" in note


def test_a_junction_lies_amid_its_neighbours():
    network = backbone({"W": (9, 0), "E": (11, 0), "S": (10, -1), "N": (10, 1)}, "W hub E", "S hub N")
    assert place(network, "hub") == pytest.approx([10, 0], abs=1e-9)


def test_a_dead_end_is_no_backup_at_no_distance():
    network = backbone(EUROPE, "Paris Köln Wien Roma", "Köln a b", "Köln c")
    shortest = km(EUROPE["Paris"], EUROPE["Köln"])
    assert [between(network, "Köln", end) / shortest for end in "abc"] == pytest.approx([1, 2, 1])
    assert len(np.unique(network.node_lonlat.round(3), axis=0)) == 7


def test_what_no_neighbour_places_and_what_is_cut_off_are_named():
    network = backbone(
        EUROPE | {"Oslo": (10.7, 59.9), "Riga": (24.1, 57)}, "Paris Köln Wien", "Oslo Riga", "x y"
    )
    lost, alone, apart = caveats(network.notes)
    assert "x and y" in lost and "1 link cannot be used" in lost
    assert "no link to Roma" in alone and "Oslo and Riga" in apart


def test_one_placed_node_gives_no_lengths():
    with pytest.raises(InputError, match="link cost"):
        backbone({"A": (1, 2)}, "x A y")


@pytest.mark.parametrize(
    "unknown", [(0, 0), (-999, -999), ("", ""), ("n/a", "n/a"), (9.2, None), (np.nan, 1)]
)
def test_stand_ins_for_unknown_coordinates(unknown):
    network = backbone(EUROPE | {"x": unknown}, "Paris x Wien Köln Roma")
    assert between(network, "Paris", "Wien") == pytest.approx(km(EUROPE["Paris"], EUROPE["Wien"]))
    assert "no coordinates for x," in network.notes[0]


@pytest.mark.parametrize(
    "written", [("-9,14", "38,72"), ("9.14° W", "38.72N"), (350.86, 38.72), ("−9.14", 38.72)]
)
def test_coordinates_as_people_write_them(written):
    network = backbone(EUROPE | {"Lisboa": written}, "Lisboa Paris Köln Wien Roma")
    assert place(network, "Lisboa") == pytest.approx([-9.14, 38.72]) and not network.notes


def test_zero_is_a_place_among_its_like():
    assert not backbone({"a": (0, 0), "b": (10, 0), "c": (20, 0), "d": (20, 10)}, "a b c d").notes


def test_points_join_a_guessed_place_by_name_alone():
    network = backbone(EUROPE, "Paris Köln Wien Roma", "Wien Kyiv")
    snaps = Router(network, Travel()).snap([(30.5, 50.4), place(network, "Kyiv")], ["Kyiv", "a shop"])
    assert [network.node_names[node] for node in snaps.node] == ["Kyiv", "Wien"] and snaps.attached[0]
