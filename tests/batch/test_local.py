import csv
import os
from pathlib import Path

import openpyxl
import pytest

from planner import CancelledError, Monitor, save_study
from planner.batch import running
from planner.batch.workers import LocalWorkers
from planner.cli import batch_command
from tests.batch.work import note_pid_and_wait, scale_or_die
from tests.study.cases import best_by_enumeration, matrix_study


def rows_of(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


class InThisProcess(LocalWorkers):
    """Quick to start, and it records what it solves."""

    def __init__(self):
        self.solved, self.stop_after = [], None

    def map(self, work, shared, items, monitor):
        for key, item in items.items():
            if len(self.solved) == self.stop_after:
                raise CancelledError
            self.solved.append(item)
            yield key, work(shared, item)


@pytest.fixture
def workers(monkeypatch):
    one = InThisProcess()
    monkeypatch.setattr(batch_command, "LocalWorkers", lambda count: one)
    return one


def test_a_grid_in_real_processes_gives_the_enumerated_optima(planner):
    save_study(study := matrix_study(0), "study.plan")
    run = planner("batch study.plan --grid site-count=2,3,4 --grid weights=1,0.5;1,1,1 --out results.csv")
    rows = rows_of("results.csv")
    assert (run.status, rows[1]["status"]) == (0, "infeasible")
    for row in rows[:1] + rows[2:]:
        cost, ids = best_by_enumeration(study, [*map(float, row["weights"].split())], int(row["site_count"]))
        assert (float(row["cost"]), row["open_sites"]) == (pytest.approx(cost), "; ".join(ids))
    assert len(rows) == 6
    assert not Path("results.csv.journal").exists()


def test_a_failing_row_does_not_lose_the_others(planner, small, workers):
    Path("table.csv").write_text(
        "Name;Site count;Weights;Cost rate\n=1+1;2;1 0,5;\nrising;;0,5 1;\nhalf;2;1 0,5;0,5\n"
    )
    run = planner("batch", small, "--scenarios table.csv --out results.xlsx")
    header, *rows = openpyxl.load_workbook("results.xlsx").active.iter_rows()
    found = [{title.value: cell.value for title, cell in zip(header, row, strict=True)} for row in rows]
    assert [(row["name"], row["status"], row["cost"]) for row in found] == [
        ("=1+1", "optimal", 87),
        ("rising", "failed", None),
        ("half", "optimal", 47.5),
    ]
    assert rows[0][0].data_type == "s"
    assert run.status == 1
    assert "rising failed: Weights must not increase" in run.err


def test_a_stopped_batch_resumes_unless_its_data_changed(planner, small, workers):
    command = ("batch", small, "--grid cost-rate=1,2,3,4 --weights 1,0.5 --site-count 2 --out results.csv")
    workers.stop_after = 2
    assert planner(*command).status == 130
    assert [row["status"] for row in rows_of("results.csv")] == ["optimal"] * 2 + ["not run"] * 2
    journal = Path("results.csv.journal").read_bytes() + b'\n["cut of'
    Path("results.csv.journal").write_bytes(journal)
    workers.stop_after = None
    assert planner(*command).status == 0
    assert [scenario.cost_rate for scenario in workers.solved] == [1, 2, 3, 4]
    assert [float(row["cost"]) for row in rows_of("results.csv")][:2] == [87, 166]

    Path("results.csv.journal").write_bytes(journal)
    Path("sites.csv").write_text("id,cost\nx,5\ny,4\nz,1000\n")
    planner(*command)
    assert float(rows_of("results.csv")[0]["cost"]) == 88


def test_a_saved_studys_own_scenarios(planner, workers):
    study = matrix_study(0).with_settings(site_count=3)
    save_study(study.duplicate_scenario("Five").with_settings(site_count=5), "study.plan")
    planner("batch study.plan --out results.csv")
    assert [(row["name"], row["sites"]) for row in rows_of("results.csv")] == [("Base", "3"), ("Five", "5")]


def test_each_way_of_travelling_is_measured_apart(planner, workers):
    planner(
        "batch --sample caches --grid direction=from-site,round-trip,up --site-count 50 --out results.csv"
    )
    one_way, both_ways, wrong = rows_of("results.csv")
    assert float(both_ways["service_cost"]) == pytest.approx(2 * float(one_way["service_cost"]))
    assert wrong["status"] == running.FAILED


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--grid colour=red --out r.csv", "'colour' is not a setting"),
        ("--grid seed=1,x --out r.csv", "scenario 2 ('x')"),
        ("--grid seed --out r.csv", "with its values"),
        ("--grid ferries=maybe --out r.csv", "yes or no"),
        ("--grid seed=1 --out r.shp", ".csv or .xlsx"),
        ("--scenarios sites.csv --out sites.csv", "one of the inputs"),
        ("--out r.csv", "Give the scenarios"),
        ("--grid seed=1 --workers 0 --out r.csv", "1 or more"),
    ],
)
def test_bad_input(planner, small, options, words):
    run = planner("batch", small, options)
    assert run.status == 2
    assert words in run.err


def test_a_dying_process_loses_only_its_own_item():
    outcomes = dict(LocalWorkers(2).map(scale_or_die, 10, dict(enumerate(["1", "die", "x", "4"])), Monitor()))
    assert (outcomes[0], outcomes[3]) == (10, 40)
    assert [type(outcomes[key]).__name__ for key in (1, 2)] == ["BrokenProcessPool", "ValueError"]


def test_cancel_ends_the_running_processes(tmp_path):
    monitor = Monitor(cancelled=lambda: any(tmp_path.iterdir()))
    with pytest.raises(CancelledError):
        list(LocalWorkers(1).map(note_pid_and_wait, tmp_path, {0: None}, monitor))
    with pytest.raises(ProcessLookupError):
        os.kill(int(next(tmp_path.iterdir()).name), 0)
