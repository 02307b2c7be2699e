"""The weakest links of the current plan, which the Outages tab, the map and the report share."""

from PySide6.QtCore import QObject, Signal

from planner.analysis.link_criticality import WeakLink, weakest_links
from planner.gui.state.document import Document
from planner.gui.state.tasks import Tasks
from planner.study.result import Result

LANE = "Ranking the links"


class LinkRanking(QObject):
    """Ranks the links in the background when asked, and forgets them when the plan changes."""

    changed = Signal()

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._tasks = document, tasks
        self._result: Result | None = None
        self._links: tuple[WeakLink, ...] | None = None
        self.is_drawn = True
        document.opened.connect(self._follow_plan)
        document.changed.connect(self._follow_plan)

    @property
    def is_pending(self) -> bool:
        return self._tasks.busy(LANE)

    @property
    def on_map(self) -> tuple[WeakLink, ...]:
        """None once the study has another network, whose edges are numbered otherwise."""
        study = self._document.study
        fits = self.is_drawn and study.result is not None and study.result.network is study.network
        return (self.links_for(study.result) or ()) if fits else ()

    def links_for(self, result: Result | None) -> tuple[WeakLink, ...] | None:
        """The ranking of this plan, if it has been computed."""
        return self._links if result is self._result else None

    def start(self) -> None:
        if (result := self._result) is not None and not self.is_pending:
            self._tasks.start(
                LANE, lambda monitor: weakest_links(result, monitor=monitor), self._keep, lane=LANE
            )

    def draw(self, is_drawn: bool) -> None:
        self.is_drawn = is_drawn
        self.changed.emit()

    def _keep(self, links: tuple[WeakLink, ...]) -> None:
        self._links = links
        self.draw(True)

    def _follow_plan(self) -> None:
        if self._document.study.result is not self._result:
            self._result, self._links = self._document.study.result, None
            self._tasks.drop(LANE)
