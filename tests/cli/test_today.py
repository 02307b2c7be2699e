"""Today in the command's text, JSON, comparison and batch."""

import csv

import pytest


@pytest.fixture
def today(small, tmp_path):
    """y exists, and costs 4 + 30 + 2 + 30 a day. x and z together cost 14 + 10 + 4 + 5."""
    (tmp_path / "sites.csv").write_text("id,cost,Today,Closing cost\nx,4,no,\ny,4,yes,1\nz,10,,\n")
    return f"{small} --requirement 1 --quiet"


def test_a_plan_is_shown_against_today(planner, today):
    answer = planner("solve", today, "--json --sweep added --out a.plan").json
    expected = {
        "everyday_cost": 66,
        "mean_distance": 62 / 16,
        "saving": 33,
        "opened": ["x", "z"],
        "closed": ["y"],
    }
    assert {key: answer["today"][key] for key in expected} == expected
    assert (answer["cost"], answer["closing_cost"]) == (34, 1)
    assert [(one["added"], one["gain"]) for one in answer["added_sweep"]] == [(0, 0), (1, 16), (2, 15)]
    assert planner("compare a.plan --json").json[0]["today"]["saving"] == 33
    for command in ("solve a.plan", "compare a.plan"):
        assert "falls by 33 (50 %), from 66 to 33" in " ".join(planner(command).out.split())
    text = planner("solve a.plan --sweep added --sweep-counts 1").out
    assert "Step saves" in text and "1 added: opens x" in text and "2 added" not in text


def test_a_batch_sets_each_row_against_today(planner, today, tmp_path):
    assert planner("batch", today, "--grid max_closed=0,1 --workers 1 --out b.csv").status == 0
    with (tmp_path / "b.csv").open(encoding="utf-8-sig") as file:
        rows = [(float(row["saving"]), row["closed"]) for row in csv.DictReader(file)]
    assert rows == [(31, ""), (33, "y")]


def test_without_existing_sites_there_is_no_today(planner, today):
    answer = planner("solve", today, "--json --existing-column none").json
    assert "today" not in answer and "closing costs are not applied" in " ".join(answer["caveats"])
    failed = planner("solve", today, "--existing-column none --sweep added")
    assert failed.status and "--existing-column" in failed.err
