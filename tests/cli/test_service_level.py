"""The service level in flags, batches, the report and the study file."""

import csv

import pytest

from planner import open_study


@pytest.mark.parametrize("typed", ["0.9", "90%", "90", "0,9"])
def test_a_level_is_a_share_or_in_per_cent(planner, small, tmp_path, typed):
    # x alone has 10 of 16 within 2, and z brings 5 more.
    answer = planner(
        "solve", small, f"--requirement 1 --service-level {typed} --within 2 --json --out a.plan"
    )
    assert answer.json["cost"] == 4 + 100 + 10 * 1 + 1 * 4 + 5 * 1
    scenario = open_study(tmp_path / "a.plan").scenario
    assert (scenario.service_level, scenario.within) == (0.9, 2)


@pytest.mark.parametrize("typed", ["0", "101", "most"])
def test_what_is_no_share_is_refused(planner, small, typed):
    failed = planner("solve", small, f"--service-level {typed} --within 2")
    assert failed.status == 2 and "such as 0.9 or 90%" in failed.err


def test_the_report_states_the_level(planner, small, tmp_path):
    planner("solve", small, "--requirement 1 --service-level 0.9 --within 2 --out r.html")
    assert "90 % of demand has its primary within 2" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_batch_has_columns_for_it(planner, small, tmp_path):
    (tmp_path / "rows.csv").write_text("name,service level,within\na,60%,2\nb,0.9,2\nc,100,2\nd,100,1\n")
    planner("batch", small, "--requirement 1 --scenarios rows.csv --workers 1 --out b.csv")
    with (tmp_path / "b.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["service_level"]) for row in rows] == [0.6, 0.9, 1, 1]
    assert [float(row["cost"]) for row in rows[:3]] == [8 + 10 + 2 + 30, 123, 108 + 10 + 2 + 5]
    assert "lower the service level to 93.7 %, or widen the service level to 2" in rows[3]["message"]
