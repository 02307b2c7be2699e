"""From an order export to a plan, in one command."""

import csv
import json
from pathlib import Path

import pytest

from planner import open_study
from tests.network.servers import Reply, serving

BOX = "10,50,10.02,50.02"
ROAD = [
    *({"type": "node", "id": at, "lon": 10 + at / 200, "lat": 50.01} for at in (1, 2, 3)),
    {"type": "way", "id": 1, "nodes": [1, 2, 3], "tags": {"highway": "residential", "name": "Mühlweg"}},
]
HOUSE = {"type": "node", "id": 9, "lon": 10.006, "lat": 50.0102}
HOUSE["tags"] = {"addr:street": "Mühlweg", "addr:housenumber": "7"}


@pytest.fixture
def server(monkeypatch):
    with serving({"elements": ROAD}, []) as server:
        monkeypatch.setenv("PLANNER_OVERPASS_URL", server.url)
        monkeypatch.setenv("PLANNER_NOMINATIM_URL", server.url)
        yield server


def test_the_exports_say_where_each_row_is_how_and_by_whose_data(planner):
    Path("orders.csv").write_text(
        "Customer,City,State,Qty\nA,Chicago,IL,1\nB,Dallas,TX,2\nA,Chicago,IL,3\nC,Xqzzy,TX,2\n"
    )
    Path("sites.csv").write_text("Town,Region\nJoliet,north\nFort Worth,south\n")
    files = "--straight-line --demand orders.csv --sites sites.csv --site-count 2 --zone-column Region"
    run = planner(
        "solve", files, "--sum-rows --skip-unlocated --country US --out p.csv --out p.html --out p.plan"
    )
    assert run.status == 0 and "25 % of the demand" in run.out
    (table,) = Path().rglob("*demand.csv")
    with table.open(encoding="utf-8-sig") as file:
        rows = [
            (
                one["id"],
                float(one["demand"]),
                round(float(one["lon"])),
                round(float(one["lat"])),
                one["located_by"],
                one["primary"],
            )
            for one in csv.DictReader(file)
        ]
    assert rows == [("A", 4, -88, 42, "town", "Joliet"), ("B", 2, -97, 33, "town", "Fort Worth")]
    assert (
        "GeoNames" in Path("p.html").read_text("utf-8") and "GeoNames" in open_study("p.plan").demand.credit
    )


def test_addresses_are_downloaded_with_the_roads(planner, server):
    Path("a.csv").write_text("Straße,Nr\nMühlweg,7\n", "utf-8")
    server.queue += [Reply({"elements": ROAD}), Reply({"elements": [HOUSE]})]
    run = planner(
        f"solve --box {BOX} --demand a.csv --sites a.csv --site-count 1 --requirement 1 --out p.plan"
    )
    assert run.status == 0, run.err
    assert open_study("p.plan").demand.lonlat[0] == pytest.approx((10.006, 50.0102))
    assert "Mühlweg" not in json.dumps(server.queries, ensure_ascii=False)


def test_a_slip_in_a_file_is_found_before_any_download(planner, server):
    Path("a.csv").write_text("Street,Qty\n7 Mill Lane,many\n")
    run = planner(f"solve --box {BOX} --demand a.csv --sites a.csv --site-count 1")
    assert (run.status, server.requests) == (2, []) and "'many'" in run.err


def test_the_users_own_server_places_a_street(planner, server):
    Path("a.csv").write_text("Address,City\n7 Mill Lane,Xqzzy\n")
    place = {"lon": "10.5", "lat": "50.5", "display_name": "7, Mill Lane, Xqzzy", "place_rank": 30}
    server.nominatim = Reply(
        [place | {"address": {"house_number": "7", "road": "Mill Lane", "town": "Xqzzy"}}]
    )
    run = planner(
        "solve --straight-line --demand a.csv --sites a.csv --site-count 1 --requirement 1 --out p.plan",
        f"--geocoder {server.url}",
    )
    assert run.status == 0, run.err
    assert open_study("p.plan").demand.lonlat.tolist() == [[10.5, 50.5]]
