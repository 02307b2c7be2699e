"""The status bar: what is running, how far it is, and Cancel."""

import math
from pathlib import Path

from PySide6.QtCore import QTimer, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QProgressBar, QStatusBar, QWidget

from planner.gui.state.tasks import Task, Tasks
from planner.gui.theme import set_icon, set_kind
from planner.gui.widgets.layouts import button, row
from planner.gui.widgets.text import Line, label
from planner.render.content import Selection
from planner.wording import counted, number

POLL_MS = 100


class TaskBar(QWidget):
    """The running task's progress and a Cancel button. Hidden while nothing runs."""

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
    # The figures themselves are of the weighted objective, and would be taken for money.
    if progress.cost is not None and math.isfinite(progress.cost) and (progress.lower_bound or 0) > 0:
        excess = max(progress.cost / (progress.lower_bound or 1) - 1, 0)
        parts.append(f"best so far at most {number(excess * 100, 2)} % from the best possible")
    return "  ·  ".join(parts)


class StatusBar(QStatusBar):
    """The task bar or the last message, the selection, the count of problems and the pointer's place."""

    problems_wanted = Signal()

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self.setSizeGripEnabled(False)
        self.task_bar, self.message, self.place = TaskBar(tasks), Line(kind="muted"), label(kind="muted")
        self.setContentsMargins(8, 0, 8, 0)
        self.setFixedHeight(self.task_bar.sizeHint().height() + 8)
        self.addPermanentWidget(self.task_bar, 1)
        self.addPermanentWidget(self.message, 1)
        self._written: Path | None = None
        self.selected = label(kind="muted")
        self.open, self.problems = button("", self._open_written), button("", self.problems_wanted.emit)
        set_icon(self.problems, "alert-outline", "warning")
        for widget in (self.open, self.selected, self.problems, self.place):
            self.addPermanentWidget(widget)
        for link in (self.open, self.problems):
            set_kind(link, "link")
            link.hide()
        for words in (self.selected, self.place):
            words.setContentsMargins(10, 0, 0, 0)
        tasks.changed.connect(lambda: self.message.setVisible(tasks.shown is None))
        tasks.cancelled.connect(lambda title: self.say(f"{title} was cancelled."))

    def say(self, text: str, written: Path | None = None) -> None:
        """``written`` is a file or folder to offer beside the text."""
        self.message.setText(text)
        self._written = written
        self.open.setText("Open the Folder" if written and written.is_dir() else "Open It")
        self.open.setVisible(written is not None)

    def count_problems(self, count: int) -> None:
        self.problems.setText(counted(count, "problem"))
        self.problems.setVisible(count > 0)

    def count_selected(self, selection: Selection) -> None:
        counts = ((len(selection.sites), "site"), (len(selection.points), "point"))
        named = " and ".join(counted(*one) for one in counts if one[0])
        self.selected.setText(named and f"{named} selected")

    def _open_written(self) -> None:
        if self._written and not QDesktopServices.openUrl(QUrl.fromLocalFile(self._written.resolve())):
            self.say(f"No program would open {self._written}.")

    def show_place(self, lon: float, lat: float) -> None:
        self.place.setText(f"{abs(lat):.4f}° {'NS'[lat < 0]}, {abs(lon):.4f}° {'EW'[lon < 0]}")
