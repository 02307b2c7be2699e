"""What the map shows."""

from dataclasses import replace

from planner.gui.context import AppContext
from planner.gui.panels.area_fields import AreaFields
from planner.gui.panels.base import Panel
from planner.gui.theme import is_dark
from planner.gui.widgets.fields import Choice, check_box, on_any_change
from planner.gui.widgets.layouts import STRETCH, column, scrolling
from planner.gui.widgets.text import section, tip
from planner.render.content import OSM_TILES
from planner.study.result import rank_name

MOST_RANKS = 6
SWITCHES = {
    "demand": "Demand points",
    "candidates": "Candidate sites",
    "roads": "Roads or links",
    "labels": "Labels",
    "legend": "Legend",
    "relaxation": "Part-open sites",
    "tiles": "Online basemap",
}
TIPS = {
    "relaxation": "How far each site would open, if a site could open in part. No real plan beats that one.",
    "tiles": "Fetches map tiles for the area in view. Choose the server under View, Servers.",
}


class LayersPanel(Panel):
    """The Layers tab, which sets the map's options."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        options = context.map.options
        self.switches = {name: check_box(title, getattr(options, name)) for name, title in SWITCHES.items()}
        self.switches["tiles"].setChecked(context.preferences.flag("tiles"))
        for name, text in TIPS.items():
            self.switches[name].setToolTip(tip(text))
        self.links = [
            check_box(rank_name(rank), rank in options.link_ranks) for rank in range(1, MOST_RANKS + 1)
        ]
        self.colour_by = Choice({"primary": "Primary site", "distance": "Distance"}, options.colour_by)
        self.colour_by.setAccessibleName("Colour demand by")
        self.areas = AreaFields(context)
        parts = (
            section("Service areas"),
            self.areas,
            section("Colour demand by"),
            self.colour_by,
            section("Links"),
            *self.links,
            section("Show"),
        )
        self.setLayout(column(scrolling(column(*parts, *self.switches.values(), STRETCH, margin=12))))
        on_any_change(self, self.apply)
        self.switches["tiles"].toggled.connect(lambda on: context.preferences.keep("tiles", on))

    def refresh(self) -> None:
        result = self.document.study.result
        self.areas.refresh()
        ranks = 2 if result is None else result.distances.shape[1]
        for rank, box in enumerate(self.links):
            box.setVisible(rank < ranks)
            box.setEnabled(result is not None)
        self.switches["relaxation"].setEnabled(
            result is not None and result.plan.fractional_sites is not None
        )

    def apply(self) -> None:
        options = replace(
            self.context.map.options,
            colour_by=self.colour_by.value(),
            area_rank=self.areas.rank.value(),
            link_ranks=tuple(rank for rank, box in enumerate(self.links, 1) if box.isChecked()),
            tile_url=self.context.preferences.text("tile_url", OSM_TILES),
            dark=is_dark(),
            **{name: box.isChecked() for name, box in self.switches.items()},
        )
        self.context.map.set_options(options)
