"""Whether a grid has ids at all. pandas, R and NumPy may write one without its first column or its header."""

import re
from collections.abc import Sequence

from planner.files.matrix.cells import Body
from planner.files.matrix.ids import first_number, share_known
from planner.files.matrix.titles import is_usual_end
from planner.files.matrix.values import is_distance, is_quantity
from planner.files.tabular.names import tier_of
from planner.files.tabular.numbers import is_number, parse
from planner.files.tabular.table import filled, is_blank, text_of
from planner.study.layers import Cell

_PADDED = re.compile(r"0\d")


def has_row_numbers(header: Sequence[Cell], body: Body) -> bool:
    """As pandas and R write them, under no title."""
    return is_blank(header[0]) and first_number(list(map(text_of, body.sample(0)))) is not None


def starts_with_an_id(header: Sequence[Cell], body: Body) -> bool:
    """Whether the first title is an id like the others, with distances below it."""
    titles, side = [body.id_of(cell) for cell in header], _side(body)
    if not (titles[0] and any(map(is_quantity, body.sample(0)))):
        return False
    titles = list(filter(None, titles))
    if any(share_known(titles, ids) == 1 and len(ids) == len(titles) for ids in body.known.values()):
        return True
    if not _could_be_distances(body):
        return False
    # A long table of numbered places may begin 0,1,2. A grid may have 0 in its corner.
    is_long = len(titles) == 3 and all(map(str.isdigit, side)) and len(set(side)) <= len(side) / 2
    is_labelled = first_number(side) is not None or _is_known(side, body) or _is_far_larger(side, body)
    return first_number(titles) is not None and not is_long and (not titles[0].isdigit() or not is_labelled)


def holds_distances_first(header: Sequence[Cell], body: Body) -> bool | None:
    """Whether the first column holds distances, though its title does not show it. None if it may."""
    title, side, top = text_of(header[0]), _side(body), list(map(body.id_of, filled(header[1:])))
    if not title or tier_of(title, "id") is not None or is_usual_end(title) or not _could_be_distances(body):
        return False
    known = list(body.known_ids)
    is_odd_one_out = (share_known(top, known) > 0.5 and not share_known([title], known)) or (
        len(top) > 1 and first_number(top) is not None
    )
    if (
        is_odd_one_out
        or _is_known(side, body)
        or first_number(side) is not None
        or _is_far_larger(side, body)
    ):
        return False
    if len(set(side)) <= len(side) / 2 and all(map(str.isdigit, side)):
        return False  # more likely the ids of a long table
    return True if len(set(side)) < len(side) or not all(map(str.isdigit, side)) else None


def lacks_header(header: Sequence[Cell], body: Body) -> bool:
    """A bare grid would lose its first row and column to the ids. One with ids may have 0 in its corner."""
    if (
        not all(map(is_distance, filled(header[1:])))
        or not any(map(is_number, header))
        or is_blank(header[0])
    ):
        return False
    if not is_distance(header[0]):
        corner, ids = body.id_of(header[0]), list(map(body.id_of, filled(header[1:])))
        return corner in body.known_ids and corner not in _side(body) and not _is_known(ids, body)
    top = list(map(body.id_of, filled(header[1:])))
    if _is_known(top, body) and _is_known(_side(body), body):
        return False
    return top != [str(number) for number in range(1, len(top) + 1)]


def may_lack_header(header: Sequence[Cell], body: Body) -> bool:
    """Whether the ids along the top look like the distances below them. Census tracts may."""
    corner, top = text_of(header[0]), list(map(text_of, filled(header[1:])))
    if not corner or tier_of(corner, "id") is not None or is_usual_end(corner) or _is_known(top, body):
        return False
    return all(map(is_number, top)) and not all(map(str.isdigit, top)) and not _is_far_larger(top, body)


def _is_far_larger(ids: Sequence[Cell], body: Body) -> bool:
    """Whether these numbers lie beyond the distances, as postcodes and tracts do."""
    own, others = (
        [value for cell in cells if (value := parse(cell, ".") or parse(cell, ","))]
        for cells in (ids, [cell for _, cells in body.top for cell in cells[1:20]])
    )
    return bool(own and others) and min(own) > 2 * max(others)


def _side(body: Body) -> list[str]:
    return list(map(body.id_of, body.sample(0)))


def _is_known(ids: list[str], body: Body) -> bool:
    return share_known(ids, list(body.known_ids)) == 1 and len(set(ids)) == len(ids)


def _could_be_distances(body: Body) -> bool:
    cells = body.sample(0)
    is_padded = any(_PADDED.match(text_of(cell)) and is_number(cell) for cell in cells)
    return any(map(is_quantity, cells)) and all(map(is_distance, cells)) and not is_padded
