import csv
from pathlib import Path

import pytest

from planner import open_study


@pytest.fixture
def supplied(small, tmp_path):
    """The plant is 5 from x, 0 from y and 1 from z."""
    with (tmp_path / "matrix.csv").open("a") as file:
        file.write("\nplant,x,5\nplant,y,0\nplant,z,1")
    (tmp_path / "plants.csv").write_text("id\nplant\n")
    return f"{small} --requirement 1 --suppliers plants.csv --inbound-rate 2"


def test_a_copied_scenario_assumes_and_leaves_the_first_current(planner, small):
    assert planner("solve", small, "--requirement 1 --out a.plan --json").json["cost"] == 8 + 10 + 2 + 30
    copy = "solve a.plan --copy-as B --must-close x --must-open z --growth 2 --site-costs z=7 --capacity 50"
    assert planner(copy, "--out a.plan --json").json["cost"] == 11 + 2 * (30 + 2 + 5)
    study = open_study("a.plan")
    assert [study.is_outdated(one) for one in study.results] == [False, False]
    assert "x" in planner("solve a.plan --must-open x --json").json["open_sites"]
    assert "x" in planner("solve a.plan --must-close none --json").json["open_sites"]
    slip = planner("solve a.plan --must-open w")
    assert slip.status and "'w' among its sites that must open" in slip.err


def test_the_supplier_draws_the_plan_to_it(planner, supplied):
    found = planner("solve", supplied, "--json").json
    assert (found["open_sites"], found["cost"]) == (["y"], 4 + 30 + 2 + 30)
    assert found["inbound"] == {"rate": 2, "cost": 0, "sites": {"y": {"supplier": "plant", "distance": 0}}}
    assert planner("solve", supplied, "--must-close y,z --json").json["inbound"]["cost"] == 16 * 10


def test_a_batch_has_columns_for_assumptions(planner, supplied):
    rows = [
        "name,must_open,must_close,growth,inbound_rate,opening_cost_factor",
        'a,"x,z",y,2,0,0.5',
        "b,,y; z,,,",
        "c,w,,,,",
    ]
    Path("cases.csv").write_text("\n".join(rows))
    planner("batch", supplied, "--scenarios cases.csv --out results.csv")
    with Path("results.csv").open(encoding="utf-8-sig", newline="") as file:
        first, second, third = csv.DictReader(file)
    assert (float(first["cost"]), first["must_open"]) == (52 + 2 * (10 + 4 + 5), "x; z")
    assert float(second["cost"]) == 4 + (10 + 4 + 40) + 16 * 10
    assert third["status"] == "failed" and "'w'" in third["message"]
