"""The status bar: what is running, how far it is, and Cancel."""

import math

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar, QWidget

from planner.gui.tasks import Task, Tasks
from planner.gui.widgets.layouts import button, row
from planner.gui.widgets.text import Line, label
from planner.wording import number

POLL_MS = 100


class TaskBar(QWidget):
    """Shown while a task is."""

    def __init__(self, tasks: Tasks, cancel: str = "Cancel") -> None:
        super().__init__()
        self._tasks = tasks
        self.words, self.bar = Line(), QProgressBar(textVisible=False)
        self.bar.setFixedWidth(160)
        self.cancel = button(cancel, tasks.cancel)
        self.cancel.setStyleSheet("padding: 2px 12px;")
        self.setLayout(row(self.bar, self.cancel, self.words, spacing=10, grow=self.words))
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._show)
        tasks.changed.connect(self._show)
        self.hide()

    def _show(self) -> None:
        task = self._tasks.shown
        self.setVisible(task is not None)
        if task is None:
            self._timer.stop()
            return
        self._timer.start()
        fraction = task.progress and task.progress.fraction
        self.bar.setMaximum(0 if fraction is None else 1000)
        self.bar.setValue(round((fraction or 0) * 1000))
        self.cancel.setDisabled(task.stop.is_set())
        self.words.setText(describe(task))


def describe(task: Task) -> str:
    progress = task.progress
    if task.stop.is_set():
        return f"{task.title}: stopping…"
    if progress is None:
        return f"{task.title}…"
    parts = [f"{task.title}: {progress.stage[:1].lower()}{progress.stage[1:]}"]
    if progress.cost is not None and math.isfinite(progress.cost):
        parts.append(f"best so far {number(progress.cost)}")
    if progress.lower_bound:
        parts.append(f"bound {number(progress.lower_bound)}")
    return "  ·  ".join(parts)


class StatusBar(QStatusBar):
    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self.setSizeGripEnabled(False)
        self.task_bar, self.message, self.place = TaskBar(tasks), Line(kind="muted"), label(kind="muted")
        self.setContentsMargins(8, 0, 8, 0)
        self.setFixedHeight(self.task_bar.sizeHint().height() + 8)
        self.addPermanentWidget(self.task_bar, 1)
        self.addPermanentWidget(self.message, 1)
        self.addPermanentWidget(self.place)
        tasks.changed.connect(lambda: self.message.setVisible(tasks.shown is None))

    def say(self, text: str) -> None:
        self.message.setText(text)

    def show_place(self, lon: float, lat: float) -> None:
        self.place.setText(f"{abs(lat):.4f}° {'NS'[lat < 0]}, {abs(lon):.4f}° {'EW'[lon < 0]}")
