"""Errors and questions. None blocks the event loop, and none reads its text as markup."""

import traceback
from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from planner.about import NAME
from planner.controls import without_flags
from planner.errors import PlannerError
from planner.gui.theme import icon, set_kind

__all__ = ["ask", "explain", "in_front", "show_error", "without_flags"]


def explain(error: BaseException, places: Mapping[str, str] = {}) -> str:
    if isinstance(error, PlannerError):
        return without_flags(str(error), places)
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        return f"{where}{error.strerror or error}. Check the folder, its permissions and the free space."
    if isinstance(error, MemoryError):
        return "There is not enough memory. Use fewer demand points or sites, or close other programs."
    return (
        f"{NAME} met a fault of its own ({type(error).__name__}: {error}). Your study is unharmed. "
        "The details will help whoever mends it."
    )


def in_front(window: QWidget) -> QWidget:
    """The dialog that is open over a window, or else the window. What it parents cannot hide behind it."""
    dialogs = [one for one in window.findChildren(QDialog) if not isinstance(one, QMessageBox | QFileDialog)]
    return next((one for one in reversed(dialogs) if one.isVisible() and one.isModal()), window)


def show_error(
    parent: QWidget, heading: str, error: BaseException, remedies: Mapping[str, Callable[[], object]] = {}
) -> None:
    text = explain(error)
    # A fault in painting or in a timer repeats, and must not bury the window in dialogs.
    if any(box.isVisible() and box.informativeText() == text for box in parent.findChildren(QMessageBox)):
        return
    box = _box(parent, heading, text, remedies, "Close")
    box.setIconPixmap(icon("alert-circle-outline", "bad").pixmap(40))
    if not isinstance(error, PlannerError | OSError | MemoryError):
        box.setDetailedText("".join(traceback.format_exception(error)))
    box.open()


def ask(
    parent: QWidget,
    heading: str,
    text: str,
    answers: Mapping[str, Callable[[], object]],
    *,
    refusal: str = "Cancel",
) -> None:
    """The first answer is the default. ``refusal`` and Escape do nothing."""
    box = _box(parent, heading, text, answers, refusal)
    box.setIconPixmap(icon("help-circle-outline" if answers else "information-outline", "accent").pixmap(40))
    box.open()


def _box(
    parent: QWidget, heading: str, text: str, answers: Mapping[str, Callable[[], object]], refusal: str
) -> QMessageBox:
    box = QMessageBox(in_front(parent))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setOption(QMessageBox.Option.DontUseNativeDialog)
    box.setWindowTitle(NAME)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setStyleSheet(
        "#qt_msgbox_label { font-weight: 600; } #qt_msgbox_informativelabel { min-width: 400px; }"
    )
    box.setText(heading)
    box.setInformativeText(text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    buttons.append(box.addButton(refusal, QMessageBox.ButtonRole.RejectRole))
    box.setEscapeButton(buttons[-1])
    box.setDefaultButton(buttons[0])
    set_kind(buttons[0], "primary")

    def answer() -> None:
        for button, action in zip(buttons, answers.values(), strict=False):
            if button is box.clickedButton():
                action()

    box.finished.connect(answer)
    return box
