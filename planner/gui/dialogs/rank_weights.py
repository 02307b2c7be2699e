"""How many sites a point needs, and the weight of each."""

from collections.abc import Sequence
from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QProgressBar, QSpinBox, QWidget

from planner.errors import InputError
from planner.gui.widgets.fields import AMOUNT, Choice, NumberField, Rule
from planner.gui.widgets.layouts import STRETCH, boxed, column, form, row
from planner.gui.widgets.text import label, paragraph
from planner.solver.options import check_weights, default_weights
from planner.study.result import rank_name

MOST_RANKS = 8
PRESETS = {
    "No backup": (1.0,),
    "One backup, seldom used": default_weights(2),
    "Two backups, seldom used": default_weights(3),
    "Two sites that share the load": (1.0, 1.0),
}
BY_CHANCE, CUSTOM = "Each site is down with probability q", "Custom"
EXPECTED = "By how often sites fail, and what a loss costs"
CHANCE_DOWN, LOST_DEMAND = "Chance that a site is down", "A lost unit of demand costs"
# At 1 every weight would be 0.
CHANCE = Rule("a number from 0 to below 1, such as 0.05", lambda value: 0 <= value < 1)


def weights_by_chance(chance: float, ranks: int) -> tuple[float, ...]:
    """The probability that each rank is the first that works."""
    return tuple(float(f"{(1 - chance) * chance**rank:.12g}") for rank in range(ranks))


class RankWeightsEditor(QWidget):
    """Edits a requirement and its rank weights: from a preset, a failure probability, or by hand."""

    changed = Signal()

    def __init__(self, weights: Sequence[float], chance: float | None = None) -> None:
        super().__init__()
        most = max(MOST_RANKS, len(weights))
        self.preset = Choice({title: title for title in (*PRESETS, EXPECTED, BY_CHANCE, CUSTOM)})
        self.chance = NumberField("The probability", CHANCE, 0.05 if chance is None else chance)
        self.count = QSpinBox(minimum=1, maximum=most)
        self.count.setAccessibleName("Sites per point")
        self.count.setFixedWidth(self.chance.width())
        self._meaning = label(kind="muted")
        self.penalty = NumberField("The cost of a lost unit", AMOUNT, empty="such as 100")
        self._about_goal = paragraph(
            "No weights are needed: the goal becomes the least expected cost. A site’s own chance, from the "
            "Sites table, comes first. Demand is lost when all of a point’s sites are down."
        )
        self._form = form(
            ("Preset", self.preset),
            ("Probability q", self.chance),
            (LOST_DEMAND, self.penalty),
            ("Sites per point", row(self.count, self._meaning, STRETCH, spacing=10)),
        )
        self.fields: list[NumberField] = []
        self._bars: list[QProgressBar] = []
        for rank in range(1, most + 1):
            field = NumberField(f"The weight of {rank_name(rank).lower()}", AMOUNT)
            field.textEdited.connect(self._weight_typed)
            self.fields.append(field)
            self._bars.append(bar := QProgressBar(textVisible=False, maximum=1000))
            self._form.add(f"{rank_name(rank)} weight", boxed(row(field, bar, spacing=10)))
        self.setLayout(column(self._form, self._about_goal))
        self.preset.currentIndexChanged.connect(self._preset_chosen)
        self.chance.textChanged.connect(self._preset_chosen)
        self.count.valueChanged.connect(self._count_changed)
        self.set_weights(weights)

    @property
    def by_chance(self) -> bool:
        return bool(self.preset.value() == BY_CHANCE)

    @property
    def is_expected(self) -> bool:
        return bool(self.preset.value() == EXPECTED)

    def weights(self) -> tuple[float, ...]:
        if self.by_chance:
            self.chance.number()
        weights = tuple(field.number() for field in self.fields[: self.count.value()])
        check_weights(weights)
        if not weights[0]:
            raise InputError(
                "With a primary weight of 0, travel would count for nothing. Use a number above 0."
            )
        return weights

    def set_weights(self, weights: Sequence[float]) -> None:
        try:
            is_by_chance = tuple(weights) == weights_by_chance(self.chance.number(), len(weights))
        except InputError:
            is_by_chance = False
        self._fill(weights)
        self._name_preset(BY_CHANCE if is_by_chance else None)

    def set_expected(self, penalty: float | None) -> None:
        """Show the goal ``expected`` in place of the weights, which stay as they are."""
        self.penalty.set_number(penalty)
        self._name_preset(EXPECTED)

    def _fill(self, weights: Sequence[float]) -> None:
        self.count.blockSignals(True)
        self.count.setValue(len(weights))
        self.count.blockSignals(False)
        for rank, field in enumerate(self.fields):
            extra = max(0, rank + 1 - len(weights))
            field.set_number(weights[rank - extra] * 0.25**extra)

    def _preset_chosen(self) -> None:
        if self.by_chance:
            with suppress(InputError):  # ``weights`` reports it
                self._fill(weights_by_chance(self.chance.number(), self.count.value()))
        elif self.is_expected:
            self._fill(default_weights(self.count.value()))
        elif self.preset.value() in PRESETS:
            self._fill(PRESETS[self.preset.value()])
        self._redraw()

    def _count_changed(self) -> None:
        self._preset_chosen() if self.by_chance or self.is_expected else self._name_preset()

    def _weight_typed(self) -> None:
        self._name_preset()

    def _name_preset(self, title: str | None = None) -> None:
        weights = tuple(self._readable())
        self.preset.blockSignals(True)
        self.preset.choose(title or next((name for name, one in PRESETS.items() if one == weights), CUSTOM))
        self.preset.blockSignals(False)
        self._redraw()

    def _readable(self) -> list[float]:
        weights = []
        for field in self.fields[: self.count.value()]:
            try:
                weights.append(field.number())
            except InputError:
                weights.append(0.0)
        return weights

    def _redraw(self) -> None:
        weights = self._readable()
        backups = len(weights) - 1
        self._meaning.setText(f"a primary and {backups or 'no'} backup{'s' if backups > 1 else ''}")
        self._form.setRowVisible(self.chance, self.by_chance or self.is_expected)
        self._form.setRowVisible(self.penalty, self.is_expected)
        self._about_goal.setVisible(self.is_expected)
        if isinstance(caption := self._form.labelForField(self.chance), QLabel):
            caption.setText(CHANCE_DOWN if self.is_expected else "Probability q")
        first_row = self._form.rowCount() - len(self.fields)
        for rank in range(len(self.fields)):
            self._form.setRowVisible(first_row + rank, rank < len(weights) and not self.is_expected)
        for weight, bar in zip(weights, self._bars, strict=False):
            bar.setValue(round(weight / (max(weights) or 1) * 1000))
        self.changed.emit()
