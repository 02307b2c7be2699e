"""The goal, the number of sites, the costs and the rules."""

import math
from typing import Any

import numpy as np

from planner.errors import InputError
from planner.gui.dialogs.base import Form, Options, with_settings
from planner.gui.phrases import GOALS, titled, unit_of
from planner.gui.widgets.fields import AMOUNT, COUNT, POSITIVE, Choice, NumberField
from planner.gui.widgets.layouts import STRETCH, align_captions, boxed, column, form, row
from planner.gui.widgets.text import label, paragraph, section, tip
from planner.study.requirements import requirements_of
from planner.study.result import rank_name
from planner.study.study import Study
from planner.wording import counted

MOST_CUTOFFS = 6
COUNT_MODES = {"free": "As many as the goal needs", "exactly": "Exactly", "between": "Between limits"}


class GoalForm(Form):
    TITLE = "Goal and rules"
    INTRO = "What makes one plan better than another, and what every plan must keep to."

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
        self.count = NumberField("The number of sites", COUNT, scenario.site_count or solved or 5)
        self.least = NumberField("The least number of sites", COUNT, scenario.min_sites, empty="no limit")
        self.most = NumberField("The greatest number of sites", COUNT, scenario.max_sites, empty="no limit")
        priced = int(np.isfinite(study.sites.cost).sum())
        self.opening_cost = NumberField(
            "The opening cost", AMOUNT, scenario.opening_cost, empty="by site" if priced else "none"
        )
        self.cost_rate = NumberField("The travel cost", POSITIVE, scenario.cost_rate)
        self.budget = NumberField("The budget", AMOUNT, scenario.budget, empty="no limit")
        capacities = np.unique(study.sites.capacity)
        self.capacity = NumberField(
            "The capacity", AMOUNT, empty="by site" if len(capacities) > 1 else "no limit"
        )
        self.capacity.set_number(capacities[0] if len(capacities) == 1 else None)
        self._capacity_before = self.capacity.text()
        self.capacity.setToolTip(tip("The most demand × weight that a site may carry."))
        self.shared_note = paragraph("Capacities belong to the sites, so they hold in every scenario.")
        self.cutoffs = self._cutoff_fields()

        self._exactly = boxed(row(self.count, label("sites"), STRETCH))
        self._between = boxed(row(self.least, label("to"), self.most, label("sites"), STRETCH))
        self._cutoff_note = paragraph()
        costs = form(
            ("Opening a site", self.opening_cost),
            (f"Travel, per demand and {unit or 'unit'}", self.cost_rate),
            ("Budget for opening", self.budget),
        )
        limits = form(
            *((titled(f"{rank_name(rank)} within", unit), one) for rank, one in enumerate(self.cutoffs, 1)),
        )
        capacity = form(("Load of each site", self.capacity))
        align_captions(costs, limits, capacity)
        cost_note = paragraph(
            "Every site has an opening cost of its own, which is used instead. Edit those in the Sites table."
            if priced == len(study.sites)
            else f"Sites with an opening cost of their own keep it ({priced:,} of {len(study.sites):,})."
        )
        counts = (section("Number of sites"), self.mode, self._exactly, self._between)
        left = column(section("Goal"), self.goal, *counts, STRETCH)
        rules = (
            section("Cutoffs"),
            limits,
            self._cutoff_note,
            section("Capacity"),
            capacity,
            self.shared_note,
        )
        right = column(section("Costs"), costs, cost_note, *rules, STRETCH)
        self.setLayout(row(left, right, spacing=28, grow=left))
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
            opening_cost=self.opening_cost.optional(),
            cost_rate=self.cost_rate.number(),
            budget=self.budget.optional(),
            cutoffs=self._cutoffs(),
            **self._site_counts(),
        )
        if self.capacity.text() != self._capacity_before:
            every = np.arange(len(study.sites))
            study = study.changed(sites=study.sites.updated(every, capacity=self.capacity.optional()))
        check_goal(study)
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
        mode = self.mode.value()
        least = self.least.optional_count() if mode == "between" else None
        most = self.most.optional_count() if mode == "between" else None
        if least and most and least > most:
            raise InputError(f"At least {least} sites and at most {most} cannot both hold. Change one.")
        count = int(self.count.number()) if mode == "exactly" else None
        return {"site_count": count, "min_sites": least, "max_sites": most}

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
        if self.goal.value() == "coverage":
            note = "Demand counts as covered within these cutoffs. Points beyond them are still served."
        elif self.study.scenario.allow_shortfall:
            note = "A point with no candidate this near goes without, as Backups allows a shortfall."
        else:
            note = "No point may be farther from its sites than these cutoffs."
        self._cutoff_note.setText(note)


def check_goal(study: Study) -> None:
    """Refuse, in the dialog's own terms, settings that no solve could use."""
    scenario, sites = study.scenario, study.sites
    goal, is_limited = GOALS[scenario.objective][0], bool(scenario.site_count or scenario.max_sites)
    if scenario.objective in ("coverage", "fewest") and not scenario.cutoffs:
        raise InputError(f"“{goal}” needs a cutoff. Say how far the primary may be.")
    if scenario.objective in ("coverage", "worst") and not is_limited and scenario.budget is None:
        raise InputError(
            f"“{goal}” needs a limit, or every site would open. Give a number of sites or a budget."
        )
    usable = len(sites) - sites.status.count("forbidden")
    if (wanted := scenario.site_count or scenario.min_sites or 0) > usable > 0:
        raise InputError(f"{wanted:,} sites cannot open, since there are only {usable:,}. Ask for fewer.")
    unpriced = np.isnan(sites.cost) & sites.having("candidate")
    if scenario.opening_cost is None and unpriced.any():
        if np.isfinite(sites.cost).any() or scenario.budget is not None:
            raise InputError(f"No opening cost is known for {counted(unpriced.sum(), 'site')}. Give one.")
        if scenario.objective == "cost" and not is_limited:
            raise InputError("With no opening cost, every site would open. Give one, or the number of sites.")
