from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest

from planner.analysis.outage import outage
from planner.gui.map.details import details_of
from planner.render.captions import notices_of
from planner.render.content import MapContent, MapOptions, Selection
from planner.render.painters import labels
from planner.render.painters.badges import badges_of
from planner.render.theme import DARK, LIGHT
from planner.study.checks import Finding
from planner.study.demand import Demand
from planner.study.sites import Sites
from tests.gui.map.driving import colour_at, legend, pixels_of, point, seen, site
from tests.render.cases import planned, roads, town


def site_colour(view, name):
    return colour_at(view, site(view, name), 6, 0)


def hover(view, at):
    # A move to where an earlier test left the pointer would send no event.
    QTest.mouseMove(view, at + QPoint(1, 1))
    QTest.mouseMove(view, at)
    style, hit = view.map_style, view.active_tool.hits(view.active_tool.pointer)[0]
    return details_of(style.scene, hit, relaxation=style.options.relaxation)


def inked(view):
    """Where the picture is not bare land."""
    return np.abs(pixels_of(seen(view)) - QColor(LIGHT.land).getRgb()[:3]).max(axis=2) > 12


def test_points_take_their_primary_s_colour(view):
    colours = [site_colour(view, name) for name in ("West", "Middle", "East")]
    assert len(set(colours)) == 3
    assert [colour_at(view, point(view, name)) for name in "abcdef"] == list(np.repeat(colours, 2))


def test_a_larger_demand_gets_a_larger_dot(view):
    def area(name):
        at = point(view, name)
        return inked(view)[at.y() - 20 : at.y() + 20, at.x() - 20 : at.x() + 20].sum()

    view.set_options(MapOptions(link_ranks=(), labels=False))
    assert area("f") / area("c") == pytest.approx(60 / 30, rel=0.2)


@pytest.mark.parametrize(("rank", "runs"), [(1, range(1, 2)), (2, range(20, 200))])
def test_primary_links_are_solid_and_backup_links_dashed(view, rank, runs):
    lone = planned(Demand("a", [(8, 50)]), Sites("xy", [(8.1, 50), (8.11, 50)]), [0, 1])
    view.set_content(MapContent.of(lone))
    view.set_options(MapOptions(link_ranks=(rank,), labels=False, legend=False))
    columns = inked(view)[200:400, point(view, "a").x() + 20 : site(view, "x").x() - 20].any(axis=0)
    assert np.count_nonzero(np.diff(columns.astype(int), prepend=0) == 1) in runs


def test_thousands_of_links_leave_the_map_mostly_clear(view):
    random = np.random.default_rng(0)
    demand, sites = (random.uniform((8, 50), (9, 50.4), (count, 2)) for count in (8000, 12))
    view.set_content(MapContent.of(planned(Demand(range(8000), demand), Sites(range(12), sites), range(12))))
    view.set_options(MapOptions(demand=False, labels=False))
    assert 0.02 < inked(view)[150:450, 300:800].mean() < 0.25
    assert "Primary (a sample)" in legend(view)


def test_streets_appear_as_the_view_closes_in(view):
    nodes = np.column_stack([np.linspace(8, 8.2, 4001), np.full(4001, 50)])
    network = roads(nodes, [(node, node + 1) for node in range(4000)], road_class="residential")
    view.set_content(MapContent(network))
    assert inked(view)[297:303, 440:460].any()
    view.show_viewport(view.viewport.zoomed(1 / 8))
    assert not inked(view)[297:303, 440:460].any()


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_an_empty_map_shows_land_and_sea(view, theme):
    view.set_content(MapContent())
    view.set_options(MapOptions(dark=theme is DARK))
    assert colour_at(view, view.pixel_of(134, -24)) == theme.land
    assert colour_at(view, view.pixel_of(-35, 30)) == theme.sea


def test_a_road_beyond_the_coast_is_not_drawn_in_the_sea(view):
    nodes = np.column_stack([np.linspace(-30, -29.7, 200), np.full(200, 30)])
    view.set_content(MapContent(roads(nodes, [(node, node + 1) for node in range(199)])))
    assert [colour_at(view, QPoint(450, 300), 0, down) for down in (5, 60)] == [LIGHT.neutral, LIGHT.sea]


def test_colour_by_distance_follows_the_legend(view, result):
    view.set_options(MapOptions(colour_by="distance"))
    limits = [float(text.split()[-2]) for text in legend(view) if " to " in text and text.endswith("km")]
    expected = [LIGHT.distances[sum(km > limit for limit in limits)] for km in result.distances[:, 0]]
    assert len(limits) == 4
    assert [colour_at(view, point(view, name)) for name in "abcdef"] == expected


