from dataclasses import replace

import numpy as np
import pytest
import shapely
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.render.content import MapContent, MapOptions, Selection
from planner.study.demand import Demand
from planner.study.sites import Sites
from tests.gui.map.driving import LEFT, SHIFT, click, drag, heard, point, site

EMPTY = QPoint(800, 80)
NEAR = {"abs": 3e-4}


def test_clicks_select_extend_and_clear(view):
    changes = heard(view.selection_changed)
    click(view, point(view, "c"))
    click(view, site(view, "East"), SHIFT)
    click(view, point(view, "c"), SHIFT)
    click(view, EMPTY)
    assert [one for (one,) in changes] == [
        Selection((2,)),
        Selection((2,), (2,)),
        Selection((), (2,)),
        Selection(),
    ]


def test_setting_a_selection_is_silent_and_it_shrinks_with_the_content(view):
    changes = heard(view.selection_changed)
    view.set_selection(Selection((0, 5), (3,)))
    view.set_content(MapContent(demand=view.content.demand.take([0, 1])))
    assert (view.selection, changes) == (Selection((0,)), [])


def test_a_second_click_reaches_the_point_under_a_site(view):
    places = [(8, 50), (9, 51)]
    view.set_content(MapContent(demand=Demand("ab", places), sites=Sites("ab", places)))
    click(view, site(view, "a"))
    assert view.selection == Selection(sites=(0,))
    click(view, site(view, "a"))
    assert view.selection == Selection(points=(0,))


def test_what_is_hidden_cannot_be_selected(view):
    view.set_options(MapOptions(candidates=False, demand=False))
    view.set_tool("box")
    drag(view, QPoint(1, 1), QPoint(899, 599))
    assert view.selection == Selection(sites=(0, 1, 2))


@pytest.mark.parametrize(("tool", "keys"), [("box", Qt.KeyboardModifier.NoModifier), ("select", SHIFT)])
def test_a_box_selects(view, tool, keys):
    view.set_tool(tool)
    drag(view, view.pixel_of(8.03, 50.02), view.pixel_of(8.06, 49.98), keys=keys)
    assert view.selection == Selection((2, 3), (1,))


def test_a_lasso_selects_what_shapely_finds_inside_it(view):
    places = np.random.default_rng(0).uniform((8, 50), (9, 50.5), (2000, 2))
    view.set_content(MapContent(demand=Demand(range(2000), places)))
    view.set_tool("lasso")
    corners = [(300, 100), (700, 130), (450, 300), (760, 500), (320, 470)]
    drag(view, *(QPoint(*corner) for corner in corners))
    inside = shapely.contains_xy(
        shapely.Polygon(corners), view.viewport.to_pixels(view.map_style.scene.points)
    )
    assert 100 < inside.sum() < 1500
    assert view.selection == Selection(tuple(np.flatnonzero(inside)))


@pytest.mark.parametrize(("tool", "signal"), [("add-site", "site_added"), ("add-point", "point_added")])
def test_a_click_adds_but_a_drag_only_pans(view, tool, signal):
    added, content = heard(getattr(view, signal)), view.content
    view.set_tool(tool)
    click(view, view.pixel_of(8.07, 50.02))
    drag(view, EMPTY, EMPTY + QPoint(-30, 30))
    assert added == [pytest.approx((8.07, 50.02), **NEAR)]
    assert view.content is content


def test_a_drag_moves_a_site_or_a_point(view):
    moves = heard(view.moved)
    view.set_tool("move")
    drag(view, site(view, "North"), view.pixel_of(8.07, 50.02))
    drag(view, point(view, "b"), view.pixel_of(8.02, 49.99))
    assert [move[:2] for move in moves] == [("sites", 3), ("demand", 1)]
    assert [move[2:] for move in moves] == [pytest.approx(p, **NEAR) for p in [(8.07, 50.02), (8.02, 49.99)]]


