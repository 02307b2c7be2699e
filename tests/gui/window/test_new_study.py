"""New Study, imports and dropped files."""

import csv

import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from planner import Demand, Sites, Study, open_network, open_study
from planner.gui.dialogs.importing import ImportDialog
from planner.gui.wizard.dialog import StepsDialog
from tests.gui.window.driver import cells, choose, click, press, type_into, wait_until


def import_ready(user):
    """The import dialog, once it shows what its last change gives."""
    dialog = user.dialog(ImportDialog)
    wait_until(lambda: not dialog.is_reading)
    return dialog


def test_from_a_local_extract_with_no_other_data(user, data):
    click(user.window.start.new)
    dialog = user.dialog()
    click(dialog.step.source.buttons["file"])
    assert not dialog.ok.isEnabled()
    click(dialog.step.file.browse)
    user.pick_file(data / "osm" / "West-Oakland.osm.bz2")
    for _ in range(4):
        user.next_step(dialog)
    user.wait()
    result = user.study.result
    assert user.study.name == "West Oakland" and user.window.isWindowModified()
    assert len(result.open_ids) == 5 and [rank.rank for rank in result.ranks] == [1, 2]
    assert user.window.docks.plan.count.figure.text() == "5"


def test_next_four_times_gives_a_plan_and_back_keeps_the_choices(user):
    dialog = user.open_dialog("new")
    user.next_step(dialog)
    type_into(dialog.step.count, "60")
    user.next_step(dialog)
    assert dialog.step.source.value() == "anywhere" and not dialog.step.count.isVisible()
    click(dialog.step.source.buttons["spread"])
    type_into(dialog.step.count, "12")
    press(dialog, "Back")
    assert dialog.step.count.text() == "60"
    for _ in range(3):
        user.next_step(dialog)
    user.wait()
    assert (len(user.study.demand), len(user.study.sites), len(user.study.result.open_ids)) == (60, 12, 5)


def test_the_49_capitals_with_no_roads_reach_the_published_optimum(user, data):
    dialog = user.open_dialog("new")
    click(dialog.step.source.buttons["straight"])
    user.next_step(dialog)
    user.drop(data / "points" / "daskin49.csv", on=dialog)
    click(import_ready(user).ok)
    user.next_step(dialog)
    user.drop(data / "points" / "daskin49.csv", on=dialog)
    choose(import_ready(user).options.columns["cost"], "fixed_cost")
    click(import_ready(user).ok)
    user.next_step(dialog)
    choose(dialog.step.rank_weights.preset, "No backup")
    type_into(dialog.step.money.cost_rate, "1")
    type_into(dialog.step.money.currency, "$")
    user.next_step(dialog)
    user.wait()
    travel = user.open_dialog("travel")
    choose(travel.form.unit, "Miles")
    user.apply(travel)
    user.solve()
    assert user.window.docks.plan.costs.lines["Everyday cost"] == "$857,138"


