import os
import subprocess
import sys

import pytest

from planner.render import system

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def start(code="", **settings):
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in names} | settings
    program = f"import sys\n{code}\nfrom planner.cli.main import main\nsys.exit(main([]))"
    return subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True, timeout=60
    )


def test_no_display_gets_our_message():
    run = start()
    assert run.returncode == 2
    assert "no display" in run.stderr
    assert "planner solve" in run.stderr


def test_a_platform_that_cannot_start_does_not_abort():
    run = start(QT_QPA_PLATFORM="nonesuch")
    assert run.returncode == 2
    assert run.stderr.startswith("Error: The window cannot reach a display (QT_QPA_PLATFORM=nonesuch)")


@pytest.mark.parametrize("breakage", ["", "sys.modules['PySide6.QtWidgets'] = None"])
def test_a_missing_library_is_named_with_the_line_to_run(breakage):
    absent = "from planner.render import system; system.FOR_A_WINDOW['libabsent.so.9'] = 'libabsent9'"
    run = start(f"{absent}\n{breakage}", QT_QPA_PLATFORM="nonesuch")
    assert run.returncode == 2
    assert "sudo apt-get install libabsent9" in run.stderr


def test_libraries_for_a_window_are_not_asked_of_a_picture(monkeypatch):
    monkeypatch.setitem(system.FOR_A_WINDOW, "libabsent.so.9", "libabsent9")
    assert "libabsent9" not in system.missing_packages(window=False)
    assert "libabsent9" in system.missing_packages(window=True)


def test_the_window_shows_before_the_heavy_libraries_load():
    heavy = {"geopandas", "matplotlib", "numba", "ortools", "osmnx", "pandas", "pyogrio", "scipy"}
    at_the_event_loop = f"""
import os
from PySide6.QtWidgets import QApplication
def report(*_):
    shown = any(one.isVisible() for one in QApplication.topLevelWidgets())
    print(shown, {heavy} & set(sys.modules), flush=True)
    os._exit(0)
QApplication.exec = report
"""
    assert start(at_the_event_loop, QT_QPA_PLATFORM="offscreen").stdout == "True set()\n"


def test_quitting_with_edits_to_undo_prints_nothing():
    edit_and_quit = """
from dataclasses import replace
from planner import Study
from planner.gui import app
def begin(context, *_):
    context.document.load(Study())
    context.document.edit("Rename", replace(context.document.study, name="Edited"))
    context.document.mark_stored(context.document.study, None)
    context.commands["quit"].trigger()
app.begin, app.prepare = begin, lambda _: None
"""
    run = start(edit_and_quit, QT_QPA_PLATFORM="offscreen")
    assert run.returncode == 0 and "Traceback" not in run.stderr
