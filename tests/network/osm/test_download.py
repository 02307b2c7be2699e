"""Every address here is the loopback server's."""

import json
import os
import re
import socket
import time
from dataclasses import replace

import numpy as np
import osmnx
import pyproj
import pytest
import shapely

from planner.errors import CancelledError, DownloadError, InputError
from planner.network import limits
from planner.network.candidates import generate
from planner.network.osm.download import (
    Servers,
    download_buildings,
    download_roads,
    estimate_download,
    find_places,
)
from planner.network.routing.router import Router
from planner.network.travel import Travel
from planner.paths import cache_folder
from planner.progress import Monitor
from tests.network.cases import (
    SQUARE,
    at,
    at_nodes,
    elements,
    grid,
    in_metres,
    metres,
    near,
    node,
    opened,
    osm_xml,
    plot,
    restriction,
    way,
)
from tests.network.reference import networkx_table, osmnx_graph, shared_junctions
from tests.network.servers import BOX, BUSY, PLACE, STALL, Reply, osm_server  # noqa: F401

SQUARE_BOX = tuple(at((0, 0), (1000, 1000)).ravel())
WHOLE = {"elements": elements([way(*SQUARE)])}
EARTH = pyproj.Geod(ellps="WGS84")


@pytest.fixture(autouse=True)
def server(osm_server, monkeypatch):  # noqa: F811
    monkeypatch.setattr(osmnx.settings, "doh_url_template", None)
    look_up = socket.getaddrinfo

    def loopback_only(host, *arguments, **keywords):
        assert host == "127.0.0.1"
        return look_up(host, *arguments, **keywords)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    return osm_server


@pytest.fixture
def small(server):
    server.overpass = Reply(WHOLE)
    return server


def download(**options):
    return download_roads(SQUARE_BOX, servers=Servers(retry_waits=(0, 0)), **options)


def asked_area(query):
    corners = re.search(r'poly:"([^"]+)"', query)[1].split()
    return shapely.Polygon(np.array(corners, dtype=float).reshape(-1, 2)[:, ::-1])


def test_a_place_by_name_equals_the_same_data_as_an_extract(server, tmp_path):
    network = download_roads(PLACE)
    search, query = server.requests
    assert (search.path, search.fields["q"], query.path) == ("/search", PLACE, "/interpreter")
    for request in server.requests:
        assert re.match(r"facility.?planner/\d", request.headers["User-Agent"], re.IGNORECASE)
    assert PLACE in network.name and "OpenStreetMap" in network.credit
    boundary = shapely.geometry.shape(json.loads(server.nominatim.body)[0]["geojson"])
    assert asked_area(server.queries[0]).contains(boundary)
    assert shapely.intersects_xy(boundary, *generate.sites_spread(network, Travel()).lonlat.T).all()

    local = opened(tmp_path / "same.osm", osm_xml(json.loads(server.overpass.body)["elements"]))
    for name in (
        "edge_nodes",
        "edge_access",
        "edge_class",
        "edge_speed",
        "edge_length",
        "edge_signals",
        "node_flags",
    ):
        np.testing.assert_allclose(getattr(network, name), getattr(local, name))

    graph = osmnx_graph(tmp_path / "same.osm", tmp_path)
    nodes, ids = shared_junctions(network, graph)
    table = Router(network, Travel(ignore_restrictions=True)).table(
        at_nodes(network, nodes), at_nodes(network, nodes[::900])
    )
    assert np.isfinite(table).mean() > 0.5
    np.testing.assert_allclose(1000 * table, networkx_table(graph, ids, ids[::900]), rtol=1e-6)


def test_a_download_asks_for_restrictions_and_obeys_them_and_its_barriers(server):
    streets = [way(*SQUARE[:2]), way(*SQUARE[1:3]), way(*SQUARE[2:])]
    trip = (900, 0), (1000, 100)
    for rule in (restriction("no_left_turn", 1, SQUARE[1], 2), node(SQUARE[1], barrier="bollard")):
        server.overpass = Reply({"elements": elements([*streets, rule])})
        assert metres(download(margin=len(server.queries)), *trip) == near(3800)
    assert server.queries[0].endswith('out;rel(bw)["type"~"^restriction"];out;')


