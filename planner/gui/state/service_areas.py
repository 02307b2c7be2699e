"""The service areas of the current plan, which the map, the Layers tab and the exports share."""

from PySide6.QtCore import QObject, Signal

from planner.analysis.outage import Outage
from planner.analysis.reach.areas import ServiceAreas, service_areas
from planner.gui.state.document import Document
from planner.gui.state.outage_preview import OutagePreview
from planner.gui.state.tasks import Tasks
from planner.study.result import Result

LANE = "Finding the service areas"


class AreaFinder(QObject):
    """Finds them in the background whenever the plan, the limits or the outage being tried change."""

    changed = Signal()

    def __init__(self, document: Document, preview: OutagePreview, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._preview, self._tasks = document, preview, tasks
        self._wanted: tuple[Result | None, tuple[float, ...] | None, Outage | None] = (None, None, None)
        self._usual: ServiceAreas | None = None
        self.shown: ServiceAreas | None = None
        """None while they are being found: those of another plan or outage would mislead."""
        document.changed.connect(self._follow)
        preview.changed.connect(self._follow)

    @property
    def is_pending(self) -> bool:
        return self._tasks.busy(LANE)

    def usual_for(self, result: Result | None) -> ServiceAreas | None:
        """Those of this plan with no outage, at the study's limits, if they have been found."""
        usual, limits = self._usual, self._document.study.scenario.service_areas
        return usual if usual is not None and (usual.result, usual.limits) == (result, limits) else None

    def _follow(self) -> None:
        study = self._document.study
        result, limits, outage = study.result, study.scenario.service_areas, self._preview.outage
        if outage is not None and outage.result is not result:
            outage = None
        if (result, limits, outage) == self._wanted:
            return
        self._wanted, self._usual = (result, limits, outage), self.usual_for(result)
        self._tasks.drop(LANE)
        self.shown = None if outage else self._usual
        self.resume()

    def resume(self) -> None:
        """Start finding them, unless they are there or on their way. Cancel leaves neither."""
        result, limits, outage = self._wanted
        if result is not None and limits and self.shown is None and not self.is_pending:
            self._tasks.start(
                LANE,
                lambda monitor: service_areas(result, limits, outage=outage, monitor=monitor),
                self._keep,
                lane=LANE,
            )
        self.changed.emit()

    def _keep(self, found: ServiceAreas) -> None:
        self.shown, self._usual = found, self._usual if found.outage else found
        self.changed.emit()
