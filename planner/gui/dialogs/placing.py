"""The foot of the import dialog's preview: the file's first rows, and those whose place is in doubt."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QTabBar, QWidget

from planner.files.layers.ids import made_unique
from planner.geocoding.records import Locations, Match
from planner.gui.dialogs.doubtful_rows import DoubtfulRowsList
from planner.gui.map.view import MapView
from planner.gui.state.tasks import Tasks
from planner.gui.widgets.layouts import column
from planner.progress import Monitor
from planner.render.content import MapContent, Selection
from planner.study.sites import Sites

if TYPE_CHECKING:
    from planner.files.layers.locating import DoubtfulRows
    from planner.files.layers.locator import Subject
    from planner.files.layers.preview import Preview

SEARCH_LANE = "retyped"


class PlacingTabs(QWidget):
    """With no doubt it is the table of first rows alone. ``answers`` holds what the user has decided."""

    changed = Signal()

    def __init__(
        self, first_rows: QWidget, view: MapView, tasks: Tasks, search: Callable[[str, Monitor], Locations]
    ) -> None:
        super().__init__()
        self._view, self._tasks, self._search = view, tasks, search
        self.content = MapContent()
        """What the map shows, besides the places of the selected line."""
        self.answers: dict[Subject, Match | None] = {}
        self.failed, self.guessed = DoubtfulRowsList("Rows to place"), DoubtfulRowsList("Guessed rows")
        self._pages = (self.failed, self.guessed, first_rows)
        self.tabs = QTabBar(expanding=False, drawBase=False)
        for title in ("", "", "First rows"):
            self.tabs.addTab(title)
        self.setLayout(column(self.tabs, *self._pages, spacing=4))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.tabs.currentChanged.connect(self._turn)
        for page in (self.failed, self.guessed):
            page.answered.connect(self._take)
            page.retyped.connect(self._look_up)
            page.selected.connect(self._follow)
            page.drop.toggled.connect(lambda is_down: view.set_tool("add-point" if is_down else "select"))
        view.selection_changed.connect(self._pick_on_map)
        view.point_added.connect(self._drop)
        view.tool_changed.connect(self._follow_tool)
        self.show_doubts(())

    @property
    def page(self) -> DoubtfulRowsList | None:
        page = self._pages[self.tabs.currentIndex()]
        return page if isinstance(page, DoubtfulRowsList) else None

    @property
    def waiting(self) -> "list[DoubtfulRows]":
        return [one for one in self.failed.doubts if one.subject not in self.answers]

    def question(self, preview: "Preview") -> str:
        """What the notice says while rows wait."""
        from planner.files.layers.locating import how_many

        count, share = sum(len(one.rows) for one in self.waiting), sum(one.share for one in self.waiting)
        rows = how_many(count, share if preview.columns.get("demand") else None, preview.row_count)
        return f"{rows} could not be placed. Choose a place, retype it, drop it on the map or leave it out."

    def show_doubts(self, doubts: "Sequence[DoubtfulRows]") -> None:
        had_failed = bool(self.failed.doubts)
        for at, (page, title) in enumerate(((self.failed, "To place"), (self.guessed, "Guessed"))):
            own = [one for one in doubts if (one.guess is None) == (page is self.failed)]
            page.show_doubts(own, self.answers)
            self.tabs.setTabText(at, f"{title} ({sum(len(one.rows) for one in own):,})")
            self.tabs.setTabVisible(at, bool(own))
        self.tabs.setVisible(bool(doubts))
        if self.failed.doubts and not had_failed:
            self.tabs.setCurrentIndex(0)
        elif self.page and not self.page.doubts:
            self.tabs.setCurrentIndex(2)
        self._turn()

    def leave_out_all(self) -> None:
        self.answers.update(dict.fromkeys(one.subject for one in self.waiting))
        self.changed.emit()

    def _turn(self) -> None:
        # Two pages at once, even for a moment, would make the dialog grow.
        shown = self._pages[self.tabs.currentIndex()]
        for page in set(self._pages) - {shown}:
            page.hide()
            if isinstance(page, DoubtfulRowsList):
                page.drop.setChecked(False)
        shown.show()
        self._draw()

    def _draw(self) -> None:
        content, places = self.content, self.page.marked() if self.page else []
        marks = range(len(content.sites), len(content.sites) + len(places))
        if places:
            names = made_unique([*content.sites.ids, *_short_labels(places)])
            content = replace(
                content, sites=content.sites.joined(Sites(names[marks.start :], [one[:2] for one in places]))
            )
        self._view.set_content(content)
        self._view.set_selection(Selection(sites=tuple(marks)))

    def _pick_on_map(self, selection: Selection) -> None:
        places = self.page.marked() if self.page else []
        marks = [at - len(self.content.sites) for at in selection.sites if at >= len(self.content.sites)]
        if self.page and len(marks) == 1 and len(places) > 1:
            self.page.answer(places[marks[0]])

    def _follow(self) -> None:
        self._tasks.drop(SEARCH_LANE)
        self._draw()

    def _follow_tool(self, tool: str) -> None:
        if self.page:
            self.page.drop.setChecked(tool == "add-point")

    def _take(self, subject: "Subject", place: Match | None) -> None:
        self.answers[subject] = place
        self.changed.emit()

    def _drop(self, lon: float, lat: float) -> None:
        if self.page:
            self.page.answer(Match(lon, lat, "map", f"{lat:.5f}, {lon:.5f}"))

    def _look_up(self, text: str) -> None:
        page = self.page

        def take(found: Locations) -> None:
            (lon, lat), how = found.lonlat[0].tolist(), found.located_by[0]
            placed = [Match(lon, lat, how, found.labels[0])] if how else []
            if page and placed and not found.doubts:
                page.answer(placed[0])
            elif page:
                page.offer(
                    list(dict.fromkeys(placed + [one for doubt in found.doubts for one in doubt.choices]))
                )

        self._tasks.drop(SEARCH_LANE)
        self._tasks.start("Searching", lambda monitor: self._search(text, monitor), take, lane=SEARCH_LANE)


def _short_labels(places: list[Match]) -> list[str]:
    """For the map. Namesakes go by what tells them apart."""
    parts = [one.label.split(", ") for one in places]
    names = [one[0] for one in parts]
    return [one[1] if one[1:] and names.count(one[0]) > 1 else one[0] for one in parts]
