"""The columns for demand, costs, status and the like: the one to use, and the others that could have been."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from planner.errors import InputError
from planner.files.layers.amounts import amount_in, has_words, is_money
from planner.files.layers.statuses import out_of_use, states_status, suggests_status
from planner.files.layers.unknown_columns import not_used, note_unknown_columns
from planner.files.layers.values import Values, is_unlimited
from planner.files.read_options import ReadOptions, column_flag
from planner.files.tabular.address_names import address_heading
from planner.files.tabular.headings import (
    is_by_the_unit,
    is_like_demand,
    is_quantity,
    is_rate,
    only_describes,
    scale_of,
    stated_role,
    suggested_roles,
    words_of,
)
from planner.files.tabular.names import guessed_column, key_of, named_for, tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Source, Table, filled, text_of
from planner.study.layers import Cell
from planner.wording import counted, listing

TITLES = {
    "demand": "demand",
    "requirement": "requirement",
    "weights": "rank weights",
    "cost": "opening cost",
    "handling": "handling cost",
    "status": "status",
    "capacity": "capacity",
    "failure": "failure probability",
}
_STAND_IN_TIER = 2  # of demand: population, weight and so on
_SAMPLE_ROWS = 200
_SUPPLY = re.compile(r"\b(supply|output|production|price)\b")
# Fields of an exported plan. They are results, whatever their names suggest.
# The first set shows that a table is one; it may also have those of the second.
_EXPORTED = (
    ({"open", "load", "served", "primaries", "backups"}, {"inbound", "peak", "usual_cost", "change"}),
    ({"required", "assigned", "shortfall"}, set[str]()),
)


def guess_measure(table: Table, role: str, free: Sequence[str], options: ReadOptions) -> str | None:
    """A column with a usual name; else the only readable one whose heading states the role."""
    usual = [name for name in named_for(role, free) if not (role == "cost" and _is_no_opening_cost(name))]
    # Población is a town as well as its people.
    usual = [name for name in usual if not address_heading(name) or _holds_amounts(table.columns[name])]
    if usual and (role != "demand" or tier_of(usual[0], role) != _STAND_IN_TIER):
        return guessed_column(role, usual, table.source)
    stated = [name for name in free if _states(table, role, name) and can_be_read(table, role, name, options)]
    if len(stated) == 1:
        return stated[0]
    # Under a heading that spans several columns, one of them is surely meant.
    grouped = [
        name
        for name in free
        if any(tier_of(part, role) is not None for part in table.headings.get(name, ()))
        and not (role == "cost" and _is_no_opening_cost(name))
        and can_be_read(table, role, name, options)
    ]
    if len(grouped) > 1:
        raise table.source.error(
            f"the columns {listing(map(repr, grouped))} could each be the {TITLES[role]}. "
            f"Choose one with {column_flag(role)}."
        )
    # An order export has its amount in money and its weight beside its quantity.
    counts = [name for name in usual if key_of(name) in ("quantity", "qty")]
    if len(counts) == 1 and all(
        key_of(name) in ("quantity", "qty", "amount", "weight", "volume") for name in usual
    ):
        usual = counts
    return grouped[0] if grouped else guessed_column(role, usual, table.source)


def guess_quantity(table: Table, free: Sequence[str]) -> str | None:
    """The demand of an order export: pallets, orders or the like."""
    names = (name for name in free if is_quantity(name) and _holds_amounts(table.columns[name]))
    # Goods weigh a point better than a count of orders does. A slip in a cell is an error, not a demand of 1.
    return min(names, key=lambda name: bool(re.search("orders|count", words_of(name))), default=None)


def note_measures(
    table: Table, found: dict[str, str | None], options: ReadOptions, explained: Collection[str | None]
) -> None:
    """Name each guess, and each unused column that suggests a role for which the user gave no option."""
    roles = [role for role in found if role in TITLES]
    results = {name for fields, more in _EXPORTED if fields <= set(table.columns) for name in fields | more}
    unused = [name for name in table.columns if name not in (*found.values(), *explained, *results)]
    for role in roles:
        name = found[role]
        if name and role != "status":
            note_scale(table, name)
        if options.column(role) is None:
            rivals = [
                other
                for other in unused
                if _suggests(table, role, other) and not _is_copy(table, other, name)
            ]
            if role == "demand":
                _note_demand(table, name, rivals, unused, options)
            else:
                _note_role(table, role, name, rivals)
    if "demand" in roles:
        _note_closed_points(table, unused)
    elif not roles:
        _note_supply_columns(table, unused)
    else:
        vacant = [role for role in roles if found[role] is None and options.column(role) is None]
        unexplained = [name for name in unused if not any(_suggests(table, role, name) for role in TITLES)]
        note_unknown_columns(table, unexplained, vacant)


def note_scale(table: Table, name: str) -> None:
    if scale := scale_of(name):
        table.source.note(
            f"column {name!r} says {scale!r}, but its numbers were used as they stand. Multiply them "
            "out, unless the study's other amounts are on the same scale."
        )


def _note_demand(
    table: Table, name: str | None, rivals: list[str], unused: list[str], options: ReadOptions
) -> None:
    """Orders or sales could be the demand too, though hardly beside a column that is called so."""
    like = [
        other
        for other in unused
        if (is_like_demand(other) or is_quantity(other)) and _holds_amounts(table.columns[other])
    ]
    if name and is_quantity(name):  # beside it, an order's number and a unit's price are no rivals
        like = [
            other
            for other in like
            if not (only_describes(other) or re.search(r"price|^(item|order|unit)$", words_of(other)))
        ]
    others = list(dict.fromkeys([*rivals, *like]))
    if name is None:
        numeric = list(map(repr, dict.fromkeys([*others, *_plain_numbers(table, unused)])))
        choices = f"{'one of ' if len(numeric) > 1 else ''}{listing(numeric, 12)}"
        hint = f" To use {choices}, name it with --demand-column." if numeric else ""
        each = table.row_noun if options.sum_rows else "point"
        table.source.note(f"it has no demand column, so each {each} has a demand of 1.{hint}")
    elif (like and not rivals and tier_of(name, "demand") in (0, 1)) or (is_quantity(name) and not others):
        table.source.remark(_taken("demand", name, others))
    else:
        _note_role(table, "demand", name, others)


def _note_role(table: Table, role: str, name: str | None, rivals: list[str]) -> None:
    source, hint = table.source, ""
    if role == "failure" and any(re.search(r"\b(reliab|availab|uptime)", words_of(one)) for one in rivals):
        hint = " A share of time in service must first be subtracted from 1."
    if role == "status" and any(re.match(r"open(ed)?\b", words_of(one)) for one in rivals):
        hint = " If it only marks the sites that are open today, use --existing-column."
    if name is None and rivals:
        source.note(not_used(rivals, f"the {TITLES[role]}", column_flag(role)) + hint)
    # What a status column does is told with its words.
    elif name and (rivals or not (_is_usual(role, name) or role == "status")):
        source.note(_taken(role, name, rivals) + hint)
    elif name and tier_of(name, role) != 0:
        source.remark(_taken(role, name, []))


def _taken(role: str, name: str, rivals: list[str]) -> str:
    others = (
        f", and {listing(map(repr, rivals))} {'were' if rivals[1:] else 'was'} not used" if rivals else ""
    )
    return (
        f"column {name!r} was taken as the {TITLES[role]}{others}. To change that, use {column_flag(role)}."
    )


def _note_closed_points(table: Table, unused: list[str]) -> None:
    for name in unused:
        if "status" in words_of(name).split() and (closed := out_of_use(table.columns[name])):
            table.source.note(
                f"column {name!r} marks {counted(len(closed), 'point')} as out of use, in "
                f"{table.rows(closed, table.columns[name])}. "
                "Every point is served, so delete those that need not be."
            )


def _note_supply_columns(table: Table, unused: list[str]) -> None:
    """A supplier is only a place, though its sheet may say more."""
    roles = ("capacity", "cost", "handling", "status", "failure", "demand")
    amounts = [
        name for name in unused if _SUPPLY.search(words_of(name)) and _holds_amounts(table.columns[name])
    ]
    if names := [
        name for name in unused if name in amounts or any(_suggests(table, one, name) for one in roles)
    ]:
        listed = listing(map(repr, names))
        subject = f"columns {listed} were" if names[1:] else f"column {listed} was"
        table.source.note(
            f"{subject} not used. Each site draws on the nearest of all the suppliers listed, with no limit "
            "and at one price."
        )


def _plain_numbers(table: Table, names: list[str]) -> list[str]:
    return [
        name
        for name in names
        if not any(tier_of(name, other) is not None for other in ("id", "lon", "lat"))
        and (said := filled(table.columns[name][:_SAMPLE_ROWS]))
        and all(is_number(amount_in(cell).figure) for cell in said)
    ]


def _is_usual(role: str, name: str) -> bool:
    """Whether it is a usual name, with nothing in its brackets that casts doubt, as in Capacity (sq ft)."""
    if tier_of(name, role) is None:
        return False
    has_brackets = key_of(name) != key_of(re.sub(r"[()\[\]]", " ", name)) or "%" in name
    return not has_brackets or role not in ("cost", "handling", "capacity") or stated_role(name) == role


def _is_no_opening_cost(name: str) -> bool:
    return is_by_the_unit(name) or is_rate(name)


def _states(table: Table, role: str, name: str) -> bool:
    return states_status(name, table.columns[name]) if role == "status" else stated_role(name) == role


def _suggests(table: Table, role: str, name: str) -> bool:
    cells = table.columns[name]
    if role == "status":
        return suggests_status(name, cells)
    if not (said := _first_filled(cells)):
        return False
    by_name = suggested_roles(" ".join(table.headings.get(name, [name]))) | {stated_role(name)}
    if role in by_name or (tier_of(name, role) is not None and by_name == {None}):
        return _holds_amounts(said) and not (role == "cost" and suggests_status(name, cells))
    if by_name != {None} or (is_like_demand(name) and role == "cost"):
        return False
    if not has_words(said):
        return False
    if role in ("cost", "handling") and sum(map(is_money, said)) > len(said) / 2:
        return (role == "handling") == (is_by_the_unit(name) or is_by_the_unit(text_of(said[0])))
    return role == "capacity" and any(map(is_unlimited, said)) and any(map(is_number, said))


def _first_filled(cells: Sequence[Cell]) -> list[Cell]:
    return filled(cells[:_SAMPLE_ROWS]) or filled(cells)[:_SAMPLE_ROWS]


def _holds_amounts(cells: Sequence[Cell]) -> bool:
    """Loosely, since "about 5,000" shows a capacity as well as 5000 does. A date or a code does not."""
    said = _first_filled(cells)
    figure = re.compile(r"(?!\d+[-/.]\d+[-/]\d|\d\d\.\d\d\.\d{4})(?:\D{0,12}[\s$€£~<>(\[])?-?\.?\d")
    fitting = [cell for cell in said if is_number(amount_in(cell).figure) or figure.match(text_of(cell))]
    return bool(fitting) and len(fitting) >= len(said) / 4


def _is_copy(table: Table, name: str, other: str | None) -> bool:
    return other is not None and list(table.columns[name]) == list(table.columns[other])


def can_be_read(table: Table, role: str, name: str, options: ReadOptions) -> bool:
    """A guess must never be what stops a file from opening."""
    source = table.source
    trial = Values(replace(table, source=Source(source.name, delimiter=source.delimiter)), options)
    try:
        read = trial.of(role, name)
    except InputError:
        return False
    if not isinstance(read, np.ndarray):
        return True
    return not (
        np.isnan(read).all()
        or ((read < 0).any() and not (options.sum_rows and role == "demand"))
        or (role == "failure" and (read > 1).any())
    )