def test_a_selected_site_shows_whom_it_serves_at_each_rank(view):
    view.set_selection(Selection(sites=(0,)))
    assert {"Served as primary (2)", "Served as backup 1 (2)"} <= set(legend(view))
    primary, backup, other = (colour_at(view, point(view, name)) for name in "ace")
    assert primary == site_colour(view, "West") and other == LIGHT.muted and backup not in (primary, other)


def test_routes_are_drawn_until_the_selection_changes(view):
    view.set_selection(Selection((0,)))
    view.set_routes([np.array([(8, 50.01), (8.08, 50.02), (8.09, 50.02)]), np.empty((0, 2))], [1, 2])
    assert colour_at(view, view.pixel_of(8.085, 50.02)) == LIGHT.ink
    view.set_selection(Selection((1,)))
    assert colour_at(view, view.pixel_of(8.085, 50.02)) == LIGHT.land


def test_a_name_that_a_site_and_a_point_share_is_written_once_where_they_meet(view, monkeypatch):
    written = []
    monkeypatch.setattr(labels, "write", lambda _, x, y, text, *style: written.append(text))
    demand = Demand(["Near", "Far"], [(8.0002, 50), (8.05, 50)])
    sites = Sites(["Near", "Far"], [(8, 50), (8.1, 50)])
    view.set_content(MapContent.of(planned(demand, sites, (0, 1))))
    seen(view)
    assert written.count("Far") == 2 * written.count("Near") > 0


def test_a_label_gives_way_to_a_route(view):
    at = site(view, "Middle")

    def changed_by_labels(right):
        view.set_options(MapOptions(labels=False))
        bare = pixels_of(seen(view))
        view.set_options(MapOptions())
        left = at.x() + (15 if right else -55)
        return (pixels_of(seen(view)) != bare)[at.y() - 5 : at.y() + 5, left : left + 40].any()

    assert changed_by_labels(right=True)
    view.set_selection(Selection((4,)))
    view.set_routes([np.array([(8.1, 50), (8.05, 50)])], [1])
    assert changed_by_labels(right=False) and not changed_by_labels(right=True)


def test_an_outage_shows_who_moves_who_is_stranded_and_where_load_lands(view, result):
    view.set_content(MapContent.of(result, outage=outage(result, ["Middle", "East"])))
    assert site_colour(view, "East") == LIGHT.alarm
    assert colour_at(view, point(view, "c")) == colour_at(view, site(view, "West"), 6, 6)
    assert colour_at(view, point(view, "a")) == LIGHT.muted
    assert {"Failed site (2)", "Moved to a backup (2)", "Stranded (2)", "Unchanged (2)"} <= set(legend(view))
    assert hover(view, site(view, "West"))[-1] == "Takes on demand 70 in this outage"
    assert hover(view, point(view, "c"))[-1] == "Now: West, 1.01 km farther"
    assert hover(view, point(view, "f"))[-1].startswith("Stranded")


def test_closures_and_the_detours_that_they_cause(view, result):
    ring = ((8.07, 50.01), (8.09, 50.01), (8.08, 50.03))
    calm = outage(result)
    longer = calm.distances + np.array([0, 0, 0, 0, 2, 2])
    view.set_content(
        MapContent.of(result, outage=replace(calm, closed_edges=(1,), closed_areas=(ring,), distances=longer))
    )
    assert colour_at(view, view.pixel_of(8.07, 50)) == LIGHT.alarm
    assert colour_at(view, view.pixel_of(8.08, 50.02)) != LIGHT.land
    assert {"Closed road", "Closed area", "Same primary, by a detour (2)", "2 km farther on average"} <= set(
        legend(view)
    )


def test_a_site_that_a_closure_cuts_off_shows_what_it_loses(view, result):
    serving = np.array([0, 0, 1, 1, 1, -1])
    view.set_content(MapContent.of(result, outage=replace(outage(result), closed_edges=(1,), sites=serving)))
    assert {"Loses demand (1)", "Takes on demand (1)", "Stranded (1)"} <= set(legend(view))
    assert [badge.note for badge in badges_of(view.map_style)] == ["+50 (+71 %)", "−110 (−100 %)", ""]
    assert hover(view, site(view, "East"))[-1] == "Loses demand 110 in this outage"


