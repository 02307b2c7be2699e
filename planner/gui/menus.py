"""The menu bar and the toolbar."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QMainWindow, QMenu, QPushButton, QSizePolicy, QToolBar, QToolButton

from planner.files.samples import SAMPLES
from planner.gui.commands import files
from planner.gui.commands.scenarios import switch_scenario
from planner.gui.commands.table import EXPORT_MENU, MENUS, SELECTION_MENU, TOOLBAR
from planner.gui.context import AppContext
from planner.gui.theme import set_icon
from planner.gui.widgets.fields import Choice
from planner.gui.widgets.layouts import STRETCH, boxed, row
from planner.gui.widgets.text import label, literal

WORDED_TOOLS = {
    "tool-fail": "Knock Out",
    "tool-close-road": "Road",
    "tool-close-area": "Area",
    "bottom": "Tables",
    "live": "Live",
}


def build_menus(window: QMainWindow, context: AppContext) -> None:
    menus = {title: context.commands.fill(QMenu(title, window), names) for title, names in MENUS.items()}
    for menu in menus.values():
        window.menuBar().addMenu(menu)
    context.commands.fill(context.selection_menu, SELECTION_MENU)
    recent, samples = QMenu("Open Recen&t", window), QMenu("Open Samp&le", window)
    for submenu in (recent, samples):
        menus["&File"].insertMenu(menus["&File"].actions()[2 + (submenu is samples)], submenu)
    for sample in SAMPLES:
        samples.addAction(sample.title, partial(files.open_sample, context, sample.name))

    def list_recent() -> None:
        recent.clear()
        for path in context.preferences.recent:
            recent.addAction(literal(str(path)), partial(files.open_path, context, path))
        recent.setDisabled(recent.isEmpty())

    menus["&File"].aboutToShow.connect(list_recent)


def build_toolbars(window: QMainWindow, context: AppContext) -> tuple[QToolBar, QToolBar]:
    """Build two toolbars, so that a narrow window folds the tools away and never Tables or Solve."""
    commands, bar, plan_bar = context.commands, _toolbar(window, "Tools"), _toolbar(window, "Plan")
    window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
    for name in TOOLBAR.split():
        bar.addSeparator() if name == "|" else bar.addAction(commands[name])
    worded = {"bottom": QToolButton(), "live": QToolButton()}
    for name, one in worded.items():
        one.setDefaultAction(commands[name])
        one.setIconSize(bar.iconSize())
    for name, text in WORDED_TOOLS.items():
        commands[name].setIconText(text)
        if isinstance(tool := bar.widgetForAction(commands[name]) or worded[name], QToolButton):
            tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    export, duplicate = QPushButton("Export"), QToolButton()
    set_icon(export, "export")
    export.setMenu(commands.fill(QMenu(export), EXPORT_MENU))
    duplicate.setDefaultAction(commands["duplicate-scenario"])
    scenario = (label("Scenario", "muted"), choice := _scenario_choice(context), duplicate)
    layout = row(
        worded["bottom"], STRETCH, *scenario, worded["live"], commands.button("solve", primary=True), export
    )
    # The name takes what room the tools leave, up to its greatest width.
    layout.setStretchFactor(choice, 100)
    right = boxed(layout)
    right.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    plan_bar.addWidget(right)
    plan_bar.setMinimumWidth(right.sizeHint().width() + 32)
    return bar, plan_bar


def _toolbar(window: QMainWindow, name: str) -> QToolBar:
    bar = QToolBar(name, window)
    bar.setObjectName(name)
    bar.setMovable(False)
    bar.setIconSize(QSize(20, 20))
    window.addToolBar(bar)
    return bar


def _scenario_choice(context: AppContext) -> Choice:
    choice = Choice()
    choice.setAccessibleName("Scenario")
    choice.setMinimumContentsLength(12)
    choice.setMaximumWidth(choice.fontMetrics().horizontalAdvance("0") * 28)

    def follow() -> None:
        study = context.document.study
        choice.offer({one.name: one.name for one in study.scenarios}, study.scenario.name)

    context.document.changed.connect(follow)
    choice.activated.connect(lambda _: switch_scenario(context, choice.value()))
    return choice
