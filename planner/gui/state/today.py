"""Each plan against today, which the Plan tab, the Scenarios tab and the map share."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from planner.analysis.baseline import baseline_without_plan
from planner.analysis.today import AgainstToday, against_today
from planner.errors import PlannerError
from planner.gui.state.document import Document
from planner.gui.state.outage_preview import OutagePreview
from planner.gui.state.tasks import Tasks
from planner.progress import Monitor
from planner.study.result import Result
from planner.study.study import Study

LANE, LANE_WITHOUT_PLAN = "Comparing with today", "Evaluating today"
Outcomes = dict[Result, AgainstToday | PlannerError | None]


class TodayComparisons(QObject):
    """Evaluates the existing sites in the background, for each plan that has some, or else by themselves."""

    changed = Signal()

    def __init__(self, document: Document, outage_preview: OutagePreview, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._outage_preview, self._tasks = document, outage_preview, tasks
        self._known: Outcomes = {}
        self._asked: list[Result] = []
        self._is_on_map = False
        self._planless: Study | None = None
        self.without_plan: Result | Exception | None = None
        """Today under the active scenario, or why that fails. None once a plan has existing sites."""
        document.changed.connect(self._follow_plans)
        outage_preview.changed.connect(self._give_way_to_outage)

    def of(self, result: Result | None) -> AgainstToday | None:
        """None with no existing sites, or until it has been worked out."""
        known = None if result is None else self._known.get(result)
        return known if isinstance(known, AgainstToday) else None

    def error_of(self, result: Result) -> PlannerError | None:
        return known if isinstance(known := self._known.get(result), PlannerError) else None

    @property
    def basis(self) -> Result | None:
        """The plan under whose assumptions today is shown: a current one if any, the active one first."""
        study = self._document.study
        plans = (one for one in (study.result, *study.results) if one is not None and self.of(one))
        return min(plans, key=study.is_outdated, default=None)

    @property
    def today(self) -> Result | None:
        if against := self.of(self.basis):
            return against.today
        return self.without_plan if isinstance(self.without_plan, Result) else None

    @property
    def on_map(self) -> Result | None:
        return self.today if self._is_on_map else None

    def show_on_map(self, is_shown: bool) -> None:
        if is_shown:
            self._outage_preview.restore()
        self._is_on_map = is_shown and self.today is not None
        self.changed.emit()

    def _give_way_to_outage(self) -> None:
        if self._is_on_map and self._outage_preview.is_active:
            self.show_on_map(False)

    def _follow_plans(self) -> None:
        # No signal: whatever shows today follows the document too.
        self._is_on_map = False
        plans = [one for one in self._document.study.results if one.sites.existing.any()]
        self._known = {one: self._known[one] for one in plans if one in self._known}
        waiting = [one for one in plans if one not in self._known]
        if waiting and (waiting != self._asked or not self._tasks.busy(LANE)):
            self._asked = waiting
            self._tasks.refresh(LANE, lambda monitor: _compared(waiting, monitor), self._keep)
        study = self._document.study
        self._evaluate(study if not plans and len(study.demand) and study.sites.existing.any() else None)

    def _evaluate(self, study: Study | None) -> None:
        if study is self._planless:
            return
        self._planless, self.without_plan = study, None
        self._tasks.drop(LANE_WITHOUT_PLAN)
        if study is not None:
            work, keep = partial(baseline_without_plan, study), self._keep_without_plan
            self._tasks.refresh(LANE_WITHOUT_PLAN, work, keep, failed=keep)

    def _keep_without_plan(self, outcome: Result | Exception) -> None:
        self.without_plan = outcome
        self.changed.emit()

    def _keep(self, outcomes: Outcomes) -> None:
        self._known, self._asked = self._known | outcomes, []
        self.changed.emit()


def _compared(plans: list[Result], monitor: Monitor) -> Outcomes:
    outcomes: Outcomes = {}
    for plan in plans:
        monitor.raise_if_cancelled()
        try:
            outcomes[plan] = against_today(plan)
        except PlannerError as error:
            outcomes[plan] = error
    return outcomes
