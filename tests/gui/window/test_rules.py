"""Goals, cutoffs, capacity, budget, travel and methods, as the dialogs set them."""

import numpy as np
import pytest

from tests.gui.map.driving import legend
from tests.gui.window.driver import as_number, cells, choose, click, click_cell, press, type_into
from tests.gui.window.oracle import best_sites, ranked, service_cost, site_sets


@pytest.fixture
def goal(solved):
    return solved.open_dialog("goal")


def test_coverage_needs_a_cutoff_and_covers_the_most(solved, goal, town):
    demand, panel = town[0].demand.demand, solved.window.docks.plan
    click(goal.form.goal.buttons["coverage"])
    assert "needs a cutoff" in goal.notice.text() and not goal.ok.isEnabled()
    type_into(goal.form.cutoffs[0], "2")
    solved.apply(goal)
    solved.solve()
    most = max(demand[ranked(town, sites)[:, 0] <= 2].sum() for sites in site_sets(town, 3))
    assert as_number(panel.within.figure.text()) == pytest.approx(most / demand.sum() * 100, abs=0.1)
    assert cells(panel.ranks, "Covered (%)")[1] == ""
    beyond = (ranked(town, solved.study.result.open_ids)[:, 0] > 2).sum()
    assert f"Beyond the cutoff ({beyond})" in legend(solved.window.map)


def test_the_shortest_worst_trip(solved, goal, town):
    click(goal.form.goal.buttons["worst"])
    solved.apply(goal)
    solved.solve()
    least = min(ranked(town, sites)[:, 1].max() for sites in site_sets(town, 3))
    assert as_number(
        solved.window.docks.plan.costs.lines["Longest trip to any rank"].split()[0]
    ) == pytest.approx(least, abs=0.005)


def test_the_fewest_sites_within_cutoffs_by_rank(solved, goal, town):
    click(goal.form.goal.buttons["fewest"])
    type_into(goal.form.cutoffs[0], "3")
    type_into(goal.form.cutoffs[1], "4.5")
    solved.apply(goal)
    enough = [one for one in site_sets(town, 2, 3, 4, 5) if (ranked(town, one)[:, :2] <= (3, 4.5)).all()]
    assert len(solved.solve().open_ids) == len(enough[0])
    summary = solved.window.docks.study.cards["goal"].detail.text()
    assert summary == "Fewest sites, primary within 3 km, backup 1 within 4.5 km"


def test_an_impossible_cutoff_names_the_points_and_shows_them(solved, goal, town):
    type_into(goal.form.cutoffs[0], "1.5")
    solved.apply(goal)
    solved.menu("solve")
    too_far = np.flatnonzero(ranked(town, town[0].sites.ids)[:, 0] > 1.5)
    assert town[0].demand.ids[too_far[0]] in solved.answer("Show the Points")
    assert solved.window.map.selection.points == tuple(too_far)


def test_points_that_a_cutoff_leaves_out_are_counted_and_no_outage_is_blamed_for_them(solved, town):
    demand, docks = town[0].demand.demand, solved.window.docks
    left_out = ranked(town, town[0].sites.ids)[:, 0] > 1.5
    dialog = solved.open_dialog("weights")
    click(dialog.form.shortfall)
    solved.apply(dialog)
    goal = solved.open_dialog("goal")
    type_into(goal.form.count, "5")
    type_into(goal.form.cutoffs[0], "1.5")
    solved.apply(goal)
    solved.solve()
    count, share = docks.plan.caveats.notes[0].partition(": ")[2].split(", ")[:2]
    assert as_number(count) == left_out.sum() > 0
    assert as_number(share) == pytest.approx(demand[left_out].sum() / demand.sum() * 100, abs=0.05)
    press(docks.plan, "Show the Points")
    assert docks.demand.isVisible()
    assert as_number(cells(solved.tab(docks.scenarios).table, "Not served")[0]) == demand[left_out].sum()

    click_cell(solved.tab(docks.outages).weakest.singles, 0)
    assert docks.outages.stranded.figure.text() == "0 %"
    keys = legend(solved.window.map)
    assert f"Not served ({left_out.sum()})" in keys and not any("Stranded" in key for key in keys)


