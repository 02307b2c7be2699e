import socket
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog

from planner import Study, save_study
from planner.gui.state.preferences import Preferences
from planner.gui.state.tasks import THREAD_NAME
from planner.gui.window import MainWindow
from tests.gui.window.driver import User, wait_until
from tests.gui.window.held_solver import HeldSolver
from tests.study.cases import grid_study


@pytest.fixture
def no_server(monkeypatch, private_user_folders):
    """Every server's address is a loopback port of our own, which refuses all connections."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        for name in ("PLANNER_OVERPASS_URL", "PLANNER_NOMINATIM_URL"):
            monkeypatch.setenv(name, url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        Preferences().keep("tile_url", url + "/{z}/{x}/{y}.png")
        yield url


@pytest.fixture
def quick(monkeypatch):
    """No wait for more typing, and no base map, which tests/gui/map and tests/render draw."""
    for module in ("wizard.dialog", "dialogs.importing"):
        monkeypatch.setattr(f"planner.gui.{module}.TYPING_PAUSE_MS", 40)
    monkeypatch.setattr("planner.gui.map.canvas.paint_land", lambda *_: ())
    monkeypatch.setattr("planner.render.painters.plan.paint_towns", lambda *_: ())


@pytest.fixture
def start_window(qtbot, no_server, quick):
    """Fails the test on an exception in a slot (by way of qtbot), an unread message or a leaked thread."""
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    users = []

    def start():
        window = MainWindow()
        # It is slow to draw, so only the tests of the samples show it.
        window.docks.plan.chart.hide()
        window.showNormal()
        window.resize(1366, 730)
        qtbot.waitExposed(window)
        users.append(User(window))
        return users[-1]

    yield start
    unread = [message for user in users for message in user.messages()]
    for user in users:
        for dialog in reversed(user.dialogs(QDialog)):
            dialog.reject()
        user.window.tasks.shut_down()
        user.window.document.load(None)
        user.window.close()
        user.window.deleteLater()
    wait_until(lambda: True)
    assert not unread
    assert THREAD_NAME not in [thread.name for thread in threading.enumerate()]


@pytest.fixture
def user(start_window):
    return start_window()


@pytest.fixture(scope="session")
def town():
    """A study on a street grid, the grid as a networkx graph, and each id's junction."""
    return grid_study()


@pytest.fixture(scope="session")
def town_plan(town):
    return town[0].solve()


@pytest.fixture
def solved(user, town, town_plan, tmp_path):
    """A user who has opened the town and solved it, and not yet saved."""
    save_study(town[0], path := tmp_path / "town.plan")
    user.window.document.load(town[0], path)
    user.window.document.edit("Solve", town[0].with_result(town_plan))
    user.wait()
    return user


@pytest.fixture
def solver(monkeypatch):
    held = HeldSolver(Study.solve)
    monkeypatch.setattr(Study, "solve", lambda study, **options: held.solve(study, **options))
    return held
