"""The three docks around the map, and their remembered layout."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QTabWidget, QWidget

from planner.gui.panels.layers import LayersPanel
from planner.gui.panels.methods import MethodsPanel
from planner.gui.panels.outages import OutagePanel
from planner.gui.panels.plan import PlanPanel
from planner.gui.panels.problems import ProblemsPanel
from planner.gui.panels.resilience import ResiliencePanel
from planner.gui.panels.scenarios import ScenariosPanel
from planner.gui.panels.study import StudyPanel
from planner.gui.panels.tables import AssignmentsPanel, DemandPanel, SitesPanel

if TYPE_CHECKING:
    from planner.gui.window import MainWindow

Area = Qt.DockWidgetArea


class Docks:
    resilience: ResiliencePanel
    problems: ProblemsPanel
    scenarios: ScenariosPanel
    methods: MethodsPanel

    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self._layout = window.preferences.blob("layout")
        self._is_shown = False
        self.study, self.layers = StudyPanel(window), LayersPanel(window)
        self.plan, self.outages = PlanPanel(window), OutagePanel(window)
        self.resilience = ResiliencePanel(window)
        self.sites, self.demand = SitesPanel(window), DemandPanel(window)
        self.assignments, self.problems = AssignmentsPanel(window), ProblemsPanel(window)
        self.scenarios, self.methods = ScenariosPanel(window), MethodsPanel(window)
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
        window.checker.changed.connect(self._count_problems)
        window.document.opened.connect(lambda: self._tabs[self.plan][1].setCurrentWidget(self.plan))

    def reveal(self, panel: QWidget) -> None:
        dock, tabs = self._tabs[panel]
        tabs.setCurrentWidget(panel)
        dock.show()
        self._window.pane.show_banner()

    def set_shown(self, shown: bool) -> None:
        """The start page has the window to itself."""
        if shown and not self._is_shown:
            self.reset()
            self._window.restoreState(self._layout)
        elif not shown:
            self.remember()
            for dock in (self.left, self.right, self.bottom):
                dock.hide()
        self._is_shown = shown

    def reset(self) -> None:
        """The tables stay closed until they are asked for, since the map needs the height more."""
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
            self._window.preferences.keep("layout", self._layout)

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
        tabs, count = self._tabs[self.problems][1], len(self._window.checker.findings)
        tabs.setTabText(tabs.indexOf(self.problems), f"Problems ({count:,})" if count else "Problems")
