"""The best plan of the solve that is running, for the map."""

from dataclasses import dataclass, replace
from time import monotonic

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from planner.analysis.site_hues import HUES, colour_sites
from planner.arrays import Ints
from planner.gui.map.provisional import ProvisionalPlan
from planner.gui.state.document import Document
from planner.gui.state.shown_colours import ShownColours, updated
from planner.gui.state.tasks import Task, Tasks
from planner.progress import Progress
from planner.render.site_colours import coloured_like
from planner.render.viewport import project
from planner.study.result import Result
from planner.study.study import Study

LANE = "Colouring the best plan so far"
# A solve that ends sooner shows nothing but its plan, so that the map does not blink.
SLOW_SECONDS = 0.7
POLL_MS = 100
# Enough points to tell which sites are neighbours.
MOST_SAMPLED = 4000


@dataclass
class _Watch:
    task: Task
    study: Study
    since: float
    sites: Ints | None = None


class BestSoFar(QObject):
    """Polls one task's reports. Its plan goes when the task ends or is stopped, or the study changes."""

    changed = Signal()

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self._tasks = tasks
        self._watch: _Watch | None = None
        self._last: Result | None = None
        self._colours: ShownColours | None = None
        """Those of the provisional plans since ``_last``, if there were any."""
        self.shown: ProvisionalPlan | None = None
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._poll)
        document.opened.connect(self._start_over)
        document.changed.connect(self._forget)
        tasks.changed.connect(self._follow_task)

    def follow(self, task: Task, study: Study) -> None:
        """``task`` solves ``study``. If it takes over from another, the old plan stays until it has one."""
        self._watch = _Watch(task, study, self._watch.since if self._watch else monotonic())
        if study.result is not self._last:
            self._last, self._colours = study.result, None
        self._timer.start()

    def coloured(self, study: Study, result: Result) -> Result:
        """The result in the colours that its sites have had, in the study's plans or a provisional one."""
        result = coloured_like(study, result)
        before = self._colours or ShownColours.of(study.result)
        known = before.for_plan(result.sites, result.plan.open_sites)
        # A site's own colour in another scenario comes before one that it would inherit.
        return replace(result, site_colours=updated(updated(known, result.site_colours), before.hues))

    def _start_over(self) -> None:
        self._last, self._colours = None, None

    def _follow_task(self) -> None:
        if self._watch and (self._watch.task.stop.is_set() or not self._tasks.awaits(self._watch.task)):
            self._forget()

    def _forget(self) -> None:
        if self._watch is not None:
            self._watch, self.shown = None, None
            self._timer.stop()
            self._tasks.drop(LANE)
            self.changed.emit()

    def _poll(self) -> None:
        watch, known = self._watch, self._colours
        if watch is None or monotonic() - watch.since < SLOW_SECONDS or self._tasks.busy(LANE):
            return
        report = watch.task.best
        if report is None or report.assignments is None or report.open_sites is watch.sites:
            return
        if len(report.assignments) == len(watch.study.demand):
            watch.sites = report.open_sites
            self._tasks.refresh(LANE, lambda _: _provisional(watch.study, report, known), self._keep)

    def _keep(self, made: tuple[ProvisionalPlan, ShownColours]) -> None:
        self.shown, self._colours = made
        self.changed.emit()


def _provisional(
    study: Study, report: Progress, before: ShownColours | None
) -> tuple[ProvisionalPlan, ShownColours]:
    opened, assignments, before = (
        report.open_sites,
        report.assignments,
        before or ShownColours.of(study.result),
    )
    assert opened is not None and assignments is not None
    place = {study.sites.ids[site]: at for at, site in enumerate(opened)}
    known = before.for_plan(study.sites, opened)
    kept = {place[site]: hue % HUES for site, hue in known.items() if site in place}
    sample = slice(None, None, len(assignments) // MOST_SAMPLED + 1)
    sites, points = project(study.scenario_sites.lonlat), project(study.demand.lonlat[sample])
    colours = colour_sites(sites, opened, points, assignments[sample], kept)
    primaries = assignments[:, 0]
    point_hues = np.where(primaries >= 0, colours[primaries], -1)
    plan = ProvisionalPlan(study.scenario_sites.lonlat[opened], colours[opened], point_hues)
    return plan, before.after(study.sites, opened, colours[opened])
