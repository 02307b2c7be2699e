"""From an open study to a plan in files."""

import pyogrio
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.render.content import Selection
from tests.gui.window.driver import as_number, cells, choose, click, press, type_into, wait_until
from tests.gui.window.oracle import best_sites, mean_trip, service_cost


@pytest.mark.parametrize("name", ["warehouses", "caches"])
def test_a_sample_opens_solved_with_nothing_to_save(user, name):
    user.window.docks.plan.chart.show()
    click(user.window.start.samples[name])
    user.wait()
    panel = user.window.docks.plan
    assert panel.proof.text() == "Weighted objective proven optimal."
    assert cells(panel.loads, "Site") == list(user.window.map.content.result.open_ids)
    assert user.window.minimumSizeHint().width() <= 1366 and user.window.minimumSizeHint().height() <= 700
    assert user.window.close()


def test_edit_the_weights_solve_and_export(solved, town, tmp_path):
    user, panel = solved, solved.window.docks.plan
    click(user.window.docks.study.cards["weights"])
    dialog = user.dialog()
    rank_weights = dialog.form.rank_weights
    QTest.keyClick(rank_weights.count, Qt.Key.Key_Up)
    type_into(rank_weights.fields[1], "0.9")
    type_into(rank_weights.fields[2], "0.8")
    user.apply(dialog)
    assert panel.outdated.isVisible() and not panel.proof.isVisible() and user.window.map.content.outdated

    press(panel, "Solve Again")
    user.wait()
    weights = (1, 0.9, 0.8)
    best = best_sites(town, 3, weights)
    assert not panel.outdated.isVisible()
    assert as_number(panel.costs.lines["Weighted objective"]) == round(service_cost(town, best, weights))
    assert as_number(panel.mean.figure.text()) == pytest.approx(mean_trip(town, best), abs=0.005)

    user.export("export", tmp_path / "plan.shp")
    links = pyogrio.read_dataframe(tmp_path / "plan_links.shp")
    demand = dict(zip(town[0].demand.ids, town[0].demand.demand, strict=True))
    paid = links.demand_id.map(demand) * links["rank"].map(dict(enumerate(weights, 1))) * links["distance"]
    assert set(links.site_id) == set(best)
    assert paid.sum() == pytest.approx(service_cost(town, best, weights), rel=1e-4)
    assert user.window.status.open.text() == "Open the Folder"


def test_weights_are_checked_as_they_are_typed(solved):
    before = solved.study
    dialog = solved.open_dialog("weights")
    backup = dialog.form.rank_weights.fields[1]
    for text, complaint in (
        ("2", "must not increase"),
        ("-1", "0 or more"),
        ("nan", "nan"),
        ("0,5", "a point"),
    ):
        type_into(backup, text)
        assert complaint in dialog.notice.text() and not dialog.ok.isEnabled()
    QTest.keyClick(backup, Qt.Key.Key_Return)
    assert dialog.isVisible()
    press(dialog, "Cancel")
    assert solved.study is before


def test_the_preset_for_a_chance_of_failure_on_the_selected_points(solved):
    solved.window.map.select(Selection(points=(0, 5)))
    dialog = solved.open_dialog("weights")
    choose(dialog.form.rank_weights.preset, "Each site is down")
    type_into(dialog.form.rank_weights.chance, "0.1")
    QTest.keyClick(dialog.form.rank_weights.count, Qt.Key.Key_Up)
    solved.apply(dialog)
    result = solved.solve()
    assert result.weights[5].tolist() == pytest.approx([0.9, 0.09, 0.009])
    assert result.weights[1].tolist() == pytest.approx([1, 0.3, 0])


def test_a_point_left_selected_does_not_take_the_backups_meant_for_all(solved):
    solved.window.map.select(Selection(points=(3,)))
    dialog = solved.open_dialog("weights")
    choose(dialog.form.rank_weights.preset, "Two backups")
    solved.apply(dialog)
    assert (solved.solve().plan.assignments >= 0).sum(axis=1).tolist() == [3] * 16


def test_weights_by_a_columns_value(user, town, tmp_path):
    demand = town[0].demand
    kinds = ["hospital" if row % 5 == 0 else "shop" for row in range(len(demand))]
    demand = type(demand)(demand.ids, demand.lonlat, columns={"kind": kinds})
    user.open(town[0].changed(demand=demand), tmp_path / "town.plan")
    dialog = user.open_dialog("weights")
    choose(dialog.form.scope, "Points by")
    choose(dialog.form.value, "hospital")
    choose(dialog.form.rank_weights.preset, "Two backups")
    user.apply(dialog)
    ranks = (user.solve().plan.assignments >= 0).sum(axis=1)
    assert ranks.tolist() == [3 if kind == "hospital" else 2 for kind in kinds]


def test_the_map_as_a_picture(solved, tmp_path):
    for name, start in (("map.png", b"\x89PNG"), ("map.svg", b"<?xml"), ("map.pdf", b"%PDF")):
        solved.export("export-map", tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    assert QImage(str(tmp_path / "map.png")).width() >= 2400


def test_an_export_asks_before_it_replaces_files_or_writes_an_outdated_plan(solved, tmp_path):
    solved.export("export", tmp_path / "plan.csv")
    (written := tmp_path / "plan_links.csv").unlink()
    solved.window.map.select(Selection(points=(0,)))
    solved.menu("delete")
    solved.menu("export")
    assert "outdated" in solved.answer("Use It As It Is")
    dialog = solved.dialog()
    type_into(dialog.crs, "EPSG:0")
    assert "EPSG:0" in dialog.notice.text() and not dialog.ok.isEnabled()
    type_into(dialog.crs, "")
    click(dialog.format.buttons[".csv"])
    click(dialog.ok)
    solved.pick_file(tmp_path / "plan")
    assert "plan_sites.csv" in solved.answer("Replace")
    solved.wait()
    assert written.exists()


def test_a_dialog_opens_ready_for_typing(solved):
    dialog = solved.open_dialog("rename-scenario")
    wait_until(dialog.isActiveWindow)
    QTest.keyClicks(QApplication.focusWidget(), "Winter")
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    assert solved.study.scenario.name == "Winter" and solved.window.document.has_current_plan


def test_the_theme_and_the_layout_are_remembered(start_window, town, tmp_path):
    first = start_window()
    first.open(town[0], tmp_path / "town.plan")
    for command in ("dark", "bottom", "left"):
        first.menu(command)
    assert first.window.close()
    second = start_window()
    second.wait()
    click(second.window.start.recent[0])
    second.wait()
    docks = second.window.docks
    assert second.window.map.options.dark and docks.bottom.isVisible() and not docks.left.isVisible()
    assert second.window.commands["bottom"].isChecked()
