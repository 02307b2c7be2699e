"""The what-if outage shown on the map. It does not edit the study."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from planner.analysis.outage import Outage, outage
from planner.gui.state.document import Document
from planner.gui.state.tasks import Tasks
from planner.network.travel import Ring
from planner.study.result import Result

LANE = "Trying the outage"


class OutagePreview(QObject):
    """The failed sites and closed roads being tried on the current plan, and the resulting ``Outage``."""

    changed = Signal()

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._tasks = document, tasks
        self._result: Result | None = None
        self.failed: tuple[str, ...] = ()
        self.closed_edges: tuple[int, ...] = ()
        self.closed_areas: tuple[Ring, ...] = ()
        self.outage: Outage | None = None
        document.opened.connect(self.restore)
        document.changed.connect(self._follow_plan)

    @property
    def has_closures(self) -> bool:
        return bool(self.closed_edges or self.closed_areas)

    @property
    def is_active(self) -> bool:
        return bool(self.failed) or self.has_closures

    @property
    def is_pending(self) -> bool:
        """Whether the closures' detours are still being computed, so that ``outage`` is stale."""
        return self._tasks.busy(LANE)

    def fail(self, site_ids: Iterable[str]) -> None:
        self.failed = tuple(site_ids)
        self._compute()

    def toggle_site(self, site_id: str) -> None:
        others = [one for one in self.failed if one != site_id]
        self.fail(others if site_id in self.failed else [*others, site_id])

    def toggle_edge(self, edge: int) -> None:
        self.closed_edges = tuple(sorted({*self.closed_edges} ^ {edge}))
        self._compute()

    def close_only(self, edge: int) -> None:
        self.failed, self.closed_edges, self.closed_areas = (), (edge,), ()
        self._compute()

    def close_area(self, *rings: Ring) -> None:
        self.closed_areas += rings
        self._compute()

    def reopen_roads(self) -> None:
        self.closed_edges, self.closed_areas = (), ()
        self._compute()

    def restore(self) -> None:
        self.failed = ()
        self.reopen_roads()

    def _follow_plan(self) -> None:
        """Apply the same outage to a new plan, as far as its sites and network allow."""
        before, result = self._result, self._document.study.result
        if result is before:
            return
        self._result, self.outage = result, None
        if result is None or before is None or result.network is not before.network:
            self.restore()
        else:
            self.fail(one for one in self.failed if one in result.open_ids)

    def _compute(self) -> None:
        result, failed, edges, areas = self._result, self.failed, self.closed_edges, self.closed_areas
        self._tasks.drop(LANE)
        if result is None or not self.is_active:
            self._keep(None)
        elif not self.has_closures:
            self._keep(outage(result, failed))
        else:
            self._tasks.refresh(
                LANE,
                lambda monitor: outage(
                    result, failed, closed_edges=edges, closed_areas=areas, monitor=monitor
                ),
                self._keep,
            )
            self.changed.emit()

    def _keep(self, found: Outage | None) -> None:
        self.outage = found
        self.changed.emit()
