"""Start Qt, or say in our own words why it cannot start."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from planner.errors import InputError
from planner.render.qt import require_qt
from planner.render.system import has_display, install_advice, missing_packages

if TYPE_CHECKING:
    from PySide6.QtCore import QMessageLogContext, QtMsgType

WITHOUT_A_WINDOW = "To work without a window, use 'planner solve' (see 'planner solve --help')."


def open_window(path: Path | None, sample: str | None) -> int:
    if not has_display() and not os.environ.get("QT_QPA_PLATFORM"):
        raise InputError(f"There is no display to open the window on. {WITHOUT_A_WINDOW}")
    require_qt(window=True)
    from PySide6.QtCore import qInstallMessageHandler

    from planner.gui.app import run

    qInstallMessageHandler(_on_qt_message)
    try:
        return run(path, sample)
    finally:
        qInstallMessageHandler(None)


def _on_qt_message(kind: "QtMsgType", context: "QMessageLogContext", message: str) -> None:
    """Qt aborts the process after a fatal message, and its own advice blames the wrong library."""
    from PySide6.QtCore import QtMsgType

    if kind == QtMsgType.QtFatalMsg and "platform plugin" in message:
        print(f"Error: {_why_no_window()}", file=sys.stderr, flush=True)
        os._exit(2)
    if context.category not in ("qt.qpa.plugin", "qt.qpa.xcb"):
        print(message, file=sys.stderr)


def _why_no_window() -> str:
    if missing := missing_packages(window=True):
        return install_advice(missing)
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    settings = ", ".join(f"{name}={os.environ[name]}" for name in names if name in os.environ)
    return (
        f"The window cannot reach a display ({settings or 'none is set'}). "
        f"Start it from a desktop, or correct that setting. {WITHOUT_A_WINDOW}"
    )
