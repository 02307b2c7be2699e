"""Background tasks: the only way that work leaves the GUI thread."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from planner.errors import CancelledError
from planner.progress import Monitor, Progress

Outcome = TypeVar("Outcome")

MAIN_LANE = "main"
THREAD_NAME = "planner-task"


@dataclass(eq=False)
class Task:
    """One piece of background work, with its callbacks, progress and outcome."""

    title: str
    lane: str
    shown: bool
    """Whether the status bar shows it, with its Cancel button."""
    work: Callable[[Monitor], Any]
    done: Callable[[Any], object]
    failed: Callable[[Exception], object] | None
    progress: Progress | None = None
    """The latest report. It is polled, so a chatty solver cannot flood the event queue."""
    best: Progress | None = None
    """The latest report that held a plan."""
    outcome: Any = None
    error: Exception | None = None
    dropped: bool = False
    thread: threading.Thread | None = None
    stop: threading.Event = field(default_factory=threading.Event)


class Tasks(QObject):
    """Tasks in one lane run in turn, and lanes run side by side. Outcomes arrive on the GUI thread.

    ``work`` must touch no widget. It needs no copy of its input, since studies never change.
    """

    changed = Signal()
    failed = Signal(str, object)
    """The title and error of a task that has no ``failed`` of its own."""
    cancelled = Signal(str)
    """The title of a task that Cancel left with nothing to deliver."""
    _ended = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._tasks: list[Task] = []
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def idle(self) -> bool:
        return not self._tasks and all(child.idle for child in self.findChildren(Tasks))

    @property
    def shown(self) -> Task | None:
        """The task for the progress bar. The main lane comes first, since the user asked for it."""
        waiting = [task for task in self._tasks if task.shown and not task.dropped]
        return min(waiting, key=lambda task: task.lane != MAIN_LANE, default=None)

    def awaits(self, task: Task | None) -> bool:
        """Whether its outcome is still to be delivered."""
        return task in self._tasks and not task.dropped

    def busy(self, lane: str = MAIN_LANE) -> bool:
        return any(task.lane == lane and not task.dropped for task in self._tasks)

    def start(
        self,
        title: str,
        work: Callable[[Monitor], Outcome],
        done: Callable[[Outcome], object],
        *,
        failed: Callable[[Exception], object] | None = None,
        lane: str = MAIN_LANE,
        shown: bool = True,
    ) -> Task:
        self._tasks.append(task := Task(title, lane, shown, work, done, failed))
        self._advance()
        return task

    def reveal(self, task: Task) -> None:
        """Give a progress bar to a task that began without one."""
        task.shown = True
        self.changed.emit()

    def refresh(
        self,
        lane: str,
        work: Callable[[Monitor], Outcome],
        done: Callable[[Outcome], object],
        *,
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """Replace a lane's work, with no progress bar: for requests of which only the latest matters."""
        self.drop(lane)
        self.start(lane, work, done, failed=failed, lane=lane, shown=False)

    def cancel(self) -> None:
        """Ask the shown task to stop. What it still returns, such as the best plan so far, is delivered."""
        if (task := self.shown) is not None:
            task.stop.set()
            self.changed.emit()

    def drop(self, which: str | Task) -> None:
        """Stop a lane's tasks, or one task, and ignore their outcomes."""
        if not (going := [task for task in self._tasks if which in (task, task.lane) and not task.dropped]):
            return
        for task in going:
            task.dropped = True
            task.stop.set()
        self._tasks = [task for task in self._tasks if task.thread is not None or not task.dropped]
        self.changed.emit()

    def drop_all(self) -> None:
        for lane in {task.lane for task in self._tasks}:
            self.drop(lane)

    def shut_down(self) -> None:
        """Drop everything, also in the dialogs' own Tasks, and wait until no thread is left."""
        self.drop_all()
        for child in self.findChildren(Tasks):
            child.shut_down()
        for task in self._tasks:
            if task.thread is not None:
                task.thread.join()
        self._tasks.clear()

    def retire(self) -> None:
        """For a dialog that closes: drop everything, and go once the threads have ended."""
        self.changed.disconnect()
        self.changed.connect(self._leave_if_idle)
        self.drop_all()
        self.changed.emit()

    def _leave_if_idle(self) -> None:
        if self.idle:
            self.deleteLater()

    def _advance(self) -> None:
        running = {task.lane for task in self._tasks if task.thread is not None}
        for task in self._tasks:
            if task.lane not in running:
                running.add(task.lane)
                task.thread = threading.Thread(target=self._run, args=(task,), name=THREAD_NAME)
                task.thread.start()
        self.changed.emit()

    def _run(self, task: Task) -> None:
        def note(progress: Progress) -> None:
            task.progress = progress
            if progress.open_sites is not None:
                task.best = progress

        try:
            task.outcome = task.work(Monitor(note, task.stop.is_set))
        except Exception as error:  # noqa: BLE001 - the GUI thread shows it
            task.error = error
        self._ended.emit(task)

    def _deliver(self, task: Task) -> None:
        if task not in self._tasks or task.thread is None:
            return
        task.thread.join()
        self._tasks.remove(task)
        try:
            if task.dropped:
                return
            if isinstance(task.error, CancelledError):
                self.cancelled.emit(task.title)
            elif task.error is None:
                task.done(task.outcome)
            elif task.failed is not None:
                task.failed(task.error)
            else:
                self.failed.emit(task.title, task.error)
        finally:
            self._advance()
