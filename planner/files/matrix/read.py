"""The user's own distances, as a row for each pair (long) or a grid (wide)."""

from collections.abc import Sequence
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Unpack

import numpy as np

from planner.arrays import Floats
from planner.files.matrix.cells import Axis, Body, Grid
from planner.files.matrix.columns import long_columns
from planner.files.matrix.doubts import note_doubts
from planner.files.matrix.ids import matched_ids, share_known
from planner.files.matrix.long import read_long
from planner.files.matrix.wide import is_wide, read_wide
from planner.files.opening import opened, rows_of
from planner.files.read_options import ReadArguments, ReadOptions
from planner.files.tabular.header import HEADER_SEARCH_ROWS, column_names, note_title
from planner.files.tabular.names import tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Row, Source, filled, is_blank, text_of
from planner.study.matrix import DistanceMatrix

_TOP_ROWS = 500


def read_matrix(
    path: str | PathLike[str],
    *,
    demand_ids: Sequence[str] | None = None,
    site_ids: Sequence[str] | None = None,
    **options: Unpack[ReadArguments],
) -> DistanceMatrix:
    """Read an origin-destination matrix, long (a row for each pair) or wide (a grid).

    Args:
        path: A text table or a workbook, zipped or not.
        demand_ids: The study's demand ids. They settle which side is which, and restore ids that a
            spreadsheet has reformatted.
        site_ids: The study's site ids, likewise.
        **options: Overrides of what is detected. ``matrix_demand_column``, ``matrix_site_column`` and
            ``matrix_distance_column`` name a column. ``encoding``, ``delimiter`` and ``decimal`` describe
            text. ``sheet`` picks a sheet or a zipped file.

    Returns:
        Demand points × sites, in the file's own unit; inf for an empty cell or a missing pair. What was
        guessed is in its ``notes``.

    Raises:
        InputError: The file cannot be read, is too large or is ambiguous, or an id or a distance is not
            valid.
    """
    source = Source(Path(path).name)
    known = {"demand": list(map(str, [] if demand_ids is None else demand_ids))}
    known["site"] = list(map(str, [] if site_ids is None else site_ids))
    with opened(Path(path), "matrix", ReadOptions(**options), source) as (file, settings):
        rows = rows_of(file, "matrix", settings, source)
        top = list(islice((row for row in rows if not all(map(is_blank, row[1]))), _TOP_ROWS))
        _add_missing_corner(top, known)
        start = _header_position(top, source)
        body = Body(top[start + 1 :], rows, known, settings, source)
        if is_wide(top[start][1], body):
            grid = read_wide(top[start][1], body)
        else:
            header = column_names(top[start][1], source)
            grid = read_long(header, long_columns(header, body), body)
    demand, sites, values = _oriented(grid, known, source)
    note_doubts(demand.ids, sites.ids, values, source)
    return DistanceMatrix(
        matched_ids(demand, known["demand"], "demand", source),
        matched_ids(sites, known["site"], "site", source),
        np.ascontiguousarray(values),
        name=source.name,
        notes=source.notes,
    )


def _add_missing_corner(top: list[Row], known: dict[str, list[str]]) -> None:
    """R, and many a typist, starts the header with the first id."""
    if len(top) > 1 and len(top[0][1]) + 1 == len(top[1][1]):
        number, header = top[0]
        if any(share_known(list(map(text_of, header)), ids) == 1 for ids in known.values()):
            top[0] = number, ["", *header]


def _header_position(top: Sequence[Row], source: Source) -> int:
    """The first row that is as full as the rows of distances, less the corner of a grid."""
    if len(top) < 2:
        raise source.error("it has no rows of distances. Give a header, then rows of demand,site,distance.")
    widths = [len(filled(cells)) for _, cells in top[:HEADER_SEARCH_ROWS]]
    usual = sorted(widths)[len(widths) // 2]
    has_corner = [is_blank(cells[0]) for _, cells in top[: len(widths)]]
    start = next(at for at, width in enumerate(widths) if width + has_corner[at] >= usual)
    if start + 2 < len(top) and not any(map(is_number, [*top[start][1], *top[start + 1][1]])):
        below = top[start + 1][1]
        start += sum(tier_of(str(cell), "matrix_distance") is not None for cell in below) == 1
    note_title(top, start, source)
    if start + 1 == len(top):
        raise source.error("it has no rows of distances. Add them below the header.")
    return start


def _oriented(grid: Grid, known: dict[str, list[str]], source: Source) -> tuple[Axis, Axis, Floats]:
    """Demand first. The user's word settles it, then the ids, then the names; last, the longer side."""
    ways = [(grid.rows, grid.columns, grid.values), (grid.columns, grid.rows, grid.values.T)]

    def merit(demand: Axis, sites: Axis) -> tuple[bool, float, int]:
        fit = share_known(known["demand"], demand.ids) + share_known(known["site"], sites.ids)
        return demand.given == "demand" or sites.given == "site", fit, named(demand, sites)

    def named(demand: Axis, sites: Axis) -> int:
        sides = ((demand, "matrix_demand"), (sites, "matrix_site"))
        return sum(tier_of(axis.title, role) is not None for axis, role in sides)

    merits = [merit(demand, sites) for demand, sites, _ in ways]
    is_settled = merits[0] != merits[1]
    flipped = merits[1] > merits[0] if is_settled else len(grid.columns.ids) > len(grid.rows.ids)
    demand, sites, values = ways[flipped]
    is_symmetric = demand.ids == sites.ids and np.array_equal(values, values.T)
    if not (is_settled or is_symmetric) or named(sites, demand) > named(demand, sites):
        source.note(
            f"the demand points were taken from {demand.where} and the sites from {sites.where}. "
            "If it is the other way round, name the sites' column with --matrix-site-column."
        )
    return demand, sites, values
