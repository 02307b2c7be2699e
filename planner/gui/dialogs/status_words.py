"""What each word in a file's status column means."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import column, form
from planner.gui.widgets.text import section
from planner.study.sites import STATUSES

MOST_WORDS = 8  # a column with more is hardly a status
TITLES = {status: status.capitalize() for status in STATUSES}


class StatusWords(QWidget):
    """A drop-down for each word. It is hidden where the file has none of its own."""

    def __init__(self) -> None:
        super().__init__()
        self._words: list[str] = []
        self._chosen: dict[str, str] = {}
        self.choices = [Choice() for _ in range(MOST_WORDS)]
        self.form = form(*(("", choice) for choice in self.choices))
        self.setLayout(column(section("Status words"), self.form))
        for at, choice in enumerate(self.choices):
            choice.currentIndexChanged.connect(lambda _, at=at: self._choose(at))

    def chosen(self) -> str | None:
        """As ``ReadOptions.status_words`` takes it."""
        return ",".join(f"{word}={status}" for word, status in self._chosen.items()) or None

    def forget(self) -> None:
        self._chosen.clear()

    def show_words(self, meanings: Mapping[str, str | None]) -> None:
        words = list(meanings)
        if len(words) > MOST_WORDS:  # those that still need an answer come first
            words.sort(key=lambda word: meanings[word] is not None)
        self._words = words[:MOST_WORDS]
        self.setVisible(bool(words))
        for at, choice in enumerate(self.choices):
            self.form.setRowVisible(choice, at < len(self._words))
        for word, caption, choice in zip(self._words, self.form.captions, self.choices, strict=False):
            assert isinstance(caption, QLabel)
            room = caption.minimumWidth()
            caption.setText(self.fontMetrics().elidedText(word, Qt.TextElideMode.ElideRight, room))
            choice.setAccessibleName(word)
            choice.offer(TITLES if meanings[word] else {None: "Choose…", **TITLES}, meanings[word])

    def _choose(self, at: int) -> None:
        if status := self.choices[at].value():
            self._chosen[self._words[at]] = status