@pytest.mark.parametrize("interruption", ["escape", "edit"])
def test_an_interrupted_move_moves_nothing(view, interruption):
    moves = heard(view.moved)
    view.set_tool("move")
    QTest.mousePress(view, LEFT, pos=site(view, "North"))
    QTest.mouseMove(view, EMPTY)
    view.grab()
    if interruption == "escape":
        QTest.keyClick(view, Qt.Key.Key_Escape)
    else:
        view.set_content(replace(view.content, sites=view.content.sites.without([0])))
    view.grab()
    QTest.mouseRelease(view, LEFT, pos=EMPTY)
    assert (moves, view.tool) == ([], "move")


def test_escape_drops_the_tool_and_then_the_selection(view):
    tools = heard(view.tool_changed)
    click(view, point(view, "a"))
    view.set_tool("add-site")
    QTest.keyClick(view, Qt.Key.Key_Escape)
    assert tools[-1] == ("select",) and view.selection
    QTest.keyClick(view, Qt.Key.Key_Escape)
    assert not view.selection


def test_an_area_is_drawn_from_any_corner_and_a_flat_one_is_ignored(view):
    areas = heard(view.area_drawn)
    view.set_tool("area")
    drag(view, view.pixel_of(8.08, 49.99), view.pixel_of(8.02, 50.02))
    drag(view, QPoint(300, 300), QPoint(500, 300))
    assert areas == [pytest.approx((8.02, 49.99, 8.08, 50.02), **NEAR)]


def test_an_area_may_cross_the_date_line(view):
    areas = heard(view.area_drawn)
    view.set_tool("area")
    view.zoom_to((170, -20, 179, -10))
    start = view.pixel_of(175, -12)
    drag(view, start, view.pixel_of(181, -14))
    assert areas[0][::2] == pytest.approx((175, -179), abs=0.05)


def test_only_an_open_site_can_be_failed(view):
    clicked = heard(view.site_clicked)
    view.set_tool("fail")
    for at in (site(view, "North"), point(view, "a"), site(view, "East")):
        click(view, at)
    assert clicked == [(2,)]


def test_a_click_near_a_road_names_its_edge(view):
    edges = heard(view.edge_clicked)
    view.set_tool("close-road")
    for at in (view.pixel_of(8.08, 50) + QPoint(0, 6), EMPTY, view.pixel_of(8.05, 50.02)):
        QTest.mouseMove(view, at)
        view.grab()
        click(view, at)
    assert edges == [(1,), (2,)]


@pytest.mark.parametrize("ending", ["drag", "first corner", "enter", "double click"])
def test_an_area_to_close_is_drawn_freehand_or_by_corners(view, ending):
    rings, places = heard(view.polygon_drawn), [(8.02, 50.02), (8.08, 50.02), (8.06, 49.99)]
    corners = [view.pixel_of(*place) for place in places]
    view.set_tool("close-area")
    for corner in corners * (ending != "drag"):
        click(view, corner)
    view.grab()
    {
        "drag": lambda: drag(view, *corners),
        "first corner": lambda: click(view, corners[0]),
        "enter": lambda: QTest.keyClick(view, Qt.Key.Key_Return),
        "double click": lambda: QTest.mouseDClick(view, LEFT, pos=corners[-1]),
    }[ending]()
    assert np.array(rings) == pytest.approx(np.array([[places]]), **NEAR)


def test_a_right_click_selects_what_is_under_it_unless_that_is_already_selected(view):
    def right_click(at):
        QApplication.sendEvent(view, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at))

    menus = heard(view.menu_requested)
    view.set_selection(Selection((0, 1)))
    right_click(point(view, "a"))
    assert view.selection == Selection((0, 1))
    view.active_tool.move(np.array(site(view, "North").toTuple(), dtype=float))
    right_click(site(view, "North"))
    assert view.selection == Selection(sites=(3,)) and view.active_tool.pointer is None
    assert menus == [(point(view, "a"),), (site(view, "North"),)]
