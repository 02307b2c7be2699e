import bz2
import gzip
import math

import numpy as np
import osmium
import pytest

from planner.errors import CancelledError, InputError
from planner.network import limits
from planner.network.sources import open_network
from planner.progress import Monitor
from tests.network.cases import SQUARE, elements, in_metres, metres, near, opened, osm_xml, plot, way

WAYS = [way(*SQUARE[:2], oneway="yes", name="Улица, oneway=no 50%"), way(*SQUARE[1:])]
XML = osm_xml(elements(WAYS))


def assert_is_the_square(network):
    assert [metres(network, (0, 0), (1000, 0)), metres(network, (1000, 0), (0, 0))] == near([1000, 3000])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("town.OSM", XML.encode()),
        ("town.osm.gz", gzip.compress(XML.encode())),
        ("town.osm.bz2", bz2.compress(XML.encode())),
        ("unpacked by the browser.osm.gz", XML.encode()),
        ("town.osm (1).gz", gzip.compress(XML.encode())),
        ("Город.osm", XML.encode("utf-8-sig")),
        ("wide.osm", XML.replace("UTF-8", "UTF-16").encode("utf-16")),
        ("ways first.osm", osm_xml(elements(WAYS)[::-1]).encode()),
        ("not uploaded.osm", XML.replace('id="', 'id="-').replace('ref="', 'ref="-').encode()),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_forms_of_xml(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert_is_the_square(open_network(tmp_path / name))


def test_pbf(tmp_path):
    (tmp_path / "town.osm").write_text(XML, encoding="utf-8")
    with osmium.SimpleWriter(tmp_path / "town.osm.pbf") as writer:
        for element in osmium.FileProcessor(tmp_path / "town.osm"):
            writer.add(element)
    network = open_network(tmp_path / "town.osm.pbf")
    assert_is_the_square(network)
    assert "OpenStreetMap contributors" in network.credit and "ODbL" in network.credit


def test_a_way_deleted_in_josm_is_gone(tmp_path):
    text = osm_xml(elements([*WAYS, way((1000, 0), (500, 100), (0, 0))]))
    text = text.replace("<osm ", "<osm generator='JOSM' ").replace(
        '<way id="3"', "<way id='3' action='delete'"
    )
    assert_is_the_square(opened(tmp_path / "edited.osm", text))


def test_a_way_cut_at_the_border_is_not_drawn_across_the_gap(town):
    network = town(way((0, 0), (500, 0), (700, 900), (900, 0), (1400, 0)), absent=[(700, 900)])
    assert metres(network, (0, 0), (500, 0)) == near(500)
    assert metres(network, (900, 0), (1400, 0)) == near(500)
    assert metres(network, (0, 0), (1400, 0)) == math.inf
    assert "cuts 1 way at its border" in network.notes[0]


def test_a_bridge_is_no_junction(town):
    network = town(way((-500, 0), (500, 0)), way((0, -500), (0, 500), bridge="yes"))
    assert metres(network, (-500, 0), (0, 500)) == math.inf


def test_a_way_that_repeats_a_node_or_crosses_itself(town):
    network = town(way((-500, 0), (0, 0), *SQUARE, (0, -500)))
    assert metres(network, (-500, 0), (0, -500)) == near(1000)


def test_buildings_and_land_are_measured_and_are_no_roads(town):
    network = town(
        *WAYS,
        plot(100, 100, 20, building="apartments", building__levels="3"),
        plot(200, 100, 10, building="garage"),
        plot(300, 100, 10, building="house"),
        plot(400, 400, 100, landuse="industrial"),
        plot(600, 400, 100, landuse="forest"),
        absent=[(310, 110)],
    )
    assert len(network.edge_nodes) == 2
    assert in_metres(network.buildings[:, :2]) == near([(110, 110)])
    assert network.buildings[:, 2] == pytest.approx([1200], rel=2e-3)
    assert network.land[:, 2] == pytest.approx([10_000], rel=2e-3)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.osm", b"", "is empty"),
        ("a.osm", XML[:300].encode(), "cut off"),
        ("a.osm", b"<html><body>Too many requests</body></html>", "not OpenStreetMap data"),
        ("a.osm.gz", gzip.compress(XML.encode())[:-30], "cut off"),
        ("a.osm.bz2", bz2.compress(XML.encode())[:-30], "cut off"),
        ("a.osm.pbf", XML.encode(), "not OpenStreetMap data"),
        ("a.osm", osm_xml(elements([plot(0, 0, 9, building="yes")])).encode(), "no roads"),
        ("a.osm", osm_xml(elements(WAYS)[:4]).encode(), "no roads"),
        ("a.osm", osm_xml(elements(WAYS)[4:]).encode(), "ways but not their nodes"),
        (
            "a.osm",
            XML.replace("</osm>", "<remark> runtime error: Query timed out </remark></osm>").encode(),
            "only part.*Query timed out",
        ),
        ("a.docx", b"text", r"The kinds are \.osm\.pbf"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        open_network(tmp_path / name)


def test_a_cut_off_pbf(data, tmp_path):
    (tmp_path / "half.osm.pbf").write_bytes((data / "osm" / "columbus.osm.pbf").read_bytes()[:450_000])
    with pytest.raises(InputError, match="cut off"):
        open_network(tmp_path / "half.osm.pbf")


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        open_network(tmp_path / "none.osm")
    with pytest.raises(InputError, match="not a file"):
        open_network(tmp_path)


def test_reading_can_be_cancelled(data):
    with pytest.raises(CancelledError):
        open_network(data / "osm" / "columbus.osm.pbf", monitor=Monitor(cancelled=lambda: True))


def test_batches_make_no_difference(data, extract, monkeypatch):
    whole = extract("moscow.osm.gz")
    monkeypatch.setattr("planner.network.osm.extracts._BATCH_BYTES", limits.MB // 50)
    batched = open_network(data / "osm" / "moscow.osm.gz")
    for name in ("edge_nodes", "edge_access", "vertices", "buildings"):
        assert np.array_equal(getattr(batched, name), getattr(whole, name))
