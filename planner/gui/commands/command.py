"""What a command is made of, and the conditions under which commands apply."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtGui import QKeySequence

from planner.gui.context import AppContext
from planner.render.save import can_be_mapped

Condition = Callable[[AppContext], object]


def always(context: AppContext) -> bool:
    return True


def is_open(context: AppContext) -> bool:
    return context.document.is_open


def is_free(context: AppContext) -> bool:
    return is_open(context) and not context.tasks.busy()


def has_plan(context: AppContext) -> bool:
    return context.document.study.result is not None


def has_map(context: AppContext) -> bool:
    study = context.document.study
    return is_open(context) and (study.network is not None or can_be_mapped(study))


def can_place(context: AppContext) -> bool:
    """Whether points and sites can be added: a distance table has no rows for new ones."""
    return is_open(context) and context.document.study.matrix is None


def can_close_roads(context: AppContext) -> bool:
    result = context.document.study.result
    return (
        result is not None and result.network is not None and result.network is context.document.study.network
    )


def has_selection(context: AppContext) -> bool:
    return bool(context.document.selection)


def has_selected_sites(context: AppContext) -> bool:
    return bool(context.document.selection.sites)


@dataclass(frozen=True)
class Command:
    """A menu or toolbar command: its text, keys, icon, action and the condition that enables it."""

    name: str
    text: str
    run: Callable[[AppContext], object]
    glyph: str = ""
    keys: str | QKeySequence.StandardKey = ""
    when: Condition = is_open
    checked: Condition | None = None
    hint: str = ""
