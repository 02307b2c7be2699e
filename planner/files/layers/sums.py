"""Order lines added up to demand points."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Sequence
from typing import TypeVar

import numpy as np

from planner.arrays import Floats, Ints
from planner.files.layers.ids import customer_columns, has_repeats
from planner.files.layers.rows import LOCATED_BY, MATCHED, LayerRows
from planner.files.tabular.table import Table
from planner.geocoding.records import Query
from planner.wording import counted, listing, number

ROW_COUNT = "row_count"
Value = TypeVar("Value", bound=Hashable)


def check_lines(rows: LayerRows, table: Table, columns: dict[str, str | None]) -> None:
    """Where rows that are not added up look like order lines, say how they can be."""
    if "demand" in rows.fields and len(returns := np.flatnonzero(rows.fields["demand"] < 0)):
        name = columns["demand"] or ""
        raise table.source.error(
            f"the demand in column {name!r} is negative in "
            f"{table.rows(returns.tolist(), table.columns[name])}. "
            "Use a number that is 0 or more, or subtract returns from their orders with --sum-rows."
        )
    free = (name for name in table.columns if name not in columns.values())
    if (customers := customer_columns(free)) and has_repeats(table, customers[0]):
        table.source.remark(
            f"column {customers[0]!r} repeats, and each {table.row_noun} is a point of its own. "
            "To add them up, use --sum-rows."
        )


def share_places(rows: LayerRows, queries: list[Query], table: Table) -> None:
    """A line with no place takes that of its id, if the id has only one. Many exports state it once."""
    if not len(unplaced := rows.unplaced):
        return
    places = _places(rows.lonlat)
    if len(unplaced) < len(rows):
        places = _filled_in(places, list(zip(rows.ids, queries, strict=True)), None)
    said = [
        (place, query) if place or any(query) else None for place, query in zip(places, queries, strict=True)
    ]
    said = _filled_in(said, rows.ids, None)
    taken = []
    for at in unplaced.tolist():
        place, query = said[at] or (None, Query())
        if place or query != queries[at]:
            rows.lonlat[at], queries[at] = place or np.nan, query
            taken.append(at)
    if taken:
        table.source.remark(
            f"{table.rows(taken)} took the place that the same id has in other {table.row_noun}s."
        )


def summed(
    rows: LayerRows, table: Table, id_column: str | None, of_place: Collection[str | None]
) -> LayerRows:
    """One point for the rows that agree in id, place and needs. ``of_place`` are the address columns."""
    source, places = table.source, _places(rows.lonlat)
    if id_column is None and None in places:
        raise source.error("--sum-rows needs ids or places to add up by. Name the ids with --id-column.")
    owners: Sequence[Hashable] = rows.ids if id_column else places
    parts: dict[str, Sequence[Hashable]] = {"place": places}
    if (needed := rows.fields.get("requirement")) is not None:
        parts["requirement"] = stated = _filled_in(
            [None if np.isnan(one) else one for one in needed.tolist()], owners, None
        )
        rows.fields["requirement"] = np.array(stated, dtype=float)
    if weights := rows.fields.get("weights"):
        parts["list of weights"] = rows.fields["weights"] = _filled_in(weights, owners, ())
    numbers: dict[Hashable, int] = {}
    group = np.array(
        [numbers.setdefault(key, len(numbers)) for key in zip(owners, *parts.values(), strict=True)]
    )
    first = np.unique(group, return_index=True)[1]
    points = rows.take(first)
    if id_column is None and points.ids == [str(at + 1) for at in points.positions.tolist()]:
        points.ids = [str(at + 1) for at in range(len(points))]
    for part, values in parts.items():
        _note_split(table, points, [(owners[at], values[at]) for at in first.tolist()], part)
    points.fields["demand"] = _net_demand(table, rows, points, group)
    _blank_differences(table, rows, points, group, {*of_place, LOCATED_BY, MATCHED})
    points.columns.setdefault(ROW_COUNT, np.bincount(group).tolist())
    by = f"column {id_column!r}" if id_column else "place"
    if len(points) < len(rows):
        source.remark(
            f"{counted(len(rows), table.row_noun)} were added up by {by} to {counted(len(points), 'point')}."
        )
    else:
        source.note(
            f"nothing was added up, as no two {table.row_noun}s agree by {by}. "
            "To go by another column, use --id-column."
        )
    return points


def _places(lonlat: Floats) -> list[tuple[float, float] | None]:
    return [(lon, lat) if lon == lon and lat == lat else None for lon, lat in lonlat.tolist()]


def _filled_in(values: Sequence[Value], owners: Sequence[Hashable], blank: Value) -> list[Value]:
    """Each blank takes the value of its owner's other rows, where they state just one."""
    stated: dict[Hashable, set[Value]] = defaultdict(set)
    for owner, value in zip(owners, values, strict=True):
        if value != blank:
            stated[owner].add(value)
    only = {owner: found.pop() for owner, found in stated.items() if len(found) == 1}
    return [
        only.get(owner, blank) if value == blank else value
        for owner, value in zip(owners, values, strict=True)
    ]


def _note_split(table: Table, points: LayerRows, pairs: list[tuple[Hashable, Hashable]], part: str) -> None:
    kinds = Counter(owner for owner, _ in set(pairs))
    split = {owner: repr(one) for one, (owner, _) in zip(points.ids, pairs, strict=True) if kinds[owner] > 1}
    if split:
        table.source.note(
            f"the {table.row_noun}s of {listing(split.values(), 5)} have more than one {part}, "
            f"so each {part} became a point of its own. If that is a slip, make them agree."
        )


def _net_demand(table: Table, rows: LayerRows, points: LayerRows, group: Ints) -> Floats:
    lines: Floats = rows.fields.get("demand", np.ones(len(rows)))
    net: Floats = np.bincount(group, lines).astype(float)
    # What is left of lines that cancel is rounding, and no debt.
    net[np.abs(net) < 1e-12 * np.bincount(group, np.abs(lines))] = 0
    if (returns := lines < 0).any():
        table.source.note(
            f"the negative demand in {table.rows(rows.positions[returns].tolist())}, "
            f"{number(lines[returns].sum())} in all, was subtracted as returns. "
            "If returns are carried too, make them positive."
        )
    if len(owing := np.flatnonzero(net < 0)):
        named = (f"{points.ids[at]!r} ({number(net[at])})" for at in owing)
        table.source.note(f"returns exceed the demand of {listing(named, 5)}, which was set to 0.")
    return np.maximum(net, 0.0)


def _blank_differences(
    table: Table, rows: LayerRows, points: LayerRows, group: Ints, of_place: Collection[str | None]
) -> None:
    """A point keeps a cell on which its rows agree. Of ways to write its one place, it keeps the first."""
    differing, groups = [], group.tolist()
    for name, cells in rows.columns.items():
        kept, unequal = points.columns[name], set()
        for point, cell in zip(groups, cells, strict=True):
            if kept[point] is None:
                kept[point] = cell
            elif cell is not None and cell != kept[point]:
                unequal.add(point)
        if unequal and name not in of_place:
            differing.append(repr(name))
            for point in unequal:
                kept[point] = None
    if differing:
        table.source.remark(
            f"where a point's {table.row_noun}s differ in {listing(differing)}, its cell was left empty."
        )
