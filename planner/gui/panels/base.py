"""What all panels share."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QPushButton, QStackedLayout, QWidget

from planner.gui.context import AppContext
from planner.gui.widgets.layouts import STRETCH, boxed, column, row, scrolling
from planner.gui.widgets.text import paragraph

WORKING = "Working on it. The bar at the foot of the window shows how far it is, and can cancel it."


class Panel(QWidget):
    """Base class of panels: refreshes when the document changes, or once shown if it was hidden."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.context, self.document = context, context.document
        self._is_stale = True
        self.document.changed.connect(self.invalidate)

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._is_stale = not self.isVisible()
        if not self._is_stale:
            self.refresh()

    def mark_stale(self) -> None:
        """Refresh when it is next shown."""
        self._is_stale = True

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self._is_stale = False
            try:
                self.refresh()
            except Exception as error:  # noqa: BLE001 - PySide crashes if it goes on to the next widget's event
                sys.excepthook(type(error), error, error.__traceback__)


class ResultPanel(Panel):
    """A panel about the plan, which shows a Solve button until there is one."""

    def lay_out(self, content: QLayout, invitation: str) -> None:
        words = paragraph(invitation)
        tasks, live = self.context.tasks, self.context.live
        for signal in (tasks.changed, live.changed):
            signal.connect(lambda: words.setText(WORKING if tasks.busy() or live.is_slow else invitation))
        words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        solve: QPushButton = self.context.commands.button("solve", primary=True)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(
            boxed(column(STRETCH, words, row(STRETCH, solve, STRETCH), STRETCH, margin=24, spacing=14))
        )
        content.setContentsMargins(12, 10, 12, 10)
        self._pages.addWidget(scrolling(content))

    def show_content(self, has_plan: bool) -> None:
        self._pages.setCurrentIndex(int(has_plan))
