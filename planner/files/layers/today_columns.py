"""The columns that say which sites are open today, and what closing each would cost."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from planner.arrays import Bools, Floats
from planner.files.layers.amounts import amount_in
from planner.files.layers.measures import can_be_read, note_scale
from planner.files.layers.statuses import marks_of
from planner.files.layers.values import Values
from planner.files.read_options import NO_COLUMN, ReadOptions
from planner.files.tabular.headings import CURRENCIES, words_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Table, filled, text_of
from planner.wording import counted, listing

TODAY_ROLES = ("existing", "closing_cost")

_TODAY = (
    "today|now|exist(ing|s)?|current(ly)?|present(ly)?|already|as is|baseline|operating|operational|"
    "in (use|service|operation)|bestand(sstandort|slager)?|bestehend(er)?|vorhanden|heute|aktuell|in betrieb|"
    "existente|actual(mente)?|atual(mente)?|hoy|hoje|existant|actuel(lement)?|aujourd hui|esistente|attuale|"
    "oggi|bestaand|huidig"
)
_BESIDE_TODAY = (
    "is|it|flag|open(ed)?|active|used|sites?|facility|warehouse|depot|dc|station|location|network|status|"
    "y|n|yn|yes|no|per|[01]|standort|offen|abiert[oa]|abert[oa]|ouvert"
)
# As a status column, these also tell what is there today.
_IN_USE_FLAG = "open(ed)?|abiert[oa]|abert[oa]|ouverte?|offen|built|owned|(keep|stay)( open)?"
_COST = "costs?|co?s?|fees?|penalty|charges?|price|kosten|cost[oe]s?|cust[oi]s?|couts?"
_CLOSING = (
    "clos(e|ing|ure)( down)?|shut( ?down)?|exit|decommission(ing)?|(lease )?(termination|break)|"
    "cierre|fermeture|fechamento|encerramento|chiusura"
)
_CLOSING_COST = re.compile(
    f"({_CLOSING}) ?({_COST})|({_COST}) ({_CLOSING})|closing|closure|"
    "(schliess(ungs)?|stilllegungs|sluitings) ?kosten"
)
_BESIDE_COST = (
    f"{CURRENCIES}|to|of|de|di|if|site|facility|one (off|time)|once|total|est(imated)?|in|[km]|000s?"
)


def guess_today_columns(table: Table, found: dict[str, str | None], options: ReadOptions) -> None:
    """Fill in the roles that the user left open. A guess never stops a file from opening."""
    free = [name for name in table.columns if name not in found.values()]
    if options.existing_column is None:
        found["existing"] = _guess_existing(table, free, found["status"])
    if options.closing_cost_column is None:
        named = closing_cost_columns(free)
        readable = [name for name in named if can_be_read(table, "cost", name, options)]
        found["closing_cost"] = name = next(iter(readable), None)
        if unused := [repr(other) for other in named if other != name and filled(table.columns[other])]:
            table.source.note(
                f"column {listing(unused)} was not used as the closing cost. To use it, name it with "
                "--closing-cost-column."
            )


def closing_cost_columns(names: Iterable[str]) -> list[str]:
    return [name for name in names if _CLOSING_COST.fullmatch(_without(_BESIDE_COST, name))]


def _guess_existing(table: Table, free: Sequence[str], status: str | None) -> str | None:
    named = [name for name in free if _says_today(name)]
    marks = {name: marks_of(table.columns[name]) for name in named}
    marking = [name for name in named if True in marks[name].values()]
    readable = [name for name in marking if None not in marks[name].values()]
    status_marks = status is not None and _marks_existing(table, status)
    for name in named:
        # Beside a column that can be read, one with no yes in it means something else.
        is_meant = name in marking or not (readable or status_marks)
        if is_meant and None in marks[name].values() and not _holds_amounts(marks[name]):
            table.source.note(f"column {name!r} was not used: it {_unreadable(table, name, marks[name])}")
    if readable:
        name, *others = readable
        if rivals := [repr(other) for other in others if _marked(table, other) != _marked(table, name)]:
            table.source.note(
                f"column {name!r} was taken to mark the existing sites, and not {listing(rivals)}. "
                "To change that, use --existing-column."
            )
        return name
    return status if status_marks else None


def _marks_existing(table: Table, status: str) -> bool:
    is_flag = _says_today(status) or re.fullmatch(_IN_USE_FLAG, words_of(status))
    return True in marks_of(table.columns[status], answers=bool(is_flag)).values()


def read_today_columns(
    values: Values, found: dict[str, str | None], options: ReadOptions, statuses: Sequence[str] | None
) -> dict[str, Bools | Floats]:
    """The arguments of ``Sites``."""
    table = values.table
    fields: dict[str, Bools | Floats] = {}
    if name := found.get("closing_cost"):
        note_scale(table, name)
        fields["closing_cost"] = np.nan_to_num(values.of("cost", name), posinf=np.inf)
    if not (name := found.get("existing")):
        return fields
    marks, exists = marks_of(table.columns[name]), np.array(_marked(table, name), dtype=bool)
    required = np.array(statuses or [""] * len(table)) == "required"
    if name != found["status"] and None in marks.values():
        raise table.source.error(f"column {name!r} {_unreadable(table, name, marks)}")
    if name == found["status"] and not exists.any():
        exists = required
    if not exists.any():
        table.source.note(f"column {name!r} marks no site as open today. Write yes, x or 1 for each that is.")
    elif options.existing_column is None:
        table.source.remark(f"column {name!r} marks {counted(int(exists.sum()), 'site')} as open today.")
    return fields | {"existing": exists}


def _marked(table: Table, name: str) -> list[bool]:
    marks = marks_of(table.columns[name])
    return [bool(marks[text_of(cell)]) for cell in table.columns[name]]


def _holds_amounts(marks: dict[str, bool | None]) -> bool:
    """Such as a column "Current" of stock, in which one happens to be 1. Years may say since when."""
    unread = [text for text, mark in marks.items() if mark is None]
    are_years = all(re.fullmatch(r"(19|20)\d\d([.,]0+)?", text) for text in unread)
    are_numbers = all(is_number(amount_in(text).figure) for text in unread)
    return are_numbers and not are_years and (len(marks) > 3 or True not in marks.values())


def _unreadable(table: Table, name: str, marks: dict[str, bool | None]) -> str:
    cells = table.columns[name]
    rows = table.rows([at for at, cell in enumerate(cells) if marks[text_of(cell)] is None], cells)
    return (
        f"says neither yes nor no in {rows}. Write yes, x or 1 for a site that is open today, and no, 0 or "
        f"nothing for the others. If the column means something else, use --existing-column {NO_COLUMN}."
    )


def _says_today(name: str) -> bool:
    rest, count = re.subn(rf"\b({_TODAY})\b", "", words_of(re.sub(r"(?<=\S)\s*\(.*\)\s*$", "", name)))
    return bool(count) and not _without(_BESIDE_TODAY, rest)


def _without(words: str, name: str) -> str:
    return " ".join(re.sub(rf"\b({words})\b", "", words_of(name)).split())
