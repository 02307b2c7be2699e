"""Cancel, failures, closing mid-task, and recovery after a crash."""

import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from planner import Demand, DistanceMatrix, Scenario, Sites, Study, open_study, save_study
from planner.gui import app
from planner.gui.state.autosave import abandoned_spares
from planner.gui.state.tasks import THREAD_NAME
from tests.gui.window.driver import press, wait_until

CRASH = """
import os, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from planner.gui.commands import editing
from planner.gui.commands import files
from planner.gui.window import MainWindow
from tests.gui.window.driver import User, wait_until

application, window = QApplication(), MainWindow()
window.context.autosave.timer.setInterval(0)
files.open_path(window.context, Path(sys.argv[1]))
User(window).wait()
editing.add_row(window.context, "sites", 10.02, 50.02)
wait_until(window.context.autosave.spare.file.exists)
os._exit(9)
"""


def start_endless_solve(user, tmp_path):
    """Random distances leave a gap that no exact search closes in a test's time."""
    table = np.random.default_rng(0).uniform(1000, 2000, (250, 250))
    demand, sites = Demand(range(250)), Sites(range(250), cost=150)
    matrix = DistanceMatrix(demand.ids, sites.ids, table)
    study = Study(
        demand=demand, sites=sites, matrix=matrix, scenarios=[Scenario(method="exact", weights=[1])]
    )
    user.open(study, tmp_path / "hard.plan")
    user.menu("solve")
    wait_until(lambda: "best so far" in user.window.status.task_bar.words.text())
    return table


def test_cancel_keeps_the_best_plan_so_far(user, tmp_path):
    table = start_endless_solve(user, tmp_path)
    assert not user.window.commands["solve"].isEnabled()
    press(user.window.status, "Cancel")
    user.wait()
    plan = user.study.result.plan
    assert plan.status == "feasible"
    assert plan.cost == pytest.approx(
        150 * len(plan.open_sites) + table[:, plan.open_sites].min(axis=1).sum()
    )
    assert user.window.status.message.text().startswith("Cancelled, with the best plan so far")
    assert user.window.commands["export"].isEnabled()


def test_cancel_never_trades_a_plan_for_a_worse_one(solved, monkeypatch):
    before = solved.study.result
    worse = solved.study.evaluate(["west", "north", "corner"])
    assert worse.plan.cost > before.plan.cost

    def solve_until_cancelled(study, start, monitor):
        while not monitor.is_cancelled():
            threading.Event().wait(0.005)
        return worse

    monkeypatch.setattr(Study, "solve", solve_until_cancelled)
    solved.menu("solve")
    press(solved.window.status, "Cancel")
    solved.wait()
    assert solved.study.result is before


def test_closing_during_a_solve_leaves_no_thread(user, tmp_path):
    start_endless_solve(user, tmp_path)
    assert user.window.close()
    assert THREAD_NAME not in [thread.name for thread in threading.enumerate()]
    user.wait()
    assert user.study.result is None


def test_a_solve_that_outlives_its_study_is_dropped(user, tmp_path):
    start_endless_solve(user, tmp_path)
    user.menu("close")
    user.wait()
    assert user.window.start.isVisible() and user.study.result is None


def test_a_failing_task_is_a_dialog_and_the_window_works_on(solved, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Study, "solve", lambda *_, **__: 1 / 0)
        solved.menu("solve")
        assert "Traceback" in solved.dialog().detailedText()
        assert "Your study is unharmed" in solved.answer("Close")
    assert solved.solve().plan.status == "optimal"


def test_edits_of_a_crashed_run_are_offered_at_the_next_start(start_window, town, tmp_path):
    save_study(town[0], path := tmp_path / "town.plan")
    crashed = subprocess.run([sys.executable, "-c", CRASH, path], cwd=Path(__file__).parents[3], timeout=240)
    assert crashed.returncode == 9 and len(open_study(path).sites) == 5

    user = start_window()
    app.begin(user.window.context, None, None)
    assert "not closed properly" in user.answer("Recover")
    user.wait()
    assert len(user.study.sites) == 6 and user.window.isWindowModified()
    user.menu("save")
    user.wait()
    assert len(open_study(path).sites) == 6
    assert user.window.close() and abandoned_spares() == []


def test_the_edits_of_a_running_window_are_not_offered_nor_those_given_up(solved):
    solved.window.context.autosave.timer.start(0)
    wait_until(solved.window.context.autosave.spare.file.exists)
    assert abandoned_spares() == []
    solved.window.close()
    solved.answer("Don’t Save")
    assert not solved.window.isVisible() and abandoned_spares() == []


def test_a_fault_in_a_panel_is_a_dialog_and_no_crash(solved, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", solved.window.show_fault)
    monkeypatch.setattr("planner.gui.panels.weakest.weakest_points", lambda _: 1 / 0)
    solved.menu("tool-fail")
    assert "ZeroDivisionError" in solved.answer("Close")
