"""Every server here is the loopback one, and the public one is refused where no socket can be made."""

import socket

import pytest

from planner.errors import CancelledError, DownloadError, InputError
from planner.geocoding.nominatim import search
from planner.geocoding.records import Match, Query
from planner.network.osm import waiting
from planner.paths import cache_folder
from planner.progress import Monitor
from tests.network.servers import BUSY, STALL, Reply, serving

ROW = Query("Smallegade 1 & 2", "Frederiksberg", "", "2000", "DK")


def result(lon, rank=30, **more):
    return {"lon": str(lon), "lat": "55.6", "place_rank": rank, "display_name": f"At {lon}"} | more


@pytest.fixture
def server(monkeypatch):
    with serving({}, [result(12.5)]) as server:
        monkeypatch.setattr(waiting, "time", server.clock)
        monkeypatch.setattr(waiting, "_not_before", {})
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server


def test_each_distinct_row_is_asked_once_and_remembered(server):
    expected = (Match(12.5, 55.6, "address", "At 12.5"),)
    server.queue = [BUSY]
    assert search([ROW, Query(), ROW], server.url) == [expected, (), expected]
    assert search([ROW], f"{server.url}/search") == [expected]
    assert [one.fields["q"] for one in server.requests] == ["Smallegade 1 & 2, Frederiksberg, 2000, DK"] * 2


def test_a_damaged_cache_does_not_stop_a_search(server):
    cache_folder().mkdir(parents=True, exist_ok=True)
    (cache_folder() / "addresses.sqlite").write_text("not a database" * 100)
    assert search([ROW], server.url)[0][0].lon == 12.5


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ([], []),
        ([result(12.5), result(12.5001), result(12.7, 26)], [("address", 12.5)]),
        ([result(12.7, 26), result(12.5)], [("address", 12.5)]),
        ([result(12.5, 26), result(12.7, 26)], [("street", 12.5), ("street", 12.7)]),
        ([result(12.5, 21, type="postcode")], [("postcode", 12.5)]),
        ([result(12.5, 16)], [("town", 12.5)]),
        ([result(12.5, 4)], []),
    ],
)
def test_an_answer_says_how_exact_it_is(server, answer, expected):
    server.nominatim = Reply(answer)
    assert [(one.located_by, one.lon) for one in search([ROW], server.url)[0]] == expected


@pytest.mark.parametrize(
    "reply", [Reply({"error": 1}), Reply([{}]), Reply([result("nan")]), Reply(b"<html>"), Reply(status=403)]
)
def test_a_bad_answer_is_an_error_and_is_not_remembered(server, reply):
    server.queue = [reply]
    with pytest.raises(DownloadError, match="Check the geocoder's address"):
        search([ROW], server.url)
    assert search([ROW], server.url)[0]


def test_a_redirect_is_not_followed(server):
    server.queue = [Reply(status=302, headers={"Location": f"{server.url}/search"})]
    with pytest.raises(DownloadError):
        search([ROW], server.url)
    assert len(server.requests) == 1


def test_a_cancelled_search_keeps_the_answers_that_it_had(server):
    rows, server.queue = [ROW, Query("Gammel Kongevej 3")], [Reply([result(12.4)]), STALL]
    with pytest.raises(CancelledError):
        search(rows, server.url, Monitor(cancelled=server.stalled.is_set))
    assert [found[0].lon for found in search(rows, server.url)] == [12.4, 12.5]


@pytest.mark.parametrize(
    "address",
    [
        "https://nominatim.openstreetmap.org",
        "nominatim.openstreetmap.org",
        " HTTP://Nominatim.OpenStreetMap.ORG.:80/search ",
        "https://me:word@openstreetmap.org/",
        "https://nominatim.osm.org",
        "https://nominatim.openstreetmap%2Eorg",
        "https://nominatim\u3002\uff4fpenstreet\u00admap.org",
        "https://nominatim.openstreetmap.org\\@example.invalid",
    ],
)
def test_the_public_server_is_refused_before_any_request(monkeypatch, address):
    def no_network(*arguments, **keywords):
        pytest.fail("the network was used")

    for name in ("socket", "getaddrinfo", "gethostbyname", "create_connection"):
        monkeypatch.setattr(socket, name, no_network)
    monkeypatch.setattr("planner.geocoding.nominatim._ask", no_network)
    with pytest.raises(InputError, match=r"never used for lists.*usage policy"):
        search([ROW], address)


def test_a_server_whose_path_names_openstreetmap_is_the_users_own(server):
    with pytest.raises(DownloadError, match="HTTP 404"):
        search([ROW], f"{server.url}/openstreetmap.org")