@pytest.mark.parametrize(
    "damage", [{"members": None}, {"members": [{"ref": "x"}]}, {"tags": []}, {"id": 2**70}]
)
def test_a_malformed_relation_is_refused(server, damage):
    *listed, relation = elements([way(*SQUARE), restriction("no_u_turn", 1, SQUARE[0], 1)])
    server.overpass = Reply({"elements": [*listed, relation | damage]})
    with pytest.raises(DownloadError, match="did not answer as Overpass does"):
        download()


@pytest.mark.parametrize(("options", "margin"), [({}, 2000), ({"margin": 500}, 500), ({"margin": 0}, 0)])
def test_the_margin(small, options, margin):
    download_roads(BOX, **options)
    west, south, east, north = asked_area(*small.queries).bounds
    beyond = [EARTH.inv(west, 55.68, BOX[0], 55.68), EARTH.inv(east, 55.68, BOX[2], 55.68)]
    beyond += [EARTH.inv(12.5, south, 12.5, BOX[1]), EARTH.inv(12.5, north, 12.5, BOX[3])]
    assert [length for *_, length in beyond] == pytest.approx([margin] * 4, rel=0.01, abs=0.5)


def test_the_estimate_asks_no_server_and_brackets_the_recorded_answer(server):
    estimate = estimate_download(BOX, margin=500)
    assert server.requests == []
    assert estimate.megabytes[0] < len(server.overpass.body) / 1e6 < estimate.megabytes[1]
    km2 = abs(EARTH.geometry_area_perimeter(shapely.box(*BOX))[0]) / 1e6
    assert estimate_download(BOX, margin=0).area_km2 == pytest.approx(km2, rel=0.01)


def test_the_estimate_is_reported_before_the_first_request(small):
    reports = []
    download(monitor=Monitor(progress=lambda report: reports.append((report.stage, len(small.requests)))))
    assert re.search("km².* MB in 1 request", reports[0][0]) and reports[0][1] == 0


def test_a_region_comes_in_parts_that_cover_it_and_count_each_way_once(small):
    box = (9.6, -0.4, 10.4, 0.4)
    network = download_roads(box)
    assert len(small.queries) == estimate_download(box).requests > 1
    assert shapely.union_all([asked_area(one).buffer(1e-4) for one in small.queries]).contains(
        shapely.box(*box)
    )
    assert network.edge_length == near([4000])


def test_too_large_an_area_is_refused_unasked(server):
    with pytest.raises(InputError, match=r"too large.*25,000 km².*main roads"):
        download_roads((8, 50, 11, 53))
    assert not estimate_download((8, 50, 11, 53), travel=Travel(main_roads_only=True)).too_large
    assert server.requests == []


@pytest.mark.parametrize("box", [(13, 55, 12, 56), (12, 55, 13, 95), (12, 55, 13), (12, np.nan, 13, 56)])
def test_a_bad_box(box):
    with pytest.raises(InputError, match="west, south, east and north"):
        download_roads(box)


def test_main_roads_only_asks_for_no_others(small):
    download()
    network = download(travel=Travel(main_roads_only=True))
    patterns = [re.search(r'"highway"~"([^"]+)"', query)[1] for query in small.queries]
    asked = [
        [bool(re.search(one, name)) for name in ("trunk_link", "residential", "steps")] for one in patterns
    ]
    assert asked == [[True, True, True], [True, False, False]]
    assert "Only the main roads" in network.notes[0]


def test_buildings_come_on_request(small):
    network = download()
    small.queue = [Reply({"elements": elements([plot(100, 100, 20, building="yes")])})]
    assert len(network.buildings) == 0
    assert in_metres(download_buildings(network).buildings[:, :2]) == near([(110, 110)])
    assert asked_area(small.queries[1]).bounds == pytest.approx(SQUARE_BOX, abs=1e-5)


def test_generated_places_stay_out_of_the_margin(small):
    small.overpass = Reply({"elements": elements(grid(-1100, -1100, 8, 400))})
    xy = in_metres(generate.demand_at_junctions(download(), Travel()).lonlat)
    assert len(xy) == 9 and ((xy > 0) & (xy < 1000)).all()


