"""Each form in which Overpass answers gives the network that the same data gives as an extract."""

import dataclasses
import gzip
import json
from xml.sax.saxutils import quoteattr

import numpy as np
import pytest
from pyproj import Geod

from planner import InputError, open_network
from planner.network.network import ROAD_CLASSES
from planner.notes import caveats
from tests.network.cases import elements, metres, near, node, opened, osm_xml, plot, restriction, way

CROSSING = (500, 0)
TOWN = elements(
    [
        way((0, 0), CROSSING, name='Calle "Añil" <1>'),
        way(CROSSING, (500, 500)),
        way(CROSSING, (1000, 0), (1000, 500), (500, 500)),
        way((0, 0), (0, 200), (0, 500), (500, 500)),
        plot(100, 10, 20, building="yes", addr__housenumber="7", addr__street="Calle Mayor"),
        node((0, 200), barrier="bollard"),
        restriction("no_left_turn", 1, CROSSING, 2),
    ]
)
PLACES = {one["id"]: {"lon": one["lon"], "lat": one["lat"]} for one in TOWN if one["type"] == "node"}
WITH_GEOMETRY = [
    one | {"geometry": [PLACES[number] for number in one["nodes"]]} if one["type"] == "way" else one
    for one in TOWN
    if one.get("tags")
]


def answer(listed, **more):
    return json.dumps({"version": 0.6, "generator": "Overpass API", "elements": listed, **more})


def xml_with_geometry(listed):
    text = osm_xml(listed)
    for number, place in PLACES.items():
        stated = " ".join(f"{axis}={quoteattr(str(value))}" for axis, value in place.items())
        text = text.replace(f'<nd ref="{number}"', f'<nd ref="{number}" {stated}')
    return text


def assert_same(found, expected):
    for field in dataclasses.fields(expected):
        if field.name not in ("name", "notes"):
            ours, theirs = (getattr(one, field.name) for one in (found, expected))
            np.testing.assert_equal(
                *(vars(one) if hasattr(one, "__dict__") else one for one in (ours, theirs))
            )


FORMS = {
    "export.json": answer(TOWN).encode(),
    "interpreter": answer(TOWN[::-1]).encode("utf-16"),
    "json inside.osm.gz": gzip.compress(answer(TOWN).encode("utf-8-sig")),
    "nodes again without tags.json": answer(
        [*TOWN, *({"type": "node", "id": n} | at for n, at in PLACES.items())]
    ).encode(),
    "out geom.geojson": answer([*WITH_GEOMETRY, {"type": "count", "id": 0}]).encode(),
    "map.xml": osm_xml(TOWN).encode(),
    "map": osm_xml(TOWN).encode(),
    "out geom.osm": xml_with_geometry(WITH_GEOMETRY).encode(),
}


@pytest.mark.parametrize("name", FORMS)
def test_it_is_read_as_the_extract_is(tmp_path, name):
    (tmp_path / name).write_bytes(FORMS[name])
    network = open_network(tmp_path / name)
    assert metres(network, (0, 0), (500, 500)) == near(2000)  # past the bollard and the banned turn
    assert len(network.buildings) == 1 and network.name == name
    assert_same(network, opened(tmp_path / "town.osm", osm_xml(TOWN)))


def test_ways_without_node_ids_join_at_their_points(tmp_path):
    bare = [{key: one[key] for key in one if key != "nodes"} for one in WITH_GEOMETRY if one["type"] == "way"]
    network = opened(tmp_path / "tags.json", answer(bare))
    assert metres(network, (0, 0), (1000, 0)) == near(1000)
    assert "no node ids" in network.notes[-1] and not caveats(network.notes)


def test_a_way_is_cut_where_a_box_cut_its_geometry(tmp_path):
    ways = [dict(one) for one in WITH_GEOMETRY if one["type"] == "way"][:3]
    ways[2]["geometry"] = [*ways[2]["geometry"][:2], None, ways[2]["geometry"][3]]
    network = opened(tmp_path / "box.json", answer(ways))
    assert network.edge_length.sum() == near(1500)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (answer(TOWN, remark="runtime error: Query timed out"), "only part of the data .runtime error"),
        (xml_with_geometry(TOWN).replace("</osm>", "<remark>out of memory</remark></osm>"), "only part"),
        (answer(TOWN)[:-40], "cut off"),
        (xml_with_geometry(TOWN)[:-40], "cut off"),
        (answer([{"type": "way", "id": "x"}]), "not an answer of Overpass"),
        (answer([one for one in TOWN if one["type"] == "way"]), "ways but not their nodes"),
        (answer([{"type": "way", "id": 1, "center": PLACES[1], "tags": {"highway": "road"}}]), "out geom"),
        (answer([]), "no roads"),
    ],
    ids=lambda value: value[:20],
)
def test_an_answer_that_is_not_whole_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as error:
        opened(tmp_path / "saved.json", text)
    assert "saved.json" in str(error.value)


def test_a_real_answer(data):
    path = data / "services" / "overpass_frederiksberg.json"
    listed = json.loads(path.read_bytes())["elements"]
    nodes = {one["id"]: (one["lon"], one["lat"]) for one in listed if one["type"] == "node"}
    main = [one for one in listed if one.get("tags", {}).get("highway") == "primary"]
    lines = [np.transpose([nodes[number] for number in one["nodes"]]) for one in main]
    network = open_network(path)
    is_main = (network.edge_class == ROAD_CLASSES.index("primary")) & ~network.edge_ramp
    expected = sum(Geod(a=6_371_008.8, f=0).line_length(*line) for line in lines)
    assert main and network.edge_length[is_main].sum() == near(expected)
