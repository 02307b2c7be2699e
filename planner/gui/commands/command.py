"""What a command is made of, and the conditions under which commands apply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence

from planner.render.save import can_be_mapped

if TYPE_CHECKING:
    from planner.gui.window import MainWindow

Condition = Callable[["MainWindow"], object]


def always(window: "MainWindow") -> bool:
    return True


def is_open(window: "MainWindow") -> bool:
    return window.document.is_open


def is_free(window: "MainWindow") -> bool:
    return is_open(window) and not window.tasks.busy()


def has_plan(window: "MainWindow") -> bool:
    return window.document.study.result is not None


def has_map(window: "MainWindow") -> bool:
    study = window.document.study
    return is_open(window) and (study.network is not None or can_be_mapped(study))


def can_place(window: "MainWindow") -> bool:
    """A distance table knows nothing of new places."""
    return is_open(window) and window.document.study.matrix is None


def can_close_roads(window: "MainWindow") -> bool:
    result = window.document.study.result
    return (
        result is not None and result.network is not None and result.network is window.document.study.network
    )


def has_selection(window: "MainWindow") -> bool:
    return bool(window.document.selection)


def has_selected_sites(window: "MainWindow") -> bool:
    return bool(window.document.selection.sites)


@dataclass(frozen=True)
class Command:
    """Declared once; menus, the toolbar and panels all take it by ``name``."""

    name: str
    text: str
    run: Callable[["MainWindow"], object]
    glyph: str = ""
    keys: str | QKeySequence.StandardKey = ""
    when: Condition = is_open
    checked: Condition | None = None
    hint: str = ""
