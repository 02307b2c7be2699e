"""The wizard: its steps beside a map that previews their outcome."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QStackedWidget
from shiboken6 import isValid

from planner.gui.context import AppContext
from planner.gui.dialogs.paths import dropped_files
from planner.gui.dialogs.working import WorkingDialog
from planner.gui.state.tasks import MAIN_LANE
from planner.gui.theme import set_kind
from planner.gui.widgets.layouts import STRETCH, button, column, framed, row, scrolling
from planner.gui.widgets.text import label, paragraph
from planner.gui.wizard.base import Step
from planner.study.study import Study

TYPING_PAUSE_MS = 250


class StepsDialog(WorkingDialog):
    """Runs one or more steps in turn. ``outcome`` is the study once the dialog is accepted."""

    def __init__(self, context: AppContext, study: Study, kinds: Sequence[type[Step]], finish: str) -> None:
        super().__init__(context, kinds[0].TITLE, "", finish)
        self.outcome, self._finish = study, finish
        self.confirm: Callable[[Callable[[], None]], object] = lambda close: close()
        """Runs after the last step. Until it calls ``close``, the dialog stays open with its choices."""
        self.steps = [kind(study, self) for kind in kinds]
        self._made: dict[Step, Study] = {}
        self._is_waited_for = False
        self._pages, self.summary = QStackedWidget(), paragraph()
        # Room for two lines, so that the map keeps its size as the summary comes and goes.
        self.summary.setFixedHeight(self.fontMetrics().lineSpacing() * 2 + 2)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setAcceptDrops(True)
        self._pages.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 50)
        for step in self.steps:
            self._pages.addWidget(scrolling(column(step, STRETCH)))
            step.changed.connect(self._step_changed)
        self._trail = [label(f"{number}  {step.NAME}", "muted") for number, step in enumerate(self.steps, 1)]
        self.back = button("Back", lambda: self._go_to(self._pages.currentIndex() - 1))
        if len(self.steps) > 1:
            self.setWindowTitle("New study")
            self.top.addLayout(row(*self._trail, spacing=20))
            self.bottom.insertWidget(self.bottom.count() - 1, self.back)
        preview = column(picture := framed(self.view), self.summary, grow=picture)
        self.body.addLayout(row(self._pages, preview, spacing=16, grow=preview))
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._make)
        self.steps[0].enter(study)
        self._go_to(0)

    @property
    def step(self) -> Step:
        return self.steps[self._pages.currentIndex()]

    @property
    def places(self) -> dict[str, str]:
        return {
            place: "" if step is self.step else f"the step “{step.NAME}”"
            for step in self.steps
            for place in step.PLACES
        }

    @property
    def tool(self) -> str:
        return next((step.tool for step in self.steps if step.tool), "select")

    def accept(self) -> None:
        """Next: go on as soon as this step's outcome is made."""
        step, position = self.step, self._pages.currentIndex()
        if step not in self._made:
            self._is_waited_for = True
            if self._pause.isActive() or not self.tasks.busy():
                self._make()
        elif step is self.steps[-1]:
            self._is_waited_for = False
            self.confirm(self._close)
        else:
            following = self.steps[position + 1]
            if following.study is not self._made[step] or following not in self._made:
                self._made.pop(following, None)
                following.blockSignals(True)
                following.enter(self._made[step])
                following.blockSignals(False)
            self._go_to(position + 1)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if len(dropped_files(event.mimeData())) == 1:
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.step.take_file(dropped_files(event.mimeData())[0])

    def _close(self) -> None:
        # The dialog can be cancelled or changed while a save is being written.
        if isValid(self) and self.isVisible() and self.step is self.steps[-1] and self.step in self._made:
            self.outcome = self._made[self.step]
            super().accept()

    def _go_to(self, position: int) -> None:
        self.tasks.drop_all()
        self._pages.setCurrentIndex(position)
        self.heading.setText(self.step.TITLE)
        self.intro.setText(self.step.INTRO)
        self.back.setEnabled(position > 0)
        for number, crumb in enumerate(self._trail):
            set_kind(crumb, "accent" if number == position else "muted")
        self.view.set_tool("select")
        self._review()
        self.step.shown()
        self.focus_first_input()

    def _step_changed(self) -> None:
        self._made.pop(self.step, None)
        self.tasks.drop(MAIN_LANE)
        self._review()

    def _review(self) -> None:
        step = self.step
        self._is_waited_for = False
        self._pause.stop()
        onward = self._finish if step is self.steps[-1] else "Next"
        self.ok.setText("Download" if step.downloads and step not in self._made else onward)
        if self.check(step.job) and step not in self._made and not step.downloads:
            self._pause.start()
        else:
            self._show(self._made.get(step))

    def _make(self) -> None:
        step = self.step
        self._pause.stop()
        self.notice.say("")

        def keep(study: Study) -> None:
            self._made[step] = study
            self._show(study)
            if self._is_waited_for:
                self.accept()

        self.tasks.start(f"Preparing the {step.NAME.lower()}", step.job(), keep)

    def _show(self, study: Study | None) -> None:
        before, shown = self.view.content, self.step.pictured(study)
        self.view.set_content(shown)
        self.summary.setText("" if study is None else self.step.summary(study))
        if shown.network is not before.network:
            self.view.zoom_to_fit()
