import csv
import io
import subprocess
import sys
from pathlib import Path

import pytest

from planner import open_study
from planner.about import VERSION
from planner.cli.study_options import SAMPLE_NAMES
from planner.files.samples import SAMPLES


def test_the_json_of_a_plan_worked_by_hand(planner, small):
    answer = planner("solve", small, "--weights 1,0.5 --fail x --json").json
    service = 10 * (1 + 1.5) + 1 * (2 + 2) + 5 * (6 + 4)
    assert (answer["status"], answer["open_sites"], answer["shortfall"]) == ("optimal", ["x", "y"], [])
    assert (answer["cost"], answer["opening_cost"], answer["service_cost"]) == (service + 8, 8, service)
    assert (answer["lower_bound"], answer["gap"]) == pytest.approx((service + 8, 0), abs=1e-5)
    assert (answer["objective"], answer["objective_value"]) == ("cost", service + 8)
    assert answer["assignments"][:2] == [
        {"demand": "007", "rank": 1, "site": "x", "distance": 1},
        {"demand": "007", "rank": 2, "site": "y", "distance": 3},
    ]
    outage = answer["outage"]
    assert (outage["mean_distance"], outage["worst_distance"], outage["stranded_demand"]) == (62 / 16, 6, 0)
    assert outage["moved"] == [{"demand": "007", "site": "y", "distance": 3}]


def test_every_analysis_in_json_and_in_text(planner, small):
    options = (
        "--weights 1,0.5 --weakest --failure-probability 0.1 --sweep backups --sweep sites --evaluate y,z"
    )
    answer = planner("solve", small, options, "--json").json
    assert answer["open_sites"] == ["y", "z"]
    assert answer["beside_best"]["extra_cost"] == (104 + 75 + 4 + 20) - 87
    assert answer["expected"]["stranded_demand"] == pytest.approx(0.16)
    assert [harm["extra_travel"] for harm in answer["weakest"]["singles"]] == [62, 25]
    assert answer["weakest"]["worst_pair"]["stranded_demand"] == 16
    assert [len(point["open_sites"]) for point in answer["sites_sweep"]] == [2, 3]
    assert (
        answer["backups_sweep"][0]["everyday_cost"]
        == answer["price"]["without_backups"]["everyday_cost"]
        == 50
    )
    text = " ".join(planner("solve", small, options).out.split())
    for sentence in (
        answer["price"]["sentence"],
        answer["expected"]["sentence"],
        answer["beside_best"]["sentence"],
    ):
        assert sentence in text


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--weights 0.3,1", 2, "must not increase"),
        ("--weights -1,-2", 2, "rank 1 is -1"),
        ("--weights 1,nan", 2, "nan"),
        ("--weights 1;0.3", 2, "as in 1,0.3"),
        ("--opening-cost -5", 2, "opening cost cannot be -5"),
        ("--requirement 4", 3, "007"),
        ("--fail q", 2, "No site has the id 'q'"),
        ("--fail z", 2, "z is not open"),
        ("--failure-probability 2", 2, "from 0 to 1"),
        ("--close-road -51.2,-30.1", 2, "no network"),
        ("--cost-column price", 2, "price"),
        ("--out plan.doc", 2, ".shp"),
        ("--out map.png", 2, "no lon and lat"),
        ("--out nowhere/plan.csv", 2, "no folder"),
        ("--straight-line", 2, "not allowed with"),
        ("--margin 100", 2, "--margin has no effect without --place or --box"),
    ],
)
def test_bad_input_gets_a_message_and_its_status(planner, small, options, status, words):
    run = planner("solve", small, options, "--json")
    assert (run.status, run.out) == (status, "")
    assert words in run.err


def test_a_shortfall_is_listed(planner, small):
    answer = planner("solve", small, "--requirement 4 --allow-shortfall --json").json
    assert (answer["shortfall"], len(answer["assignments"])) == (["007", "b", "c"], 9)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve", "where the distances come from"),
        ("solve --straight-line", "--demand FILE"),
        ("solve --matrix matrix.csv", "No site has an opening cost"),
        ("solve missing.plan", "missing.plan"),
        ("solve demand.csv", "not a Facility Planner study"),
        ("slove", "no study or command 'slove'"),
        ("--roads x.pbf", "no option --roads"),
        ("distances --matrix matrix.csv --out matrix.csv", "one of the inputs"),
    ],
)
def test_an_incomplete_command_says_what_it_needs(planner, small, command, words):
    run = planner(command)
    assert run.status == 2
    assert words in run.err


def test_a_saved_study_solves_again_with_options_laid_over_it(planner, small):
    planner("solve", small, "--requirement 2 --out first.plan")
    Path("matrix.csv").unlink()
    assert (
        planner("solve first.plan --copy-as Three --weights 1,1,1 --out both.plan --json").json["cost"] == 323
    )
    assert [len(result.open_ids) for result in open_study("both.plan").results] == [2, 3]
    assert planner("solve both.plan --scenario Base --json").json["open_sites"] == ["x", "y"]
    rows = planner("compare both.plan --json").json
    assert [(row["scenario"], row["gained"], row["moved"]) for row in rows] == [
        ("Base", [], []),
        ("Three", ["z"], ["c"]),
    ]
    assert "It opens z" in planner("compare both.plan Base Three").out


def test_distances_go_to_standard_output(planner, tmp_path):
    (tmp_path / "a.csv").write_text("id,lon,lat\nequator,0,0\n")
    (tmp_path / "b.csv").write_text("id,lon,lat\npole,0,90\n")
    run = planner("distances --straight-line --demand a.csv --sites b.csv")
    (row,) = csv.DictReader(io.StringIO(run.out))
    assert (row["demand"], row["site"]) == ("equator", "pole")
    assert float(row["distance"]) == pytest.approx(10_007.557, abs=1e-3)


def test_help_names_every_sample():
    assert tuple(sample.name for sample in SAMPLES) == SAMPLE_NAMES


def loaded_after(code):
    probe = f"import sys, contextlib\nwith contextlib.suppress(SystemExit): {code}\nprint(*sys.modules)"
    return subprocess.run(
        [sys.executable, "-c", probe], capture_output=True, text=True, check=True
    ).stdout.split()


def test_help_and_version_load_nothing_heavy():
    words = loaded_after("from planner.cli.main import main; main(['--version'])")
    assert VERSION in words
    assert not {"numpy", "PySide6", "osmnx"} & set(words)


def test_the_whole_public_interface_loads_no_qt():
    assert "PySide6" not in loaded_after("from planner import *")


def test_distances_names_a_point_that_no_site_reaches(planner, small):
    Path("matrix.csv").write_text("id,x,y,z\n007,1,3,9\nb,,,\nc,8,6,1\n")
    run = planner("distances", small)
    assert "No site can reach 1 demand point: b." in run.err
    assert "b,x," in run.out.splitlines()
