"""Service on average, when each site is down with some probability."""

from dataclasses import replace

import numpy as np

from planner.analysis.expected import expected_service
from planner.errors import InputError
from planner.gui.context import AppContext
from planner.gui.dialogs.base import with_settings
from planner.gui.messages import explain
from planner.gui.panels.base import Panel
from planner.gui.widgets.fields import PROBABILITY, NumberField
from planner.gui.widgets.figures import Figures
from planner.gui.widgets.layouts import STRETCH, column, row
from planner.gui.widgets.text import label, paragraph, section
from planner.study.result import Result
from planner.study.sites import Sites
from planner.wording import number, percent


class ExpectedPanel(Panel):
    """The expected trip and stranded demand for a failure probability."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.chance = NumberField("The probability", PROBABILITY, empty="such as 0.05")
        self.expected, self.expected_problem = Figures(), paragraph()
        asking = row(label("Chance that a site is down"), STRETCH, self.chance)
        self.setLayout(column(section("Expected service"), asking, self.expected, self.expected_problem))
        self.chance.textEdited.connect(self._show_expected)
        self.chance.editingFinished.connect(self._keep_chance)

    def refresh(self) -> None:
        self.chance.set_number(self.document.study.scenario.failure_probability)
        self._show_expected()

    def _show_expected(self) -> None:
        study = self.document.study
        if study.result is None:
            return
        result = _with_current_chances(study.result, study.sites)
        try:
            chance = self.chance.optional()
            if chance is None and np.isnan(result.sites.failure_probability[result.plan.open_sites]).any():
                raise InputError("Give one for all sites here, or one for each in the Sites table.")
            expected = expected_service(result, chance)
        except InputError as error:
            self.expected.show_lines({})
            self.expected_problem.setText(explain(error))
            return
        share = expected.stranded_demand / (result.demand.demand.sum() or 1)
        never = result.demand.demand[result.unserved].sum()
        self.expected_problem.clear()
        self.expected.show_lines(
            {
                "Expected trip": result.in_unit(expected.mean_distance),
                "Expected stranded": f"{number(expected.stranded_demand)} ({percent(share)})",
                **({"Of which never served": number(never)} if never else {}),
            }
        )

    def _keep_chance(self) -> None:
        try:
            chance = self.chance.optional()
        except InputError:
            return
        self.document.edit(
            "Failure Probability", with_settings(self.document.study, failure_probability=chance)
        )


def _with_current_chances(result: Result, sites: Sites) -> Result:
    """Probabilities play no part in a solve, so those typed since then can be used at once."""
    rows = result.sites.rows_in(sites)
    chances = np.where(
        rows >= 0, np.append(sites.failure_probability, np.nan)[rows], result.sites.failure_probability
    )
    return replace(result, sites=replace(result.sites, failure_probability=chances))
