import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog

from planner.gui.map.view import MapView
from planner.render.content import MapContent
from planner.study.demand import Demand
from tests.gui.map.driving import LEFT, PLAIN, click, colour_at, drag, point, seen, site


def shows_all(view):
    places = [*view.content.demand.lonlat, *view.content.sites.lonlat]
    return all(view.rect().contains(view.pixel_of(*place)) for place in places)


@pytest.mark.parametrize(("tool", "button"), [("select", LEFT), ("lasso", Qt.MouseButton.MiddleButton)])
def test_a_drag_pans(view, tool, button):
    view.set_tool(tool)
    before = point(view, "c")
    drag(view, QPoint(500, 500), QPoint(520, 470), QPoint(560, 450), button=button)
    assert point(view, "c") - before == QPoint(60, -50)


def test_the_wheel_zooms_about_the_pointer(view):
    at, scale = point(view, "c"), view.viewport.scale
    plain = Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(view, QWheelEvent(QPointF(at), QPointF(at), QPoint(), QPoint(0, 240), *plain))
    assert view.viewport.scale > 1.5 * scale
    assert (point(view, "c") - at).manhattanLength() <= 2


def test_keys_and_buttons_pan_zoom_and_fit(view):
    whole, before = view.viewport, point(view, "c")
    QTest.keyClick(view, Qt.Key.Key_Right)
    assert point(view, "c").x() < before.x()
    QTest.keyClick(view, Qt.Key.Key_Plus)
    assert view.viewport.scale == 2 * whole.scale
    QTest.keyClick(view, Qt.Key.Key_Home)
    assert view.viewport == whole
    QTest.mouseClick(
        next(one for one in view.findChildren(QAbstractButton) if one.text() == "Zoom out"), LEFT
    )
    assert view.viewport.scale == whole.scale / 2


def test_it_fits_its_content_until_the_user_touches_it(view):
    wider = replace(view.content, demand=view.content.demand.added((9, 51)))
    view.set_content(wider)
    view.resize(400, 700)
    assert shows_all(view)
    click(view, QPoint(300, 600))
    held = view.viewport
    view.set_content(replace(wider, demand=wider.demand.added((20, 60))))
    assert view.viewport == held


def test_zoom_to_a_place_to_bounds_and_to_nowhere(view):
    scale = view.viewport.scale
    view.zoom_to((8.1, 50.01))
    assert point(view, "e") == QPoint(450, 300)
    assert view.viewport.scale > scale
    view.zoom_to((-10, 35, 5, 45))
    west, south, east, north = bounds = view.bounds
    assert -20 < west < -10 and 30 < south < 35 and 5 < east < 15 and 45 < north < 50
    view.zoom_to((np.nan, np.nan))
    assert view.bounds == bounds


def test_places_across_the_date_line_are_shown_together(view):
    view.set_content(MapContent(demand=Demand("ab", [(179.5, -17), (-179.5, -17)])))
    assert point(view, "a").x() < point(view, "b").x()
    assert view.viewport.metres_per_pixel < 500
    assert view.lonlat_at(point(view, "b")) == pytest.approx((-179.5, -17), abs=0.01)


def test_the_picture_follows_a_pan_at_once_and_is_redrawn_between_frames(view, qtbot):
    colour = colour_at(view, site(view, "Middle"), 5, 5)
    drag(view, QPoint(500, 500), QPoint(560, 450))
    assert view.grab().toImage().pixelColor(site(view, "Middle") + QPoint(5, 5)).name() == colour
    assert not view.canvas.is_current
    qtbot.waitUntil(lambda: view.canvas.is_current)


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_zoom_has_limits_at_which_it_still_draws(view, factor):
    view.zoom_to(view.content.sites.lonlat[0])
    view.show_viewport(view.viewport.zoomed(factor))
    at = site(view, "West")
    around = seen(view).copy(at.x() - 8, at.y() - 8, 16, 16)
    assert {around.pixelColor(x, y).name() for x in range(16) for y in range(16)} & set(
        view.map_style.palette
    )


def test_a_map_can_be_closed_halfway_through_a_picture(view, capfd):
    view.grab()
    view.canvas.work(1e-4)
    assert not view.canvas.is_current
    view.close()
    assert "QPaint" not in capfd.readouterr().err


def test_escape_reaches_the_dialog_that_holds_the_map(qtbot):
    dialog = QDialog()
    qtbot.addWidget(dialog)
    view = MapView(dialog)
    dialog.show()
    QTest.keyClick(view, Qt.Key.Key_Escape)
    assert not dialog.isVisible()


def test_the_map_loads_no_heavy_library():
    heavy = {"geopandas", "matplotlib", "numba", "pandas", "scipy", "shapely", "PySide6.QtNetwork"}
    script = f"import sys, planner.gui.map.view, planner.render.picture; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