def test_an_unserved_point_is_marked_once(view, result):
    findings = (Finding("unreachable", "demand", 5, "f", "reaches no site", ""),)
    view.set_content(replace(view.content, findings=findings))
    assert "Cut off (1)" in legend(view)
    plan = replace(result.plan, assignments=np.vstack([result.plan.assignments[:5], [-1, -1]]))
    view.set_content(replace(view.content, result=replace(result, plan=plan)))
    assert "Not served (1)" in legend(view) and "Cut off (1)" not in legend(view)
    assert hover(view, point(view, "f"))[-1] == "Problem: reaches no site"


def test_a_study_area_is_outlined_and_not_filled(view):
    view.set_content(MapContent(area=(8, 50, 8.1, 50.05)))
    assert colour_at(view, view.pixel_of(8.07, 50.03)) == LIGHT.land
    at = view.pixel_of(8.1, 50.03)
    assert inked(view)[at.y(), at.x() - 2 : at.x() + 2].any()


@pytest.mark.parametrize(("place", "colour"), [((8, 50), LIGHT.land), ((-30, 30), LIGHT.sea)])
def test_an_edge_that_a_pan_lays_bare_matches_the_ground(view, place, colour):
    view.set_content(MapContent(area=(*place, *np.add(place, 0.5))))
    view.finish_drawing()
    view.show_viewport(view.viewport.panned(300, 0))
    assert view.grab().toImage().pixelColor(100, 300).name() == colour


def test_plans_are_compared_by_id_not_by_position(view, result):
    other = planned(result.demand.take([5, 4, 3, 2, 1, 0]), result.sites.take([3, 2, 1, 0]), [0, 2, 3])
    view.set_content(replace(view.content, compared=other))
    assert {"Site gained (1)", "Site lost (1)", "New primary (2)", "Unchanged (4)"} <= set(legend(view))
    assert hover(view, site(view, "East"))[-1] == "Not open in the other plan"
    assert hover(view, point(view, "e"))[-1] == "Primary in the other plan: Middle"


def test_an_outdated_plan_is_matched_to_edited_layers(view, result):
    demand = result.demand.without([0, 1]).updated([0], lonlat=(8.02, 50.02))
    view.set_content(replace(view.content, demand=demand, sites=result.sites.without([0]), outdated=True))
    assert colour_at(view, point(view, "e")) == site_colour(view, "East") != site_colour(view, "Middle")
    assert colour_at(view, point(view, "c")) == LIGHT.demand
    assert hover(view, point(view, "e"))[2].startswith("Primary: East")
    assert {"Open site (2)", "Since moved or removed (1)", "Not in this plan"} <= set(legend(view))
    assert notices_of(view.map_style)[0].startswith("Outdated")


def test_statuses_findings_and_the_relaxation_are_in_the_legend(view):
    result = town(opened=(0, 1), shares=np.array([1, 0.5, 0.5, 0]))
    sites = result.sites.updated([2], status="required").updated([3], status="forbidden")
    findings = (Finding("far", "demand", 0, "a", "900 m from the network", ""),)
    view.set_content(MapContent(None, result.demand, sites, result, findings=findings))
    before = seen(view)
    assert "relaxation" not in " ".join(hover(view, site(view, "East")))
    view.set_options(MapOptions(relaxation=True))
    assert seen(view).copy(300, 0, 600, 600) != before.copy(300, 0, 600, 600)
    assert {"Required site (1)", "Forbidden site (1)", "Far from the network (1)"} <= set(legend(view))
    assert "Share open in the relaxation (2)" in legend(view)
    assert hover(view, site(view, "East"))[-1] == "The relaxation opens 50 % of it"
    assert hover(view, point(view, "a"))[-1] == "Problem: 900 m from the network"


@pytest.mark.parametrize("placed", [0, 1, 2])
def test_rows_without_coordinates_are_counted_not_drawn(view, placed):
    places = np.array([(8, 50), (8.1, 50.1), (np.nan, np.nan)])
    places[placed:] = np.nan
    view.set_content(MapContent.of(planned(Demand("abc", places), Sites("xyz", places + 0.01), [0, 1, 2])))
    view.set_selection(Selection((2,), (2,)))
    QTest.mouseMove(view, QPoint(450, 300))
    assert not seen(view).isNull()
    assert f"coordinates: {3 - placed} demand point" in notices_of(view.map_style)[0]


def test_hovering_shows_a_card_with_the_name_as_it_was_typed(view):
    demand = Demand("ab", [(8, 50), (9, 51)], demand=1200, columns={"Name": ["<b>東京</b>\n&amp;", None]})
    view.set_content(MapContent(demand=demand))
    before = seen(view)
    assert hover(view, point(view, "a")) == ["<b>東京</b> &amp; (a)", "Demand 1,200"]
    assert seen(view) != before
