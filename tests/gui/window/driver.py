"""Works the window as a user does: by its buttons, menus, keys and dialogs."""

import time

from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
    QRadioButton,
    QTabWidget,
    QToolBar,
)

from planner.files.study_file.archive import save_study

LEFT = Qt.MouseButton.LeftButton
# The first solve of a fresh checkout compiles the solver's loops.
PATIENCE_SECONDS = 240


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if condition():
            return
        assert time.monotonic() < deadline, "the window never got there"
        time.sleep(0.004)


def click(button):
    assert button.isVisible() and button.isEnabled(), f"{button.text()!r} cannot be clicked"
    at = QPoint(8, button.height() // 2) if isinstance(button, QCheckBox | QRadioButton) else QPoint()
    QTest.mouseClick(button, LEFT, pos=at)


def press(parent, text):
    buttons = [one for one in parent.findChildren(QAbstractButton) if one.isVisible()]
    named = [one for one in buttons if one.text().replace("&", "") == text]
    assert named, f"no button {text!r} among {[one.text() for one in buttons]}"
    click(named[0])


def type_into(field, text):
    assert field.isVisible() and field.isEnabled()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Backspace)
    if text.isascii():
        QTest.keyClicks(field, text)
    else:
        field.insert(text)


def choose(box, title):
    assert box.isVisible() and box.isEnabled()
    position = box.findText(title, Qt.MatchFlag.MatchStartsWith)
    assert position >= 0, f"no {title!r} among {[box.itemText(i) for i in range(box.count())]}"
    box.setCurrentIndex(position)
    box.activated.emit(position)


def cells(table, title):
    model = table.model()
    titles = [model.headerData(i, Qt.Orientation.Horizontal) for i in range(model.columnCount())]
    return [model.index(line, titles.index(title)).data() for line in range(model.rowCount())]


def click_cell(table, line, title=None, modifier=Qt.KeyboardModifier.NoModifier):
    titles = [column.title for column in table.source.columns]
    index = table.model().index(line, titles.index(title) if title else 0)
    table.scrollTo(index)
    QTest.mouseClick(table.viewport(), LEFT, modifier, table.visualRect(index).center())


def type_in_current_cell(table, text):
    QTest.keyClick(table, Qt.Key.Key_F2)
    editor = next(one for one in table.findChildren(QLineEdit) if one.isVisible())
    type_into(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


def as_number(text):
    return float(text.split()[0].replace(",", ""))


class User:
    def __init__(self, window):
        self.window = window

    @property
    def study(self):
        return self.window.document.study

    def wait(self):
        """Until no task is left. What is painted may start one more."""
        for _ in range(2):
            wait_until(lambda: self.window.tasks.idle)

    def dialogs(self, kind=QDialog):
        return [one for one in self.window.findChildren(kind) if one.isVisible()]

    def dialog(self, kind=QDialog):
        """The one on top."""
        wait_until(lambda: self.dialogs(kind) or self.window.tasks.idle)
        assert self.dialogs(kind), f"no {kind.__name__} is open; messages: {self.messages()}"
        return self.dialogs(kind)[-1]

    def messages(self):
        return [f"{box.text()}\n{box.informativeText()}" for box in self.dialogs(QMessageBox)]

    def answer(self, text):
        """Returns what the message said."""
        box = self.dialog(QMessageBox)
        said = self.messages()[-1]
        press(box, text)
        return said

    def menu(self, name):
        action = self.window.commands[name]
        assert any(action in menu.actions() for menu in self.window.findChildren(QMenu))
        assert action.isEnabled(), f"{name} is not available"
        action.trigger()

    def key(self, widget, key, modifier=Qt.KeyboardModifier.NoModifier):
        """Through the window, so that its shortcuts get their chance."""
        self.window.activateWindow()
        widget.setFocus()
        wait_until(widget.hasFocus)
        QTest.keyClick(self.window.windowHandle(), key, modifier)

    def open_dialog(self, name):
        self.menu(name)
        return self.dialog()

    def pick_file(self, path):
        dialog = self.dialog(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        press(dialog, "Save" if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave else "Open")

    def open(self, study, path):
        """By way of a file, as a user would come by it."""
        save_study(study, path)
        self.menu("open")
        self.pick_file(path)
        self.wait()

    def apply(self, dialog):
        click(dialog.ok)
        self.wait()

    def export(self, command, path):
        self.menu(command)
        if command == "export":
            dialog = self.dialog()
            click(dialog.format.buttons[path.suffix])
            click(dialog.ok)
        self.pick_file(path)
        self.wait()

    def solve(self):
        press(self.window.findChild(QToolBar, "Plan"), "Solve")
        self.wait()
        assert not self.messages()
        return self.study.result

    def tab(self, panel):
        tabs = next(one for one in self.window.findChildren(QTabWidget) if one.indexOf(panel) >= 0)
        if not tabs.isVisible():
            self.menu("bottom")
            QApplication.processEvents()
        QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(tabs.indexOf(panel)).center())
        self.wait()
        assert panel.isVisible()
        return panel

    def next_step(self, dialog):
        before = dialog.step
        click(dialog.ok)
        closed = []
        dialog.destroyed.connect(lambda: closed.append(True))
        wait_until(lambda: closed or not dialog.isVisible() or dialog.step is not before or dialog.tasks.idle)
        assert closed or not dialog.isVisible() or dialog.step is not before, dialog.notice.text()

    def click_map(self, lonlat):
        QTest.mouseClick(self.window.map, LEFT, pos=self.window.map.pixel_of(*lonlat))

    def drag(self, *places, view=None):
        view = view or self.window.map
        first, *rest = (view.pixel_of(*place) for place in places)
        QTest.mousePress(view, LEFT, pos=first)
        for pixel in rest:
            QTest.mouseMove(view, pixel)
        QTest.mouseRelease(view, LEFT, pos=rest[-1])

    def drop(self, *paths, on=None):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        how = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(on or self.window, QDragEnterEvent(QPointF(300, 300), *how))
        QApplication.sendEvent(on or self.window, QDropEvent(QPointF(300, 300), *how))
