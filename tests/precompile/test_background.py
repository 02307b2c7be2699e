import multiprocessing
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

from planner import Monitor
from planner.precompile import background, miniatures

WINDOW = """
import multiprocessing, sys, threading, time
from planner.precompile.background import prepare
from planner.progress import SILENT
(thread := threading.Thread(target=prepare, args=(SILENT,))).start()
while not (children := multiprocessing.active_children()):
    time.sleep(0.01)
print(children[0].pid, flush=True)
thread.join()
"""


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    (tmp_path / "kernels").mkdir()


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def test_cancel_ends_the_child():
    stop = threading.Event()
    thread = threading.Thread(target=background.prepare, args=(Monitor(cancelled=stop.is_set),))
    thread.start()
    try:
        child = eventually(
            lambda: [one for one in multiprocessing.active_children() if one.name == "compiler"]
        )
    finally:
        stop.set()
        thread.join()
    assert child[0].exitcode != 0 and not background.is_compiled()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no nice values")
def test_the_child_yields_to_the_window_and_ends_when_that_is_killed():
    root = Path(__file__).parents[2]
    with subprocess.Popen([sys.executable, "-c", WINDOW], stdout=subprocess.PIPE, cwd=root) as window:
        try:
            child = psutil.Process(int(window.stdout.readline()))
            eventually(lambda: child.nice() == 19)
        finally:
            window.kill()

    def has_ended():
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    eventually(has_ended)
    assert not background.is_compiled(), "it ran to its end"


def test_a_full_cache_needs_no_child_until_an_upgrade(monkeypatch):
    monkeypatch.setattr(miniatures, "MINIATURES", ())
    assert not background.is_compiled()
    background.compile_all()
    assert background.is_compiled()
    monkeypatch.setattr(background, "version", lambda name: "newer")
    assert not background.is_compiled()
