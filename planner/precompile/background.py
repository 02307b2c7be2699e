"""Compile the kernels and index the places in a child process. In the window's, that would hold the GIL."""

import hashlib
import multiprocessing
import os
import platform
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from planner.paths import built_folders
from planner.progress import Monitor

POLL_SECONDS = 0.1
NOTE = "complete.txt"
WINDOWS_IDLE_PRIORITY = 0x40


def prepare(monitor: Monitor) -> None:
    """Load the solver, and have whatever is not yet on disk compiled. Cancel ends the child at once."""
    from planner.geocoding.index_file import index_path

    if is_compiled() and index_path().exists():
        from planner.solver.auto.compiling import compiling

        compiling("plain").result()
        return
    child = multiprocessing.get_context("spawn").Process(target=_serve, name="compiler", daemon=True)
    child.start()
    try:
        import_module("planner.solver.solve")
        while child.is_alive() and not monitor.is_cancelled():
            child.join(POLL_SECONDS)
    finally:
        child.kill()
        child.join()


def index_places() -> None:
    from planner.geocoding.index_file import index_path, read_or_build

    if not (path := index_path()).exists():
        read_or_build(path)


def compile_all() -> None:
    """Compile in this process, and leave a note that spares the next start the child."""
    from planner.precompile.miniatures import MINIATURES

    stamp = _stamp()
    for miniature in MINIATURES:
        miniature()
    for folder in built_folders("kernels", to_write=True):
        with suppress(OSError):
            (folder / NOTE).write_text(stamp)
            return


def is_compiled() -> bool:
    """A guess that needs no numba. If it is wrong, a kernel is compiled when it is first used."""
    folders = built_folders("kernels")
    if getattr(sys, "frozen", False) and folders[0].is_dir():
        return True
    stamp = _stamp()
    for folder in folders:
        with suppress(OSError):
            if (folder / NOTE).read_bytes() == stamp.encode():
                return True
    return False


def _stamp() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    tools = sys.version, platform.node(), [version(name) for name in ("numba", "numpy")]
    return hashlib.sha256(repr((tools, [one.stat().st_mtime_ns for one in sources])).encode()).hexdigest()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "win32":
        from ctypes import c_void_p, windll

        windll.kernel32.SetPriorityClass(c_void_p(-1), WINDOWS_IDLE_PRIORITY)
    else:
        os.nice(19)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    index_places()  # first, as a study begins with an import
    if not is_compiled():
        compile_all()


def _end_with_parent() -> None:
    """Also when the window is killed, and cannot end its child."""
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(0)
