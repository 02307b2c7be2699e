"""python -m tests.pictures: take the manual's pictures again, in a real window."""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from planner.gui.commands import files, scenarios
from planner.gui.window import MainWindow
from tests.gui.window.driver import User, choose, click, press, type_into, wait_until

DOCS = Path(__file__).resolve().parents[1] / "docs"


def take(user, name, widget=None):
    user.wait()
    drawn = time.monotonic() + 3  # the map is drawn in steps
    wait_until(lambda: time.monotonic() > drawn)
    (widget or user.window).grab().save(str(DOCS / "images" / f"{name}.png"))


def imported(user, name):
    user.drop(DOCS / "examples" / name)
    dialog = user.dialog()
    wait_until(lambda: not dialog.is_reading)
    return dialog


def from_a_spreadsheet(user):
    take(user, "spreadsheet", dialog := imported(user, "deliveries.csv"))
    user.apply(dialog)
    take(user, "greenfield")
    user.apply(imported(user, "warehouses.csv"))
    user.apply(user.dialog())
    take(user, "today")


def edit(user, **settings):
    user.window.document.edit("Edit", user.study.with_settings(**settings))


def from_the_samples(user):
    context, docks = user.window.context, user.window.docks
    dialog = user.open_dialog("new")
    user.next_step(dialog)
    wait_until(lambda: "points" in dialog.summary.text())
    take(user, "new-study", dialog)
    click(dialog.cancel)
    files.open_sample(context, "warehouses")
    take(user, "window")
    dialog = user.open_dialog("weights")
    choose(dialog.form.rank_weights.preset, "Each site is down")
    type_into(dialog.form.rank_weights.chance, "0.05")
    take(user, "weights", dialog)
    click(dialog.cancel)
    press(user.tab(docks.resilience), "Chart It")
    take(user, "resilience", user.window.dock("right"))
    edit(user, service_areas=(2, 4))
    user.tab(docks.layers)
    user.tab(docks.outages)
    user.menu("tool-fail")
    result = user.study.result
    scenarios.toggle_failure(context, int(result.served[:, 0].argmax()))
    take(user, "outage")
    user.menu("restore")
    user.menu("tool-select")
    user.tab(docks.study)
    user.tab(docks.plan)
    user.menu("live")
    edit(user, service_areas=None, site_count=7)
    take(user, "live")
    user.menu("live")
    user.window.document.load(None)
    files.open_sample(context, "coast")
    user.wait()
    user.window.document.edit("Scenario", user.study.using("Safe"))
    user.solve()
    take(user, "survival")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PLANNER_STATE_DIR"] = folder
        QApplication([]).setStyle("Fusion")
        user = User(MainWindow())
        user.window.showNormal()
        user.window.resize(1366, 749)
        for part in (from_a_spreadsheet, from_the_samples):
            part(user)
            user.window.document.load(None)
        user.window.tasks.shut_down()


if __name__ == "__main__":
    main()
