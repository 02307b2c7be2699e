"""The goal, the number of sites, the costs and the rules."""

import math
from typing import Any

import numpy as np

from planner.gui.dialogs.base import Form, Options, with_settings
from planner.gui.dialogs.money import MoneyFields
from planner.gui.dialogs.rank_weights import CHANCE_DOWN, LOST_DEMAND
from planner.gui.dialogs.regions import RegionFields
from planner.gui.dialogs.service_level import ServiceLevelFields
from planner.gui.dialogs.setting_fields import SettingField, typed_settings
from planner.gui.phrases import titled, unit_of
from planner.gui.widgets.fields import AMOUNT, Choice, NumberField, check_box
from planner.gui.widgets.layouts import STRETCH, align_captions, boxed, column, form, row
from planner.gui.widgets.text import label, paragraph, section, tip
from planner.study.checks import check_goal, check_site_limits
from planner.study.requirements import requirements_of
from planner.study.result import rank_name
from planner.study.settings import GOALS
from planner.study.site_edits import with_capacity
from planner.study.study import Study

MOST_CUTOFFS = 6
ROOM_NOTES = {
    True: "Each site holds its whole demand, also when any one site or zone is out.",
    False: "A backup counts only at its weight, so an outage may overload it.",
}
COUNT_MODES = {"free": "As many as the goal needs", "exactly": "Exactly", "between": "Between limits"}


