"""Warnings on a distance table: 9999 for no route, an empty diagonal, or only one triangle."""

import re

import numpy as np

from planner.arrays import Floats
from planner.files.tabular.table import Source

_ALL_NINES = re.compile(r"9{4,}\.0")
_MOST_CHECKED = 25_000_000  # pairs; each check copies the table, and nobody types a larger one


def note_doubts(demand_ids: list[str], site_ids: list[str], values: Floats, source: Source) -> None:
    has_route = np.isfinite(values)
    greatest = float(values.max(initial=0, where=has_route))
    if _ALL_NINES.fullmatch(repr(greatest)):
        source.note(
            f"{greatest:.0f} was read as a distance. If it stands for no route, leave those cells empty."
        )
    if len(site_ids) < 3 or values.size > _MOST_CHECKED or sorted(demand_ids) != sorted(site_ids):
        return
    column_of = {one: at for at, one in enumerate(site_ids)}
    square = has_route[:, [column_of[one] for one in demand_ids]]
    if not square.diagonal().any():
        source.note(
            "no place has a distance to itself, so a site cannot serve the point where it stands. "
            "If it can, write 0 for those pairs."
        )
    if ((square != square.T) | np.eye(len(square), dtype=bool)).all():
        source.note(
            "each pair has a distance one way only, and the other way is unreachable. "
            "If both ways are alike, fill in the other half of the table."
        )
