"""What an empty window offers."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QLabel

from planner.about import NAME
from planner.files.samples import SAMPLES
from planner.gui.commands import files, importing
from planner.gui.context import AppContext
from planner.gui.panels.base import Panel
from planner.gui.widgets.cards import Card
from planner.gui.widgets.layouts import STRETCH, boxed, clear, column, row, scrolling
from planner.gui.widgets.text import label, section, tip
from planner.paths import resource

SAMPLE_GLYPHS = {"warehouses": "warehouse", "caches": "server-network", "coast": "home-flood"}
MOST_RECENT = 4


class StartPage(Panel):
    """The page shown while no study is open: a spreadsheet, New, Open, the samples and recent files."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        logo = QLabel()
        logo.setPixmap(QIcon(str(resource("icons", "planner.png"))).pixmap(72))
        promise = label("Place warehouses or caches so that service survives a failure.", "muted")
        self.spreadsheet = Card(
            "table-arrow-right",
            "Start from a spreadsheet",
            "Drop a list of towns, postcodes or coordinates here, say how many warehouses, and get a plan.",
        )
        self.spreadsheet.clicked.connect(lambda: importing.choose_spreadsheet(context))
        self.new = Card(
            "map-plus", "New study", "Choose an area and get a plan in four steps. You need no data."
        )
        self.open = Card(
            "folder-open-outline",
            "Open a study",
            "Or drop a study or roads on this window.",
        )
        context.commands.bind("new", self.new)
        context.commands.bind("open", self.open)
        self.samples = {
            one.name: Card(SAMPLE_GLYPHS.get(one.name, "map-outline"), one.title, one.summary)
            for one in SAMPLES
        }
        for name, card in self.samples.items():
            card.clicked.connect(partial(self._open_sample, name))
        self.recent: list[Card] = []
        self._recent_title, self._recent_grid = section("Recent"), _halves()
        content = column(
            row(logo, column(STRETCH, label(NAME, "hero"), promise, STRETCH, spacing=2), STRETCH, spacing=16),
            section("Start"),
            self.spreadsheet,
            _halves(self.new, self.open),
            section("Or explore a sample"),
            _halves(*self.samples.values()),
            self._recent_title,
            self._recent_grid,
            spacing=10,
        )
        page = boxed(content)
        page.setFixedWidth(780)
        self.setLayout(
            column(scrolling(column(STRETCH, row(STRETCH, page, STRETCH), STRETCH, STRETCH, margin=24)))
        )

    def refresh(self) -> None:
        clear(self._recent_grid)
        self.recent = []
        for position, path in enumerate(self.context.preferences.recent[:MOST_RECENT]):
            folder = self.fontMetrics().elidedText(str(path.parent), Qt.TextElideMode.ElideMiddle, 300)
            card = Card("file-document-outline", path.stem, folder)
            card.setToolTip(tip(str(path)))
            card.clicked.connect(lambda _=False, path=path: files.open_path(self.context, path))
            self._recent_grid.addWidget(card, *divmod(position, 2))
            self.recent.append(card)
        self._recent_title.setVisible(bool(self.recent))

    def _open_sample(self, name: str) -> None:
        files.open_sample(self.context, name)


def _halves(*cards: Card) -> QGridLayout:
    layout = QGridLayout()
    layout.setSpacing(12)
    for side in (0, 1):
        layout.setColumnStretch(side, 1)
    for position, card in enumerate(cards):
        layout.addWidget(card, *divmod(position, 2))
    return layout
