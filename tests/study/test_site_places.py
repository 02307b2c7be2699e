"""A generated site is shown by its place, and keyed by its id."""

import csv
import json
from xml.etree import ElementTree

import pytest

from planner import (
    Demand,
    Sites,
    Study,
    compare,
    export_plan,
    generate_sites,
    open_study,
    save_study,
    write_report,
)
from planner.cli.answer import Answer
from planner.cli.json_result import figures_json
from planner.cli.text import answer_text
from planner.study.site_places import with_moved_named, with_places

CHICAGO, DALLAS, DENVER, KASSEL = (-87.63, 41.88), (-96.80, 32.78), (-104.99, 39.74), (9.497, 51.315)


@pytest.fixture(scope="module")
def study():
    study = Study(demand=Demand(["1335", "974", "Denver"], [CHICAGO, DALLAS, DENVER], demand=[5, 4, 1]))
    study = study.changed(sites=generate_sites(study, "demand")).with_settings(site_count=2)
    return study.with_result(study.solve())


def test_ids_stay_and_labels_add_the_place_unless_the_id_says_it(study, tmp_path):
    save_study(study, tmp_path / "a.plan")
    sites = open_study(tmp_path / "a.plan").sites
    assert sites.ids == ("1335", "974", "Denver")
    assert sites.columns["place"] == ("Chicago IL", "Dallas TX", "Denver CO")
    assert sites.labels == ("Chicago IL (1335)", "Dallas TX (974)", "Denver")


def test_a_moved_site_never_keeps_its_old_place(study):
    moved = study.sites.updated([1], lonlat=KASSEL)
    assert moved.labels[:2] == ("Chicago IL (1335)", "974")
    assert with_moved_named(study.sites, moved, None).labels[:2] == ("Chicago IL (1335)", "Kassel (974)")


def test_the_user_s_own_sites_and_column_are_left_alone():
    own = Sites(["A"], [CHICAGO])
    assert with_places(own.added(KASSEL), None, [1]).labels == ("A", "Kassel (S2)")
    own = Sites(["A"], [CHICAGO], columns={"place": ["rented"]})
    edited = with_moved_named(own, own.updated([0], lonlat=DALLAS), None)
    edited = with_places(edited.added(KASSEL), None, [1])
    assert (edited.labels, edited.columns["place"], edited.credit) == (("A", "S2"), ("rented", None), "")


def test_sentences_name_places_and_json_keeps_ids(study):
    result, other = study.result, study.evaluate(["1335", "Denver"])
    assert "Open: Chicago IL (1335) and Dallas TX (974)" in answer_text(Answer(study, result))
    assert "It opens Denver; it closes Dallas TX (974)." in compare(result, other).sentence
    document = json.loads(json.dumps(figures_json(result)))
    assert document["open_sites"] == ["1335", "974"]
    assert document["place"] == {"1335": "Chicago IL", "974": "Dallas TX"}


def test_exports_and_the_report_carry_the_place_and_its_credit(study, tmp_path):
    for suffix in ("csv", "kml", "geojson"):
        export_plan(study.result, tmp_path / f"plan.{suffix}")
    with (tmp_path / "plan_sites.csv").open(encoding="utf-8-sig") as file:
        assert [(row["id"], row["place"]) for row in csv.DictReader(file)][1] == ("974", "Dallas TX")
    assert "Dallas TX (974)" in [
        one.text for one in ElementTree.parse(tmp_path / "plan.kml").iterfind(".//{*}name")
    ]
    categories = ElementTree.parse(tmp_path / "plan_demand.qml").iterfind(".//category")
    assert {one.get("value"): one.get("label") for one in categories}["974"] == "Dallas TX (974)"
    write_report(study, study.result, tmp_path / "report.html")
    assert "Dallas TX (974)" in (tmp_path / "report.html").read_text(encoding="utf-8")
    for name in ("report.html", "plan.kml", "plan_about.txt", "plan_sites.geojson"):
        assert "GeoNames" in (tmp_path / name).read_text(encoding="utf-8")
