"""Today against the proposal, from a new user's sheets. Right answers come from enumeration."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
from pyproj import Geod

from planner import Demand, Scenario, Sites, Study
from planner.gui.commands.editing import move_row
from planner.gui.dialogs.base import FormDialog
from planner.render.content import MapOptions, Selection
from planner.render.painters.sites import site_keys
from planner.render.scene import Scene
from planner.render.style import MapStyle
from planner.study.proposals import starting_from_today
from tests.gui.window.driver import as_number, cells, click, click_cell, press, type_into

# Idle serves nobody, so a free choice of five would close it.
SITES = {
    "North": (10, 53),
    "East": (13, 52),
    "South": (11, 48),
    "Idle": (14, 48),
    "West": (7, 51),
    "Mid": (9, 50),
    "Alps": (8, 48),
}
TODAY = ("North", "East", "South", "Idle")
POINTS = {
    "a": (10, 53.2, 30),
    "b": (13, 52.3, 40),
    "c": (11.2, 48, 30),
    "d": (6.9, 51, 90),
    "e": (9, 50.2, 50),
    "f": (8, 48.3, 20),
}


def trips(names):
    """Points × ranks, in km."""
    globe = Geod(a=6371008.8, f=0)
    return np.sort(
        [[globe.inv(*point[:2], *SITES[one])[2] / 1000 for one in names] for point in POINTS.values()]
    )


def travel(names, weights=(1,)):
    return np.array([point[2] for point in POINTS.values()]) @ trips(names)[:, : len(weights)] @ weights


def best(sets):
    return set(min(sets, key=lambda names: travel(names, (1, 0.25))))


def best_with(added):
    return best(TODAY + more for more in itertools.combinations(SITES.keys() - TODAY, added))


def legend(user):
    return [
        key.text for key in site_keys(MapStyle(Scene(user.window.map.content), MapOptions(), Selection()))
    ]


@pytest.fixture
def sheets(tmp_path):
    def write(name, header, rows):
        (path := tmp_path / name).write_text("\n".join(",".join(map(str, one)) for one in [header, *rows]))
        return path

    rows = [(name, *place, "yes" if name in TODAY else "no") for name, place in SITES.items()]
    return {
        "demand": write(
            "customers.csv", ("id", "lon", "lat", "demand"), [(one, *POINTS[one]) for one in POINTS]
        ),
        "all": write("depots.csv", ("id", "lon", "lat", "Today"), rows),
        "four": write("ours.csv", ("id", "lon", "lat", "Today"), rows[:4]),
    }


def take(user, path):
    user.drop(path)
    dialog = user.dialog()
    user.wait()
    user.apply(dialog)


@pytest.fixture
def proposed(user):
    """Today's four and a fifth, at 5,000 a site and 1 per unit and km."""
    points = np.array(list(POINTS.values()))
    study = Study(
        demand=Demand(POINTS, points[:, :2], demand=points[:, 2]),
        sites=Sites(
            SITES, list(SITES.values()), cost=5000, existing=[one in TODAY for one in SITES], closing_cost=700
        ),
        scenarios=(Scenario(site_count=5, max_closed=0, currency="EUR"),),
    )
    user.window.document.load(study.with_result(study.solve()))
    user.wait()
    return user


def test_a_dropped_sheet_of_todays_sites_gives_the_fifth_in_one_click(user, sheets):
    take(user, sheets["demand"])
    take(user, sheets["four"])
    user.apply(user.dialog(FormDialog))
    (fifth,) = set(user.study.result.open_ids) - set(TODAY)
    section = user.window.docks.plan.today
    assert len(user.study.result.open_ids) == 5 and section.changes.text() == f"Opens {fifth}"
    today, plan = map(as_number, section.figures.rows["Mean trip (km)"])
    assert today == pytest.approx(travel(TODAY) / 260, rel=0.01) and "mean trip falls" in section.gain.text()
    assert plan < today and fifth not in SITES
    assert user.study.result.plan.cost <= travel(best_with(1), (1, 0.25)) * 1.001


def test_new_study_adds_one_to_today(user, sheets):
    wizard = user.open_dialog("new")
    press(wizard, "No roads")
    for path in (sheets["demand"], sheets["all"]):
        user.next_step(wizard)
        wizard.step.take_file(path)
        user.wait()
        user.apply(user.dialog())
    user.next_step(wizard)
    user.next_step(wizard)
    user.wait()
    assert set(user.study.result.open_ids) == best_with(1)


def test_a_sheet_of_depots_chosen_on_the_start_page_is_not_taken_for_demand(user, sheets):
    click(user.window.start.spreadsheet)
    user.pick_file(sheets["all"])
    user.wait()
    user.apply(user.dialog())
    assert user.study.sites.existing.sum() == 4 and not len(user.study.demand)


