"""Grids in JSON, as OSRM, Valhalla, openrouteservice, GraphHopper and Google answer a matrix request."""

from functools import partial
from typing import Any

import numpy as np

from planner.files.matrix.cells import Axis, Grid, numbered
from planner.files.matrix.layout import COLUMNS, ROWS, Layout, ends_given
from planner.files.matrix.titles import names_a_measure
from planner.files.matrix.units import KILOMETRES, METRES, MINUTES, SECONDS, Unit, unit_named
from planner.files.matrix.unused import note_distance
from planner.files.matrix.values import DistanceReader
from planner.files.read_options import ReadOptions
from planner.files.tabular.names import given_column
from planner.files.tabular.table import Source, text_of
from planner.solver.distances.limits import check_pairs
from planner.study.layers import Cell

Grids = dict[str, list[list[Any]]]

_SIGNS_OF_A_ROUTER = {"code", "durations", "sources_to_targets", "metadata", "info", "rows"}
_LABELS = {
    ROWS: ("sources", "origins", "from", "demand", "customers", "index", "ids"),
    COLUMNS: ("destinations", "targets", "to", "sites", "facilities", "columns", "ids"),
}
_TIMES = ("durations", "duration", "times", "time", "duration_in_traffic")
_LENGTHS = ("distances", "distance")


def grids_in(document: Any, name: str = "distances", depth: int = 0) -> Grids:
    """Each list of lists that is named for a distance or a time, or whose cells have such keys."""
    if isinstance(document, dict) and depth < 3:
        return {
            found: grid
            for key, value in document.items()
            for found, grid in grids_in(value, key, depth + 1).items()
        }
    if not (isinstance(document, list) and document):
        return {}
    rows: list[Any] = [row.get("elements") if isinstance(row, dict) else row for row in document]
    if not all(isinstance(row, list) and row for row in rows):
        return {}
    if not all(isinstance(cell, dict) for row in rows for cell in row):
        return {name: rows} if names_a_measure(name) or "matrix" in name.lower() or name == "weights" else {}
    keys = dict.fromkeys(key for row in rows for cell in row for key in cell)
    measures = [key for key in keys if key in (*_TIMES, *_LENGTHS, "cost")]
    return {key: [[_value(cell.get(key)) for cell in row] for row in rows] for key in measures}


def read_grid(document: Any, grids: Grids, options: ReadOptions, source: Source, layout: Layout) -> Grid:
    layout.offer([ROWS, COLUMNS], list(grids))
    given = ends_given([ROWS, COLUMNS], options, source)
    if not (name := given_column("matrix_distance", list(grids), options, source)):
        # A router's distances are those of its fastest routes.
        name = next((one for one in (*_TIMES, *_LENGTHS) if one in grids), next(iter(grids)))
        if others := [one for one in grids if one != name]:
            note_distance(name, others, source, noun="")
    layout.roles["distance"] = name
    rows = [list(map(json_cell, row)) for row in grids[name]]
    if uneven := [at for at, row in enumerate(rows, 1) if len(row) != len(rows[0])]:
        raise source.damaged(f"row {uneven[0]} of {name!r} is not as long as the first")
    check_pairs(len(rows), len(rows[0]))
    reader = DistanceReader([cell for row in rows[:20] for cell in row[:500]], "", ".", source)
    values = np.array([reader.read(row, partial(_place, name, at)) for at, row in enumerate(rows)])
    down, along = (
        _axis(document, part, count, given.get(part))
        for part, count in zip((ROWS, COLUMNS), values.shape, strict=True)
    )
    reader.finish(grid := Grid(down, along, values))
    if down.is_numbered and (written := _unit_of(document, name)):
        unit = {SECONDS: MINUTES, METRES: KILOMETRES}.get(written, written)
        values /= unit.size / written.size
        if unit != written:
            source.note(f"{name!r} was read as {written.name} and turned into {unit.name}.")
    return grid


def _axis(document: Any, part: str, count: int, side: str | None) -> Axis:
    """A router names no place, but a script that saves a grid may list the ids beside it."""
    for key in _LABELS[part] if isinstance(document, dict) else ():
        ids = document.get(key)
        if isinstance(ids, list) and len(ids) == count and all(isinstance(one, str) and one for one in ids):
            return Axis(
                [text_of(json_cell(one)) for one in ids], key.removesuffix("s"), repr(key), part, side
            )
    return numbered(count, part, side)


def json_cell(value: Any) -> Cell:
    if isinstance(value, list | dict):
        return "[…]" if isinstance(value, list) else "{…}"
    cell: Cell = value.encode(errors="replace").decode() if isinstance(value, str) else value
    return cell


def _value(cell: Any) -> Any:
    return cell.get("value") if isinstance(cell, dict) else cell


def _place(name: str, row: int, column: int) -> str:
    return f"row {row + 1}, column {column + 1} of {name!r}"


def _unit_of(document: Any, name: str) -> Unit | None:
    """Routers answer in seconds, and in metres unless they say otherwise. Other JSON has no known unit."""
    if not isinstance(document, dict) or _SIGNS_OF_A_ROUTER.isdisjoint(document):
        return None
    if name not in _LENGTHS:
        return SECONDS if name in _TIMES else None
    match document:
        case {"units": str(word)} | {"metadata": {"query": {"units": str(word)}}}:
            return METRES if word == "m" else unit_named(word.lower())
        case {"sources_to_targets": _}:
            return KILOMETRES
    return METRES
