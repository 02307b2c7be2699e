"""Tools, docks and help."""

from typing import TYPE_CHECKING

from planner.about import NAME, VERSION
from planner.gui.dialogs.guide import GuideDialog
from planner.gui.dialogs.servers import ServersDialog
from planner.gui.messages import ask

if TYPE_CHECKING:
    from planner.gui.window import MainWindow

OUTAGE_TOOLS = ("fail", "close-road", "close-area")


def use_tool(window: "MainWindow", name: str) -> None:
    """Choosing the tool in use puts it away."""
    window.map.set_tool("select" if name == window.map.tool else name)
    window.map.setFocus()
    window.pane.show_banner()
    if window.map.tool in OUTAGE_TOOLS:
        window.docks.reveal(window.docks.outages)


def toggle_dock(window: "MainWindow", side: str) -> None:
    dock = getattr(window.docks, side)
    dock.setVisible(dock.isHidden())
    window.pane.show_banner()


def edit_servers(window: "MainWindow") -> None:
    dialog = ServersDialog(window, window.preferences)
    dialog.accepted.connect(window.docks.layers.apply)
    dialog.open()


def show_guide(window: "MainWindow") -> None:
    GuideDialog(window).open()


def show_about(window: "MainWindow") -> None:
    text = (
        "Places warehouses or caches so that service survives a failure.\n\n"
        "The model is that of Guha, Meyerson and Munagala, “Improved Algorithms for Fault Tolerant Facility "
        "Location” (2001).\n\n"
        "Roads and tiles © OpenStreetMap contributors, ODbL. "
        "Built with Qt for Python (LGPL), OR-Tools and OSMnx."
    )
    ask(window, f"{NAME} {VERSION}", text, {}, refusal="Close")
