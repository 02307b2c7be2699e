"""The cost of travel, and the labels for money and demand."""

from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from planner.gui.dialogs.base import Form, with_settings
from planner.gui.dialogs.setting_fields import SettingField, typed_settings
from planner.gui.phrases import unit_of
from planner.gui.widgets.layouts import column, form
from planner.gui.widgets.text import paragraph
from planner.report.headlines import unit_name
from planner.study.study import Study


class MoneyFields:
    """The fields that New Study, Goal and rules, and the form below share."""

    def __init__(self, study: Study) -> None:
        scenario = study.scenario
        self.cost_rate = SettingField("cost_rate", scenario.cost_rate if scenario.has_cost_rate else None)
        self.currency = self._label_field("The currency", scenario.currency, "such as EUR")
        self.demand_unit = self._label_field("The demand unit", scenario.demand_unit, "such as kg")

    def rows(self, unit: str) -> list[tuple[str, QWidget]]:
        return [
            (rate_caption(unit), self.cost_rate),
            ("Currency", self.currency),
            ("Demand is in", self.demand_unit),
        ]

    def settings(self) -> dict[str, Any]:
        labels = {"currency": self.currency.text(), "demand_unit": self.demand_unit.text()}
        return typed_settings(self.cost_rate) | labels

    def _label_field(self, name: str, text: str, example: str) -> QLineEdit:
        field = QLineEdit(text, placeholderText=example)
        field.setAccessibleName(name)
        field.setFixedWidth(self.cost_rate.maximumWidth())
        return field


def rate_caption(unit: str) -> str:
    return f"Travel, per demand and {unit or 'unit'}"


def rate_help(unit: str) -> str:
    return (
        f"Give the cost of serving one unit of demand over one {unit_name(unit)}. Count the demand and the "
        "sites’ costs over the same period, such as a year."
    )


class MoneyForm(Form):
    """What the Plan tab asks for while a plan's cost is not all money."""

    TITLE = "Cost of travel"
    INTRO = "It weighs travel against the sites’ own costs, so it can change which sites open."
    ACCEPT = "Solve"

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.money, unit = MoneyFields(study), unit_of(study)
        self.setLayout(column(paragraph(rate_help(unit)), form(*self.money.rows(unit))))
        self.watch()

    def applied(self, study: Study) -> Study:
        return with_settings(study, **self.money.settings())
