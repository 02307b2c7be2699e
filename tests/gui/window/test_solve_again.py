"""Warm starts, and solving after each edit."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolBar

from planner.analysis.site_hues import site_hues
from planner.gui.panels.dials import DIALS
from planner.render.content import Selection
from planner.study.requirements import requirements_of
from tests.gui.window.driver import LEFT, press, wait_until
from tests.gui.window.oracle import best_sites, service_cost


def edit(user, **settings):
    user.window.document.edit("Edit", user.study.with_settings(**settings))


def is_best(user, town, count=3, weights=(1, 0.3)):
    least = service_cost(town, best_sites(town, count, weights), weights)
    return user.window.document.has_current_plan and user.study.result.plan.cost == pytest.approx(least, 1e-3)


@pytest.fixture
def live(solved):
    press(solved.window.findChild(QToolBar, "Plan"), "Live")
    solved.wait()
    return solved


def settle(user):
    wait_until(lambda: not user.window.context.live.is_busy)
    user.wait()


def test_a_solve_after_an_edit_starts_from_the_last_plan(solved, solver, town):
    for command, count in (("solve", 2), ("solve-all", 4)):
        last = solved.study.result
        edit(solved, site_count=count)
        solved.wait()
        assert not solver.calls, "the switch is off at first"
        solved.menu(command)
        solved.wait()
        assert solver.calls.pop().start is last and is_best(solved, town, count)


def test_with_no_edit_or_a_new_seed_or_method_it_starts_afresh(solved, solver):
    for settings in ({}, {"seed": 4, "site_count": 2}, {"method": "exact", "site_count": 4}):
        edit(solved, **settings)
        solved.solve()
    assert [call.start for call in solver.calls] == [None] * 3


def test_the_switch_is_remembered(start_window):
    start_window().window.context.live.switch(True)
    assert start_window().window.commands["live"].isChecked()


def test_an_edit_and_its_plan_are_one_step_and_undo_solves_nothing(live, solver, town):
    before, steps = live.study, live.window.document.history.count()
    edit(live, site_count=4)
    settle(live)
    after, old, new = live.study, before.result, live.study.result
    assert is_best(live, town, 4) and live.window.document.history.count() == steps + 1
    stayed = np.intersect1d(old.plan.open_sites, new.plan.open_sites)
    assert len(stayed) and (site_hues(old)[stayed] == site_hues(new)[stayed]).all()
    for command, study in (("undo", before), ("undo", town[0]), ("redo", before), ("redo", after)):
        live.menu(command)
        settle(live)
        assert live.study is study
    assert [call.start for call in solver.calls] == [old]


def test_the_latest_edit_wins_and_no_proof_is_shown_meanwhile(live, solver, town):
    panel = live.window.docks.plan
    solver.hold()
    edit(live, site_count=4)
    first = solver.wait_for(1)
    edit(live, site_count=2)
    assert not solver.wait_for(2).is_cancelled() and first.is_cancelled()
    assert panel.proof.isHidden() and panel.outdated.text() == "Solving again…"
    solver.let_go()
    settle(live)
    assert is_best(live, town, 2) and panel.proof.isVisible() and panel.outdated.isHidden()
    # The edit that lost its solve gets its plan when it is returned to.
    live.menu("undo")
    settle(live)
    assert is_best(live, town, 4) and live.window.commands["redo"].isEnabled()


def test_an_edit_replaces_a_solve_that_was_asked_for(live, solver, town):
    solver.hold()
    live.menu("solve")
    asked = solver.wait_for(1)
    edit(live, site_count=2)
    assert asked.is_cancelled()
    solver.let_go()
    settle(live)
    assert is_best(live, town, 2) and live.window.document.history.undoText() == "Edit"


def test_an_edit_with_no_plan_is_told_quietly(live, town):
    edit(live, cutoffs=(0.01,))
    settle(live)
    assert not live.messages() and live.window.pane.banner.text().startswith("No plan can keep the rules")
    assert live.window.docks.plan.proof.isHidden() and live.window.map.content.outdated
    press(live.window.pane.banner, "Why?")
    assert "No plan can keep the rules" in live.answer("Close")
    edit(live, cutoffs=None, site_count=2)
    settle(live)
    assert is_best(live, town, 2) and live.window.pane.banner.isHidden()


def test_a_hand_picked_plan_is_not_replaced(live):
    live.window.document.select(Selection(sites=(0, 4)))
    live.menu("evaluate")
    live.wait()
    edit(live, weights=(1, 0.9))
    settle(live)
    assert set(live.study.result.open_ids) == {"west", "corner"} and live.window.document.has_current_plan


def carry(user, site, *places):
    """Drag a site through these places, and wait at each for its plan. The button stays down."""
    view = user.window.map
    user.menu("tool-move")
    QTest.mousePress(view, LEFT, pos=view.pixel_of(*user.study.sites.lonlat[site]))
    for place in places:
        QTest.mouseMove(view, pixel := view.pixel_of(*place))
        settle(user)
        assert user.window.document.has_current_plan
        assert user.study.result.sites.lonlat[site] == pytest.approx(view.lonlat_at(pixel))
    return pixel


def test_the_plan_follows_a_dragged_site_as_one_step(live, solver):
    before = live.study
    pixel = carry(live, 4, *before.demand.lonlat[[5, 10]])
    assert "corner" in live.study.result.open_ids and "corner" not in before.result.open_ids
    QTest.mouseRelease(live.window.map, LEFT, pos=pixel)
    settle(live)
    assert len(solver.calls) == 2 and live.window.document.has_current_plan
    live.menu("undo")
    assert live.study is before


def test_escape_puts_a_dragged_site_back(live):
    before = live.study
    pixel = carry(live, 4, before.demand.lonlat[10])
    QTest.keyClick(live.window.map, Qt.Key.Key_Escape)
    QTest.mouseRelease(live.window.map, LEFT, pos=pixel)
    settle(live)
    assert live.study is before


def test_a_slider_skips_to_its_latest_position_and_is_one_step(live, solver, town):
    before, dial = live.study, live.window.pane.sliders.dials["Sites"]
    dial.slider.setSliderDown(True)
    solver.hold()
    dial.slider.setValue(dial.stops.index(2))
    solver.wait_for(1)
    for count in (3, 5, 4):
        dial.slider.setValue(dial.stops.index(count))
    assert live.window.docks.plan.proof.isHidden()
    solver.let_go()
    settle(live)
    assert is_best(live, town, 4) and [call.study.scenario.site_count for call in solver.calls] == [2, 4]
    dial.slider.setValue(dial.stops.index(2))
    dial.slider.setSliderDown(False)
    assert live.study.scenario.site_count == 2
    settle(live)
    assert is_best(live, town, 2)
    live.menu("undo")
    assert live.study is before and dial.value.text() == "3"


def test_a_slow_solve_gives_way_to_a_newer_position(live, solver):
    dial = live.window.pane.sliders.dials["Sites"]
    solver.hold()
    dial.slider.setSliderDown(True)
    dial.slider.setValue(dial.stops.index(2))
    first = solver.wait_for(1)
    dial.slider.setValue(dial.stops.index(4))
    assert solver.wait_for(2).study.scenario.site_count == 4 and first.is_cancelled()
    wait_until(live.window.status.task_bar.isVisible)


def test_a_key_steps_the_backup_weight(live, town):
    live.key(live.window.pane.sliders.dials["Backup weight"].slider, Qt.Key.Key_Right)
    settle(live)
    assert live.study.scenario.weights == (1, 0.35) and is_best(live, town, 3, (1, 0.35))


@pytest.mark.parametrize(
    "settings",
    [
        {"weights": (0.9, 0.3, 0.3), "opening_cost": 123.4},
        {"weights": None, "requirement": 4, "site_count": None, "max_sites": 4},
        {"weights": None, "objective": "coverage", "cutoffs": (2, np.inf)},
        {"weights": (1, 0, 0)},
    ],
)
def test_every_stop_of_every_slider_is_a_valid_setting(town, settings):
    study = town[0].with_settings(**settings)
    study = study.changed(demand=study.demand.updated([0], requirement=2 + (study.scenario.weights is None)))
    shown = [dial for dial in DIALS if dial.read(study) is not None]
    assert len(shown) >= 2
    for dial in shown:
        for stop in dial.stops(study, dial.read(study)):
            changed = dial.write(study, stop)
            assert dial.read(changed) == stop
            needs = [requirements_of(one.demand, one.scenario).tolist() for one in (study, changed)]
            assert needs[0] == needs[1]
