"""A road along the equator from 179.99 east to 179.99 west, in each form that a source may give it."""

import math

import geopandas
import networkx
import numpy as np
import pytest
import shapely

from planner import Demand, InputError, Sites, Study
from planner.files.layers.land import share_on_land
from planner.network.osm.areas import box_place, study_area, with_margin
from planner.network.osm.overpass import split_for_overpass
from planner.network.readers.noding import from_lines
from planner.network.routing.router import Router
from planner.network.routing.snapping import nearest_edge
from planner.network.sources import open_network
from planner.network.travel import Travel
from planner.notes import caveats
from tests.network.cases import DEGREE, between, opened, osm_xml

KM = DEGREE / 1000
WEST, EAST = np.array([[179.99, 0]]), np.array([[-179.99, 0]])
FORMS = {
    "cut": [[(179.99, 0), (180, 0)], [(-180, 0), (-179.99, 0)]],
    "cut short": [[(179.99, 0), (179.9999999, 0)], [(-179.99, 0), (-179.9999999, 0)]],
    "uncut": [[(179.99, 0), (-179.99, 0)]],
    "through both": [[(179.99, 0), (180, 0), (-180, 0), (-179.99, 0)]],
}


def as_extract(folder, lines):
    ids = {place: number for number, place in enumerate({one for line in lines for one in line}, 1)}
    nodes = [{"type": "node", "id": ids[lon, lat], "lon": lon, "lat": lat} for lon, lat in ids]
    ways = [
        {"type": "way", "id": number, "nodes": [ids[one] for one in line], "tags": {"highway": "primary"}}
        for number, line in enumerate(lines, 1)
    ]
    return opened(folder / "a.osm", osm_xml(nodes + ways))


def as_layer(folder, lines, crs=4326, **columns):
    frame = geopandas.GeoDataFrame(
        {"oneway": "no"} | columns, range(len(lines)), geometry=[*map(shapely.LineString, lines)], crs=4326
    )
    frame.to_crs(crs).to_file(folder / "a.gpkg")
    return open_network(folder / "a.gpkg")


def as_projected_layer(folder, lines):
    return as_layer(folder, lines, 32660)


def as_layer_with_nodes(folder, lines):
    return as_layer(folder, lines, u=[str(line[0]) for line in lines], v=[str(line[-1]) for line in lines])


def as_layer_past_180(folder, lines):
    return as_layer(folder, [[(lon % 360, lat) for lon, lat in line] for line in lines])


def as_street_graph(folder, lines):
    graph = networkx.MultiGraph(crs="epsg:4326")
    for line in lines:
        graph.add_nodes_from((str(place), {"x": str(place[0]), "y": str(place[1])}) for place in line)
        networkx.add_path(graph, map(str, line), highway="primary")
    networkx.write_graphml(graph, folder / "a.graphml")
    return open_network(folder / "a.graphml")


SOURCES = [as_extract, as_layer, as_projected_layer, as_layer_with_nodes, as_layer_past_180, as_street_graph]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("source", SOURCES)
def test_the_road_is_whole(tmp_path, source, form):
    network = source(tmp_path, FORMS[form])
    assert caveats(network.notes) == []
    assert network.bounds[::2] == pytest.approx((179.99, 180.01))
    assert between(network, WEST, EAST) == pytest.approx(0.02 * KM, abs=1e-3)
    inner = np.array([[-179.996, 0.001], [179.997, -0.001]])
    assert between(network, inner[:1], inner[1:]) == pytest.approx(0.007 * KM, abs=1e-3)
    assert between(network, WEST, EAST, closed_edges=[nearest_edge(network, (-179.999, 0))]) == math.inf


def test_roads_that_reach_180_at_other_latitudes_stay_apart(tmp_path):
    network = as_extract(tmp_path, [[(179.9, 0), (180, 0)], [(-180, 0.0001), (-179.9, 0)]])
    assert between(network, WEST, EAST) == math.inf


def test_a_side_street_joins_a_line_that_spans_180():
    network = from_lines(
        [[(179.99, 0), (-179.99, 0)], [(-179.995, 0), (-179.995, 0.01)], [(179.98, -0.01), (179.98, 0.01)]]
    )
    assert between(network, WEST, np.array([[-179.995, 0.01]])) == pytest.approx(0.025 * KM)
    assert network.notes == ()


def test_a_route_keeps_to_the_road():
    router = Router(from_lines(FORMS["cut"]), Travel())
    (route,) = router.routes(router.snap(WEST), router.snap(EAST), [(0, 0)])
    assert abs(route[:, 0]).min() == pytest.approx(179.99) and abs(route[:, 0]).max() == 180


@pytest.mark.parametrize(
    ("west", "east", "is_cut"),
    [(179.999, -179.999, True), (-180, 180, True), (-1, 1, False), (-179.9, -179.8, False)],
)
def test_a_closed_area(west, east, is_cut):
    ring = ((west, -1), (east, -1), (east, 1), (west, 1))
    found = between(from_lines(FORMS["uncut"]), WEST, EAST, closed_areas=[ring])
    assert found == (math.inf if is_cut else pytest.approx(0.02 * KM))


@pytest.mark.parametrize(
    "box", [(179.9, -17, -179.9, -16.9), (179.9, -17, 180.1, -16.9), (179.9, -17, 179.999, -16.9)]
)
def test_a_download_asks_for_both_sides_and_not_for_the_world(box):
    asked = [text for part in with_margin(box_place(box).outline, 2000) for text in split_for_overpass(part)]
    areas = [shapely.Polygon(np.array(text.split(), dtype=float).reshape(-1, 2)[:, ::-1]) for text in asked]
    assert sum(area.area for area in areas) < 0.04
    assert shapely.contains_xy(shapely.union_all(areas), [179.99, -179.99], -16.95).all()


def test_buildings_are_sought_round_the_roads():
    assert study_area(from_lines([[(179.9, 0), (-179.9, 0.1)]])).area == pytest.approx(0.02)


def test_the_islands_at_180_are_land_and_the_ocean_is_not():
    places = {"Taveuni": (179.99, -16.8), "Taveuni east": (-179.99, -16.8), "ocean": (179.99, 0)}
    assert [share_on_land(np.array([place])) for place in places.values()] == [1, 1, 0]


def test_a_lost_sign_is_recognised_on_the_far_side_of_180(tmp_path):
    network = as_layer(tmp_path, [[(179.9, -17), (-179.5, -17)]])
    study = Study(demand=Demand(["a"], [(-179.6, 17)]), sites=Sites(["s"], [(179.9, -17)]), network=network)
    with pytest.raises(InputError, match="Latitude seems to have lost its sign"):
        study.distances()
