"""What commands, panels and dialogs share. They take this, and never import the main window."""

from typing import Literal, Protocol

from PySide6.QtWidgets import QDockWidget, QMenu, QWidget

from planner.gui.map.view import MapView
from planner.gui.state.autosave import Autosave
from planner.gui.state.baseline import Baseline
from planner.gui.state.best_so_far import BestSoFar
from planner.gui.state.checker import Checker
from planner.gui.state.document import Document
from planner.gui.state.link_ranking import LinkRanking
from planner.gui.state.live import LiveSolver
from planner.gui.state.outage_preview import OutagePreview
from planner.gui.state.preferences import Preferences
from planner.gui.state.resilience import ResilienceResults
from planner.gui.state.safety import SafetyPricing
from planner.gui.state.service_areas import AreaFinder
from planner.gui.state.tasks import Tasks
from planner.gui.state.today import TodayComparisons
from planner.gui.status import StatusBar
from planner.gui.widgets.actions import ActionSet

Side = Literal["left", "right", "bottom"]
PanelName = Literal["outages", "resilience", "sites", "demand", "problems", "scenarios", "methods"]


class Shell(Protocol):
    """What may be asked of the docks, the panels and the theme. ``MainWindow`` implements it."""

    theme: str

    def set_theme(self, choice: str) -> None: ...
    def reveal(self, panel: PanelName) -> None: ...
    def dock(self, side: Side) -> QDockWidget: ...
    def toggle_dock(self, side: Side) -> None: ...
    def reset_layout(self) -> None: ...
    def apply_map_options(self) -> None: ...
    def show_tiles(self, shown: bool) -> None: ...
    def compare_methods(self) -> None: ...


class AppContext:
    """One window's state, map, status bar and commands."""

    def __init__(self, window: QWidget, shell: Shell, preferences: Preferences) -> None:
        self.window = window
        """The parent of dialogs and messages."""
        self.shell, self.preferences = shell, preferences
        self.tasks, self.document = Tasks(window), Document(window)
        self.status, self.map = StatusBar(self.tasks), MapView()
        # These two hear of an edit first, so that no panel shows it before they know what it leads to.
        self.best_so_far = BestSoFar(self.document, self.tasks)
        self.live = LiveSolver(
            self.document, self.tasks, self.best_so_far, preferences, lambda: self.map.canvas.is_current
        )
        self.checker = Checker(self.document, self.tasks)
        self.outage_preview = OutagePreview(self.document, self.tasks)
        self.areas = AreaFinder(self.document, self.outage_preview, self.tasks)
        self.link_ranking = LinkRanking(self.document, self.tasks)
        self.safety = SafetyPricing(self.document, self.tasks)
        self.today = TodayComparisons(self.document, self.outage_preview, self.tasks)
        self.autosave = Autosave(self.document, self.tasks)
        self.baseline, self.resilience = Baseline(self.document), ResilienceResults()
        self.commands, self.selection_menu = ActionSet(), QMenu(window)
