import csv
import json

import pytest

from tests.study.cases import grid_study

SITES = "id,cost,capacity,grid,region\nx,4,16,a,west\ny,4,11,a,west\nz,100,16,b,east\n"


@pytest.fixture
def files(small, tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    return small


def test_an_overload_is_beside_the_headline_and_the_rule_that_it_names_ends_it(planner, files):
    first, second = planner("solve --quiet", files).out.splitlines()[:2]
    assert first.endswith("proven optimal. Mind the caveat below.")
    assert "with x out, y serves 16 against a capacity of 11 (+45 %)" in second
    safe = planner("solve --json --weakest --price --capacity-rule outage", files).json
    assert (safe["caveats"], "z" in safe["open_sites"]) == ([], True)
    assert all(load["peak"] <= load["capacity"] for load in safe["weakest"]["peak_loads"])
    assert "1 site could be overloaded by up to 45 %" in safe["safety"]["sentence"]


def test_zones_change_the_plan_only_when_named(planner, files):
    assert planner("solve --json", files).json["open_sites"] == ["x", "y"]
    apart = planner("solve --json --zone-column grid --fail-zone a", files).json
    assert (apart["outage"]["stranded_demand"], apart["zones"]) == (0, {"x": "a", "y": "a", "z": "b"})
    judged = planner("solve --json --zone-column grid --no-separate-zones --fail-zone a", files).json
    assert judged["outage"]["stranded_share"] == 1
    assert "Choose from 'a' and 'b'" in planner("solve --zone-column grid --fail-zone c", files).err


def test_expected_cost_is_the_headline(planner, small):
    run = planner("solve --objective expected --failure-probability 0.1 --penalty 50", small)
    # x and y open: 8 + 0.9 × 42 + 0.09 × 74 + 0.01 × 50 × 16
    assert run.out.startswith(
        "2 sites at an everyday cost of 50. "
        "The expected cost, which counts failures and lost demand, is 60.46: proven optimal."
    )
    assert "--penalty has no effect without --objective expected" in planner("solve --penalty 50", small).out


def test_a_batch_varies_the_rules(planner, files, tmp_path):
    run = planner(
        "batch --workers 1 --out out.csv --grid capacity-rule=weighted,outage --grid per-region=,2;1,1", files
    )
    assert run.status == 0, run.err
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        rows = [(row["per_region"], row["sites"], row["overloaded_sites"]) for row in csv.DictReader(file)]
    assert rows[0] == ("0 to 2", "2", "1")
    assert (rows[2][2], rows[3]) == ("0", ("1 to 1", "2", "0"))


def test_a_file_closes_the_same_roads_as_its_corners_but_not_those_in_its_hole(planner, tmp_path):
    from planner import save_study

    def ring(west, south, east, north):
        return [[west, south], [east, south], [east, north], [west, north], [west, south]]

    def stranded(area):
        return set(planner("solve a.plan --json --close-area", area).json["outage"]["stranded"])

    save_study(grid_study(site_count=5)[0], tmp_path / "a.plan")
    box, west_side = ring(10.015, 50.015, 10.035, 50.035), ring(9.99, 50.005, 10.0145, 50.025)
    for name, rings in (("box", [box]), ("all", [ring(9.9, 49.9, 10.1, 50.1), west_side])):
        shape = {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": rings}}
        (tmp_path / f"{name}.geojson").write_text(json.dumps(shape))
    assert stranded("box.geojson") == stranded("10.015,50.015,10.035,50.035") == {"p22", "p23", "p32", "p33"}
    assert len(stranded("all.geojson")) == 14
