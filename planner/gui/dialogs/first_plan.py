"""From a spreadsheet to a first plan: the import dialog, with the one question that is left."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox

from planner.errors import InputError
from planner.gui.context import AppContext
from planner.gui.dialogs.importing import ImportDialog, Role
from planner.gui.widgets.fields import COUNT, NumberField
from planner.gui.widgets.layouts import boxed, row
from planner.gui.widgets.text import label, tip
from planner.study.study import Study


class FirstPlanDialog(ImportDialog):
    """``site_count`` is the number of sites to place once it is accepted; None to import and no more."""

    def __init__(self, context: AppContext, path: Path, role: Role, usual_count: int) -> None:
        super().__init__(context, Study(), path, role)
        self.site_count: int | None = None
        self.count = NumberField("The number of warehouses", COUNT, usual_count)
        self.count.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7) + 12)
        self._question = boxed(row(label("How many warehouses?", "strong"), self.count))
        self.bottom.insertWidget(self.bottom.count() - 1, self._question)
        self.import_only = self.buttons.addButton("Import Only", QDialogButtonBox.ButtonRole.ActionRole)
        self.import_only.setAutoDefault(False)
        self.import_only.setToolTip(tip("To add your own sites or roads before solving."))
        self.import_only.clicked.connect(self._import_only)
        self.tasks.changed.connect(self._show_what_applies, Qt.ConnectionType.QueuedConnection)
        self.role.currentIndexChanged.connect(self._show_what_applies)
        self._show_what_applies()

    def focus_first_input(self) -> None:
        if self._is_demand:
            self.count.setFocus(Qt.FocusReason.OtherFocusReason)
            self.count.selectAll()
        else:
            super().focus_first_input()

    def accept(self) -> None:
        try:
            self.site_count = int(self.count.number()) if self._is_demand else None
        except InputError as error:
            self.notice.say(str(error), "bad")
        else:
            super().accept()

    def _import_only(self) -> None:
        if self.ok.isEnabled():
            super().accept()

    @property
    def _is_demand(self) -> bool:
        return bool(self.role.value() == "demand")

    def _show_what_applies(self) -> None:
        self._question.setVisible(self._is_demand)
        self.import_only.setVisible(self._is_demand)
        self.import_only.setEnabled(self.ok.isEnabled())
        self.ok.setText("Place Warehouses" if self._is_demand else "Import")
