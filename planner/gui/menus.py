"""The menu bar and the toolbar."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QToolBar, QToolButton

from planner.files.samples import SAMPLES
from planner.gui.commands import files
from planner.gui.commands.scenarios import switch_scenario
from planner.gui.commands.table import EXPORT_MENU, MENUS, TOOLBAR
from planner.gui.theme import set_icon
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import STRETCH, boxed, row
from planner.gui.widgets.text import label, literal

if TYPE_CHECKING:
    from planner.gui.window import MainWindow

WORDED_TOOLS = {
    "tool-fail": "Knock Out",
    "tool-close-road": "Road",
    "tool-close-area": "Area",
    "bottom": "Tables",
}


def build_menus(window: "MainWindow") -> None:
    menus = {title: window.commands.fill(QMenu(title, window), names) for title, names in MENUS.items()}
    for menu in menus.values():
        window.menuBar().addMenu(menu)
    recent, samples = QMenu("Open Recen&t", window), QMenu("Open Samp&le", window)
    for submenu in (recent, samples):
        menus["&File"].insertMenu(menus["&File"].actions()[2 + (submenu is samples)], submenu)
    for sample in SAMPLES:
        samples.addAction(sample.title, partial(files.open_sample, window, sample.name))

    def list_recent() -> None:
        recent.clear()
        for path in window.preferences.recent:
            recent.addAction(literal(str(path)), partial(files.open_path, window, path))
        recent.setDisabled(recent.isEmpty())

    menus["&File"].aboutToShow.connect(list_recent)


def build_toolbars(window: "MainWindow") -> tuple[QToolBar, QToolBar]:
    """Two, so that a narrow window folds the tools away and never Solve."""
    commands, bar, plan_bar = window.commands, _toolbar(window, "Tools"), _toolbar(window, "Plan")
    window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
    for name in TOOLBAR.split():
        bar.addSeparator() if name == "|" else bar.addAction(commands[name])
    for name, text in WORDED_TOOLS.items():
        commands[name].setIconText(text)
        if isinstance(worded := bar.widgetForAction(commands[name]), QToolButton):
            worded.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    export, duplicate = QPushButton("Export"), QToolButton()
    set_icon(export, "export")
    export.setMenu(commands.fill(QMenu(export), EXPORT_MENU))
    duplicate.setDefaultAction(commands["duplicate-scenario"])
    scenario = (label("Scenario", "muted"), _scenario_choice(window), duplicate)
    right = boxed(row(STRETCH, *scenario, commands.button("solve", primary=True), export))
    right.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    plan_bar.addWidget(right)
    plan_bar.setMinimumWidth(right.sizeHint().width() + 32)
    return bar, plan_bar


def _toolbar(window: "MainWindow", name: str) -> QToolBar:
    bar = QToolBar(name, window)
    bar.setObjectName(name)
    bar.setMovable(False)
    bar.setIconSize(QSize(20, 20))
    window.addToolBar(bar)
    return bar


def _scenario_choice(window: "MainWindow") -> Choice:
    choice = Choice()
    choice.setAccessibleName("Scenario")
    choice.setMinimumContentsLength(18)

    def follow() -> None:
        study = window.document.study
        choice.offer({one.name: one.name for one in study.scenarios}, study.scenario.name)

    window.document.changed.connect(follow)
    choice.activated.connect(lambda _: switch_scenario(window, choice.value()))
    return choice
