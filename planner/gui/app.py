"""Start the window."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from planner.about import NAME, VERSION
from planner.gui.commands import files, importing, recovery
from planner.gui.context import AppContext
from planner.gui.window import MainWindow
from planner.paths import APP_NAME, resource
from planner.precompile.background import prepare


class FileOpener(QObject):
    """Opens a double-clicked file on macOS, which sends it as an event and not as an argument."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context.window)
        self._context = context

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent) or not event.file():
            return False
        importing.take_files(self._context, [Path(event.file())])
        return True


def run(path: Path | None = None, sample: str | None = None) -> int:
    """Show the window until it is closed. A sample opens solved."""
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        application = QApplication(sys.argv[:1])
    application.setApplicationName(NAME)
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName(APP_NAME)
    application.setWindowIcon(QIcon(str(resource("icons", "planner.png"))))
    application.setStyle("Fusion")
    window = MainWindow()
    if sys.platform == "darwin":  # the filter sees every event, so other systems are spared it
        application.installEventFilter(FileOpener(window.context))
    window.show()
    QTimer.singleShot(0, window, lambda: begin(window.context, path, sample))
    # A failure here would come again in the solve, which reports it.
    window.tasks.refresh("Warming up", prepare, lambda _: None, failed=lambda _: None)
    # Python would hold Ctrl+C back until its next slot. The autosave keeps the edits.
    interrupt = signal.signal(signal.SIGINT, signal.SIG_DFL)
    hook, sys.excepthook = sys.excepthook, window.show_fault
    try:
        return application.exec()
    finally:
        sys.excepthook = hook
        signal.signal(signal.SIGINT, interrupt)
        window.tasks.shut_down()


def begin(context: AppContext, path: Path | None, sample: str | None) -> None:
    if path is not None:
        files.open_path(context, path)
    elif sample is not None:
        files.open_sample(context, sample)
    recovery.offer_recovery(context)
