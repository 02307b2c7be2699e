"""Today against the proposal, from a new user's sheets. Right answers come from enumeration."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from pyproj import Geod

from planner import Demand, Scenario, Sites, Study
from planner.render.content import MapOptions, Selection
from planner.render.painters.sites import site_keys
from planner.render.scene import Scene
from planner.render.style import MapStyle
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
    user.window.docks.plan.chart.hide()
    user.window.document.load(study.with_result(study.solve()))
    user.wait()
    return user


def test_closing_a_site_is_told_and_drawn(proposed):
    assert legend(proposed)[:2] == ["New site (1)", "Kept site (4)"]
    dialog = proposed.open_dialog("propose")
    click(dialog.form.fields.change.buttons["close"])
    type_into(dialog.form.fields.counts["close"], "4")
    assert "At most 3" in dialog.notice.text()
    type_into(dialog.form.fields.counts["close"], "1")
    proposed.apply(dialog)
    kept, section = best(itertools.combinations(TODAY, 3)), proposed.window.docks.plan.today
    assert section.changes.text() == f"Closes {({*TODAY} - kept).pop()}."
    assert travel(kept) == travel(TODAY)
    assert all(words in section.gain.text() for words in ("falls by", "5,000", "Closing costs", "700"))
    assert legend(proposed)[:2] == ["Closed site (1)", "Kept site (3)"]
    assert cells(proposed.tab(proposed.window.docks.sites).table, "Plan")[:5] == ["kept"] * 3 + ["closed", ""]


def test_today_is_the_first_row_and_solve_all_leaves_it_alone(proposed):
    table = proposed.tab(proposed.window.docks.scenarios).table
    doubled = replace(proposed.study.demand, demand=proposed.study.demand.demand * 2)
    proposed.window.document.edit("Grow", proposed.study.changed(demand=doubled))
    proposed.menu("solve-all")
    proposed.wait()
    assert cells(table, "Scenario") == ["Today", "Base"] and cells(table, "Sites") == ["4", "5"]
    today, plan = 20_000 + 2 * travel(TODAY), 25_000 + 2 * travel(best_with(1))
    assert as_number(cells(table, "Everyday cost")[0]) == pytest.approx(today, rel=0.005)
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
