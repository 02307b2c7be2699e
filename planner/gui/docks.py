"""The three docks around the map, and their remembered layout."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from planner.gui.context import AppContext, PanelName, Side
from planner.gui.panels.layers import LayersPanel
from planner.gui.panels.methods import MethodsPanel
from planner.gui.panels.outages import OutagePanel
from planner.gui.panels.plan import PlanPanel
from planner.gui.panels.problems import ProblemsPanel
from planner.gui.panels.resilience import ResiliencePanel
from planner.gui.panels.scenarios import ScenariosPanel
from planner.gui.panels.study import StudyPanel
from planner.gui.panels.tables import AssignmentsPanel, DemandPanel, SitesPanel

Area = Qt.DockWidgetArea


class Docks:
    """Creates the panels, and arranges them in tabs in the left, right and bottom docks."""

    def __init__(self, window: QMainWindow, context: AppContext) -> None:
        self._window, self._context = window, context
        self._layout = context.preferences.blob("layout")
        self._is_shown = False
        self.study, self.layers = StudyPanel(context), LayersPanel(context)
        self.plan, self.outages = PlanPanel(context), OutagePanel(context)
        self.resilience = ResiliencePanel(context)
        self.sites, self.demand = SitesPanel(context), DemandPanel(context)
        self.assignments, self.problems = AssignmentsPanel(context), ProblemsPanel(context)
        self.scenarios, self.methods = ScenariosPanel(context), MethodsPanel(context)
        self._tabs: dict[QWidget, tuple[QDockWidget, QTabWidget]] = {}
        window.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        self.left = self._dock("Study", Area.LeftDockWidgetArea, 26, Study=self.study, Layers=self.layers)
        self.right = self._dock(
            "Results",
            Area.RightDockWidgetArea,
            42,
            Plan=self.plan,
            Outages=self.outages,
            Resilience=self.resilience,
        )
        self.bottom = self._dock(
            "Tables",
            Area.BottomDockWidgetArea,
            0,
            Sites=self.sites,
            Demand=self.demand,
            Assignments=self.assignments,
            Problems=self.problems,
            Scenarios=self.scenarios,
            Methods=self.methods,
        )
        self.by_side: dict[Side, QDockWidget] = {
            "left": self.left,
            "right": self.right,
            "bottom": self.bottom,
        }
        self.by_name: dict[PanelName, QWidget] = {
            "outages": self.outages,
            "resilience": self.resilience,
            "sites": self.sites,
            "demand": self.demand,
            "problems": self.problems,
            "scenarios": self.scenarios,
            "methods": self.methods,
        }
        context.checker.changed.connect(self._count_problems)
        context.document.opened.connect(lambda: self._tabs[self.plan][1].setCurrentWidget(self.plan))

    def reveal(self, panel: QWidget) -> None:
        dock, tabs = self._tabs[panel]
        tabs.setCurrentWidget(panel)
        dock.show()

    def set_shown(self, shown: bool) -> None:
        """Show the docks in their remembered layout, or hide them for the start page."""
        if shown and not self._is_shown:
            self.reset()
            self._window.restoreState(self._layout)
        elif not shown:
            self.remember()
            for dock in (self.left, self.right, self.bottom):
                dock.hide()
        self._is_shown = shown

    def reset(self) -> None:
        """Restore the default layout. The tables stay closed, since the map needs the height more."""
        window, letter = self._window, self._window.fontMetrics().horizontalAdvance("0")
        self.left.show()
        self.right.show()
        self.bottom.show()
        window.resizeDocks([self.left, self.right], [29 * letter, 45 * letter], Qt.Orientation.Horizontal)
        window.resizeDocks([self.bottom], [window.height() // 3], Qt.Orientation.Vertical)
        self.bottom.hide()

    def remember(self) -> None:
        if self._is_shown:
            self._layout = self._window.saveState()
            self._context.preferences.keep("layout", self._layout)

    def _dock(self, title: str, area: Area, least_letters: int, **panels: QWidget) -> QDockWidget:
        dock, tabs = QDockWidget(title, self._window), QTabWidget()
        dock.setObjectName(title)
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        dock.setTitleBarWidget(QWidget())
        dock.setWidget(tabs)
        # 0 leaves it to the panels.
        tabs.setMinimumWidth(least_letters * tabs.fontMetrics().horizontalAdvance("0"))
        for name, panel in panels.items():
            tabs.addTab(panel, name)
            self._tabs[panel] = dock, tabs
        self._window.addDockWidget(area, dock)
        return dock

    def _count_problems(self) -> None:
        tabs, count = self._tabs[self.problems][1], len(self._context.checker.findings)
        tabs.setTabText(tabs.indexOf(self.problems), f"Problems ({count:,})" if count else "Problems")
