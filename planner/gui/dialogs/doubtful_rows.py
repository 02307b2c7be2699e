"""Rows that were not placed, or only by a guess, and the ways to settle them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableView, QWidget

from planner.geocoding.records import Match
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import button, column, row
from planner.gui.widgets.table import Table
from planner.gui.widgets.table_model import Column
from planner.wording import counted

if TYPE_CHECKING:
    from planner.files.layers.locating import DoubtfulRows
    from planner.files.layers.locator import Subject

SHOWN_LINES = 5


class DoubtfulRowsList(QWidget):
    """One line for the rows that say the same. Its controls act on the selected line."""

    answered = Signal(object, object)
    """The line's subject, and its place, or None to leave it out."""
    retyped = Signal(str)
    selected = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.doubts: Sequence[DoubtfulRows] = ()
        self._answers: Mapping[Subject, Match | None] = {}
        self.table, self.places = Table(name), Choice()
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.setFixedHeight(self.table.verticalHeader().defaultSectionSize() * (SHOWN_LINES + 1) + 6)
        self.places.setAccessibleName("Place")
        self.search = QLineEdit(placeholderText="Retype, and press Enter")
        self.search.setAccessibleName("Retype")
        self.drop = button("Drop on Map", lambda: None)
        self.drop.setCheckable(True)
        self.leave = button("Leave Out", lambda: self.answer(None))
        actions = row(self.places, self.search, self.drop, self.leave)
        actions.setStretch(0, 4)
        actions.setStretch(1, 3)
        self.setLayout(column(self.table, actions))
        self.table.picked.connect(self._show_current)
        self.places.activated.connect(self._pick)
        self.search.returnPressed.connect(self._retype)

    @property
    def current(self) -> "DoubtfulRows | None":
        return next((self.doubts[at] for at in self.table.selected()), None)

    def place_of(self, doubt: "DoubtfulRows") -> Match | None:
        return self._answers.get(doubt.subject, doubt.guess)

    def marked(self) -> list[Match]:
        """For the map: the selected line's place, or else its choices."""
        if (doubt := self.current) is None:
            return []
        return [place] if (place := self.place_of(doubt)) else list(doubt.choices)

    def show_doubts(
        self, doubts: "Sequence[DoubtfulRows]", answers: "Mapping[Subject, Match | None]"
    ) -> None:
        is_new = [one.subject for one in doubts] != [one.subject for one in self.doubts]
        before = self.current
        self.doubts, self._answers = doubts, answers
        self._fill()
        if is_new and doubts:
            self.table.select(self.table.source.rows[:1])
        # A reading that changes nothing must not wipe what is being typed.
        if is_new or before != self.current:
            self._show_current()

    def answer(self, place: Match | None) -> None:
        """Settle the selected line, and go on to the next that has no place."""
        if (doubt := self.current) is None:
            return
        self.answered.emit(doubt.subject, place)
        self._fill()
        lines = self.table.source.rows.tolist()
        start = lines.index(self.table.selected()[0])
        waiting = (at for at in lines[start:] + lines[:start] if self._is_waiting(self.doubts[at]))
        self.table.select([next(waiting, lines[start])])
        self._show_current()

    def offer(self, found: Sequence[Match]) -> None:
        """The outcome of a search that needs a choice, or found nothing."""
        self._offer(
            found, None, f"Choose among {counted(len(found), 'place')}…" if found else "Nothing was found"
        )
        if found:
            self.places.showPopup()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter searches here, and must not reach the dialog's main button."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _pick(self) -> None:
        if place := self.places.value():
            self.answer(place)

    def _retype(self) -> None:
        if text := self.search.text().strip():
            self.retyped.emit(text)

    def _is_waiting(self, doubt: "DoubtfulRows") -> bool:
        return doubt.guess is None and doubt.subject not in self._answers

    def _fill(self) -> None:
        doubts = self.doubts
        numbers = [
            f"{one.row_numbers[0]}{f' and {len(one.rows) - 1:,} more' if one.rows[1:] else ''}"
            for one in doubts
        ]
        shares = np.array([100 * one.share for one in doubts])
        self.table.show_columns(
            [
                Column("Row", numbers),
                Column("It says", [one.text for one in doubts]),
                Column(
                    "Share, %", shares, digits=2, help="Of all the demand. Of the rows, where there is none."
                ),
                Column("Place", list(map(self._state, doubts))),
            ]
        )
        self.table.horizontalHeader().setSectionResizeMode(3, QHeaderView.ResizeMode.Stretch)

    def _state(self, doubt: "DoubtfulRows") -> str:
        if doubt.subject not in self._answers:
            return (
                f"{doubt.guess.label} ({doubt.reason})"
                if doubt.guess
                else f"? {doubt.reason[0].upper()}{doubt.reason[1:]}"
            )
        place = self._answers[doubt.subject]
        return "Left out" if place is None else f"✓ {place.label}"

    def _show_current(self) -> None:
        doubt = self.current
        for control in (self.search, self.drop, self.leave):
            control.setEnabled(doubt is not None)
        self.search.clear()
        self.drop.setChecked(False)
        place = None if doubt is None else self.place_of(doubt)
        choices = [] if doubt is None else [*filter(None, (place, doubt.guess)), *doubt.choices]
        # A choice may be the guess again, with more in its label.
        choices = [
            one for at, one in enumerate(choices) if all(one[:3] != other[:3] for other in choices[:at])
        ]
        self._offer(choices, place, "Choose a place…" if choices else "No place is like it")
        self.selected.emit()

    def _offer(self, choices: Sequence[Match], chosen: Match | None, prompt: str) -> None:
        titles: dict[Match | None, str] = {} if chosen else {None: prompt}
        self.places.offer(titles | {one: one.label for one in choices}, chosen)
        self.places.setEnabled(bool(choices))
        self.places.view().setMinimumWidth(self.places.view().sizeHintForColumn(0) + 24)
