import csv

import pytest

# Each of the first three outweighs the points round it, so it is the best place for them.
POINTS = """id,lon,lat,demand
a,-87.65005,41.85003,900
b,-96.80667,32.78306,800
c,-104.9847,39.73915,700
d,-87.9,43.04,40
e,-97.74,30.27,30
"""
CITIES = ["Chicago IL", "Dallas TX", "Denver CO"]


@pytest.fixture(autouse=True)
def points(tmp_path):
    (tmp_path / "points.csv").write_text(POINTS)


@pytest.mark.parametrize("how", ["", "--generate-sites towns", "--candidates 2"])
def test_with_no_sites_they_are_placed_and_named(planner, tmp_path, how):
    run = planner(f"solve --demand points.csv --straight-line --site-count 3 --json --out plan.csv {how}")
    assert sorted(run.json["open_sites"]) == CITIES
    with next(tmp_path.glob("plan*sites.csv")).open(encoding="utf-8-sig") as file:
        assert sorted(row["place"] for row in csv.DictReader(file)) == CITIES


def test_straight_lines_that_nobody_asked_for_are_a_caveat(planner):
    assert (
        "Caveat: The distances are straight lines" in planner("solve --demand points.csv --site-count 3").out
    )


def test_new_sites_join_the_users_own(planner, tmp_path):
    (tmp_path / "own.csv").write_text("id,lon,lat,status\nDepot,-87.65,41.85,required\n")
    options = (
        "solve --demand points.csv --sites own.csv --straight-line --site-count 3 --json --generate-sites"
    )
    assert sorted(planner(options, "anywhere").json["open_sites"]) == ["Dallas TX", "Denver CO", "Depot"]
    assert "not both" in planner(options, "demand").err


def test_a_batch_places_the_sites_of_each_scenario(planner, tmp_path):
    (tmp_path / "rows.csv").write_text("name,site_count,requirement\none,1,1\nthree,3,1\n")
    run = planner("batch --demand points.csv --straight-line --scenarios rows.csv --out out.csv --workers 1")
    assert run.status == 0, run.err
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        one, three = csv.DictReader(file)
    assert (one["sites"], sorted(three["open_sites"].split("; "))) == ("1", CITIES)


def test_distances_need_sites(planner):
    assert "--sites FILE" in planner("distances --demand points.csv --straight-line").err
