"""The user's own distances, as a row for each pair (long) or a grid (wide)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Unpack

import numpy as np

from planner.arrays import Floats
from planner.files.given import Data, checked, name_of
from planner.files.matrix.cells import TOP_ROWS, Axis, Body, Grid
from planner.files.matrix.columns import long_columns
from planner.files.matrix.doubts import note_doubts
from planner.files.matrix.ids import fit, matched_ids, share_known
from planner.files.matrix.json_rows import json_rows, load_json
from planner.files.matrix.layout import COLUMNS, Layout
from planner.files.matrix.long import read_long
from planner.files.matrix.long_or_wide import is_wide
from planner.files.matrix.routers import grids_in, read_grid
from planner.files.matrix.titles import is_usual_end
from planner.files.matrix.values import is_quantity
from planner.files.matrix.wide import read_wide
from planner.files.opening import opened, rows_of
from planner.files.read_formats import GDAL_SUFFIXES, JSON_SUFFIXES, PARQUET_SUFFIXES
from planner.files.read_options import ReadArguments, ReadOptions
from planner.files.tabular.header import HEADER_SEARCH_ROWS, column_names, note_title
from planner.files.tabular.names import tier_of
from planner.files.tabular.table import Row, Rows, Source, filled, is_blank, text_of
from planner.study.matrix import DistanceMatrix


def read_matrix(
    path: Data,
    *,
    demand_ids: Sequence[str] | None = None,
    site_ids: Sequence[str] | None = None,
    **options: Unpack[ReadArguments],
) -> DistanceMatrix:
    """Read an origin-destination matrix, long (a row for each pair) or wide (a grid).

    Args:
        path: A text table, a workbook, Parquet, a GIS layer's attributes, or JSON such as a router's answer;
            zipped or not. Or a DataFrame, long or wide, or a Series with a level of its index for each side.
        demand_ids: The study's demand ids. They settle which side is which, restore ids that a
            spreadsheet has reformatted, and name the rows of a table that has only positions.
        site_ids: The study's site ids, likewise.
        **options: Overrides of what is detected. ``matrix_demand_column``, ``matrix_site_column`` and
            ``matrix_distance_column`` name a column; for a grid the first two also take "header", and
            "rows" or "columns" where those have no ids. ``encoding``, ``delimiter`` and ``decimal``
            describe text. ``sheet`` picks a sheet, a layer or a zipped file.

    Returns:
        Demand points × sites, in the file's own unit; inf where there is no route. Durations such as
        0:12:30 and a router's seconds become minutes, and its metres km. What was guessed is in ``notes``.

    Raises:
        InputError: The file cannot be read, is too large or is ambiguous, or an id or a distance is not
            valid.
    """
    return MatrixReader(path, ReadOptions(**options), demand_ids, site_ids).read()


class MatrixReader:
    """Reads one distance table. ``layout`` and ``source`` show how far it got, also after an error.

    ``is_shown`` says that the user sees the layout and can change it. A guess of which side is which is then
    only a remark, and names come before row numbers, since a layer that follows will have the names.
    """

    def __init__(
        self,
        path: Data,
        options: ReadOptions,
        demand_ids: Sequence[str] | None = None,
        site_ids: Sequence[str] | None = None,
        *,
        is_shown: bool = False,
    ) -> None:
        self._path, self._options, self._is_shown = checked(path), options, is_shown
        self._known = {
            side: list(map(str, [] if ids is None else ids))
            for side, ids in (("demand", demand_ids), ("site", site_ids))
        }
        self.source, self.layout = Source(name_of(self._path)), Layout()

    def read(self) -> DistanceMatrix:
        source, known = self.source, self._known
        if isinstance(self._path, Path):
            with opened(self._path, "matrix", self._options, source) as (file, options):
                grid = self._grid(file, options)
        else:
            from planner.files.vector.frames import frame_rows

            grid = self._table(frame_rows([self._path]), self._options)
        demand, sites, values = _oriented(grid, known, source.remark if self._is_shown else source.note)
        self.layout.roles |= {"demand": demand.choice, "site": sites.choice}
        demand_ids = matched_ids(demand, known["demand"], "demand", source)
        site_ids = matched_ids(sites, known["site"], "site", source)
        note_doubts(demand_ids, site_ids, values, source)
        return DistanceMatrix(
            demand_ids, site_ids, np.ascontiguousarray(values), name=source.name, notes=source.notes
        )

    def _grid(self, file: Path, options: ReadOptions) -> Grid:
        source, suffix = self.source, file.suffix.lower()
        if suffix in JSON_SUFFIXES:
            document = load_json(file, options, source)
            if grids := grids_in(document):
                return read_grid(document, grids, options, source, self.layout)
            return self._table(json_rows(document, source), replace(options, decimal=options.decimal or "."))
        if suffix in PARQUET_SUFFIXES:
            from planner.files.vector.parquet import parquet_rows

            return self._table(parquet_rows(file, source), options)
        if suffix in (*GDAL_SUFFIXES, ".dbf"):
            from planner.files.matrix.attributes import attribute_rows

            return self._table(attribute_rows(file, options, source), options)
        rows = rows_of(file, "matrix", options, source)
        top = _top(rows)
        # R and NumPy put spaces between the cells.
        if source.delimiter and not options.delimiter and all(len(cells) == 1 for _, cells in top):
            return self._table(rows_of(file, "matrix", replace(options, delimiter=" "), source), options)
        return self._table(chain(top, rows), options)

    def _table(self, rows: Rows, options: ReadOptions) -> Grid:
        top = _top(rows)
        _add_missing_corner(top, self._known)
        has_header = COLUMNS not in (options.matrix_demand_column, options.matrix_site_column)
        start = _header_position(top, self.source) if has_header or len(top) < 2 else 0
        _join_index_name(top, start)
        body = Body(top[start + 1 :], rows, self._known, options, self.source, self.layout, self._is_shown)
        body = replace(body, top=list(filter(body.has_data, body.top)))
        if is_wide(top[start][1], body):
            return read_wide(top[start], body)
        header = column_names(top[start][1], self.source)
        return read_long(header, long_columns(header, body), body)


def _top(rows: Rows) -> list[Row]:
    return list(islice((row for row in rows if not all(map(is_blank, row[1]))), TOP_ROWS))


def _add_missing_corner(top: list[Row], known: dict[str, list[str]]) -> None:
    """R, and many a typist, starts the header with the first id."""
    if len(top) > 1 and len(top[0][1]) + 1 == len(top[1][1]):
        number, header = top[0]
        titles, labels = list(map(text_of, header)), [text_of(cells[0]) for _, cells in top[1:]]
        # Not where a decimal comma has split the last cell of each row.
        has_row_names = (
            len(set(labels)) == len(labels) > 1
            and all(len(cells) == len(header) + 1 and not is_blank(cells[-1]) for _, cells in top[1:])
            and len(titles) > 1
            and all(titles)
            and (labels[0] == "1" or (tier_of(titles[0], "id") is None and not is_usual_end(titles[0])))
        )
        if has_row_names or any(share_known(titles, ids) == 1 for ids in known.values()):
            top[0] = number, ["", *header]


def _join_index_name(top: list[Row], start: int) -> None:
    """Under a header of several rows, pandas gives the title of the first column a row of its own."""
    (number, header), below = top[start], top[start + 1][1]
    if start and len(header) > 1 and filled(below) == [below[0]] and is_usual_end(text_of(below[0])):
        top[start : start + 2] = [(number, [below[0], *header[1:]])]


def _header_position(top: Sequence[Row], source: Source) -> int:
    """The first row that is as full as the rows of distances, less the corner of a grid."""
    if len(top) < 2:
        raise source.error("it has no rows of distances. Give a header, then rows of demand,site,distance.")
    widths = [len(filled(cells)) for _, cells in top[:HEADER_SEARCH_ROWS]]
    usual = sorted(widths)[len(widths) // 2]
    has_corner = [is_blank(cells[0]) for _, cells in top[: len(widths)]]
    start = next(at for at, width in enumerate(widths) if width + has_corner[at] >= usual)
    if start + 2 < len(top) and not any(map(is_quantity, [*top[start][1], *top[start + 1][1]])):
        below = top[start + 1][1]
        start += sum(tier_of(str(cell), "matrix_distance") is not None for cell in below) == 1
    titles = filled(top[start][1][1:])
    # pandas writes the name of the values above each id of a pivot table.
    start += len(titles) > 1 and len(set(titles)) == 1 and start + 2 < len(top) and not is_quantity(titles[0])
    note_title(top, start, source)
    if start + 1 == len(top):
        raise source.error("it has no rows of distances. Add them below the header.")
    return start


def _oriented(
    grid: Grid, known: dict[str, list[str]], tell: Callable[[str], None]
) -> tuple[Axis, Axis, Floats]:
    """Demand first. The user's word settles it, then the ids, then the names; last, the longer side."""
    ways = [(grid.rows, grid.columns, grid.values), (grid.columns, grid.rows, grid.values.T)]

    def merit(demand: Axis, sites: Axis) -> tuple[bool, float, int]:
        suits = fit(demand, known["demand"]) + fit(sites, known["site"])
        return demand.given == "demand" or sites.given == "site", suits, named(demand, sites)

    def named(demand: Axis, sites: Axis) -> int:
        sides = ((demand, "matrix_demand"), (sites, "matrix_site"))
        return sum(tier_of(axis.title, role) is not None for axis, role in sides)

    merits = [merit(demand, sites) for demand, sites, _ in ways]
    is_settled = merits[0] != merits[1]
    flipped = merits[1] > merits[0] if is_settled else len(grid.columns.ids) > len(grid.rows.ids)
    demand, sites, values = ways[flipped]
    is_symmetric = demand.ids == sites.ids and np.array_equal(values, values.T)
    is_surprising = named(sites, demand) > named(demand, sites) and not (demand.given or sites.given)
    if not (is_settled or is_symmetric) or is_surprising:
        tell(
            f"the demand points were taken from {demand.where} and the sites from {sites.where}. "
            f"If it is the other way round, give --matrix-site-column the value {demand.choice!r}."
        )
    return demand, sites, values
