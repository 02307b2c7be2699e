"""The waits for a busy loopback server, on a clock that only sleeping moves; and the patches to osmnx."""

import inspect

import numpy as np
import pytest
from osmnx import _http, _nominatim, _overpass

from planner import CancelledError, DownloadError, Monitor, Servers, download_roads
from planner.network.osm.download import find_places
from tests.network.cases import SQUARE, elements, way
from tests.network.servers import BOX, PLACE, Reply, osm_server  # noqa: F401

PAGE = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<html><head><title>OSM3S Response</title></head><body>'
    '<p><strong style="color:#FF0000">Error</strong>: runtime error: open64: 0 Success /osm3s_osm_base '
    "Dispatcher_Client::request_read_and_idx::{}.</p></body></html>"
)


@pytest.fixture
def server(osm_server):  # noqa: F811
    osm_server.overpass = Reply({"elements": elements([way(*SQUARE)])})
    return osm_server


def busy(status, retry_after=None):
    return Reply(status=status, headers={} if retry_after is None else {"Retry-After": retry_after})


def waits(server):
    return np.diff([request.second for request in server.requests])


@pytest.mark.parametrize(
    ("replies", "expected"),
    [
        ([busy(504)] * 3, [5, 15, 40]),
        ([busy(429)] * 3, [30, 30, 40]),
        ([busy(429, "0"), busy(429, "31"), busy(429, "240")], [30, 31, 240]),
        ([busy(503, "1"), busy(503, "90")], [5, 90]),
        ([busy(429, "Fri, 15 Jan 2027 08:02:00 GMT")], [120]),
        ([busy(429, "soon"), busy(429, "-4"), busy(503, "nan")], [30, 30, 40]),
        ([Reply(PAGE.format("timeout").encode()), Reply(PAGE.format("rate_limited").encode())], [5, 30]),
    ],
    ids=range(7),
)
def test_the_wait_is_never_shorter_than_the_server_wants(server, replies, expected):
    server.queue = list(replies)
    assert len(download_roads(BOX).edge_length) == 1
    assert waits(server) == pytest.approx(np.add(expected, 0.05), abs=0.0501)


def test_a_wait_of_an_hour_is_left_to_the_user(server):
    server.queue = [busy(429, "3600")]
    for _ in range(2):
        with pytest.raises(DownloadError, match="next 60 minutes"):
            download_roads(BOX)
    server.clock.sleep(3500)
    download_roads(BOX)
    assert waits(server) == pytest.approx([3600], abs=0.1)


def test_starting_again_does_not_shorten_the_wait(server):
    server.queue = [busy(429)] * 2
    with pytest.raises(CancelledError):
        download_roads(BOX, monitor=Monitor(cancelled=lambda: server.clock.second > 2))
    with pytest.raises(DownloadError, match="in 1 attempt"):
        download_roads(BOX, servers=Servers(retry_waits=()))
    find_places(PLACE)
    assert waits(server) == pytest.approx([30, 30], abs=0.1)


@pytest.mark.parametrize(
    ("request_of_osmnx", "patched"),
    [
        (_overpass._overpass_request, {"post", "Request", "_config_dns", "overpass_url"}),
        (_nominatim._nominatim_request, {"get", "Request", "nominatim_url"}),
    ],
)
def test_osmnx_still_goes_through_the_patched_names(request_of_osmnx, patched):
    """A release that sent its requests another way would pass by our transport, and its waits."""
    names = set(request_of_osmnx.__code__.co_names)
    assert names >= {"requests", "_http", "_retrieve_from_cache", "_save_to_cache", *patched}
    assert len(inspect.signature(_http._retrieve_from_cache).parameters) == 1
