"""How soon the command answers and the window shows, against importing osmnx, each in a new process."""

import os
import subprocess
import sys
import tempfile
from statistics import median

from tests.benchmarks.harness import ROOT, print_table, timed

UNTIL_SHOWN = """
import os
from PySide6.QtWidgets import QApplication
from planner.cli.main import main
QApplication.exec = lambda *_: os._exit(0)
main([])
"""


def seconds(*arguments):
    with tempfile.TemporaryDirectory() as state:
        environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "PLANNER_STATE_DIR": state}
        options = {"cwd": ROOT, "env": environment, "check": True, "capture_output": True}
        return median(timed(subprocess.run, [sys.executable, *arguments], **options)[1] for _ in range(7))


def run():
    baseline = seconds("-c", "import osmnx")
    works = (
        ("`import osmnx`", baseline),
        ("`planner --help`", seconds("-m", "planner", "--help")),
        ("`planner`, until the window is shown", seconds("-c", UNTIL_SHOWN)),
    )
    print_table(
        ("Work", "Time", "Share of the import"),
        [(name, f"{time:.2f} s", f"{time / baseline:.2f}") for name, time in works],
    )
