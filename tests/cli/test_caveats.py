"""Standard output, read alone, tells what changed the question."""

import csv
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from planner import Demand, DistanceMatrix, Scenario, Sites, Study, open_study, resilience_curve, save_study
from planner.analysis.kept_plans import from_sweep
from planner.notes import Remark

DROPPED = "sites.csv: column 'Rent' was not used. If it is the opening cost, name it with --cost-column."
RAGGED = "table.csv: some rows end early."
TITLE = Remark("table.csv: a title row was passed over.")
INF = np.inf


def study_of(rows=((1, 3, 9), (4, 2, 4), (8, 6, 1)), *, noted=True, **settings):
    demand = Demand("abc", demand=[10, 1, 5])
    sites = Sites("xyz", cost=[4, 4, 100], notes=[DROPPED] * noted)
    matrix = DistanceMatrix(demand.ids, sites.ids, np.array(rows, float), notes=[TITLE, RAGGED] * noted)
    return Study(demand=demand, sites=sites, matrix=matrix, scenarios=[Scenario(**settings)])


@pytest.fixture
def noted(tmp_path):
    save_study(study_of(), tmp_path / "study.plan")


def test_caveats_follow_the_headline_and_remarks_come_last(planner, noted):
    run = planner("solve study.plan --quiet")
    lines = run.out.splitlines()
    assert lines[0].endswith("proven optimal. Mind the 2 caveats below.")
    assert lines[1:3] == [f"Caveat: {RAGGED}", f"Caveat: {DROPPED}"] and lines[-1] == f"Note: {TITLE}"
    assert run.err.splitlines() == [f"Note: {TITLE}", f"Warning: {RAGGED}", f"Warning: {DROPPED}"]


def test_a_clean_study_has_none(planner, tmp_path):
    save_study(study_of(noted=False), tmp_path / "study.plan")
    run = planner("solve study.plan --quiet")
    assert run.out.splitlines()[0].endswith("proven optimal.") and "aveat" not in run.out and not run.err


def test_json_keeps_every_warning_and_names_the_caveats(planner, noted):
    for answer in (planner("solve study.plan --json").json, planner("compare study.plan --json").json[0]):
        assert (answer["warnings"], answer["caveats"]) == ([TITLE, RAGGED, DROPPED], [RAGGED, DROPPED])


def test_a_note_comes_once_where_both_streams_go_to_one_place(noted, tmp_path):
    command = [sys.executable, "-m", "planner", "solve", str(tmp_path / "study.plan")]
    shown = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout
    assert (shown.count(DROPPED), shown.count(TITLE)) == (1, 1)


def test_no_plan_comes_with_the_caveats_that_may_be_its_cause(planner, noted):
    run = planner("solve study.plan --budget 1")
    assert run.status == 3 and DROPPED in run.err and TITLE not in run.err


def test_compare_names_the_scenario_that_leaves_demand_out(planner, tmp_path):
    study = study_of(requirement=1).duplicate_scenario("Near")
    save_study(study.with_settings(cutoffs=(1,), allow_shortfall=True), tmp_path / "study.plan")
    shown = planner("compare study.plan").out
    assert shown.count(DROPPED) == 1 and f"Caveat: {DROPPED}" in shown and f"Note: {TITLE}" in shown
    assert "Caveat: In Near: Not served, so not counted: 1 point, 6.25 % of the demand." in shown


def test_a_batch_keeps_the_notes_of_a_distance_table_and_their_kinds(planner, noted, tmp_path):
    run = planner("batch study.plan --grid budget=1,200 --cost-rate 1 --workers 1 --out results.csv")
    assert run.out.splitlines()[1:] == [f"Caveat: {DROPPED}", f"Caveat: {RAGGED}", f"Note: {TITLE}"]
    with (tmp_path / "results.csv").open() as file:
        refused, solved = csv.DictReader(file)
    assert refused["status"] == "infeasible"
    assert refused["caveats"] == solved["caveats"] == f"{DROPPED} {RAGGED}" and TITLE in solved["message"]


def test_a_site_that_reaches_nobody_is_named_unless_it_is_forbidden():
    study = study_of([(1, 3, INF), (4, 2, INF), (8, 6, INF)], noted=False)
    assert study.solve().caveats == ("1 site can reach no demand point: z.",)
    assert not study.changed(sites=study.sites.updated([2], status="forbidden")).solve().warnings


def test_hand_picked_sites_say_which_rules_they_break():
    study = study_of(noted=False, site_count=2, budget=10)
    assert not study.evaluate(["x", "y"]).warnings
    study = study.changed(sites=study.sites.updated([2], status="forbidden"))
    (caveat,) = study.evaluate(["x", "y", "z"]).caveats
    assert caveat.endswith("do not keep to the number of sites, the budget and the forbidden sites.")


def test_an_outage_strands_only_those_that_had_a_site(planner, tmp_path):
    study = study_of([(1, INF, INF), (INF, 2, 4), (INF, INF, INF)], noted=False, allow_shortfall=True)
    save_study(study, tmp_path / "study.plan")
    answer = planner("solve study.plan --fail x --weakest --json").json
    outage = answer["outage"]
    assert (outage["stranded"], outage["stranded_demand"], outage["never_served"]) == (["a"], 10, ["c"])
    assert answer["weakest"]["singles"][0]["stranded_demand"] == 10
    assert (
        "Stranded: 62.5 % of the demand, 1 point (demand 10), besides 1 that had no site"
        in planner("solve study.plan --fail x").out
    )


def test_compare_uses_a_saved_plan_from_a_chart_as_it_is(planner, tmp_path):
    study = study_of(noted=False)
    study = study.changed(demand=replace(study.demand, requirement=[3, 3, 3]))
    no_backups = resilience_curve(study, requirements=[]).points[0].result
    save_study(study.with_result(from_sweep(study, no_backups)), path := tmp_path / "study.plan")
    assert open_study(path).results[0].caveats
    assert [one["open_sites"] for one in planner("compare study.plan --json").json] == [
        ["x", "y", "z"],
        ["x", "y"],
    ]


def test_the_headline_says_that_a_proof_is_among_generated_candidates(planner, tmp_path):
    (tmp_path / "shops.csv").write_text("id,lon,lat,demand\n" + "".join(f"p{n},{n},50,1\n" for n in range(9)))
    command = "solve --straight-line --demand shops.csv --generate-sites demand --site-count 2 --candidates "
    assert "proven optimal among the generated candidates." in planner(command + "4").out.splitlines()[0]
    assert "generated" not in planner(command + "9").out
