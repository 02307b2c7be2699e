"""Open an installed window on a display of its own, and see that it shows a study."""

import os
import shutil
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from start import apt_install, say

PATIENCE_SECONDS = 120
# Time for the panels and the map to fill, or for a fault to show.
SETTLING_SECONDS = 5


def prepare_display() -> bool:
    if (shutil.which("Xvfb") and shutil.which("xdotool")) or apt_install(["xvfb", "xdotool"]):
        return True
    say("Trying the window needs Linux, Xvfb and xdotool. Run: sudo apt-get install xvfb xdotool")
    return False


def window_fault(command: Path, study: Path, environment: dict[str, str]) -> str:
    """What went wrong, or nothing. The window shows any fault as a dialog, which is a second window."""
    log = study.with_suffix(".log")
    with _display() as display, log.open("w") as errors:
        environment = environment | {"DISPLAY": display}
        with _running([command, study], env=environment, stderr=errors, cwd=study.parent) as window:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while window.poll() is None and time.monotonic() < deadline and not _shows(study, display):
                time.sleep(0.5)
            time.sleep(SETTLING_SECONDS)
            titles = _titles(display)
    if len(titles) == 1 and study.name in titles[0] and "Traceback" not in log.read_text():
        return ""
    return f"its windows are {titles}; it printed: {log.read_text()}"


def _shows(study: Path, display: str) -> bool:
    return any(study.name in title for title in _titles(display))


def _titles(display: str) -> list[str]:
    search = ["xdotool", "search", "--onlyvisible", "--name", ".", "getwindowname", "%@"]
    found = subprocess.run(search, env=os.environ | {"DISPLAY": display}, capture_output=True)
    return found.stdout.decode(errors="replace").splitlines()


@contextmanager
def _display() -> Iterator[str]:
    server = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1366x768x24"]
    with _running(server, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as xvfb:
        assert xvfb.stdout is not None
        yield f":{int(xvfb.stdout.readline())}"


@contextmanager
def _running(command: Sequence[str | Path], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
