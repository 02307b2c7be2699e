"""Programs as the first release's users wrote them. Each passes on that release, which gave the values."""

import csv
import json
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

from planner import (
    InfeasibleError,
    Monitor,
    Scenario,
    Study,
    open_study,
    read_demand,
    read_matrix,
    read_sites,
)
from planner.cli.main import main

FILES = {
    "demand.csv": "id,lon,lat,demand,note\na,10,50,10,n\nb,11,50,1,n\nc,12,50,5,n\n",
    "sites.csv": "id,lon,lat,cost,status,owner\nx,10,51,4,existing,o\ny,11,51,4,,o\nz,12,51,100,,o\n",
    "matrix.csv": "id,x,y,z\na,1,3,9\nb,4,2,4\nc,8,6,1\n",
}
SOLVE = "solve --matrix matrix.csv --demand demand.csv --sites sites.csv --weights 1,0.5 --quiet"


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    layers = {"demand": read_demand("demand.csv"), "sites": read_sites("sites.csv")}
    return Study(**layers, matrix=read_matrix("matrix.csv"), scenarios=[Scenario(weights=(1, 0.5))])


def assert_rows_begin(path, *rows):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        for found, row in zip(csv.reader(file), rows, strict=False):
            assert ",".join(found[: row.count(",") + 1]) == row


def test_exported_columns_keep_their_places():
    assert main(f"{SOLVE} --out plan.csv".split()) == 0
    assert_rows_begin(
        "plan_sites.csv",
        "id,open,status,cost,handling,capacity,fail_prob,load,served,primaries,backups,snap_m,lon,lat,owner",
        "x,1,required,4.0,0.0,,,13.0,10.0,1,2,,10.0,51.0,o",
    )
    assert_rows_begin(
        "plan_demand.csv",
        "id,demand,required,assigned,shortfall,primary,distance,backup1,dist_b1,snap_m,lon,lat,note",
        "a,10.0,2,2,0,x,1.0,y,3.0,,10.0,50.0,n",
    )
    assert_rows_begin(
        "plan_links.csv",
        "demand_id,site_id,rank,distance,weight,demand,handling,cost",
        "a,x,1,1.0,1.0,10.0,0.0,10.0",
    )


def test_a_capacity_is_saved_with_the_sites(capsys):
    assert main(f"{SOLVE} --capacity 12 --out a.plan --json".split()) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 157
    saved = open_study("a.plan")
    assert saved.sites.capacity.tolist() == [12, 12, 12] and not saved.is_outdated(saved.result)


@pytest.mark.parametrize(("options", "status"), [("--cutoff 1", 3), ("--capacity -1", 2), ("--fail z", 2)])
def test_exit_statuses(options, status):
    assert main(f"{SOLVE} {options}".split()) == status


def test_an_evaluated_plan_is_current_and_so_is_the_best_plan_in_its_place(study):
    picked, best = study.evaluate(["y", "z"]), study.solve()
    kept = study.with_result(picked)
    assert not study.is_outdated(picked) and not kept.is_outdated(picked)
    replaced = kept.with_result(best)
    assert not replaced.is_outdated(best) and replaced.solve().open_ids == ("x", "y")


def test_a_result_with_another_layer_is_solved_again_on_that_layer(study):
    result = study.solve()
    doubled = replace(result, demand=replace(result.demand, demand=[20, 2, 10]))
    assert study.as_solved(doubled).solve().plan.cost == 166


def test_a_monitor_may_override_report(study):
    stages = []

    class Logger(Monitor):
        def report(self, stage, fraction=None, *, cost=None, lower_bound=None):
            stages.append(stage)

    assert study.solve(monitor=Logger()).plan.cost == 87 and stages


def test_results_and_errors_cross_to_other_processes(study):
    sent = pickle.loads(pickle.dumps(study.solve()))
    assert study.as_solved(sent).solve().plan.cost == sent.plan.cost == 87
    with pytest.raises(InfeasibleError) as caught:
        study.with_settings(cutoffs=5).solve()
    assert list(pickle.loads(pickle.dumps(caught.value)).points) == [2]
