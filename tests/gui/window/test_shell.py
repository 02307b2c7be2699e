"""The window as a whole: Escape, the toolbar and Qt's own arrows."""

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QToolButton, QWidget

from planner.render.content import Selection
from tests.gui.window.driver import click_cell, press, wait_until

ESCAPE = Qt.Key.Key_Escape


def test_escape_steps_back_wherever_the_focus_is(solved):
    window, tried = solved.window, set()
    docks = window.docks
    for panel in (docks.layers, docks.plan, docks.resilience, *docks.by_name.values(), docks.assignments):
        solved.tab(panel)
        for widget in set(window.findChildren(QWidget)) - tried:
            if widget.isVisible() and widget.isEnabled() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                tried.add(widget)
                window.map.set_tool("box")
                solved.key(widget, ESCAPE)
                assert window.map.tool == "select", widget
    assert len(tried) > 40
    window.document.select(Selection(sites=(1,)))
    solved.key(solved.tab(docks.sites).table, ESCAPE)
    assert not window.document.selection


def test_escape_in_a_cell_drops_only_the_typing(solved):
    before, table = solved.study, solved.tab(solved.window.docks.demand).table
    click_cell(table, 0, "Demand")
    solved.key(table, Qt.Key.Key_F2)
    editor = next(one for one in table.findChildren(QLineEdit) if one.isVisible())
    QTest.keyClicks(editor, "99")
    solved.key(editor, ESCAPE)
    assert solved.study is before and solved.window.document.selection


def contrast(button):
    """How far the lightest and the darkest pixel of a button are apart, from 0 to 255."""
    top = button.window()
    image = top.grab(QRect(button.mapTo(top, QPoint()), button.size())).toImage()
    shades = [image.pixelColor(x, y).lightness() for x in range(image.width()) for y in range(image.height())]
    return max(shades) - min(shades)


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_tables_never_folds_away_and_every_arrow_shows(solved, theme):
    window = solved.window
    solved.menu(theme)
    for width in (1280, 900):
        window.resize(width, 700)
        QApplication.processEvents()
        press(window, "Tables")
        assert window.docks.bottom.isVisible()
        press(window, "Tables")
    folded = [one for one in window.findChildren(QToolButton, "qt_toolbar_ext_button") if one.isVisible()]
    solved.menu("open")
    dialog = solved.dialog(QFileDialog)
    wait_until(dialog.isVisible)
    assert folded
    for arrow in (*folded, dialog.findChild(QToolButton, "toParentButton")):
        assert contrast(arrow) > 100
