"""Looks for far and unreachable points after each edit. It also has the distances ready before a solve."""

from PySide6.QtCore import QObject, Signal

from planner.errors import PlannerError
from planner.gui.messages import explain
from planner.gui.state.document import Document
from planner.gui.state.tasks import Tasks
from planner.study.checks import Finding

LANE = "Checking the study"


class Checker(QObject):
    """Runs ``Study.check`` in the background when its inputs change, and holds the findings."""

    changed = Signal()

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._tasks = document, tasks
        self._checked: tuple[object, ...] = ()
        self._ids: tuple[object, ...] = ()
        self.findings: tuple[Finding, ...] = ()
        self.obstacle = ""
        """Why nothing could be measured."""
        self.is_pending = False
        document.changed.connect(self._check)

    @property
    def cut_off(self) -> int:
        """How many demand points cannot reach the sites that they require."""
        return sum(one.layer == "demand" and one.kind != "far" for one in self.findings)

    def _check(self) -> None:
        study = self._document.study
        scenario = study.scenario
        inputs = (
            study.demand,
            study.scenario_sites,
            study.network,
            study.matrix,
            study.suppliers,
            scenario.travel,
        )
        if (
            asked := (
                *inputs,
                scenario.requirement,
                scenario.weights,
                scenario.named_sites,
            )
        ) == self._checked:
            return
        # If rows have only moved, the old findings stay until the new come, so that a drag does not blink.
        ids = (study.demand.ids, study.sites.ids)
        stays = ids == self._ids and asked[2:] == self._checked[2:]
        self._checked, self._ids = asked, ids
        if self._document.is_open:
            self._tasks.refresh(
                LANE, lambda monitor: study.check(monitor=monitor), self._keep, failed=self._fail
            )
        else:
            self._tasks.drop(LANE)
        self._keep(self.findings if stays else (), is_pending=self._document.is_open)

    def _keep(self, findings: tuple[Finding, ...], obstacle: str = "", is_pending: bool = False) -> None:
        self.findings, self.obstacle, self.is_pending = findings, obstacle, is_pending
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self._keep((), explain(error))
        if not isinstance(error, PlannerError):
            self._tasks.failed.emit(LANE, error)
