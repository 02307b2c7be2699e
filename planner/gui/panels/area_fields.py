"""The limits of the service areas, and what is within them."""

import re

from PySide6.QtWidgets import QLineEdit, QWidget

from planner.errors import InputError
from planner.gui.context import AppContext
from planner.gui.theme import set_kind
from planner.gui.widgets.fields import POSITIVE, Choice, as_typed
from planner.gui.widgets.layouts import column, row
from planner.gui.widgets.text import label, paragraph, tip

RANKS = {1: "Of one open site", 2: "Of two open sites", 0: "Hide the areas"}


class AreaFields(QWidget):
    """A part of the Layers tab. The limits belong to the scenario, so a change can be undone and is saved."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, self._shown = context, ""
        self.limits, self.unit = QLineEdit(placeholderText="such as 4, 8"), label(kind="muted")
        self.limits.setAccessibleName("Service areas within")
        self.limits.setToolTip(tip("One or more limits, then Enter. They change no plan."))
        self.rank, self.summary = Choice(RANKS, context.map.options.area_rank), paragraph()
        self.rank.setAccessibleName("Service areas of")
        self.rank.setToolTip(tip("What two sites reach is still within the limit after any one outage."))
        self.setLayout(column(row(label("Within"), self.limits, self.unit), self.rank, self.summary))
        self.limits.editingFinished.connect(self._keep_limits)
        context.areas.changed.connect(self.refresh)
        context.tasks.cancelled.connect(lambda _: self.refresh())

    def refresh(self) -> None:
        study, finder = self._context.document.study, self._context.areas
        limits, found = study.scenario.service_areas or (), finder.shown
        if (text := ", ".join(map(as_typed, limits))) != self._shown or not self.limits.hasFocus():
            self.limits.setText(text)
            set_kind(self.limits, "")
        self._shown, travel = text, study.scenario.travel
        unsolved = "" if study.matrix else travel.measured_in
        self.unit.setText(study.result.unit if study.result else unsolved)
        self.rank.setVisible(bool(limits) and not (found and found.note))
        if found is not None:
            self._say(f"{found.sentence} {found.note}".strip())
        elif limits and study.result is not None:
            self._say("Finding the areas…" if finder.is_pending else "Press Enter to find the areas.")
        else:
            self._say("They are drawn once there is a plan." * bool(limits))

    def _keep_limits(self) -> None:
        document = self._context.document
        try:
            words = re.findall(r"[^,;\s]+", self.limits.text())
            limits = [POSITIVE.read(word, "A limit") for word in words if word != self.unit.text()]
            study = document.study.with_settings(service_areas=limits)
        except InputError as error:
            set_kind(self.limits, "invalid")
            self._say(str(error))
            return
        set_kind(self.limits, "")
        if study.scenario != document.study.scenario:
            document.edit("Change the Service Areas", study)
        self._context.areas.resume()
        self.refresh()

    def _say(self, text: str) -> None:
        self.summary.setText(text)
        self.summary.setVisible(bool(text))