class GoalForm(Form):
    """The goal, the number of sites, the costs, the cutoffs and the capacities."""

    TITLE = "Goal and rules"
    INTRO = "What makes one plan better than another, and what every plan must keep to."
    PLACES = ("Plan › Goal and Rules", "Plan › Backups and Weights", "the Outages tab")

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        scenario, unit = study.scenario, unit_of(study)
        self.goal = Options(GOALS, scenario.objective)
        is_between = scenario.min_sites or scenario.max_sites
        self.mode = Choice(
            COUNT_MODES, "exactly" if scenario.site_count else "between" if is_between else "free"
        )
        self.mode.setMinimumContentsLength(20)
        solved = None if study.result is None else len(study.result.plan.open_sites)
        self.count = SettingField("site_count", scenario.site_count or solved or 5)
        self.least = SettingField("min_sites", scenario.min_sites)
        self.most = SettingField("max_sites", scenario.max_sites)
        self.max_closed = SettingField("max_closed", scenario.max_closed)
        priced = int(np.isfinite(study.sites.cost).sum())
        self.opening_cost = SettingField("opening_cost", scenario.opening_cost, "by site" if priced else "")
        self.money = MoneyFields(study)
        self.budget = SettingField("budget", scenario.budget)
        capacities = np.unique(
            study.scenario_sites.capacity if len(study.sites) else [scenario.capacity or math.inf]
        )
        self.capacity = NumberField(
            "The capacity", AMOUNT, empty="by site" if len(capacities) > 1 else "no limit"
        )
        self.capacity.set_number(capacities[0] if len(capacities) == 1 else None)
        self._capacity_before = self.capacity.text()
        self.capacity.setToolTip(tip("The most demand that a site may carry."))
        self.keep_room = check_box("Keep room for any one outage", scenario.capacity_rule == "outage")
        self._room_note, self.regions = paragraph(), RegionFields(study)
        self.chance = SettingField("failure_probability", scenario.failure_probability, "by site")
        self.penalty = SettingField("penalty", scenario.penalty, "such as 100")
        self.goal.attach("expected", boxed(form((CHANCE_DOWN, self.chance), (LOST_DEMAND, self.penalty))))
        self.shared_note = paragraph("A load typed here holds in this scenario alone.")
        self.cutoffs = self._cutoff_fields()
        self.level = ServiceLevelFields(scenario, unit)

        self._exactly = boxed(row(self.count, label("sites"), STRETCH))
        self._between = boxed(row(self.least, label("to"), self.most, label("sites"), STRETCH))
        closures = boxed(form(("Today’s sites that may close", self.max_closed)))
        self._cutoff_note = paragraph()
        costs = form(
            ("Opening a site", self.opening_cost),
            ("Budget for opening", self.budget),
            *self.money.rows(unit),
        )
        limits = form(
            *((titled(f"{rank_name(rank)} within", unit), one) for rank, one in enumerate(self.cutoffs, 1)),
        )
        capacity = form(("Load of each site", self.capacity))
        align_captions(costs, limits, capacity)
        cost_note = paragraph(
            "Every site has an opening cost of its own. Edit those in the Sites table."
            if priced == len(study.sites)
            else f"Sites with an opening cost of their own keep it ({priced:,} of {len(study.sites):,})."
        )
        by_hand = paragraph(
            "The sites are picked by hand. Plan › Optimise This Scenario lets the goal choose.", "strong"
        )
        counts = (
            section("Number of sites"),
            by_hand,
            self.mode,
            self._exactly,
            self._between,
            closures,
            self.regions,
        )
        left = column(section("Goal"), self.goal, *counts, self.level, STRETCH)
        rules = (
            section("Cutoffs"),
            limits,
            self._cutoff_note,
            section("Capacity"),
            capacity,
            self.keep_room,
            self._room_note,
            self.shared_note,
        )
        right = column(section("Costs"), costs, cost_note, *rules, STRETCH)
        self.setLayout(row(left, right, spacing=28, grow=left))
        closures.setHidden(not study.sites.existing.any() and scenario.max_closed is None)
        by_hand.setHidden(not scenario.hand_picked)
        cost_note.setHidden(not priced)
        self.shared_note.setHidden(len(study.scenarios) == 1)
        self.setMinimumWidth(720)
        self.goal.changed.connect(self._limit_the_count)
        self.changed.connect(self._show_what_applies)
        self._show_what_applies()
        self.watch()

    def applied(self, study: Study) -> Study:
        study = with_settings(
            study,
            objective=self.goal.value(),
            **typed_settings(self.opening_cost, self.budget, self.max_closed),
            **self.money.settings(),
            **(typed_settings(self.chance, self.penalty) if self.goal.value() == "expected" else {}),
            **self.regions.settings(),
            **self.level.settings(self.goal.value()),
            capacity_rule="outage" if self.keep_room.isChecked() else "weighted",
            cutoffs=self._cutoffs(),
            **self._site_counts(),
        )
        if self.capacity.text() != self._capacity_before:
            study = with_capacity(study, self.capacity.optional())
        check_goal(study.scenario, study.sites)
        return study

    def _cutoff_fields(self) -> list[NumberField]:
        given = self.study.scenario.cutoffs or (math.inf,)
        needed = requirements_of(self.study.demand, self.study.scenario).max(initial=1)
        ranks = max(min(int(needed), MOST_CUTOFFS), len(given))
        values = given * ranks if len(given) == 1 else (*given, *[math.inf] * ranks)
        return [
            NumberField(
                f"The cutoff of {rank_name(rank + 1).lower()}", AMOUNT, values[rank], empty="no limit"
            )
            for rank in range(ranks)
        ]

    def _cutoffs(self) -> tuple[float, ...] | None:
        cutoffs = tuple(math.inf if (one := field.optional()) is None else one for field in self.cutoffs)
        if all(map(math.isinf, cutoffs)):
            return None
        return cutoffs[:1] if len(set(cutoffs)) == 1 else cutoffs

    def _site_counts(self) -> dict[str, Any]:
        shown = {"free": (), "exactly": (self.count,), "between": (self.least, self.most)}[self.mode.value()]
        counts = dict.fromkeys(("site_count", "min_sites", "max_sites")) | typed_settings(*shown)
        check_site_limits(counts["min_sites"], counts["max_sites"])
        return counts

    def _limit_the_count(self) -> None:
        """Set the number of sites as the chosen goal needs it, so that a first try works."""
        goal, mode = self.goal.value(), self.mode.value()
        if goal in ("coverage", "worst") and mode == "free" and not self.budget.text():
            self.mode.choose("exactly")
        elif goal == "fewest" and mode == "exactly":
            self.mode.choose("free")

    def _show_what_applies(self) -> None:
        self._exactly.setVisible(self.mode.value() == "exactly")
        self._between.setVisible(self.mode.value() == "between")
        self.level.show_for(self.goal.value())
        is_limited = bool(self.capacity.text().strip()) or self.capacity.placeholderText() == "by site"
        for one in (self.keep_room, self._room_note):
            one.setVisible(is_limited)
        self._room_note.setText(ROOM_NOTES[self.keep_room.isChecked()])
        if self.goal.value() == "coverage":
            note = "Demand counts as covered within these cutoffs. Points beyond them are still served."
        elif self.study.scenario.allow_shortfall:
            note = "A point with no candidate this near goes without, as Backups allows a shortfall."
        else:
            note = "No point may be farther from its sites than these cutoffs."
        self._cutoff_note.setText(note)
