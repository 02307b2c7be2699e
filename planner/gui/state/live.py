"""Solves again after each edit, and while a site or a slider is being dragged."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from weakref import WeakSet

from PySide6.QtCore import QObject, QTimer, Signal

from planner.errors import PlannerError
from planner.gui.state.best_so_far import SLOW_SECONDS, BestSoFar
from planner.gui.state.document import Document
from planner.gui.state.preferences import Preferences
from planner.gui.state.solves import Solved, solve_checked, solved_message
from planner.gui.state.tasks import Task, Tasks
from planner.study.study import Study

LANE = "Solving again"
TICK_MS = 25
# In a drag, the pause after which the last plan counts as settled. Without it the headline would blink.
REST_SECONDS = 0.25

Change = Callable[[Study], Study]


@dataclass
class _Drag:
    title: str
    waiting: Change | None
    """The latest position, until a solve takes it."""
    tried: Study | None = None
    """The study at the position that a solve has taken, until it enters the document."""
    has_step: bool = False


class LiveSolver(QObject):
    """An edit drops the running solve and starts another, whose plan joins the edit's undo step.

    A drag would drop every solve before it ended. So its positions are solved one at a time, the latest next,
    and each enters the document together with its plan. Only a slow solve gives way to a newer position.
    """

    changed = Signal()
    solved = Signal(str)

    def __init__(
        self,
        document: Document,
        tasks: Tasks,
        best: BestSoFar,
        preferences: Preferences,
        is_drawn: Callable[[], bool],
    ) -> None:
        """``is_drawn`` says whether the map has caught up. Plans that came faster would never be seen."""
        super().__init__(document)
        self._document, self._tasks, self._best = document, tasks, best
        self._preferences, self._is_drawn = preferences, is_drawn
        self.is_on = preferences.flag("live")
        self.is_busy = self.is_slow = False
        self.obstacle: PlannerError | None = None
        """Why the last edit has no plan."""
        self._owed: WeakSet[Study] = WeakSet()
        """The edits that still lack their plan. Undo and redo solve no other study."""
        self._task: Task | None = None
        self._asked: Task | None = None
        self._solving = document.study
        self._drag: _Drag | None = None
        self._since, self._message = 0.0, ""
        self._is_edit = self._is_writing = False
        self._timer = QTimer(self, interval=TICK_MS)
        self._timer.timeout.connect(self._advance)
        document.edited.connect(self._note_edit)
        document.changed.connect(self._follow)

    @property
    def applies(self) -> bool:
        study = self._document.study
        return self.is_on and bool(len(study.demand) and len(study.sites))

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None

    @property
    def owes_a_plan(self) -> bool:
        return self.applies and self._document.study in self._owed

    def switch(self, is_on: bool) -> None:
        self.is_on = is_on
        self._preferences.keep("live", is_on)
        self._owed.clear()
        self._is_edit = not self._tasks.awaits(self._asked)
        self._follow()

    def give_way_to(self, task: Task) -> None:
        """The user has asked for a solve. It replaces the running one, and an edit replaces it in turn."""
        self._asked = task
        self._stop()
        self._advance(is_news=True)

    def drag(self, title: str, change: Change) -> None:
        """Try one position. ``change`` sets it outright, as earlier ones may or may not have been applied."""
        self._drag = self._drag or _Drag(title, None)
        self._drag.waiting = change
        self._advance()

    def release(self) -> None:
        """End the drag. Its last position is an edit at once, and the plan follows."""
        if (drag := self._drag) is None:
            return
        self._try_waiting(drag)
        if drag.tried is not None:
            self._write(drag.tried)
        self._drag = None
        if self._task is not None and self._tasks.awaits(self._task):
            self._best.follow(self._task, self._solving)
        self._advance(is_news=True)

    def abandon(self) -> None:
        """End the drag, and take back what it changed."""
        if self._drag is not None:
            self._document.history.undo() if self._drag.has_step else self._follow()

    def _note_edit(self) -> None:
        self._is_edit = not self._is_writing

    def _follow(self) -> None:
        if self._is_writing:
            return
        study, is_edit, self._is_edit = self._document.study, self._is_edit, False
        self._stop()
        if is_edit and self.applies and not self._document.has_current_plan:
            self._owed.add(study)
        if self.owes_a_plan:
            self._start(study)
        self._advance(is_news=True)

    def _stop(self) -> None:
        self._drag, self.obstacle, self._message = None, None, ""
        if self._tasks.awaits(self._task):
            self._tasks.drop(LANE)

    def _try_waiting(self, drag: _Drag) -> None:
        if (change := drag.waiting) is not None:
            drag.waiting, drag.tried = None, change(self._document.study)
            self._start(drag.tried)

    def _start(self, study: Study) -> None:
        self._solving, self._since, self._message = study, monotonic(), ""
        superseded = (self._task, self._asked)
        if not self.applies or (study is self._document.study and self._document.has_current_plan):
            superseded, self._task = (self._task, None), None
        else:
            self._task = self._tasks.start(
                LANE,
                lambda monitor: solve_checked(study, monitor),
                self._keep,
                failed=self._fail,
                lane=LANE,
                shown=self.is_slow,
            )
            self._best.follow(self._task, study)
        # Last, so that the progress bar and the provisional plan stay up in between.
        for task in superseded:
            if task is not None and self._tasks.awaits(task):
                self._tasks.drop(task)

    def _advance(self, is_news: bool = False) -> None:
        """Start the drag's next solve if it is due, and tell of any change of state."""
        drag, is_overdue = self._drag, monotonic() - self._since > SLOW_SECONDS
        has_rested = monotonic() - self._since > TICK_MS / 1000
        is_free = not self._tasks.awaits(self._task) and has_rested and self._is_drawn()
        if drag is not None and self.applies and (is_free or is_overdue):
            self._try_waiting(drag)
        task = self._task if self._tasks.awaits(self._task) else None
        seconds = monotonic() - self._since
        is_slow = task is not None and (self.is_slow or seconds > SLOW_SECONDS)
        is_moving = drag is not None and self.applies and (drag.waiting is not None or seconds < REST_SECONDS)
        is_busy = task is not None or is_moving
        if task is not None and is_slow and not task.shown:
            self._tasks.reveal(task)
        if is_busy != self._timer.isActive():
            self._timer.start() if is_busy else self._timer.stop()
        if is_news or (is_busy, is_slow) != (self.is_busy, self.is_slow):
            self.is_busy, self.is_slow = is_busy, is_slow
            self.changed.emit()
        if self._message and not is_busy:
            self.solved.emit(self._message)
            self._message = ""

    def _keep(self, solved: Solved) -> None:
        study, self.obstacle = self._solving, None
        self._write(study.with_result(self._best.coloured(study, solved[0])))
        self._since, self._message = monotonic(), solved_message(*solved)
        self._advance(is_news=True)

    def _fail(self, error: Exception) -> None:
        self.obstacle = error if isinstance(error, PlannerError) else None
        self._write(self._solving)
        if self.obstacle is None:
            self._tasks.failed.emit(LANE, error)
        self._since = monotonic()
        self._advance(is_news=True)

    def _write(self, study: Study) -> None:
        document, drag = self._document, self._drag
        if drag is not None:
            drag.tried = None
        if study is document.study:
            return
        self._is_writing = True
        try:
            if drag is None or drag.has_step:
                document.amend(study)
            else:
                drag.has_step = True
                document.edit(drag.title, study)
        finally:
            self._is_writing = False
        if self.applies and not document.has_current_plan:
            self._owed.add(study)
