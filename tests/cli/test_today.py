"""Today in the command's text, JSON, comparison and batch."""

import csv

import pytest


@pytest.fixture
def today(small, tmp_path):
    """y exists, and costs 4 + 30 + 2 + 30 a day. x and z together cost 14 + 10 + 4 + 5."""
    (tmp_path / "sites.csv").write_text(
        "id,name,cost,Today,Closing cost\nx,Ax,4,no,\ny,Wye,4,yes,1\nz,,10,,\n"
    )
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
    assert "Step saves" in text and "1 added: opens Ax (x)" in text and "2 added" not in text


def test_a_batch_sets_each_row_against_today(planner, today, tmp_path):
    assert planner("batch", today, "--grid max_closed=0,1 --workers 1 --out b.csv").status == 0
    with (tmp_path / "b.csv").open(encoding="utf-8-sig") as file:
        rows = [(float(row["saving"]), row["closed"], row["open_site_names"]) for row in csv.DictReader(file)]
    assert rows == [(31, "", "Ax; Wye; z"), (33, "y", "Ax; z")]


@pytest.mark.parametrize(
    ("options", "words", "is_said"),
    [
        ("", "use --max-closed 0", True),
        ("--max-closed 0", "--max-closed", False),
        ("--max-closed 1", "--max-closed", False),
        ("--must-close y", "--max-closed", False),
        ("--must-open y", "--max-closed", False),
        ("--evaluate x", "--max-closed", False),
        ("", "No closing cost", False),
        ("--closing-cost-column none", "No closing cost is counted", True),
        ("--growth 20", "For 20 % more, give a growth factor of 1.2", True),
        ("--growth 0.2", "For 20 % more, give a growth factor of 1.2", True),
        ("--growth 20%", "For 20 % more, write 1.2", True),
        ("--growth 1.2", "Caveat", False),
        ("--site-costs y=50", "Both are counted with this scenario's costs of sites", True),
        ("--site-costs x=5", "Both are counted", False),
        ("--opening-cost 7", "Caveat: --opening-cost has no effect", True),
    ],
)
def test_advice_is_given_where_it_applies(planner, today, options, words, is_said):
    run = planner("solve", today, options)
    assert (words in " ".join((run.out + run.err).split())) == is_said


def test_a_sheet_of_todays_sites_alone_has_none_to_add(planner, today, tmp_path):
    (tmp_path / "sites.csv").write_text("id,Today\nx,yes\ny,yes\nz,yes\n")
    assert "--generate-sites anywhere" in planner("solve", today, "--site-count 4").err
    assert "none to add" in planner("solve", today, "--site-count 3 --sweep added").out


@pytest.mark.parametrize("source", ["anywhere", "demand"])
def test_generated_sites_do_not_replace_todays(planner, tmp_path, source):
    (tmp_path / "d.csv").write_text("id,lon,lat,demand\np,8,50,1\nq,11,50,9\n")
    (tmp_path / "s.csv").write_text("id,lon,lat,Today\nOld,8,50,yes\nOther,9,50,no\n")
    planner("solve --demand d.csv --sites s.csv --straight-line --site-count 1 --requirement 1 --out a.plan")
    today = planner("solve a.plan --site-count 2 --json --generate-sites", source).json["today"]
    assert (today["open_sites"], today["closed"], today["moved_demand"]) == (["Old"], [], 9)


def test_closing_costs_on_the_wrong_rows_are_named(planner, today, tmp_path):
    (tmp_path / "sites.csv").write_text("id,cost,Today,Closing cost\nx,4,no,3\ny,4,yes,\nz,10,,\n")
    assert "closing costs are not applied" in planner("solve", today, "--json").json["caveats"][0]


def test_todays_trips_from_the_suppliers(planner, today, tmp_path):
    (tmp_path / "plants.csv").write_text("id\nplant\n")
    matrix, supplied = tmp_path / "matrix.csv", f"{today} --suppliers plants.csv --inbound-rate 1"
    matrix.write_text(matrix.read_text() + "\nplant,x,2\nplant,z,5")
    (rule,) = planner("solve", supplied, "--json").json["today"]["broken_rules"]
    assert rule == "No supplier has a route to today's site Wye (y), so it counts with no inbound cost."
    assert (
        "No supplier has a route to today's site Wye (y)" in planner("solve", supplied, "--max-closed 0").err
    )
    # With no money, x wins on the trip from the plant.
    matrix.write_text(matrix.read_text() + "\nplant,y,9")
    unpriced = "--cost-column none --closing-cost-column none --site-count 1 --json"
    sentence = planner("solve", supplied, unpriced).json["today"]["sentence"]
    assert "The mean trip from a supplier falls from 9 to 2." in sentence


def test_a_batch_optimises_every_hand_picked_scenario(planner, today, tmp_path):
    planner("solve", today, "--evaluate y --out a.plan")
    assert "use --optimise" in planner("solve a.plan --copy-as Other --out a.plan").out
    assert "2 optimal" in planner("batch a.plan --optimise --workers 1 --out b.csv").out


def test_without_existing_sites_there_is_no_today(planner, today):
    answer = planner("solve", today, "--json --existing-column none").json
    assert "today" not in answer and "closing costs are not applied" in " ".join(answer["caveats"])
    failed = planner("solve", today, "--existing-column none --sweep added")
    assert failed.status and "--existing-column" in failed.err


@pytest.fixture
def routers(tmp_path):
    """A backbone with places, and layers that only name its nodes."""
    (tmp_path / "links.csv").write_text("source,target,x1,y1,x2,y2\nA,B,8,50,9,50\nB,C,9,50,9,51\n")
    (tmp_path / "nodes.csv").write_text("id,demand,cost,Today\nC,1,5,yes\nA,4,5,no\n")
    return "--roads links.csv --demand nodes.csv --sites nodes.csv --requirement 1 --quiet"


def test_rows_that_name_nodes_are_exported_there_and_read_back(planner, routers, tmp_path):
    assert planner("solve", routers, "--out plan.csv").status == 0
    rows = csv.DictReader((tmp_path / "plan_sites.csv").read_text("utf-8-sig").splitlines())
    assert [(row["id"], float(row["lon"]), float(row["lat"])) for row in rows] == [("C", 9, 51), ("A", 8, 50)]
    again = planner("solve --demand plan_demand.csv --sites plan_sites.csv --straight-line --json").json
    assert again["caveats"] == [] and again["today"]["opened"] == ["A"]


def test_a_new_unit_names_the_saved_numbers_that_it_leaves(planner, routers):
    assert "converted" not in planner("solve", routers, "--unit mi --cost-rate 2 --within 9 --out a.plan").err
    assert "was in mi and is now in km" in (told := planner("solve a.plan --unit km").err)
    assert "Give --cost-rate and --within again" in told
    assert "Give --within again" in planner("solve a.plan --unit km --cost-rate 1.2").err
    for command in ("solve a.plan", "distances a.plan --unit km"):
        assert "converted" not in planner(command).err
