"""Columns of sites whose headings are not understood, as in another language, judged by their cells alone."""

from collections.abc import Collection, Sequence
from statistics import median

from planner.files.layers.amounts import amount_in
from planner.files.layers.statuses import holds_yes_and_no
from planner.files.read_options import column_flag
from planner.files.tabular.headings import is_like_demand, only_describes, words_of
from planner.files.tabular.names import tier_of
from planner.files.tabular.numbers import parse
from planner.files.tabular.table import Table, filled
from planner.study.layers import Cell
from planner.wording import listing

_AMOUNT_TITLES = {"cost": "the opening cost", "capacity": "the capacity"}
_SAMPLE_ROWS = 200
_LEAST_AMOUNT = 100
_ROUND = 50
_ROUND_SHARE = 0.6


def note_unknown_columns(table: Table, names: Sequence[str], vacant: Collection[str]) -> None:
    """Name the columns that could fill a ``vacant`` role.

    Costs and capacities are mostly set in round figures, and codes and measurements are not. So round figures
    bring a caveat, and other large ones a remark.
    """
    unknown = [name for name in names if not _is_known(name)]
    source, roles = table.source, [role for role in _AMOUNT_TITLES if role in vacant]
    amounts = {name: sizes for name in unknown if roles and (sizes := _amounts(table.columns[name]))}
    round_ones = [name for name, sizes in amounts.items() if _are_round(sizes)]
    title, flags = " or ".join(_AMOUNT_TITLES[role] for role in roles), " or ".join(map(column_flag, roles))
    if round_ones:
        source.note(not_used(round_ones, title, flags))
    if others := [name for name in amounts if name not in round_ones]:
        source.remark(not_used(others, title, flags))
    if "status" in vacant and (ticks := [name for name in unknown if holds_yes_and_no(table.columns[name])]):
        source.remark(not_used(ticks, "the status", "--status-column"))


def not_used(names: Sequence[str], title: str, flags: str) -> str:
    listed = listing(map(repr, names))
    subject, one = (f"columns {listed} were", "one") if names[1:] else (f"column {listed} was", "it")
    return f"{subject} not used. If {one} is {title}, name it with {flags}."


def _is_known(name: str) -> bool:
    """One file may hold both the demand and the sites."""
    is_usual = any(tier_of(name, role) is not None for role in ("id", "lon", "lat", "demand"))
    return is_usual or is_like_demand(name) or only_describes(name) or words_of(name).startswith("has ")


def _amounts(cells: Sequence[Cell]) -> list[float]:
    """The numbers, if the column holds only numbers, and large ones. 1.200 counts as 1200."""
    sizes = []
    for amount in map(amount_in, filled(cells[:_SAMPLE_ROWS])):
        readings = [value for mark in ".," if (value := parse(amount.figure, mark)) is not None]
        if not readings or min(readings) < 0:
            return []
        sizes.append(max(readings) * amount.factor)
    return sizes if sizes and median(sizes) >= _LEAST_AMOUNT else []


def _are_round(sizes: list[float]) -> bool:
    return sum(size % _ROUND == 0 for size in sizes) >= _ROUND_SHARE * len(sizes)
