"""Columns that name the node at each end of a line."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network.geometry.great_circle import great_circle_metres
from planner.network.lines.columns import Column
from planner.network.lines.levels import END_NODE, START_NODE
from planner.notes import Remark

SAME_NODE_METRES = 25
_USUAL = (("u", "v"), ("from", "to"), ("a_node", "b_node"), ("from_node", "to_node"), ("source", "target"))
_ALSO_OTHER_THINGS = ("from", "source")


def node_columns(
    columns: Sequence[Column],
    given: Mapping[str, Column | None],
    rows: Ints,
    ends: Floats,
    name: str,
    notes: list[str],
) -> dict[str, Column]:
    """The two columns, if they name both ends of each line and agree with the geometry.

    ``rows`` has each line's row, and ``ends`` is lines × 2 × 2.
    """
    if given.keys() & {"start_node", "end_node"}:
        start, end = given.get("start_node"), given.get("end_node")
        if start and end and _agree(start, end, rows, ends):
            return {"start_node": start, "end_node": end}
        if start and end:
            raise InputError(
                f"In {name}, {start.heading} and {end.heading} do not name the two ends of every line. "
                "Choose others with --start-node-column and --end-node-column, or none."
            )
        if start or end:
            raise InputError("Give both --start-node-column and --end-node-column, or neither.")
        return {}
    by_key = {column.key: column for column in columns}
    pairs = [(by_key[start], by_key[end]) for start, end in _USUAL if by_key.keys() >= {start, end}]
    starts, lasts = ([one for one in columns if one.is_called(words)] for words in (START_NODE, END_NODE))
    pairs += zip(starts, lasts, strict=False)
    for start, end in pairs:
        # House numbers and mileposts agree with any geometry, as no two lines have the same.
        is_shared = len(start.found | end.found) < 2 * len(rows)
        if (is_shared or start.key not in _ALSO_OTHER_THINGS) and _agree(start, end, rows, ends):
            return {"start_node": start, "end_node": end}
    if pairs:
        start, end = pairs[0]
        note = (
            f"In {name}, {start.heading} and {end.heading} do not name the two ends of every line, so lines "
            "are "
            "joined where they touch. Name other columns with --start-node-column and --end-node-column."
        )
        notes.append(Remark(note) if start.key in _ALSO_OTHER_THINGS else note)
    return {}


def end_nodes(start: Column, end: Column, rows: Ints) -> list[tuple[Hashable, Hashable]]:
    return [(start.codes[row], end.codes[row]) for row in rows.tolist()]


def _agree(start: Column, end: Column, rows: Ints, ends: Floats) -> bool:
    ids, places = np.array(end_nodes(start, end, rows)).ravel(), ends.reshape(-1, 2)
    _, example, node = np.unique(ids, return_index=True, return_inverse=True)
    is_whole = bool((ids != "").all() and np.diff(rows).all())
    return is_whole and great_circle_metres(places, places[example[node]]).max() <= SAME_NODE_METRES
