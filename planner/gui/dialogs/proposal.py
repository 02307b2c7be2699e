"""What a plan should change about today's sites."""

import numpy as np
from PySide6.QtWidgets import QWidget

from planner.errors import InputError
from planner.gui.dialogs.base import Form, Options, with_settings
from planner.gui.dialogs.money import MoneyFields, rate_help
from planner.gui.phrases import unit_of
from planner.gui.widgets.fields import COUNT, Choice, NumberField, Rule
from planner.gui.widgets.layouts import STRETCH, boxed, column, form, row
from planner.gui.widgets.text import Notice, label, paragraph, section
from planner.study.checks import check_goal
from planner.study.proposals import (
    LISTED,
    listed_candidates,
    proposing,
    sources_of_new_sites,
    staying,
    terms_of_new_site,
    usual_additions,
)
from planner.study.study import Study
from planner.wording import counted, listing, number

CHANGES = {
    "add": ("Add sites", ""),
    "move": ("Move sites", ""),
    "close": ("Close sites", ""),
    "free": ("Let the goal decide what opens and closes", ""),
}
REPLACES_PICKS = (
    "This replaces the sites that you picked by hand. To keep them, duplicate the scenario first."
)
NONE_OR_MORE = Rule("a whole number, 0 or more", lambda count: count >= 0 and count.is_integer())
TERM_NAMES = {
    "cost": "an opening cost of",
    "handling_cost": "a handling cost of",
    "capacity": "a capacity of",
}


class ProposalFields(QWidget):
    """Add, move or close, how many, and where a new site may go."""

    def __init__(self) -> None:
        super().__init__()
        self._study = Study()
        self.change, self.source = Options(CHANGES, "add"), Choice()
        self.counts = {
            name: NumberField(f"The number of sites to {name}", NONE_OR_MORE if name == "add" else COUNT, 1)
            for name in ("add", "move", "close")
        }
        self._tails = {name: label(kind="muted") for name in self.counts}
        for name, field in self.counts.items():
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 6) + 12)
            self.change.attach(name, boxed(row(field, self._tails[name], STRETCH)))
        self._where, self._terms = boxed(form(("A new site goes", self.source))), paragraph()
        self.setLayout(column(self.change, self._where, self._terms, spacing=8))
        self.change.changed.connect(self._show_what_applies)
        self.source.currentIndexChanged.connect(self._show_what_applies)

    def show_study(self, study: Study) -> None:
        self._study, sources = study, sources_of_new_sites(study)
        kept = int(staying(study.scenario_sites).sum())
        titles = {
            LISTED: f"At one of the {counted(listed_candidates(study.scenario_sites), 'candidate')}",
            "anywhere": "Anywhere",
            "towns": "At a town",
        }
        self.source.offer({one: titles[one] for one in sources})
        self._tails["add"].setText(f"more, and keep today’s {kept:,}")
        self._tails["move"].setText(f"at most, with {kept:,} open in all")
        self._tails["close"].setText(f"of today’s {kept:,}, and add none")
        change, count = _asked(study)
        offered = {"add": True, "move": sources, "close": kept > 1, "free": _can_be_free(study)}
        self.change.offer([name for name in CHANGES if offered[name]], change if offered[change] else "add")
        self.counts["add"].setPlaceholderText("any" * bool(offered["free"]))
        if change in self.counts and not self.counts[change].isModified():
            self.counts[change].set_number(count)
        self._show_what_applies()

    def applied(self, study: Study) -> Study:
        change = self.change.value()
        field = self.counts.get(change)
        is_blank = field is None or (field.placeholderText() and not field.text().strip())
        count = None if field is None or is_blank else int(field.number())
        return proposing(study, change, count, self.source.value())

    def _show_what_applies(self) -> None:
        opens = self.change.value() != "close" and self.source.count() > 0
        self._where.setVisible(opens)
        terms = terms_of_new_site(self._study)
        said = [
            f"{title} {number(terms[name])}" for name, title in TERM_NAMES.items() if 0 < terms[name] < np.inf
        ]
        self._terms.setText(f"It is taken to have {listing(said)}. Change that in the Sites table.")
        self._terms.setVisible(bool(said) and opens and self.source.value() != LISTED)


class ProposalForm(Form):
    """Asked when existing sites come in, and whenever the user wants another proposal."""

    TITLE = "Plan from today"
    INTRO = "What should change? The plan is shown against today’s sites as they are."
    ACCEPT = "Solve"

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.fields = ProposalFields()
        self.fields.show_study(study)
        self.money, unit, sites = MoneyFields(study), unit_of(study), study.sites
        asked = boxed(column(section("Costs"), form(*self.money.rows(unit)), paragraph(rate_help(unit))))
        self.picked = Notice()
        self.setLayout(column(self.picked, self.fields, asked, STRETCH))
        self.picked.say(REPLACES_PICKS * bool(study.scenario.hand_picked), "warning")
        has_costs = (sites.cost > 0).any() or sites.handling_cost.any() or sites.closing_cost.any()
        asked.setHidden(study.scenario.has_cost_rate or not has_costs)
        self.watch()

    def applied(self, study: Study) -> Study:
        proposed = with_settings(self.fields.applied(study), **self.money.settings())
        check_goal(proposed.scenario, proposed.sites)
        return study if (proposed.sites, proposed.scenario) == (study.sites, study.scenario) else proposed


def _asked(study: Study) -> tuple[str, int | None]:
    """The change that the scenario's settings amount to, or else the usual one."""
    scenario, kept = study.scenario, int(staying(study.scenario_sites).sum())
    if scenario.max_closed is None:
        return "add", usual_additions(study)
    if scenario.site_count is None:
        return "add", None if _can_be_free(study) else usual_additions(study)
    closing = scenario.max_closed - (int(study.sites.existing.sum()) - kept)
    if scenario.site_count < kept:
        return "close", kept - scenario.site_count
    return (
        ("move", closing)
        if scenario.site_count == kept and closing > 0
        else ("add", scenario.site_count - kept)
    )


def _can_be_free(study: Study) -> bool:
    try:
        free = proposing(study, "free")
        check_goal(free.scenario, free.sites)
    except InputError:
        return False
    return True
