import networkx as nx
import numpy as np
import pyogrio.raw
import pytest
import shapely

from planner import open_network
from planner.network.readers.street_graphs import from_street_graph
from planner.progress import SILENT
from tests.network.cases import at, way

ENDS = [((0, 0), (100, 0)), ((100, 0), (200, 0)), ((200, 0), (300, 0))]


def streets(network):
    return [network.street_names[street] for street in network.edge_street], network.bridges.tolist()


@pytest.mark.parametrize(
    ("tags", "name", "bridges"),
    [
        ({}, "", []),
        ({"name": "Rua São João, 2=b", "bridge": "no"}, "Rua São João, 2=b", []),
        ({"ref": "A 1;E 5", "bridge": "viaduct"}, "A 1 / E 5", [0]),
        ({"name": "ولی\u200cعصر"}, "ولی\u200cعصر", []),
        ({"name": "A 1", "ref": "A 1"}, "A 1", []),
        ({"name": "High Street", "bridge__name": "Old\nBridge", "bridge": "yes"}, "Old Bridge", [0]),
    ],
)
def test_an_extract_keeps_names_and_bridges(town, tags, name, bridges):
    assert streets(town(way(*ENDS[0], **tags))) == ([name], bridges)


def test_a_layer_of_lines_keeps_them(tmp_path):
    lines = shapely.to_wkb([shapely.LineString(at(*ends)) for ends in ENDS])
    columns = [np.array(cells, dtype=object) for cells in (["Mill Lane", None, "Quay"], ["no", "yes", "no"])]
    path, layer = tmp_path / "roads.gpkg", {"geometry_type": "LineString", "crs": "EPSG:4326"}
    pyogrio.raw.write(path, lines, columns, ["ST_NAME", "bridge"], **layer)
    assert streets(open_network(path)) == (["Mill Lane", "", "Quay"], [1])


def test_a_street_graph_keeps_them():
    graph = nx.MultiDiGraph(crs="EPSG:4326")
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in enumerate(at(*ENDS[0])))
    graph.add_edge(0, 1, highway="primary", name="['Quay', 'Mill Lane']", bridge="yes")
    assert streets(from_street_graph(graph, "town", SILENT)) == (["Quay / Mill Lane"], [0])
