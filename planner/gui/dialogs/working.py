"""A large dialog with a map, and background work of its own."""

from dataclasses import replace

from PySide6.QtCore import QMargins, QSize
from PySide6.QtWidgets import QWidget

from planner.errors import PlannerError
from planner.gui.context import AppContext
from planner.gui.dialogs.base import Dialog
from planner.gui.map.view import MapView
from planner.gui.messages import explain, show_error
from planner.gui.state.tasks import Tasks
from planner.gui.status import TaskBar

ROOM_FOR_FRAME = QMargins(10, 40, 10, 30)


class WorkingDialog(Dialog):
    """Base class of the wizard and the import dialog: a preview map and a task bar."""

    def __init__(
        self, context: AppContext, title: str, intro: str, accept: str, above: QWidget | None = None
    ) -> None:
        super().__init__(above or context.window, title, intro, accept)
        self.context = context
        # The window owns them, so that closing this dialog never waits for a thread.
        self.tasks = Tasks(context.tasks)
        self.tasks.failed.connect(self._show_failure)
        self.finished.connect(self.tasks.retire)
        self.view = MapView()
        self.view.set_options(
            replace(context.map.options, demand=True, candidates=True, roads=True, legend=False)
        )
        self.task_bar = TaskBar(self.tasks, "Stop")
        self.bottom.insertWidget(0, self.task_bar, 100)
        self.resize(self.screen().availableSize().shrunkBy(ROOM_FOR_FRAME).boundedTo(QSize(1040, 690)))

    def _show_failure(self, title: str, error: Exception) -> None:
        if isinstance(error, PlannerError):
            self.notice.say(explain(error, self.places), "bad")
        else:
            show_error(self, f"{title} did not work", error)