def test_the_goal_dialog_says_that_scenarios_share_capacities(solved, goal):
    assert not goal.form.shared_note.isVisible()
    press(goal, "Cancel")
    solved.apply(solved.open_dialog("duplicate-scenario"))
    assert solved.open_dialog("goal").form.shared_note.isVisible()


def test_a_budget_and_limits_on_the_number_of_sites(solved, goal, town):
    choose(goal.form.mode, "Between")
    type_into(goal.form.least, "4")
    type_into(goal.form.most, "3")
    assert "cannot both hold" in goal.notice.text()
    type_into(goal.form.least, "2")
    type_into(goal.form.most, "5")
    type_into(goal.form.budget, "4")
    assert "No opening cost" in goal.notice.text()
    type_into(goal.form.opening_cost, "1")
    solved.apply(goal)
    assert solved.solve().open_ids == best_sites(town, 4)


def test_a_capacity_is_kept_and_an_outage_that_breaks_it_is_flagged(solved, goal):
    assert solved.study.result.loads.max() > 62
    type_into(goal.form.capacity, "62")
    solved.apply(goal)
    assert solved.solve().loads.max() <= 62 + 1e-9
    panel = solved.window.docks.plan
    assert 90 < max(map(as_number, cells(panel.loads, "Full (%)"))) <= 100
    outages = solved.tab(solved.window.docks.outages)
    click_cell(outages.weakest.singles, 0)
    assert outages.overload.text().startswith("Over capacity")


def test_a_round_trip_doubles_the_distances_on_two_way_streets(solved):
    before = solved.study.result.distances
    dialog = solved.open_dialog("travel")
    choose(dialog.form.direction, "Round trip")
    solved.apply(dialog)
    assert solved.solve().distances == pytest.approx(2 * before)


def test_a_rounding_method_refuses_a_number_of_sites_at_once(solved):
    dialog = solved.open_dialog("method")
    click(dialog.form.method.buttons["greedy"])
    assert "a number of sites" in dialog.notice.text() and not dialog.ok.isEnabled()


def test_the_methods_side_by_side_and_the_relaxation_as_a_layer(solved, goal, town):
    choose(goal.form.mode, "As many")
    type_into(goal.form.opening_cost, "40")
    solved.apply(goal)
    solved.menu("compare-methods")
    solved.wait()
    panel = solved.window.docks.methods
    optimum = round(min(service_cost(town, one) + 40 * len(one) for one in site_sets(town, 2, 3, 4, 5)))
    bounds, costs = (
        list(map(as_number, cells(panel.table, one))) for one in ("No plan can beat", "Objective")
    )
    assert len(costs) == 6 and max(bounds) <= optimum == min(costs)
    click_cell(panel.table, 2)
    press(panel, "Use This Plan")
    assert solved.study.result.plan.method == "rounding" and solved.window.document.has_current_plan
    click(solved.tab(solved.window.docks.layers).switches["relaxation"])
    assert solved.window.map.options.relaxation


def test_the_fewest_sites_for_a_service_level(solved, goal, town):
    demand, level = town[0].demand.demand, goal.form.level
    click(goal.form.goal.buttons["worst"])
    assert level.isHidden()
    click(goal.form.goal.buttons["fewest"])
    assert not level.share.isVisible()
    click(level.wanted)
    assert "how near" in goal.notice.text() and not goal.ok.isEnabled()
    type_into(level.within, "2")
    type_into(level.share, "120")
    assert "such as 90 %" in goal.notice.text() and not goal.ok.isEnabled()
    type_into(level.share, "70")
    solved.apply(goal)
    enough = (
        one
        for one in site_sets(town, 2, 3, 4, 5)
        if demand[ranked(town, one)[:, 0] <= 2].sum() >= 0.7 * demand.sum()
    )
    assert len(solved.solve().open_ids) == len(next(enough))
    assert solved.window.docks.study.cards["goal"].detail.text() == "Fewest sites, 70 % within 2 km"
