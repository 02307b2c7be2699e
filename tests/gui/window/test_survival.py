"""Zones, hazards, the outage rule, regions and expected cost in the window."""

import itertools
from dataclasses import replace

import geopandas
import pytest
import shapely

from planner import Demand, Scenario, Sites, Study
from tests.gui.window.driver import cells, choose, click, press, type_into

# On the equator, with all the demand round the two western sites.
PLACES = {"a": (0, 0), "b": (0.1, 0.02), "c": (0.3, 0), "d": (0.5, 0.02)}
FLOOD = shapely.box(-0.05, -0.08, 0.15, 0.08)


@pytest.fixture
def coast(user):
    columns = {"grid": ["one", "one", "two", "two"]}
    sites = Sites(PLACES, list(PLACES.values()), cost=50, capacity=[20, 14, 20, 20], columns=columns)
    demand = Demand("pq", [(-0.01, 0.01), (0.11, 0.04)], demand=[10, 10])
    user.window.document.load(Study(demand=demand, sites=sites, scenarios=[Scenario()]))
    assert user.solve().open_ids == ("a", "b")
    return user


def test_add_a_flood_see_who_is_stranded_turn_on_the_rules_and_read_their_price(coast, tmp_path):
    user, panel = coast, coast.window.docks.plan
    assert "Keep room for any one outage" in panel.caveats.notes[0]
    geopandas.GeoSeries([FLOOD], crs=4326).to_crs(3857).to_file(tmp_path / "surge.gpkg")
    press(user.open_dialog("zones"), "Add a Hazard Layer…")
    user.pick_file(tmp_path / "surge.gpkg")
    user.wait()
    assert user.window.document.has_current_plan
    assert user.window.map.content.outage.stranded.all()
    assert "'surge' strands 100 % of the demand" in panel.caveats.notes[0]
    outages = user.tab(user.window.docks.outages)
    assert (cells(outages.weakest.singles, "If out")[0], outages.stranded.figure.text()) == (
        "surge (2 sites)",
        "100 %",
    )
    assert cells(user.tab(user.window.docks.scenarios).table, "Overloaded") == ["1 site, +43 %"]

    press(user.tab(panel), "Turn On Both Safety Rules")
    user.wait()
    assert (panel.caveats.notes, "c" in user.study.result.open_ids) == ([], True)
    assert panel.safety.text().startswith("With its safety rules, this plan ")
    assert panel.safety.text().endswith(
        "strand 100 % of the demand, and 1 site could be overloaded by up to 43 %."
    )
    assert not panel.make_safe.isVisible()


def test_a_file_with_no_crs_is_asked_about(coast, tmp_path):
    with pytest.warns(UserWarning, match="crs"):
        geopandas.GeoSeries(geopandas.GeoSeries([FLOOD], crs=4326).to_crs(3857).tolist()).to_file(
            tmp_path / "flood.shp"
        )
    coast.drop(tmp_path / "flood.shp")
    coast.wait()
    dialog = coast.dialog()
    assert "“CRS”" in dialog.notice.text() and not dialog.ok.isEnabled()
    type_into(dialog.form.crs, "EPSG:3857")
    coast.apply(dialog)
    assert coast.study.result.zoning.labels == ("flood", "flood", None, None)


def test_a_drawn_hazard_and_a_columns_zone_are_knocked_out_with_a_click(coast):
    user, preview = coast, coast.window.context.outage_preview
    user.menu("tool-add-hazard")
    user.drag((-0.02, -0.03), (0.13, -0.03), (0.13, 0.035), (-0.02, 0.035))
    assert (preview.failed, preview.closed_areas) == (("a", "b"), ())
    user.menu("tool-fail")
    user.click_map((0.06, -0.02))
    assert preview.failed == ()

    dialog = user.open_dialog("zones")
    click(*dialog.form.hazards.values())
    choose(dialog.form.column, "grid")
    user.apply(dialog)
    user.click_map((0.06, -0.06))
    assert (user.study.zones.hazards, preview.failed) == ((), ())
    user.click_map((0.05, 0.01))
    assert preview.failed == ("a", "b")


def test_regions_and_the_outage_rule_in_the_goal_dialog(coast):
    dialog = coast.open_dialog("goal")
    choose(dialog.form.regions.column, "grid")
    assert not dialog.ok.isEnabled()
    type_into(dialog.form.regions.least, "2")
    click(dialog.form.keep_room)
    coast.apply(dialog)
    result = coast.solve()
    assert (result.open_ids, result.keeps_room, result.caveats) == (tuple(PLACES), True, ())


def test_the_backups_dialog_offers_the_least_expected_cost(coast):
    user = coast
    user.window.document.edit("Edit", user.study.changed(sites=replace(user.study.sites, capacity=None)))
    dialog = user.open_dialog("weights")
    choose(dialog.form.rank_weights.preset, "By how often")
    type_into(dialog.form.rank_weights.chance, "0.2")
    type_into(dialog.form.rank_weights.penalty, "500")
    user.apply(dialog)
    user.solve()
    table = user.study.distances()
    best = min(
        50 * size
        + sum(10 * (0.8 * near[0] + 0.16 * near[1] + 0.04 * 500) for near in map(sorted, table[:, sites]))
        for size in (2, 3, 4)
        for sites in map(list, itertools.combinations(range(4), size))
    )
    assert user.window.docks.plan.costs.lines["Expected cost"] == f"{best:.0f}"
    dialog = user.open_dialog("weights")
    assert dialog.form.rank_weights.penalty.text() == "500"
    choose(dialog.form.rank_weights.preset, "One backup")
    user.apply(dialog)
    assert user.study.scenario.objective == "cost"
