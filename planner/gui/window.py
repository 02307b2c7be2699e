"""The main window, which puts the parts together."""

import traceback
from types import TracebackType

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QStackedWidget

from planner.about import NAME
from planner.gui.commands import files, importing
from planner.gui.commands.registry import CommandRegistry
from planner.gui.commands.table import COMMANDS
from planner.gui.context import AppContext, PanelName, Side
from planner.gui.dialogs.paths import dropped_files
from planner.gui.dialogs.working import ROOM_FOR_FRAME
from planner.gui.docks import Docks
from planner.gui.menus import build_menus, build_toolbars
from planner.gui.messages import explain, show_error
from planner.gui.panels.map_pane import MapPane
from planner.gui.panels.start import StartPage
from planner.gui.state.preferences import Preferences
from planner.gui.state.tasks import MAIN_LANE
from planner.gui.theme import apply_theme, redraw_icons

USUAL_SIZE = QSize(1500, 920)


class MainWindow(QMainWindow):
    """Builds the context, the commands and the panels, and serves as their ``Shell``."""

    def __init__(self) -> None:
        super().__init__()
        preferences = Preferences()
        self.theme = preferences.text("theme", "system")
        apply_theme(self, self.theme)
        self.context = context = AppContext(self, self, preferences)
        self.document, self.tasks, self.commands = context.document, context.tasks, context.commands
        self.map, self.status = context.map, context.status
        self.pane = MapPane(context)
        registry = CommandRegistry(context, COMMANDS)
        self.start, self.docks = StartPage(context), Docks(self, context)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self.pane)
        self._may_close = False
        self.setCentralWidget(self._pages)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        build_menus(self, context)
        self._toolbars = build_toolbars(self, context)
        redraw_icons(self)

        self.document.opened.connect(self._show_page)
        self.document.changed.connect(self._show_title)
        self.document.stored.connect(self._show_title)
        self.document.changed.connect(lambda: self.status.say(""))
        context.live.solved.connect(self.status.say)
        self.document.selected.connect(lambda: self.status.count_selected(self.document.selection))
        context.checker.changed.connect(lambda: self.status.count_problems(len(context.checker.findings)))
        self.status.problems_wanted.connect(self.commands["problems"].trigger)
        self.tasks.failed.connect(lambda title, error: show_error(self, f"{title} did not work", error))
        context.autosave.failed.connect(
            lambda error: self.status.say(f"No autosave was made. {explain(error)}")
        )
        self.map.cursor_moved.connect(self.status.show_place)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        if not self.restoreGeometry(preferences.blob("geometry")):
            self._take_usual_size()
        self.apply_map_options()
        self._show_page()
        self._show_title()
        registry.update()

    def set_theme(self, choice: str) -> None:
        self.theme = choice
        self.context.preferences.keep("theme", choice)
        apply_theme(self, choice)
        self.apply_map_options()

    def reveal(self, panel: PanelName) -> None:
        self.docks.reveal(self.docks.by_name[panel])
        self.pane.show_banner()

    def dock(self, side: Side) -> QDockWidget:
        return self.docks.by_side[side]

    def toggle_dock(self, side: Side) -> None:
        self.dock(side).setVisible(self.dock(side).isHidden())
        self.pane.show_banner()

    def reset_layout(self) -> None:
        self.docks.reset()

    def apply_map_options(self) -> None:
        self.docks.layers.apply()

    def show_tiles(self, shown: bool) -> None:
        self.docks.layers.switches["tiles"].setChecked(shown)

    def compare_methods(self) -> None:
        self.docks.methods.compare()

    def show_fault(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Takes the place of ``sys.excepthook``, which is where Qt sends an exception in a slot."""
        traceback.print_exception(kind, error, trace)
        show_error(self, "That did not work", error)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        importing.take_files(self.context, dropped_files(event.mimeData()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Escape arrives here from wherever the focus is, unless it has closed a list or a cell's editor."""
        if event.key() != Qt.Key.Key_Escape or not self.map.step_back():
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close and (self.document.is_modified or self.tasks.busy(files.SAVE_LANE)):
            event.ignore()
            files.when_saved(self.context, self._close_for_good)
            return
        self.context.preferences.keep("geometry", self.saveGeometry())
        self.docks.remember()
        # Compiling or reading cannot always be interrupted, and the wait should not look like a hang.
        self.hide()
        self.tasks.shut_down()
        self.context.autosave.finish()
        self.map.close()
        # As it is destroyed, the undo stack reports that it is empty, to commands that would then read it.
        self.document.history.blockSignals(True)
        event.accept()

    def _take_usual_size(self) -> None:
        room = self.screen().availableSize().shrunkBy(ROOM_FOR_FRAME)
        self.resize(room.boundedTo(USUAL_SIZE))
        if self.size() != USUAL_SIZE:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _close_for_good(self) -> None:
        self._may_close = True
        self.close()

    def _follow_system_theme(self) -> None:
        self.set_theme(self.theme)

    def _show_page(self) -> None:
        is_open = self.document.is_open
        self.tasks.drop(MAIN_LANE)
        self.status.place.clear()
        self._pages.setCurrentWidget(self.pane if is_open else self.start)
        self.docks.set_shown(is_open)
        for toolbar in self._toolbars:
            toolbar.setVisible(is_open)

    def _show_title(self) -> None:
        document = self.document
        name = document.study.name if document.path is None else document.path.name
        self.setWindowTitle(
            f"{name.replace('[*]', '[*][*]')}[*] – {NAME}" if document.is_open else f"{NAME}[*]"
        )
        self.setWindowModified(document.is_modified)
