"""Edits on the map and in the tables, undo, and the study's file."""

import pandas as pd
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from planner import open_study, save_study
from planner.gui.app import FileOpener
from planner.gui.commands.editing import move_row
from planner.render.content import Selection
from tests.gui.window.driver import (
    LEFT,
    cells,
    click,
    click_cell,
    press,
    type_in_current_cell,
    type_into,
)
from tests.gui.window.oracle import best_sites, service_cost, site_sets

CONTROL = Qt.KeyboardModifier.ControlModifier


def test_edit_undo_solve_save_reopen_export(solved, town, tmp_path):
    user, sites = solved, town[0].sites
    banned = best_sites(town)[0]
    user.click_map(sites.lonlat[sites.ids.index(banned)])
    assert user.window.status.selected.text() == "1 site selected"
    user.menu("forbidden")
    user.menu("tool-add-site")
    user.click_map((10.025, 50.025))
    assert len(user.study.sites) == 6
    user.key(user.window.map, Qt.Key.Key_Z, CONTROL)
    assert user.study.sites.ids == sites.ids

    allowed = [one for one in site_sets(town, 3) if banned not in one]
    best = min(allowed, key=lambda one: service_cost(town, one))
    assert user.solve().open_ids == best
    user.export("save-as", tmp_path / "kept.plan")
    assert not user.window.isWindowModified() and "kept.plan" in user.window.windowTitle()
    user.menu("close")
    user.wait()
    click(user.window.start.recent[0])
    user.wait()
    assert user.window.docks.plan.proof.isVisible() and user.window.document.has_current_plan
    user.export("export", tmp_path / "plan.xlsx")
    sheets = pd.read_excel(tmp_path / "plan.xlsx", sheet_name=None, engine="openpyxl")
    assert set(next(one for one in sheets.values() if "rank" in one).site_id) == set(best)


def test_every_map_edit_can_be_undone_and_redone(solved):
    user, states = solved, [solved.study]
    user.menu("tool-add-point")
    user.click_map((10.025, 50.005))
    states.append(user.study)
    user.menu("tool-move")
    user.drag(user.study.demand.lonlat[-1], (10.03, 50.015), (10.035, 50.025))
    assert user.study.demand.lonlat[-1] == pytest.approx([10.035, 50.025], abs=5e-4)
    states.append(user.study)
    user.menu("tool-box")
    user.drag((10.005, 50.005), (10.01, 50.01), (10.025, 50.025))
    user.key(user.window.map, Qt.Key.Key_Delete)
    assert set(states[-1].demand.ids) - set(user.study.demand.ids) == {"p11", "p12", "p21", "p22"}
    states.append(user.study)
    for state in reversed(states[:-1]):
        user.menu("undo")
        assert user.study is state and user.window.map.content.demand is state.demand
    assert user.window.document.has_current_plan
    for state in states[1:]:
        user.menu("redo")
        assert user.study is state


def test_a_site_added_by_hand_is_named_and_renamed_as_it_moves(solved):
    solved.menu("tool-add-site")
    solved.click_map((10.025, 50.025))
    assert solved.study.sites.places[-1] and not any(solved.study.sites.places[:-1])
    table = solved.tab(solved.window.docks.sites).table
    for title, text in (("Longitude", "9.497"), ("Latitude", "51.315")):
        click_cell(table, 5, title)
        type_in_current_cell(table, text)
    assert solved.study.sites.labels[-1] == "Kassel (S6)"
    move_row(solved.window.context, "sites", 5, 8.682, 50.112)
    solved.wait()
    assert solved.study.sites.labels[-1] == "Frankfurt am Main (S6)"


def test_a_table_sorts_filters_copies_and_shares_its_selection(solved):
    panel = solved.tab(solved.window.docks.demand)
    table, header = panel.table, panel.table.horizontalHeader()
    for _ in range(2):
        QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(1) + 20, 10))
    type_into(panel.filter, "demand > 13")
    assert cells(table, "Demand") == ["16", "15", "14"] and panel.count.text() == "3 of 16 rows"
    click_cell(table, 1)
    solved.wait()
    assert solved.window.map.selection == Selection(points=(14,))
    assert [rank for _, rank in solved.window.map.map_style.routes] == [1, 2]
    solved.key(table, Qt.Key.Key_C, CONTROL)
    assert QApplication.clipboard().text().splitlines()[1].startswith("p43\t15\t")
    solved.click_map(solved.study.demand.lonlat[13])
    assert table.selected().tolist() == [13]
    solved.key(table, Qt.Key.Key_A, CONTROL)
    assert solved.window.map.selection == Selection(points=(13, 14, 15))


