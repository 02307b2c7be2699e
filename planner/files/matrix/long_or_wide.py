"""Whether a distance table has a row for each pair, or is a grid."""

from collections.abc import Sequence

from planner.files.formats import DISTANCES_HEADER
from planner.files.matrix.cells import Body
from planner.files.matrix.ids import share_known
from planner.files.matrix.labels import (
    has_row_numbers,
    starts_with_an_id,
)
from planner.files.matrix.layout import grid_parts_given
from planner.files.matrix.titles import end_named, is_usual_end, names_a_measure
from planner.files.tabular.names import tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import text_of
from planner.study.layers import Cell


def is_wide(header: Sequence[Cell], body: Body) -> bool:
    options = body.options
    names = tuple(map(text_of, header))
    titles = [name for name in names[1:] if name]
    if grid_parts_given(names, options):
        return True
    if options.matrix_distance_column or (options.matrix_demand_column and options.matrix_site_column):
        return False
    if starts_with_an_id(header, body):
        return True
    side = list(map(text_of, body.sample(0)))
    has_repeats = len(set(side)) < len(side)
    if len(names) == 4 and has_row_numbers(header, body):
        second = list(map(text_of, body.sample(1)))
        if len(set(second)) < len(second) and not any(map(is_number, body.sample(2))):
            return False
    if names == DISTANCES_HEADER or (has_repeats and len(names) == 3 and names[0]):
        return False
    if len(titles) > 1 and share_known(titles, list(body.known_ids)) > 0.5:
        return True
    if sum(map(is_usual_end, names[:30])) > 1:
        return False
    if any(tier_of(name, "matrix_distance") is not None for name in titles[:30]):
        return False
    # Any of these words may be in a site's name, so they count only together.
    if {"matrix_from", "matrix_to"} <= set(map(end_named, names[:30])) and _has_pairs(names[:30], body):
        return False
    return bool(titles) and not (has_repeats and names[0] and not is_number(side[0]) and len(names) < 6)


def _has_pairs(names: Sequence[str], body: Body) -> bool:
    ends = [list(map(text_of, body.sample(at))) for at, name in enumerate(names) if end_named(name)]
    has_repeats = any(len(set(ids)) <= len(ids) / 2 for ids in ends)
    return has_repeats and (any(map(names_a_measure, names)) or len(names) < 5)
