"""Warnings on a distance table: 9999 or 0 for no route, an empty diagonal, or only one triangle."""

import re

import numpy as np

from planner.arrays import Floats
from planner.files.matrix.no_route import greatest_of
from planner.files.tabular.table import Source

_TELLING = re.compile(r"9{4,}(\.9+)?|32767|65535")
_ROUND = re.compile(r"[1-9]0{2,}|999(\.9+)?")
_MOST_CHECKED = 25_000_000  # pairs; each check copies the table, and nobody types a larger one


def note_doubts(demand_ids: list[str], site_ids: list[str], values: Floats, source: Source) -> None:
    _note_stand_in(values, source)
    if values.size > _MOST_CHECKED:
        return
    _note_zeros(demand_ids, site_ids, values, source)
    if len(site_ids) < 3 or sorted(demand_ids) != sorted(site_ids):
        return
    column_of = {one: at for at, one in enumerate(site_ids)}
    square = np.isfinite(values)[:, [column_of[one] for one in demand_ids]]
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


def _note_stand_in(values: Floats, source: Source) -> None:
    """The greatest distance is suspect if it is a telling number, or lies far beyond all the others."""
    greatest = greatest_of(values)
    text = f"{greatest:.15g}"
    # A router may add the walk to the road to its stand-in, which then varies a little.
    following = greatest_of(values, 0.99 * greatest)
    gap = greatest / following if following else 1
    is_apart = gap >= 1000 or (gap >= 10 and (_ROUND.fullmatch(text) or (values == greatest).sum() > 1))
    if (
        is_apart
        or _TELLING.fullmatch(text)
        or (gap >= 2 and text.startswith("999") and _ROUND.fullmatch(text))
    ):
        source.note(f"{text} was read as a distance. If it stands for no route, leave those cells empty.")


def _note_zeros(demand_ids: list[str], site_ids: list[str], values: Floats, source: Source) -> None:
    """Two places at 0 from a third stand together, so they should be alike in their other distances."""
    far = greatest_of(values) / 2
    for table, ids, others in ((values, demand_ids, site_ids), (values.T, site_ids, demand_ids)):
        for row in np.flatnonzero((table == 0).sum(axis=1) > 1)[:20]:
            together = np.flatnonzero(table[row] == 0)
            block = table[:, together]
            spread = block.max(axis=1, initial=0, where=block < np.inf) - block.min(axis=1)
            if spread.max() > far:
                pair = block[spread.argmax()]
                first, second = (
                    others[together[at]] for at in np.argsort(pair)[[0, np.isfinite(pair).sum() - 1]]
                )
                source.note(
                    f"{ids[row]!r} is at 0 from both {first!r} and {second!r}, which seem far apart. "
                    "If 0 stands for no route, leave those cells empty."
                )
                return
