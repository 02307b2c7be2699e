"""The scenario that the shown plan is compared with."""

from PySide6.QtCore import QObject, Signal

from planner.gui.state.document import Document
from planner.study.result import Result


class Baseline(QObject):
    """The scenario chosen under "Compare with". Opening another study clears it."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._name: str | None = None
        document.opened.connect(self._forget)

    @property
    def result(self) -> Result | None:
        """Its plan, or None unless there are two different plans to compare."""
        study = self._document.study
        other = None if self._name is None else study.result_for(self._name)
        return None if study.result is None or other is study.result else other

    def choose(self, scenario_name: str | None) -> None:
        self._name = scenario_name
        self.changed.emit()

    def _forget(self) -> None:
        # No signal: the document's own ``changed`` follows.
        self._name = None
