"""The open study, its undo history, its file, and what is selected in it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from planner.render.content import Selection
from planner.study.layers import Layer, Positions
from planner.study.result import Result
from planner.study.study import Study

UNDO_STEPS = 200


@dataclass
class _Version:
    """The study between two steps of the history. Both hold it, so both see it amended."""

    study: Study


class Document(QObject):
    """The open study. Each edit replaces it with a new one, as one step of undo."""

    opened = Signal()
    """Another study, or none, has taken the place of the last. ``changed`` follows."""
    changed = Signal()
    edited = Signal()
    """The ``changed`` that follows is a new edit, and no undo, redo or amendment."""
    selected = Signal()
    stored = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.study = Study()
        self.is_open = False
        self.path: Path | None = None
        self.imported: set[Path] = set()
        """The user's files that were read in this run, which no export may replace."""
        self.selection = Selection()
        self.history = QUndoStack(self)
        self.history.setUndoLimit(UNDO_STEPS)
        self._stored: Study | None = None
        self._version = _Version(self.study)

    @property
    def is_modified(self) -> bool:
        return self.is_open and self.study is not self._stored

    @property
    def has_current_plan(self) -> bool:
        return self.study.result is not None and not self.is_outdated(self.study.result)

    def is_outdated(self, result: Result) -> bool:
        return self.study.is_outdated(result)

    def load(self, study: Study | None, path: Path | None = None, *, modified: bool = False) -> None:
        self.history.clear()
        self.study, self.is_open, self.path = study or Study(), study is not None, path
        self._stored, self.selection = None if modified else study, Selection()
        self._version = _Version(self.study)
        self.opened.emit()
        self.changed.emit()
        self.selected.emit()

    def edit(self, title: str, study: Study) -> None:
        """Replace the study, as one step that can be undone."""
        if study is not self.study:
            self.edited.emit()
            self.history.push(_Swap(title, self._show, self._version, _Version(study)))

    def amend(self, study: Study) -> None:
        """Replace the study as part of the last step: one undo takes back both."""
        self._version.study = study
        self._show(self._version)

    def settle(self, study: Study) -> None:
        """Replace the study with no undo step, and leave it counted as saved."""
        self._stored = study
        self.amend(study)

    def select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selected.emit()

    def mark_stored(self, study: Study, path: Path) -> None:
        """``study`` is the one that was written, which later edits may have replaced."""
        self._stored, self.path = study, path
        self.stored.emit()

    def _show(self, version: _Version) -> None:
        old, study = self.study, version.study
        self.study, self._version = study, version
        self.selection = Selection(
            same_rows(old.demand, self.selection.points, study.demand),
            same_rows(old.sites, self.selection.sites, study.sites),
        )
        self.changed.emit()
        self.selected.emit()


def same_rows(old: Layer, positions: Positions, new: Layer) -> tuple[int, ...]:
    """Where these rows of one layer are in another, by id. Those that are gone are left out."""
    if old is new or not len(positions):
        return tuple(map(int, positions))
    rows = old.rows_in(new)[np.asarray(positions)]
    return tuple(rows[rows >= 0].tolist())


class _Swap(QUndoCommand):
    def __init__(
        self, title: str, show: Callable[[_Version], None], before: _Version, after: _Version
    ) -> None:
        super().__init__(title)
        self._show, self._before, self._after = show, before, after

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)
