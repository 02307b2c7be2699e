"""The wizard's last step: the settings that a first solve needs."""

import re
from dataclasses import replace
from typing import cast

import numpy as np
from PySide6.QtWidgets import QLabel, QLineEdit

from planner.errors import InputError
from planner.gui.dialogs.base import Options
from planner.gui.dialogs.money import MoneyFields, rate_caption, rate_help
from planner.gui.dialogs.proposal import ProposalFields
from planner.gui.dialogs.rank_weights import RankWeightsEditor
from planner.gui.dialogs.weights import SHORTFALL, common_weights, with_common_weights
from planner.gui.dialogs.working import WorkingDialog
from planner.gui.phrases import METRICS, backups_summary, goal_summary, unit_of
from planner.gui.widgets.fields import AMOUNT, COUNT, Choice, NumberField, check_box
from planner.gui.widgets.layouts import boxed, column, form
from planner.gui.widgets.text import paragraph, section
from planner.gui.wizard.base import Step
from planner.network.travel import Travel
from planner.study.checks import check_goal
from planner.study.study import Study

USUAL_SITE_COUNT = 5
LIMITS = {"count": ("Open a fixed number", ""), "cost": ("Let the opening costs decide", "")}


class RequirementsStep(Step):
    """The step that sets the number or cost of sites, and the backups."""

    NAME = "Requirements"
    TITLE = "What must the plan do?"
    INTRO = "Each point gets a primary site, and backups for when it fails. You can change all of this later."

    def __init__(self, study: Study, host: WorkingDialog) -> None:
        super().__init__(study, host)
        self.name, self.measure = QLineEdit(), Choice(METRICS)
        self.rank_weights, self.limit = (
            RankWeightsEditor(common_weights(study.scenario)),
            Options(LIMITS, "count"),
        )
        self.count = NumberField("The number of sites", COUNT, USUAL_SITE_COUNT)
        self.opening_cost = NumberField("The opening cost", AMOUNT, empty="by site")
        self.limit.attach("count", self.count)
        self.limit.attach("cost", self.opening_cost)
        self.proposal = ProposalFields()
        self.shortfall = check_box(SHORTFALL, checked=True)
        self._about = form(("Study name", self.name), ("Measure", self.measure))
        self.money, self._rate_help = MoneyFields(study), paragraph()
        self._money_rows = form(*self.money.rows(""))
        self.money_box = boxed(column(section("Cost of travel"), self._rate_help, self._money_rows))
        sites, backups = (
            (section("Sites"), self.limit, self.proposal, self.money_box),
            (section("Backups"), self.rank_weights, self.shortfall),
        )
        self.setLayout(column(self._about, *sites, *backups, spacing=8))
        self.rank_weights.changed.connect(self.changed)
        self.changed.connect(self._ask_for_money)
        self.watch()

    def enter(self, study: Study) -> None:
        super().enter(study)
        sites, network = study.sites, study.network
        self._about.setRowVisible(self.measure, self._is_on_roads)
        if not self.name.isModified():
            self.name.setText(study.name if network is None else _title_of(network.name))
        if not self.count.isModified():
            self.count.set_number(
                min(sites.status.count("required") + USUAL_SITE_COUNT, study.most_sites or USUAL_SITE_COUNT)
            )
        is_priced = np.isfinite(sites.cost).any()
        self.opening_cost.setPlaceholderText("by site" if is_priced else "per site")
        self.limit.offer(list(LIMITS), "cost" if is_priced else "count")
        self.limit.setHidden(self._has_today)
        self.proposal.setVisible(self._has_today)
        if self._has_today:
            self.proposal.show_study(study)
        self._ask_for_money()

    def applied(self, study: Study) -> Study:
        if not (name := self.name.text().strip()):
            raise InputError("A study needs a name.")
        study = self.proposal.applied(study) if self._has_today else self._limited(study)
        weights, count = self.rank_weights.weights(), study.scenario.site_count
        if count is not None and count < len(weights):
            raise InputError(f"Each point needs {len(weights)} sites, so open at least that many.")
        study = with_common_weights(study.changed(name=name), self.rank_weights).with_settings(
            **(self.money.settings() if self._has_costs else {}),
            travel=self._travel,
            capacity_rule="outage",
            allow_shortfall=self.shortfall.isChecked(),
        )
        check_goal(study.scenario, study.sites)
        return study

    def summary(self, study: Study) -> str:
        return f"{goal_summary(study)}. {backups_summary(study)}." if len(study.demand) else ""

    def _limited(self, study: Study) -> Study:
        if self.limit.value() == "count":
            return study.with_settings(site_count=int(self.count.number()), opening_cost=None)
        return study.with_settings(site_count=None, opening_cost=self.opening_cost.optional())

    @property
    def _has_today(self) -> bool:
        return bool(self.study.sites.existing.any())

    def _ask_for_money(self) -> None:
        unit = unit_of(self.study.with_settings(travel=self._travel))
        cast(QLabel, self._money_rows.captions[0]).setText(rate_caption(unit))
        self._rate_help.setText(rate_help(unit))
        self.money_box.setVisible(self._has_costs)

    @property
    def _has_costs(self) -> bool:
        sites = self.study.sites
        return bool(self.limit.value() == "cost" or (sites.cost > 0).any() or sites.handling_cost.any())

    @property
    def _travel(self) -> Travel:
        metric = self.measure.value() if self._is_on_roads else "distance"
        return replace(self.study.scenario.travel, metric=metric)

    @property
    def _is_on_roads(self) -> bool:
        return self.study.network is not None and self.study.network.kind == "roads"


def _title_of(network_name: str) -> str:
    """Porto from "porto.osm.pbf" or "Porto, Norte, Portugal"."""
    if network_name.startswith("Box "):
        return Study().name
    words = re.split(r"[.,]", network_name)[0].replace("_", " ").replace("-", " ")
    return (words.title() if words.islower() else words) or Study().name
