"""The window's table of demand points with 100,000 rows, beside the same table with 1,000."""

import os
import statistics
import tempfile
from unittest import mock

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from planner import Demand, Scenario, Sites, Study
from planner.gui.window import MainWindow
from planner.render.content import Selection
from planner.render.picture import ensure_application
from tests.benchmarks.harness import print_table, timed
from tests.gui.window.driver import User

SIZES = (1_000, 100_000)
REPEATS = 5


def solved_study(points):
    random = np.random.default_rng(0)
    demand = Demand(
        [f"P{point}" for point in random.permutation(points)],
        random.uniform((10, 50), (10.3, 50.2), (points, 2)),
        demand=random.integers(1, 1000, points),
        columns={"district": [f"District {one}" for one in random.integers(0, 50, points)]},
    )
    sites = Sites([f"S{site}" for site in range(8)], random.uniform((10, 50), (10.3, 50.2), (8, 2)))
    study = Study(demand=demand, sites=sites, scenarios=[Scenario(site_count=8)])
    return study.with_result(study.solve())


def measure(window, study):
    """Median seconds for each action, up to the end of the table's next painting."""
    document, panel = window.document, window.docks.demand
    table, bar = panel.table, panel.table.verticalScrollBar()
    document.load(study)
    window.docks.reveal(panel)
    User(window).wait()
    window.pane.hide()  # the map has a benchmark of its own
    QApplication.processEvents()

    def sorting(column):
        return lambda _: table.sortByColumn(column, Qt.SortOrder.DescendingOrder)

    def editing(turn):
        table.source.columns[1].edit(np.array([turn]), "7")

    actions = {
        "Scroll to another page": lambda turn: bar.setValue(bar.maximum() * (turn + 1) // REPEATS),
        "Sort by a number": sorting(1),
        "Sort by text": sorting(0),
        "Filter by text": lambda turn: panel.filter.setText(f"district 1{turn}"),
        "Filter by a condition": lambda turn: panel.filter.setText(f"demand > {500 + turn}"),
        "Select every row": lambda _: document.select(Selection(points=tuple(range(len(study.demand))))),
        "Edit a cell": editing,
    }

    def shown(action, turn):
        action(turn)
        table.viewport().repaint()

    seconds = {}
    for name, action in actions.items():
        turns = []
        for turn in range(REPEATS):
            panel.filter.clear()
            table.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
            document.select(Selection())
            document.swap(study)  # fresh columns, so that no turn gains from the one before
            User(window).wait()
            turns.append(timed(shown, action, turn)[1])
        seconds[name] = statistics.median(turns)
    window.pane.show()
    return seconds


def run():
    ensure_application()
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, PLANNER_STATE_DIR=folder):
        window = MainWindow()
        window.showNormal()
        window.resize(1366, 730)
        small, large = (measure(window, solved_study(points)) for points in SIZES)
        window.document.load(None)
        window.close()
    print_table(
        ["Action", *(f"{points:,} rows (ms)" for points in SIZES), "Ratio"],
        (
            [name, f"{small[name] * 1e3:.0f}", f"{large[name] * 1e3:.0f}", f"{large[name] / small[name]:.1f}"]
            for name in small
        ),
    )
