"""What the current plan's safety rules cost, which the Plan tab and the report share."""

from PySide6.QtCore import QObject, Signal

from planner.analysis.price_of_safety import SafetyPrice, price_of_safety, safety_rules
from planner.gui.state.document import Document
from planner.gui.state.tasks import Tasks
from planner.study.result import Result

LANE = "Pricing the safety rules"


class SafetyPricing(QObject):
    """Solves once more without those rules, in the background, whenever a current plan keeps them."""

    changed = Signal()

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._tasks = document, tasks
        self._result: Result | None = None
        self._price: SafetyPrice | None = None
        document.changed.connect(self._follow_plan)

    @property
    def is_pending(self) -> bool:
        return self._tasks.busy(LANE)

    def price_for(self, result: Result | None) -> SafetyPrice | None:
        return self._price if self._price is not None and self._price.plan is result else None

    def _follow_plan(self) -> None:
        study = self._document.study
        result = study.result if self._document.has_current_plan else None
        if result is self._result:
            return
        self._result = result
        self._tasks.drop(LANE)
        if result is not None and safety_rules(result) and not self.price_for(result):
            # With no plan under the weighted capacities, there is no price to give.
            self._tasks.refresh(
                LANE,
                lambda monitor: price_of_safety(study, result, monitor=monitor),
                self._keep,
                failed=lambda _: self._keep(None),
            )
            self.changed.emit()

    def _keep(self, price: SafetyPrice | None) -> None:
        self._price = price
        self.changed.emit()