def test_a_distance_table_alone_gives_a_plan_and_every_panel(user, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("demand,site,distance\na,x,1\na,y,5\na,z,9\nb,x,7\nb,y,2\nb,z,3\n")
    dialog = user.open_dialog("new")
    user.drop(path, on=dialog)
    for _ in range(3):
        user.next_step(dialog)
    type_into(dialog.step.count, "2")
    user.next_step(dialog)
    user.wait()
    assert user.study.result.open_ids == ("x", "y")
    assert "no coordinates" in user.window.pane.banner.text()
    docks = user.window.docks
    for panel in (
        docks.outages,
        docks.resilience,
        docks.sites,
        docks.problems,
        docks.scenarios,
        docks.assignments,
    ):
        user.tab(panel)
    assert cells(docks.assignments.table, "Distance") == ["1", "5", "2", "7"]


def test_the_sides_of_a_distance_table_can_be_swapped(user, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text(",x,y\na,1,5\nb,7,2\nc,9,3\n")
    dialog = user.open_dialog("new")
    user.drop(path, on=dialog)
    wait_until(lambda: "3 demand points, such as a" in dialog.summary.text())
    click(dialog.step.table.swap)
    for _ in range(4):
        user.next_step(dialog)
    user.wait()
    assert user.study.demand.ids == ("x", "y") and user.study.result.distances.tolist() == [[1, 7], [2, 3]]

    (shops := tmp_path / "shops.csv").write_text("id,demand\nx,4\nelsewhere,5\n")
    user.drop(shops)
    user.apply(import_ready(user))
    user.menu("solve")
    assert "elsewhere" in user.answer("Demand…") and user.dialog(StepsDialog).step.ROLE == "demand"


def test_a_dropped_backbone_starts_a_study(user, data):
    user.drop(data / "topologies" / "Geant2012.graphml")
    dialog = user.dialog(StepsDialog)
    for _ in range(4):
        user.next_step(dialog)
    user.wait()
    assert user.study.network.kind == "backbone" and len(user.study.result.open_ids) == 5


def test_rows_that_name_a_backbone_s_nodes_are_drawn_there(user, tmp_path):
    (links := tmp_path / "links.csv").write_text("source,target,km,x1,y1,x2,y2\nA,B,70,8,50,9,50\n")
    (path := tmp_path / "users.csv").write_text("router,demand\nB,3\nA,4\n")
    user.window.document.load(Study(network=open_network(links), demand=Demand(["C"]), sites=Sites(["A"])))
    user.menu("solve")
    user.wait()
    user.answer("Demand…")
    user.dialog().reject()
    user.drop(path)
    user.apply(import_ready(user))
    assert user.study.demand.ids == ("B", "A") and user.study.demand.lonlat.tolist() == [[9, 50], [8, 50]]


def test_import_a_csv_and_correct_the_guess(solved, tmp_path):
    path = tmp_path / "shops.csv"
    path.write_text("name;lon;lat;staff;sales\n007;10,01;50,01;3;1,5\nCafé;10,03;50,02;4;2,5\n", "utf-8")
    solved.menu("import-demand")
    solved.pick_file(path)
    dialog = import_ready(solved)
    assert cells(dialog.rows, "name") == ["007", "Café"]
    assert dialog.view.content.demand.lonlat.tolist() == [[10.01, 50.01], [10.03, 50.02]]
    choose(dialog.options.columns["demand"], "sales")
    choose(dialog.adds, "Add to")
    solved.apply(import_ready(solved))
    assert solved.study.demand.ids[-2:] == ("007", "Café")
    assert solved.study.demand.demand.tolist() == [*range(1, 17), 1.5, 2.5]
    solved.menu("undo")
    assert len(solved.study.demand) == 16 and solved.window.document.has_current_plan


def test_a_bad_row_is_named_and_nothing_is_imported(solved, tmp_path):
    before, path = solved.study, tmp_path / "shops.csv"
    path.write_text("id,lon,lat,demand\na,10.01,50.01,3\nb,10.02,50.02,lots\n")
    solved.drop(path)
    dialog = import_ready(solved)
    assert "lots" in dialog.notice.text() and "--" not in dialog.notice.text() and not dialog.ok.isEnabled()
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    assert solved.study is before


def test_projected_coordinates_wait_for_their_crs(user, tmp_path):
    path = tmp_path / "depots.csv"
    path.write_text("id,x,y\nGreenwich,538890,177320\n")
    user.drop(path)
    dialog = import_ready(user)
    assert not dialog.ok.isEnabled() and "CRS" in dialog.notice.text()
    type_into(dialog.options.crs, "EPSG:27700")
    user.apply(import_ready(user))
    assert user.study.sites.lonlat[0] == pytest.approx([0, 51.478], abs=0.005)


def test_two_tables_dropped_on_the_empty_window(user, town, tmp_path):
    paths = [tmp_path / "people.csv", tmp_path / "sites.csv"]
    for path, layer in zip(paths, (town[0].demand, town[0].sites), strict=True):
        with path.open("w", newline="") as file:
            rows = [[one, *place] for one, place in zip(layer.ids, layer.lonlat.tolist(), strict=True)]
            csv.writer(file).writerows([["id", "lon", "lat"], *rows])
    user.drop(*paths)
    click(import_ready(user).ok)
    wait_until(lambda: user.dialogs(ImportDialog))
    user.apply(import_ready(user))
    assert user.solve().open_ids == town[0].sites.ids


def test_a_file_of_an_unknown_kind_is_refused(user, tmp_path):
    (path := tmp_path / "photo.jpg").touch()
    user.drop(path)
    assert "photo.jpg" in user.answer("Close")


def test_an_export_never_replaces_the_workbook_that_was_imported(solved, tmp_path):
    path = tmp_path / "shops.xlsx"
    pd.DataFrame({"id": ["a", "b"], "lon": [10.01, 10.03], "lat": [50.01, 50.02]}).to_excel(path, index=False)
    before = path.read_bytes()
    solved.drop(path)
    solved.apply(import_ready(solved))
    solved.solve()
    solved.export("export", path)
    solved.answer("Replace")
    assert "shops.xlsx" in solved.answer("Close") and path.read_bytes() == before


def test_placing_by_hand_leads_to_the_tools(user):
    dialog = user.open_dialog("new")
    click(dialog.step.source.buttons["straight"])
    for _ in range(2):
        user.next_step(dialog)
        click(dialog.step.source.buttons["hand"])
    user.next_step(dialog)
    type_into(dialog.step.count, "2")
    user.next_step(dialog)
    user.click_map((10, 50))
    press(user.window.pane, "Done")
    press(user.window.pane, "Add Sites…")
    dialog = user.dialog(StepsDialog)
    click(dialog.step.source.buttons["hand"])
    user.next_step(dialog)
    user.window.map.zoom_to((-20, 30, 40, 60))
    for place in ((0, 45), (20, 45), (30, 35)):
        user.click_map(place)
    assert user.solve().open_ids == ("S1", "S2")


def test_ids_that_the_distance_table_lacks_are_pointed_out_at_import(user, data):
    folder = data / "san-francisco"
    dialog = user.open_dialog("new")
    user.drop(folder / "SF_network_distance_candidateStore_16_censusTract_205_new.csv", on=dialog)
    user.next_step(dialog)
    user.drop(folder / "SF_demand_205_centroid_uniform_weight.csv", on=dialog)
    assert import_ready(user).options.columns["id"].value() == "NAME"
    choose(import_ready(user).options.columns["id"], "ID")
    assert "spelt another way" in import_ready(user).notice.text()
    choose(import_ready(user).options.columns["id"], "(none)")
    assert "has no distances for" in import_ready(user).notice.text()
    choose(import_ready(user).options.columns["id"], "NAME")
    choose(import_ready(user).options.columns["demand"], "POP2000")
    assert "has no distances for" not in import_ready(user).notice.text()
    click(import_ready(user).ok)
    for _ in range(2):
        user.next_step(dialog)
    type_into(dialog.step.count, "4")
    choose(dialog.step.rank_weights.preset, "No backup")
    user.next_step(dialog)
    user.wait()
    assert user.window.docks.plan.costs.lines["Total travel"] == "2,848,268,130"


def at_the_save_prompt(user):
    dialog = user.open_dialog("new")
    user.next_step(dialog)
    type_into(dialog.step.count, "60")
    for _ in range(2):
        user.next_step(dialog)
    click(dialog.ok)
    wait_until(user.messages)
    return dialog


def test_cancel_at_the_save_prompt_keeps_the_steps(solved):
    before, dialog = solved.study, at_the_save_prompt(solved)
    solved.answer("Cancel")
    assert dialog.isVisible() and solved.study is before
    click(dialog.ok)
    solved.answer("Don’t Save")
    solved.wait()
    assert len(solved.study.demand) == 60 and not solved.dialogs()


def test_a_save_that_is_cancelled_or_fails_keeps_the_steps(solved, tmp_path):
    solved.window.document.path = None
    dialog = at_the_save_prompt(solved)
    solved.answer("Save")
    press(solved.dialog(QFileDialog), "Cancel")
    solved.window.document.path = tmp_path / "town.plan" / "not a folder.plan"
    click(dialog.ok)
    solved.answer("Save")
    assert "not a folder.plan" in solved.answer("Close")
    solved.window.document.path = tmp_path / "kept.plan"
    click(dialog.ok)
    solved.answer("Save")
    solved.wait()
    assert len(open_study(tmp_path / "kept.plan").demand) == 16 and len(solved.study.demand) == 60
