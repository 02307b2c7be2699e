"""The rows and columns of a grid that hold something other than distances."""

import re

from planner.files.matrix.cells import Body
from planner.files.matrix.unused import layer_named, note_layer_figures
from planner.files.matrix.values import is_distance, is_quantity
from planner.files.tabular.names import key_of, tier_of
from planner.study.layers import Cell

_SUMMARY = re.compile(r"min(imum)?|max(imum)?|mean|average|avg|nearest|closest")


def holds_distances(name: str, sample: list[Cell], body: Body) -> bool:
    if name in body.known_ids:
        return True
    if is_margin(f"column {name!r}", name, body):
        return False
    is_place = any(tier_of(name, axis) in (0, 1) for axis in ("lon", "lat"))
    is_text = not (any(map(is_quantity, sample)) or all(map(is_distance, sample)))
    if not (is_place or is_text or body.is_total(name)):
        return True
    may_be_a_place = is_text and tier_of(name, "id") is None and not all(body.known.values())
    tell = body.source.note if may_be_a_place else body.source.remark
    tell(f"column {name!r} was left out: it does not hold distances.")
    return False


def is_margin(where: str, label: str, body: Body) -> bool:
    """A row or column of demand, capacities or minima, as in a transportation tableau."""
    if label in body.known_ids or not label[:1].isalpha() or label[-1].isdigit():
        return False
    if side := layer_named(label):
        note_layer_figures(where, side, body)
    elif is_summary := _SUMMARY.fullmatch(key_of(label)):
        body.source.note(f"{where} was left out as a summary. If it is a place, rename it.")
    return bool(side or is_summary)
