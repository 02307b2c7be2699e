"""The options for roads as they are driven, from the flags to the study file, the report and a batch."""

import csv

import pytest

from planner import open_study
from tests.network.cases import SQUARE, at, elements, near, node, osm_xml, way


@pytest.fixture
def square(tmp_path):
    """From a depot to a shop: 1 km under a low bridge at 10 km/h, or 3 km at 100."""
    streets = [way(*SQUARE[:2], maxspeed="10", maxheight="3"), way(*SQUARE[1:], maxspeed="100")]
    (tmp_path / "open.osm").write_text(osm_xml(elements(streets)))
    (tmp_path / "shut.osm").write_text(osm_xml(elements([*streets, node(SQUARE[2], barrier="bollard")])))
    for name, (lon, lat) in zip(("depot", "shop"), at(*SQUARE[:2]), strict=True):
        (tmp_path / f"{name}.csv").write_text(f"id,lon,lat\n{name},{lon},{lat}\n")
    return "--demand shop.csv --sites depot.csv --requirement 1 --site-count 1"


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--roads open.osm", 1),
        ("--roads open.osm --route fastest", 3),
        ("--roads open.osm --metric time", 2),
        ("--roads open.osm --metric time --timing posted --speed-factor 0.5", 3.6),
        ("--roads open.osm --profile truck", 3),
        ("--roads open.osm --profile truck --truck-height 2.8 --truck-weight 40", 1),
        ("--roads shut.osm --route fastest", 1),
        ("--roads shut.osm --route fastest --ignore-restrictions", 3),
    ],
)
def test_each_flag_is_obeyed_and_saved(planner, square, flags, expected):
    assert planner("solve", square, flags, "--out saved.plan").status == 0
    study = open_study("saved.plan")
    assert study.result.distances.item() == study.distances().item() == near(expected)


def test_the_report_states_them_and_an_idle_truck_size_is_a_caveat(planner, square, tmp_path, qapp):
    flags = "--roads open.osm --metric time --speed-factor 0.8 --truck-weight 7.5"
    assert "height and weight are not applied" in planner("solve", square, flags).err
    assert planner("solve", square, flags, "--profile truck --out report.html").status == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("4 m high, 7.5 t", "usual speeds", "Speed factor", "obeyed"))


def test_they_are_batch_columns(planner, square, tmp_path):
    (tmp_path / "rows.csv").write_text(
        "name,route,profile,truck_height\nA,fastest,,\nB,,truck,2.5\nC,,truck,\n"
    )
    assert (
        planner("batch --roads open.osm", square, "--scenarios rows.csv --workers 1 --out out.csv").status
        == 0
    )
    rows = csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [float(row["cost"]) for row in rows] == near([3, 1, 3])
