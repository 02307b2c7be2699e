"""A scenario's own assumptions, and suppliers, in the window."""

import pytest

from planner.gui.map.details import details_of
from planner.gui.map.picking import Hit
from planner.render.content import MapOptions, Selection
from planner.render.painters.plan import legend_of
from planner.render.scene import Scene
from planner.render.style import MapStyle
from tests.gui.window.driver import (
    cells,
    choose,
    click,
    click_cell,
    type_in_current_cell,
    type_into,
    wait_until,
)


@pytest.fixture
def two(solved):
    solved.window.document.edit("Duplicate", solved.study.duplicate_scenario("B"))
    return solved


def current(user):
    return [one.scenario.name for one in user.study.results if not user.study.is_outdated(one)]


def legend(user):
    return [
        key.text for key in legend_of(MapStyle(Scene(user.window.map.content), MapOptions(), Selection()))
    ]


def test_marks_capacities_and_typed_costs_leave_the_other_scenario_current(two):
    user, sites = two, two.study.sites
    user.window.document.select(Selection(sites=(4,)))
    user.menu("required")
    dialog = user.open_dialog("goal")
    type_into(dialog.form.capacity, "150")
    user.apply(dialog)
    table = user.tab(user.window.docks.sites).table
    click_cell(table, 4, "Handling cost")
    type_in_current_cell(table, "2")
    user.solve()
    assert sorted(current(user)) == ["B", "Base"] and user.study.sites is sites
    assert "corner" in user.study.result.open_ids
    assert (cells(table, "Status")[4], cells(table, "Capacity")[0]) == ("required", "150")
    status = next(one for one in table.source.columns if one.title == "Status")
    assert status.marked.tolist() == [False] * 4 + [True]
    assert "Set in this scenario (1)" in legend(user)
    card = details_of(Scene(user.window.map.content), Hit("sites", 4, None, 0))
    assert "In this scenario: must open, handling cost 2" in card
    user.window.document.edit("Switch", user.study.using("Base"))
    user.wait()
    assert (cells(table, "Status")[4], cells(table, "Capacity")[0]) == ("candidate", "")


def test_the_dialog_adds_and_removes_and_holds_back_for_a_site_that_is_gone(two):
    user = two
    user.window.document.edit("Slip", user.study.with_settings(must_open=["gone"]))
    dialog = user.open_dialog("assumptions")
    form = dialog.form
    assert cells(form.table, "In the study") == ["No such site"] and not dialog.ok.isEnabled()
    click_cell(form.table, 0)
    click(form.remove)
    type_into(form.factors["growth"], "1.5")
    type_into(form.site, "west")
    choose(form.kind, "Must close")
    click(form.add)
    type_into(form.site, "East")
    choose(form.kind, "Capacity")
    type_into(form.amount, "90")
    user.apply(dialog)
    scenario = user.study.scenario
    assert (scenario.growth, scenario.must_open, scenario.must_close) == (1.5, (), ("west",))
    assert scenario.site_capacities == (("east", 90),) and "Base" in current(user)
    user.window.document.select(Selection(sites=(0,)))
    user.menu("delete")
    assert user.study.scenario.must_close == ()


def test_dropped_suppliers_are_shown_priced_and_removed(solved, town, tmp_path):
    user, card = solved, solved.window.docks.study.cards["suppliers"]
    assert card.isHidden()
    lon, lat = town[1].nodes[0, 0]["place"]
    (path := tmp_path / "suppliers.csv").write_text(f"id,lon,lat\nmill,{lon},{lat}\n")
    user.drop(path)
    dialog = user.dialog()
    wait_until(lambda: not dialog.is_reading)
    user.apply(dialog)
    dialog = user.open_dialog("suppliers")
    type_into(dialog.form.rate, "0.5")
    user.apply(dialog)
    user.solve()
    assert card.detail.text() == "1 supplier, at a rate of 0.5" and not card.isHidden()
    assert {"Supplier (1)", "From the supplier"} <= set(legend(user))
    assert set(cells(user.tab(user.window.docks.sites).table, "Supplier")) == {"mill"}
    dialog = user.open_dialog("suppliers")
    click(dialog.form.remove)
    user.apply(dialog)
    assert user.study.suppliers is None and card.isHidden()
