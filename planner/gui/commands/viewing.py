"""Commands for the map tools, the servers and help."""

from planner.about import NAME, VERSION
from planner.gui.context import AppContext
from planner.gui.dialogs.guide import GuideDialog
from planner.gui.dialogs.servers import ServersDialog
from planner.gui.messages import ask

OUTAGE_TOOLS = ("fail", "close-road", "close-area")


def use_tool(context: AppContext, name: str) -> None:
    """Switch to a map tool, or back to selecting if it is in use already."""
    context.map.set_tool("select" if name == context.map.tool else name)
    context.map.setFocus()
    if context.map.tool in OUTAGE_TOOLS:
        context.shell.reveal("outages")


def edit_servers(context: AppContext) -> None:
    dialog = ServersDialog(context.window, context.preferences)
    dialog.accepted.connect(context.shell.apply_map_options)
    dialog.open()


def show_guide(context: AppContext) -> None:
    GuideDialog(context.window).open()


def show_about(context: AppContext) -> None:
    text = (
        "Places warehouses or caches so that service survives a failure.\n\n"
        "The model is that of Guha, Meyerson and Munagala, “Improved Algorithms for Fault Tolerant Facility "
        "Location” (2001).\n\n"
        "Roads and tiles © OpenStreetMap contributors, ODbL. "
        "Built with Qt for Python (LGPL), OR-Tools and OSMnx."
    )
    ask(context.window, f"{NAME} {VERSION}", text, {}, refusal="Close")