def test_a_freely_placed_site_costs_what_todays_do():
    sites = Sites(TODAY, [SITES[one] for one in TODAY], cost=[10, 20, 40, 90], handling_cost=2, existing=True)
    demand = Demand(POINTS, [point[:2] for point in POINTS.values()])
    result = starting_from_today(Study(demand=demand, sites=sites).with_settings(site_count=2)).solve()
    assert result.plan.opening_cost == 160 + 30 and result.sites.handling_cost.tolist() == [2] * 5


def test_cancelling_the_question_still_keeps_today(user, sheets):
    user.window.document.load(Study(scenarios=(Scenario(site_count=2),)))
    take(user, sheets["all"])
    take(user, sheets["demand"])
    press(user.dialog(FormDialog), "Cancel")
    assert set(user.solve().open_ids) == best_with(1)


def test_closing_a_site_is_told_and_drawn(proposed):
    assert legend(proposed)[:2] == ["New site (1)", "Kept site (4)"]
    dialog = proposed.open_dialog("propose")
    click(dialog.form.fields.change.buttons["close"])
    type_into(dialog.form.fields.counts["close"], "4")
    assert "At most 3" in dialog.notice.text()
    type_into(dialog.form.fields.counts["close"], "1")
    proposed.apply(dialog)
    kept, section = best(itertools.combinations(TODAY, 3)), proposed.window.docks.plan.today
    assert section.changes.text() == f"Closes {({*TODAY} - kept).pop()}"
    assert travel(kept) == travel(TODAY)
    assert all(words in section.gain.text() for words in ("falls by", "5,000", "Closing costs", "700"))
    assert legend(proposed)[:2] == ["Closed site (1)", "Kept site (3)"]
    table = proposed.tab(proposed.window.docks.scenarios).table
    assert cells(table, "Closing cost") == ["0", "700"] and cells(table, "Objective")[0] == ""
    assert cells(proposed.tab(proposed.window.docks.sites).table, "Plan")[:5] == ["kept"] * 3 + ["closed", ""]


@pytest.mark.parametrize("rate", [0.01, 3])
def test_the_gain_has_the_sign_and_size_of_the_everyday_figures(proposed, rate):
    section, document = proposed.window.docks.plan.today, proposed.window.document
    document.edit("Rate", proposed.study.with_settings(cost_rate=rate))
    assert not section.gain.isEnabled()
    document.edit("Solve", proposed.study.with_result(proposed.study.solve()))
    proposed.wait()
    today, plan = 20_000 + rate * travel(TODAY), 25_000 + rate * travel(best_with(1))
    verb, amount, share = re.search(r"cost (\w+) by (\S+) EUR \((\S+) %", section.gain.text()).groups()
    assert section.gain.isEnabled() and (verb == "rises") == (plan > today) == (rate < 1)
    assert as_number(amount) == pytest.approx(abs(today - plan), abs=1)
    assert as_number(share) == round(abs(today - plan) / today * 100)
    shown = list(map(as_number, section.figures.rows["Everyday cost (EUR)"]))
    assert shown == pytest.approx([today, plan], abs=1)


def test_a_new_site_is_named_as_on_the_map_and_a_stranding_outage_shows_no_mean(proposed):
    study, section = proposed.study, proposed.window.docks.plan.today
    sites = replace(
        study.sites, existing=[one == "North" for one in SITES], columns={"Name": list("1234567")}
    )
    study = study.changed(sites=sites).with_settings(site_count=2, must_open=["West"], allow_shortfall=True)
    proposed.window.document.edit("Solve", study.with_result(study.solve()))
    proposed.wait()
    assert section.changes.text() == "Opens site 5"
    assert section.figures.rows["Stranded in worst outage"] == ["100 %", "0 %"]
    assert section.figures.rows["Mean in worst outage (km)"][0] == "–"


def test_an_outage_counts_the_dearer_handling_of_the_site_that_takes_over(proposed):
    study = proposed.study.changed(sites=proposed.study.sites.updated([0], handling_cost=7))
    proposed.window.document.edit("Solve", study.with_result(study.evaluate(["North", "South"])))
    panel = proposed.tab(proposed.window.docks.outages)
    proposed.window.context.outage_preview.fail(["South"])
    proposed.wait()
    north, south = trips(["North"])[:, 0] + 7, trips(["South"])[:, 0]
    extra = np.array([point[2] for point in POINTS.values()]) @ np.maximum(north - south, 0)
    assert panel.service.lines["Everyday cost"] == f"+{extra:,.0f} EUR"


