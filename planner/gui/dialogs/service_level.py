"""The service level: a share of the demand, and how near its primary must be."""

from typing import Any

from PySide6.QtWidgets import QWidget

from planner.errors import InputError
from planner.gui.dialogs.base import UnfinishedError
from planner.gui.dialogs.setting_fields import SettingField
from planner.gui.widgets.fields import NumberField, Rule, check_box
from planner.gui.widgets.layouts import STRETCH, boxed, column, row
from planner.gui.widgets.text import label, section, tip
from planner.solver.options import GOALS
from planner.study.scenario import Scenario
from planner.study.settings import SHARE, typed_share
from planner.wording import number

USUAL_SHARE = 0.9


class Share(Rule):
    def read(self, text: str, name: str) -> float:
        if (share := typed_share(text)) is None:
            raise InputError(f"{name} cannot be “{text.strip()}”. Use {self.words}.")
        return share


class ServiceLevelFields(QWidget):
    """One line until it is ticked, and hidden under a goal that takes no service level."""

    def __init__(self, scenario: Scenario, unit: str) -> None:
        super().__init__()
        self._scenario = scenario
        self.wanted = check_box("Keep a share of demand near its primary", bool(scenario.service_level))
        self.wanted.setToolTip(tip("Unlike a cutoff, it lets remote points be farther."))
        self.share = NumberField("The service level", Share("a share of demand, such as 90 %", SHARE.holds))
        self.share.setText(f"{number(100 * (scenario.service_level or USUAL_SHARE), 12)} %")
        self.share.setFixedWidth(self.share.width() * 2 // 3)
        self.within = SettingField("within", scenario.within, "such as 8")
        fields = boxed(row(self.share, label("within"), self.within, label(unit), STRETCH))
        self.setLayout(column(section("Service level"), self.wanted, fields))
        fields.setHidden(not self.wanted.isChecked())
        self.wanted.toggled.connect(fields.setVisible)

    def show_for(self, goal: str) -> None:
        self.setVisible(GOALS[goal].takes_level)

    def settings(self, goal: str) -> dict[str, Any]:
        if not (self.wanted.isChecked() and GOALS[goal].takes_level):
            # A distance that came with no level is a standard to report on, and stays.
            return {"service_level": None} | ({"within": None} if self._scenario.service_level else {})
        if (within := self.within.optional()) is None:
            raise UnfinishedError("Say how near the primary must be for the service level.")
        return {"service_level": self.share.number(), "within": within}
