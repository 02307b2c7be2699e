"""What one scenario assumes about the demand and the sites, and the others do not."""

import math
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCompleter, QLineEdit

from planner.errors import InputError
from planner.gui.dialogs.base import Form, UnfinishedError, with_settings
from planner.gui.dialogs.setting_fields import SettingField, typed_settings
from planner.gui.widgets.fields import AMOUNT, Choice, NumberField
from planner.gui.widgets.layouts import STRETCH, button, column, form, row
from planner.gui.widgets.table import Table
from planner.gui.widgets.table_model import Column
from planner.gui.widgets.text import label, section
from planner.study.assumed_values import TITLES, AssumedValue, assumed_values
from planner.study.assumptions import check_named_sites
from planner.study.pinned_sites import with_pins
from planner.study.settings import SITE_SETTINGS, SITE_VALUES, STATUS_LISTS
from planner.study.site_edits import with_own_value, without_own
from planner.study.sites import Sites
from planner.study.study import Study
from planner.wording import folded, number

FACTORS = {"growth": "Demand", "opening_cost_factor": "Opening costs", "capacity_factor": "Capacities"}
_LISTED = (*SITE_SETTINGS, "pinned_sites", "capacity", "ignore_capacities")
_STATUSES = {name: status for status, name in STATUS_LISTS.items()}
_FIELDS = {name: field for field, name in SITE_VALUES.items()}


class AssumptionsForm(Form):
    """The scenario's factors, and a list of the sites that have a status or a value of their own in it."""

    TITLE = "Assumptions"
    INTRO = "These hold in this scenario alone, so the other scenarios’ plans stay current."
    PLACES = ("Plan › Assumptions",)

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self._listed = study
        self.factors = {name: SettingField(name, getattr(study.scenario, name)) for name in FACTORS}
        self.table = Table("The sites’ assumptions")
        self.table.setSortingEnabled(False)
        self.table.setMinimumHeight(self.table.verticalHeader().defaultSectionSize() * 7)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.site = QLineEdit(placeholderText="A site’s id or name")
        self.site.setAccessibleName("Site")
        self.site.setCompleter(completer := QCompleter(study.scenario_sites.labels, self))
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.kind, self.amount = Choice(TITLES), NumberField("The value", AMOUNT, empty="value")
        self.kind.setMinimumContentsLength(16)
        self.add, self.remove = button("Add", self._add), button("Remove Selected", self._remove)
        hint = label("1.2 is a fifth more", "muted")
        factors = form(
            *(
                (f"{title} ×", row(self.factors[name], *[hint] * (name == "growth"), STRETCH))
                for name, title in FACTORS.items()
            )
        )
        adding = row(self.site, self.kind, self.amount, self.add, grow=self.site)
        sites = (section("Single sites"), adding, self.table, row(STRETCH, self.remove))
        self.setLayout(column(section("Factors"), factors, *sites, grow=self.table))
        self.setMinimumWidth(540)
        self.table.picked.connect(self._show_what_applies)
        self.changed.connect(self._show_what_applies)
        self.watch()
        self._list()

    def applied(self, study: Study) -> Study:
        """A line that is typed but not yet added counts too, so that Apply loses nothing."""
        scenario = self._with_typed_line().scenario
        study = with_settings(study, **{name: getattr(scenario, name) for name in (*_LISTED, *FACTORS)})
        check_named_sites(with_pins(study.sites, study.scenario.pinned_sites), study.scenario)
        return study

    def _with_typed_line(self) -> Study:
        study = self._listed.with_settings(**typed_settings(*self.factors.values()))
        if not (text := self.site.text().strip()):
            return study
        sites, name = study.scenario_sites, self.kind.value()
        rows = [at for at, names in enumerate(zip(sites.ids, sites.labels, strict=True)) if text in names]
        rows = rows or [at for at, one in enumerate(sites.ids) if folded(one) == folded(text)]
        if len(rows) != 1:
            raise UnfinishedError(f"No site is called “{text}”. Choose one from the list as you type.")
        if name in _STATUSES:
            return with_own_value(study, rows, "status", _STATUSES[name])
        if not self.amount.text().strip():
            raise UnfinishedError(f"Give the {TITLES[name].lower()} of {sites.labels[rows[0]]}.")
        return with_own_value(study, rows, _FIELDS[name], self.amount.number())

    def _add(self) -> None:
        self._listed = self._with_typed_line()
        self.site.clear()
        self.amount.clear()
        self._list()

    def _remove(self) -> None:
        scenario = self._listed.scenario
        for line in (self._lines[at] for at in self.table.selected()):
            if line.site is None:
                scenario = replace(scenario, capacity=None, ignore_capacities=False)
            else:
                scenario = without_own(scenario, _FIELDS.get(line.setting, "status"), [line.site])
        self._listed = self._listed.with_settings(**vars(scenario))
        self.table.clearSelection()
        self._list()

    def _list(self) -> None:
        scenario, sites = self._listed.scenario, self._listed.sites
        self._lines = lines = assumed_values(scenario)
        known = with_pins(sites, scenario.pinned_sites)
        every = (
            "Every site"
            if scenario.ignore_capacities or not any(map(math.isfinite, sites.capacity))
            else "Sites that state none"
        )
        names = [every if one.site is None else known.labels_of([one.site])[0] for one in lines]
        self.table.show_columns(
            [
                Column("Site", names),
                Column("In this scenario", [one.text for one in lines]),
                Column("In the study", [_in_the_study(one, known) for one in lines]),
            ]
        )
        self.table.fit_columns()
        self.changed.emit()

    def _show_what_applies(self) -> None:
        self.amount.setVisible(self.kind.value() in _FIELDS)
        self.remove.setEnabled(bool(len(self.table.selected())))
        try:
            self._with_typed_line()
        except InputError:
            self.add.setEnabled(False)
        else:
            self.add.setEnabled(bool(self.site.text().strip()))


def _in_the_study(line: AssumedValue, sites: Sites) -> str:
    if line.site is None:
        return ""
    if line.site not in sites.ids:
        return "No such site"
    value = getattr(sites, _FIELDS.get(line.setting, "status"))[sites.ids.index(line.site)]
    if isinstance(value, str):
        return value.capitalize()
    return number(value, 6) if math.isfinite(value) else "No limit" if value > 0 else "Unstated"
