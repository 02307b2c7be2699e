"""Weights and requirements: for all points, the selected ones, or those with a value in a column."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from PySide6.QtWidgets import QCheckBox

from planner.arrays import Ints
from planner.errors import InputError
from planner.gui.dialogs.base import Form, UnfinishedError, with_settings
from planner.gui.dialogs.rank_weights import RankWeightsEditor
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import STRETCH, boxed, column, row
from planner.gui.widgets.text import label, paragraph
from planner.solver.options import DEFAULT_REQUIREMENT, default_weights
from planner.study.demand import Demand
from planner.study.scenario import Scenario
from planner.study.study import Study
from planner.wording import counted

MOST_VALUES = 200
SHORTFALL = "Allow a shortfall where too few sites are in reach"


def common_weights(scenario: Scenario) -> tuple[float, ...]:
    """The rank weights of a point that has none of its own."""
    weights = scenario.weights or default_weights(scenario.requirement or DEFAULT_REQUIREMENT)
    return weights[: scenario.requirement]


def with_common_weights(study: Study, rank_weights: RankWeightsEditor) -> Study:
    weights = rank_weights.weights()
    if rank_weights.by_chance or rank_weights.is_expected:
        study = with_settings(study, failure_probability=rank_weights.chance.number())
    if rank_weights.is_expected:
        if not rank_weights.penalty.text().strip():
            raise UnfinishedError("Say what a unit of demand costs when none of its sites is up.")
        study = with_settings(study, objective="expected", penalty=rank_weights.penalty.number())
    elif study.scenario.objective == "expected":
        study = with_settings(study, objective="cost")
    if weights == common_weights(study.scenario):
        return study
    # A point may state a greater requirement and no weights of its own, so the weights are extended.
    needed = min(np.nanmax(study.demand.requirement, initial=0), max(len(study.sites), study.most_sites))
    step = rank_weights.chance.number() if rank_weights.by_chance else 0.25
    further = (weights[-1] * step**rank for rank in range(1, int(needed) - len(weights) + 1))
    return study.with_settings(requirement=len(weights), weights=(*weights, *further))


class WeightsForm(Form):
    """Sets the requirement and rank weights of all points, or of some."""

    TITLE = "Backups and weights"
    INTRO = (
        "Each demand point uses its nearest open site as its primary, and the next nearest as backups. "
        "A weight says how much the trip to each one counts."
    )

    def __init__(self, study: Study, selected: Sequence[int] = (), scope: str = "all") -> None:
        super().__init__(study)
        self._selected = np.array(selected, dtype=np.int64)
        demand, scenario = study.demand, study.scenario
        scopes = {"all": "All points"}
        if selected:
            scopes["selected"] = (
                f"The {len(selected):,} selected points" if len(selected) > 1 else "The selected point"
            )
        if demand.columns:
            scopes["column"] = "Points by a column’s value"
        self.scope = Choice(scopes, scope)
        self.column, self.value = Choice({name: name for name in demand.columns}), Choice()
        self._by_column = boxed(row(label("Where"), self.column, label("is"), self.value))
        self.rank_weights = RankWeightsEditor(common_weights(scenario), scenario.failure_probability)
        self.reset = QCheckBox()
        self.shortfall = QCheckBox(SHORTFALL)
        self.shortfall.setChecked(scenario.allow_shortfall)
        self._note = paragraph("A point’s own weights hold in every scenario.")
        scope_row = boxed(row(label("Apply to"), self.scope, grow=self.scope, spacing=12))
        parts = (scope_row, self._by_column, self.rank_weights, self.reset, self.shortfall, self._note)
        self.setLayout(column(*parts, STRETCH, spacing=10))
        scope_row.setHidden(len(scopes) == 1)

        self.column.currentIndexChanged.connect(self._list_values)
        self.scope.currentIndexChanged.connect(self._scope_changed)
        self.value.currentIndexChanged.connect(self._scope_changed)
        self.reset.toggled.connect(self._reset_toggled)
        self.rank_weights.changed.connect(self.changed)
        self._list_values()
        self.watch()

    def applied(self, study: Study) -> Study:
        study = with_settings(study, allow_shortfall=self.shortfall.isChecked())
        is_for_all = self.scope.value() == "all"
        rows = self._rows()
        if not is_for_all and not len(rows):
            raise InputError("No point has that value. Choose another.")
        if self.reset.isChecked():
            study = study.changed(demand=study.demand.updated(rows, requirement=np.nan, weights=()))
        if is_for_all:
            study = with_common_weights(study, self.rank_weights)
        elif self.rank_weights.is_expected:
            raise InputError("That way sets the goal, so it holds for all points. Apply it to all.")
        elif not self.reset.isChecked():
            weights = self.rank_weights.weights()
            study = study.changed(
                demand=study.demand.updated(rows, requirement=len(weights), weights=weights)
            )
        return study

    def _rows(self) -> Ints:
        """The points that the scope names. For all points, those that have values of their own."""
        demand = self.study.demand
        if self.scope.value() == "column":
            return np.flatnonzero([str(cell) == self.value.value() for cell in self._cells()])
        return self._selected if self.scope.value() == "selected" else _with_own_values(demand)

    def _cells(self) -> Sequence[object]:
        return self.study.demand.columns.get(self.column.value(), ())

    def _list_values(self) -> None:
        counts = Counter(map(str, self._cells())).most_common(MOST_VALUES)
        self.value.offer({text: f"{'(empty)' if text == 'None' else text}  ({n:,})" for text, n in counts})
        self._scope_changed()

    def _scope_changed(self) -> None:
        is_for_all, rows, demand = self.scope.value() == "all", self._rows(), self.study.demand
        own = np.intersect1d(rows, _with_own_values(demand))
        self._by_column.setVisible(self.scope.value() == "column")
        self._note.setHidden(is_for_all)
        self.reset.setChecked(False)
        self.reset.setVisible(len(own) > 0)
        self.reset.setText(
            f"Also replace the own values of {counted(len(own), 'point')}"
            if is_for_all
            else "Clear their own values, so that they follow the scenario"
        )
        weights = common_weights(self.study.scenario)
        if len(own) and not is_for_all:
            first = own[0]
            stated = demand.requirement[first]
            needed = (
                len(demand.weights[first])
                if np.isnan(stated)
                else min(int(stated), len(self.rank_weights.fields))
            )
            known = demand.weights[first] or self.study.scenario.weights or ()
            weights = (known if len(known) >= needed else default_weights(needed))[:needed]
        self.rank_weights.set_weights(weights[: len(self.rank_weights.fields)])
        if is_for_all and self.study.scenario.objective == "expected":
            self.rank_weights.set_expected(self.study.scenario.penalty)

    def _reset_toggled(self) -> None:
        self.rank_weights.setDisabled(self.reset.isChecked() and self.scope.value() != "all")


def _with_own_values(demand: Demand) -> Ints:
    has_weights = np.array([bool(own) for own in demand.weights], dtype=bool)
    return np.flatnonzero(np.isfinite(demand.requirement) | has_weights)
