"""From a spreadsheet of towns to named warehouses."""

import openpyxl
import pytest

from planner.gui.dialogs.first_plan import FirstPlanDialog
from tests.gui.window.driver import choose, click, type_into, wait_until

# Each of the first three outweighs the towns round it, so it is the best place for them.
ROWS = [
    ("Chicago", "IL", 900),
    ("Dallas", "TX", 800),
    ("Denver", "CO", 700),
    ("Milwaukee", "WI", 40),
    ("Austin", "TX", 30),
    ("Cheyenne", "WY", 5),
]


@pytest.fixture
def sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Town", "State", "Quantity"), *ROWS]:
        book.active.append(row)
    book.save(tmp_path / "stores.xlsx")
    return tmp_path / "stores.xlsx"


def ready(user):
    dialog = user.dialog(FirstPlanDialog)
    wait_until(lambda: not dialog.is_reading)
    return dialog


def planned(user, sheet, count):
    user.drop(sheet)
    dialog = ready(user)
    type_into(dialog.count, count)
    click(dialog.ok)
    user.wait()
    return user.study.result


def test_a_dropped_sheet_of_towns_becomes_named_warehouses_with_backups(user, sheet):
    result = planned(user, sheet, "3")
    assert sorted(result.open_ids) == ["Chicago IL", "Dallas TX", "Denver CO"]
    assert [rank.points for rank in result.ranks] == [6, 6]
    assert user.window.document.has_current_plan and user.study.sites is result.sites


def test_a_warehouse_that_is_dragged_live_in_one_scenario_leaves_the_other_current(user, sheet):
    base = planned(user, sheet, "3")
    user.window.document.edit("Duplicate", user.study.duplicate_scenario("B"))
    user.menu("live")
    user.menu("tool-move")
    row = base.sites.ids.index("Denver CO")
    user.drag(base.sites.lonlat[row], (-101, 40), (-97.3, 37.7))
    wait_until(lambda: user.window.document.has_current_plan)
    user.wait()
    result = user.study.result
    assert result.is_open[row] and result.sites.lonlat[row] == pytest.approx((-97.3, 37.7), abs=0.2)
    assert user.study.result_for("Base") is base and not user.study.is_outdated(base)


def test_one_warehouse_has_no_backup(user, sheet):
    assert [rank.rank for rank in planned(user, sheet, "1").ranks] == [1]


def test_a_count_that_is_no_number_keeps_the_dialog_open_and_import_only_solves_nothing(user, sheet):
    click(user.window.start.spreadsheet)
    user.pick_file(sheet)
    dialog = ready(user)
    type_into(dialog.count, "a few")
    click(dialog.ok)
    assert "number of warehouses" in dialog.notice.text()
    wait_until(dialog.import_only.isEnabled)
    click(dialog.import_only)
    user.wait()
    assert (len(user.study.demand), user.study.result) == (6, None)


def test_sites_are_imported_with_no_question(user, sheet):
    user.drop(sheet)
    choose(ready(user).role, "Sites")
    dialog = ready(user)
    assert (dialog.ok.text(), dialog.count.isVisible()) == ("Import", False)


def test_a_warehouse_that_is_moved_stays_there_and_the_others_are_placed_again(user, sheet):
    result = planned(user, sheet, "3")
    user.window.map.moved.emit("sites", result.sites.ids.index("Dallas TX"), -95.36, 29.76)
    user.window.commands["solve"].trigger()
    user.wait()
    assert sorted(user.study.result.open_ids) == ["Chicago IL", "Denver CO", "Houston TX"]
    user.window.document.history.undo()
    user.window.document.history.undo()
    assert user.study.result is result and user.window.document.has_current_plan


def test_straight_lines_take_a_speed_and_hours(user, sheet):
    kilometres = planned(user, sheet, "3").ranks[1].worst_distance
    travel = user.open_dialog("travel")
    choose(travel.form.measure, "Travel time")
    assert not travel.ok.isEnabled()
    choose(travel.form.time_unit, "Hours")
    type_into(travel.form.detour, "1.2")
    type_into(travel.form.average_speed, "80")
    user.apply(travel)
    user.window.commands["solve"].trigger()
    user.wait()
    result = user.study.result
    assert (result.unit, result.ranks[1].worst_distance) == ("h", pytest.approx(kilometres * 0.015, 0.01))