def test_today_needs_no_plan_and_names_its_scenario_where_that_matters(proposed):
    panel, document, solved = (
        proposed.tab(proposed.window.docks.scenarios),
        proposed.window.document,
        proposed.study,
    )
    # Today can keep neither rule.
    document.edit("Rules", solved.changed(results=()).with_settings(cutoffs=50, capacity=10))
    proposed.wait()
    assert cells(panel.table, "Everyday cost (EUR)") == [f"{20_000 + travel(TODAY):,.0f}", ""]
    assert cells(panel.table, "Overloaded")[0] and panel.note.isHidden()
    grown = solved.duplicate_scenario("Growth").with_settings(growth=2)
    document.edit("Grow", grown.with_result(grown.solve()))
    proposed.wait()
    assert cells(panel.table, "Scenario")[0] == "Today, as in Growth" and panel.note.isVisible()
    assert "Today too is counted with 100 % more demand" in proposed.window.docks.plan.today.gain.text()
    assert cells(panel.table, "Everyday cost (EUR)")[0] == f"{20_000 + 2 * travel(TODAY):,.0f}"
    document.edit("Grow", proposed.study.with_settings(growth=3))
    assert cells(panel.table, "Scenario") == ["Today, as in Base", "Base", "Growth (outdated)"]
    move_row(proposed.window.context, "sites", 0, 10, 54)
    assert "North has moved in every scenario" in proposed.window.status.message.text()
    document.edit("Pick", proposed.study.with_settings(hand_picked=TODAY))
    assert "picked by hand" in proposed.open_dialog("propose").form.picked.text()


def test_today_is_the_first_row_and_solve_all_leaves_it_alone(proposed):
    table = proposed.tab(proposed.window.docks.scenarios).table
    doubled = replace(proposed.study.demand, demand=proposed.study.demand.demand * 2)
    proposed.window.document.edit("Grow", proposed.study.changed(demand=doubled))
    proposed.menu("solve-all")
    proposed.wait()
    assert cells(table, "Scenario") == ["Today", "Base"] and cells(table, "Sites") == ["4", "5"]
    today, plan = 20_000 + 2 * travel(TODAY), 25_000 + 2 * travel(best_with(1))
    assert as_number(cells(table, "Everyday cost (EUR)")[0]) == pytest.approx(today, rel=0.005)
    assert as_number(cells(table, "Saving")[1]) == pytest.approx(today - plan, rel=0.005)
    click_cell(table, 0)
    assert proposed.window.map.content.result.open_ids == TODAY and legend(proposed)[0] == "Open today (4)"
    click_cell(table, 1)
    assert proposed.window.map.content.result is proposed.study.result


def test_the_curve_says_where_adding_stops_paying_and_opens_its_plans(proposed):
    costs = [5000 * added + travel(best_with(added)) for added in range(4)]
    assert 0 < (least := int(np.argmin(costs))) < 3
    curve = proposed.window.docks.plan.today.curve
    click(curve.run)
    proposed.wait()
    assert f"stops paying after {least} site" in curve.verdict.text()
    curve.chart.picked.emit(3)
    assert set(proposed.study.result.open_ids) == set(SITES) and proposed.window.document.has_current_plan
    assert curve.verdict.text().startswith("In scenario Base: ")
    proposed.window.document.edit("Rate", proposed.study.using("Base").with_settings(cost_rate=9))
    assert curve.verdict.isHidden() and "before your last edits" in curve.note.text()


def test_a_goal_that_counts_the_sites_keeps_doing_so_and_a_broken_rule_is_told(proposed, sheets):
    bare = proposed.study.changed(sites=Sites(), results=())
    fewest = bare.with_settings(
        objective="fewest", requirement=1, cutoffs=200, site_count=None, max_closed=None
    )
    proposed.window.document.load(fewest)
    take(proposed, sheets["all"])
    proposed.apply(proposed.dialog(FormDialog))
    enough = [
        added
        for added in range(4)
        for more in itertools.combinations(SITES.keys() - TODAY, added)
        if trips(TODAY + more)[:, 0].max() <= 200
    ]
    assert proposed.study.scenario.site_count is None
    assert set(proposed.study.result.open_ids) > set(TODAY) and len(
        proposed.study.result.open_ids
    ) == 4 + min(enough)
    assert "cutoff for 3 demand points" in proposed.window.docks.plan.today.broken.text()


def test_sites_are_marked_and_the_limit_on_closures_follows(proposed):
    proposed.window.map.select(Selection(sites=(0, 1, 2, 3)))
    proposed.menu("existing")
    assert not proposed.study.sites.existing.any() and proposed.study.scenario.max_closed is None
    dialog = proposed.open_dialog("goal")
    assert not dialog.form.max_closed.isVisible()
    press(dialog, "Cancel")
    proposed.window.map.select(Selection(sites=(3,)))
    proposed.menu("existing")
    dialog = proposed.open_dialog("goal")
    type_into(dialog.form.max_closed, "0")
    proposed.apply(dialog)
    assert set(proposed.solve().open_ids) == best(
        one for one in itertools.combinations(SITES, 5) if "Idle" in one
    )