def test_typing_in_a_table_edits_every_selected_row_and_refuses_nonsense(solved):
    table = solved.tab(solved.window.docks.demand).table
    click_cell(table, 0, "Demand")
    click_cell(table, 2, "Demand", CONTROL)
    type_in_current_cell(table, "1,500")
    assert solved.study.demand.demand[:4].tolist() == [1500, 2, 1500, 4]
    before = solved.study
    for title, text, complaint in (
        ("Demand", "-3", "0 or more"),
        ("Point", "p12", "p12"),
        ("Weights", "1; 2", "increase"),
    ):
        click_cell(table, 0, title)
        type_in_current_cell(table, text)
        assert complaint in solved.answer("Close") and solved.study is before
    type_in_current_cell(table, "1,0.5,0.1")
    assert solved.study.demand.weights[0] == (1, 0.5, 0.1)


def test_a_letter_in_a_table_starts_an_edit_and_on_the_map_picks_a_tool(solved):
    table = solved.tab(solved.window.docks.sites).table
    click_cell(table, 0, "Site")
    solved.key(table, Qt.Key.Key_S)
    editor = table.findChild(QLineEdit)
    assert editor.text() == "s" and solved.window.map.tool == "select"
    QTest.keyClick(editor, Qt.Key.Key_Escape)
    solved.key(solved.window.map, Qt.Key.Key_S)
    assert solved.window.map.tool == "add-site"


def test_a_point_off_the_network_is_listed_zoomed_to_and_removed(user, town, tmp_path):
    user.open(town[0].changed(demand=town[0].demand.added((10.3, 50.3))), tmp_path / "town.plan")
    press(user.window.status, "1 problem")
    panel = user.window.docks.problems
    assert cells(panel.table, "Problem") == ["Not attached"]
    click_cell(panel.table, 0)
    west, south, east, north = user.window.map.bounds
    assert 10.1 < west < 10.3 < east and south < 50.3 < north
    press(panel, "Remove")
    user.wait()
    assert user.study.demand.ids == town[0].demand.ids and not user.window.status.problems.isVisible()


def test_a_shortfall_is_offered_and_then_shown(user, town, tmp_path):
    user.open(town[0].changed(demand=town[0].demand.added((10.3, 50.3))), tmp_path / "town.plan")
    user.menu("solve")
    assert user.study.demand.ids[-1] in user.answer("Allow a Shortfall")
    user.wait()
    press(user.window.docks.plan, "Show the Points")
    assert user.window.map.selection == Selection(points=(16,))


def test_closing_asks_and_each_answer_is_kept_to(solved, tmp_path):
    path = tmp_path / "town.plan"
    assert not solved.window.close()
    solved.answer("Cancel")
    assert solved.window.isVisible() and open_study(path).result is None
    solved.window.close()
    solved.answer("Save")
    solved.wait()
    assert not solved.window.isVisible() and open_study(path).result is not None


def test_a_damaged_file_is_a_message_and_the_open_study_stays(solved, tmp_path):
    before, path = solved.study, tmp_path / "cut.plan"
    path.write_bytes((tmp_path / "town.plan").read_bytes()[:400])
    solved.drop(path)
    assert "cut.plan" in solved.answer("Close")
    assert solved.study is before


def test_a_failed_save_leaves_the_study_unsaved_and_the_window_open(solved, tmp_path):
    (tmp_path / "town.plan").unlink()
    (tmp_path / "town.plan").mkdir()
    solved.window.close()
    solved.answer("Save")
    assert "town.plan" in solved.answer("Close")
    assert solved.window.isVisible() and solved.window.isWindowModified()


def test_a_file_that_the_desktop_hands_over_is_opened(user, town, tmp_path):
    save_study(town[0], path := tmp_path / "town.plan")
    assert FileOpener(user.window.context).eventFilter(QApplication.instance(), QFileOpenEvent(str(path)))
    user.wait()
    assert user.window.document.path == path
