"""The study at a glance. Each line opens the dialog that changes it."""

from planner.gui import phrases
from planner.gui.context import AppContext
from planner.gui.panels.base import Panel
from planner.gui.widgets.cards import Card
from planner.gui.widgets.layouts import STRETCH, column, scrolling
from planner.gui.widgets.text import paragraph, section

DATA = {
    "network": ("Network", phrases.network_summary),
    "demand": ("Demand", phrases.demand_summary),
    "sites": ("Sites", phrases.sites_summary),
    "suppliers": ("Suppliers", phrases.suppliers_summary),
    "zones": ("Zones", phrases.zones_summary),
}
SETTINGS = {
    "weights": ("Backups", phrases.backups_summary),
    "goal": ("Goal and rules", phrases.goal_summary),
    "assumptions": ("Assumptions", phrases.assumptions_summary),
    "travel": ("Travel", phrases.travel_summary),
    "method": ("Method", phrases.method_summary),
}


class StudyPanel(Panel):
    """The Study tab: a card for each input and group of settings."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.cards: dict[str, Card] = {}
        content = column(spacing=0, margin=6)
        for heading, lines in (("Data", DATA), ("Scenario", SETTINGS)):
            content.addWidget(caption := section(heading))
            caption.setContentsMargins(8, 8, 0, 4)
            for name, (title, _) in lines.items():
                self.cards[name] = Card(context.commands[name].property("glyph"), title, flat=True)
                context.commands.bind(name, self.cards[name])
                content.addWidget(self.cards[name])
        self._about, self.description = section("About"), paragraph()
        self._about.setContentsMargins(8, 10, 0, 4)
        self.description.setContentsMargins(8, 0, 4, 0)
        content.addWidget(self._about)
        content.addWidget(self.description)
        self.setLayout(column(scrolling(column(content, STRETCH))))

    def refresh(self) -> None:
        self.description.setText(self.document.study.description)
        self._about.setVisible(bool(self.description.text()))
        for name, (_, summary) in (DATA | SETTINGS).items():
            self.cards[name].detail.setText(text := summary(self.document.study))
            self.cards[name].setVisible(bool(text))
