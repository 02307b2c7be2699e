"""The product on one page."""

from PySide6.QtWidgets import QWidget

from planner.gui.dialogs.base import Dialog
from planner.gui.widgets.layouts import column
from planner.gui.widgets.text import label, paragraph

TOPICS = {
    "Make a plan": "Drop a spreadsheet of towns and quantities on the start page, or take New Study from "
    "an area to a plan. Then click any line of the Study panel to change it, "
    "and press F5 to solve again. With Live on, the plan follows each edit, drag and slider.",
    "Start from today": "Import your sites with a column Today, or right-click them. Plan › Plan from Today "
    "adds, moves or closes sites, and the Plan tab says what that gains.",
    "Read the map": "Each demand point has the colour of its primary site. Solid lines go to primaries, "
    "dashed ones to backups. Click a point for its routes, or a site for those whom it serves.",
    "Edit": "Add, move and delete on the map, or type in the Tables (F7). Right-click a site to require or "
    "forbid it. Ctrl+Z undoes any step.",
    "Trust it": "“Proven optimal” means that no plan does better on the figure named, which is mostly the "
    "weighted objective: the everyday cost plus backup trips at their weights. Otherwise you are told how "
    "far from the best this plan can be, at most.",
    "Break it": "Knock Out (K) fails the sites that you click. The Outages tab ranks the weakest sites, "
    "and the Resilience tab shows what the backups cost.",
    "Make it survive": "Under Zones, add a flood or a column of power grids. Where one outage can overload "
    "or strand the plan, the Plan tab offers the rules that prevent it, and says what they cost.",
    "Share it": "Export writes layers for a GIS, tables for a spreadsheet, a map picture or a report.",
}


class GuideDialog(Dialog):
    """The Quick Guide."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(
            parent,
            "Quick guide",
            "Each demand point gets a primary site, and backups for when it fails.",
            "Close",
        )
        self.cancel.hide()
        for title, text in TOPICS.items():
            self.body.addLayout(column(label(title, "strong"), paragraph(text), spacing=1))
        self.resize(560, self.heightForWidth(560))