def test_answers_are_cached_in_the_users_folder_for_a_month(small, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    download()
    assert download().edge_length == near([4000])
    assert len(small.requests) == 1 and list(tmp_path.iterdir()) == []
    (kept,) = cache_folder().rglob("*.json")
    os.utime(kept, (0, time.time() - 31 * 86_400))
    download()
    assert len(small.requests) == 2


@pytest.mark.parametrize("damage", ['{"elements": [', "[1]", '{"elements": [{"type": "way"}]}'])
def test_a_damaged_cache_is_fetched_again(small, damage):
    download()
    next(cache_folder().rglob("*.json")).write_text(damage)
    assert download().edge_length == near([4000])


@pytest.mark.parametrize(
    "trouble", [BUSY, Reply(status=504), Reply(WHOLE, cut=True), Reply(b'{"elements": [')], ids=range(4)
)
def test_retries_are_bounded(small, trouble):
    small.queue = [trouble] * 3
    with pytest.raises(DownloadError, match="in 3 attempts"):
        download()
    assert len(small.requests) == 3
    small.queue = [trouble] * 2
    assert metres(download(), (0, 0), (1000, 1000)) == near(2000)


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (Reply(WHOLE | {"remark": "runtime error: Query timed out"}), "only part.*timed out"),
        (Reply({"elements": WHOLE["elements"][1:]}), "only part"),
        (Reply(status=403), r"refused the request \(HTTP 403\)"),
        (Reply(b"<html>Sign in</html>"), "sign in"),
        (Reply({"error": "no"}), "not answer as Overpass does"),
        (Reply([1]), "not answer as Overpass does"),
    ],
    ids=range(6),
)
def test_a_partial_or_wrong_answer_is_an_error_and_is_not_cached(small, reply, message):
    small.queue = [reply]
    with pytest.raises(DownloadError, match=message):
        download()
    assert len(small.requests) == 1
    assert download().edge_length == near([4000])


def test_an_area_without_roads(small):
    small.overpass = Reply({"elements": []})
    with pytest.raises(InputError, match="no roads"):
        download()


def test_an_answer_past_the_limit(server, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ANSWER_BYTES", limits.MB)
    with pytest.raises(DownloadError, match="limit of 1 MB"):
        download()


def test_a_silent_server_times_out(small):
    small.queue = [STALL]
    with pytest.raises(DownloadError, match="did not answer in time"):
        download_roads(BOX, servers=Servers(timeout=0.2))


@pytest.mark.parametrize("reply", [STALL, Reply(WHOLE, stall="during")], ids=["waiting", "receiving"])
def test_cancel_ends_a_request_and_leaves_osmnx_as_it_was(small, reply):
    def state():
        return dict(vars(osmnx.settings)), osmnx._overpass.requests, socket.getaddrinfo

    before, small.queue = state(), [reply]
    with pytest.raises(CancelledError):
        download(monitor=Monitor(cancelled=small.stalled.is_set))
    assert state() == before
    assert download().edge_length == near([4000])


def test_cancel_ends_the_wait_that_a_busy_server_asks_for(small):
    small.queue, stages = [replace(BUSY, headers={"Retry-After": "45"})], []
    monitor = Monitor(
        lambda report: stages.append(report.stage), lambda: any("45 s" in one for one in stages)
    )
    with pytest.raises(CancelledError):
        download(monitor=monitor)
    assert len(small.requests) == 1


def test_a_name_that_is_not_found(server):
    server.nominatim = Reply([])
    with pytest.raises(InputError, match="No place called 'A&B=c'"):
        find_places("A&B=c")
    assert server.requests[0].fields["q"] == "A&B=c"


def test_a_place_that_is_only_a_point_gets_its_box(server):
    point = {"type": "Point", "coordinates": [12.5, 55.6]}
    server.nominatim = Reply([{"boundingbox": ["55.5", "55.7", "12.4", "12.6"], "geojson": point}])
    assert find_places("village")[0].outline.bounds == (12.4, 55.5, 12.6, 55.7)


def test_servers_are_configurable(small):
    assert Servers().overpass_url == Servers().nominatim_url == small.url
    small.queue = [Reply(WHOLE)]
    download_roads(BOX, servers=Servers(overpass_url=f"{small.url}/mirror/interpreter/"))
    assert small.requests[0].path == "/mirror/interpreter"
    with pytest.raises(InputError, match="https://host/path"):
        Servers(overpass_url=small.url.removeprefix("http://"))
