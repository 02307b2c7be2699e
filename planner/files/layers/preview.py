"""What the import dialog shows of a file: as much as could be read, and what stands in the way."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np

from planner.errors import InputError
from planner.files.layers.ids import made_unique
from planner.files.layers.layer_reader import LayerReader
from planner.files.layers.locating import DoubtfulRows, UnlocatedError
from planner.files.layers.locator import Locator
from planner.files.layers.places import whole_place_columns
from planner.files.layers.roles import ROLES
from planner.files.layers.rows import LayerRows
from planner.files.layers.statuses import meanings_of
from planner.files.read_options import ReadOptions
from planner.files.tabular.address_names import ADDRESS_ROLES, address_heading
from planner.files.tabular.table import Percentage, text_of
from planner.study.demand import Demand
from planner.study.layers import Cell
from planner.study.sites import STATUSES, Sites
from planner.study.suppliers import Suppliers

SHOWN_ROWS = 50
SHOWN_LETTERS = 300  # a polygon as text may have millions


@dataclass(frozen=True, kw_only=True)
class Preview:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    row_count: int
    sheets: tuple[str, ...]
    """The choices for ``sheet``; empty where there is no choice."""
    sheet: str | None
    columns: Mapping[str, str | None]
    """The column in use for each role of the layer. The option that sets a role is ``<role>_column``."""
    has_geometry: bool
    """Whether the places can come from shapes, with no columns for them."""
    has_whole_places: bool
    """Whether a column of shapes or pairs could give the places."""
    address: Mapping[str, str | None]
    """The column for each part of an address; empty where no row needs one."""
    matched: tuple[str, ...]
    """For each of ``rows``, the place that was found for it; empty where none was looked up."""
    doubts: tuple[DoubtfulRows, ...]
    is_held_by_doubts: bool
    """Whether the error is only that rows have no place."""
    placed: Demand | Sites | Suppliers | None
    """While doubts hold the layer back, the rows that have a place, for the map."""
    has_streets: bool
    can_sum: bool
    is_raster: bool
    has_letter_o: bool
    has_hidden_rows: bool
    statuses: Mapping[str, str | None]
    """The status column's own words, and what each is read as; None where the user must say."""
    crs: str
    """The name of the CRS in use; empty until there are places."""
    encoding: str | None
    delimiter: str | None
    notes: tuple[str, ...]
    layer: Demand | Sites | Suppliers | None
    error: str | None
    """Set exactly when there is no layer."""


def preview(
    path: str | PathLike[str],
    role: Literal["demand", "sites", "suppliers"],
    options: ReadOptions | None = None,
    *,
    need_places: bool = True,
    locator: Locator | None = None,
    any_quantity: bool = False,
) -> Preview:
    """With ``any_quantity``, a column of pallets or orders is the demand beside coordinates too."""
    options = options or ReadOptions()
    reader = LayerReader(Path(path), options, need_places, locator or Locator(), any_quantity=any_quantity)
    layer: Demand | Sites | Suppliers | None = None
    error, is_held_by_doubts = None, False
    try:
        layer = getattr(reader, role)()
    except InputError as problem:
        error, is_held_by_doubts = str(problem), isinstance(problem, UnlocatedError)
    table, source = reader.table, reader.source
    shown = (map(_shown, cells[:SHOWN_ROWS]) for cells in table.columns.values())
    status = reader.columns.get("status")
    meanings = meanings_of(status, table.columns[status], options) if status else {}
    # Where places are optional, the columns are offered and none is chosen.
    has_address = reader.lacks_places and (need_places or any(map(address_heading, table.columns)))
    is_repeated = "--sum-rows" in " ".join([error or "", *source.notes])
    return Preview(
        header=tuple(table.columns),
        rows=tuple(zip(*shown, strict=True)),
        row_count=len(table),
        sheets=source.sheets,
        sheet=source.sheet,
        columns=dict.fromkeys(ROLES[role]) | reader.columns,
        has_geometry=table.xy is not None,
        has_whole_places=bool(reader.columns.get("geometry") or whole_place_columns(table)),
        address={part: reader.address.get(part) for part in ADDRESS_ROLES} if has_address else {},
        matched=tuple(map(text_of, reader.locating.matched[:SHOWN_ROWS])) if reader.locating else (),
        doubts=tuple(reader.locating.doubts) if reader.locating else (),
        is_held_by_doubts=is_held_by_doubts,
        placed=_placed(reader.rows, role) if reader.rows and is_held_by_doubts else None,
        has_streets=reader.has_streets,
        is_raster=reader.is_raster,
        can_sum=role == "demand" and (options.sum_rows or is_repeated or _shares_places(reader)),
        has_letter_o=table.has_letter_o,
        has_hidden_rows=bool(source.hidden_rows),
        statuses={word: meant for word, meant in meanings.items() if word.lower() not in ("", *STATUSES)},
        crs=reader.crs,
        encoding=source.encoding,
        delimiter=source.delimiter,
        notes=tuple(source.notes),
        layer=layer,
        error=error,
    )


def _placed(rows: LayerRows, role: str) -> Demand | Sites | Suppliers:
    placed = rows.placed
    ids = made_unique([rows.ids[at] for at in placed.tolist()])
    return (Demand if role == "demand" else Sites if role == "sites" else Suppliers)(ids, rows.lonlat[placed])


def _shares_places(reader: LayerReader) -> bool:
    """Whether rows that were located by name, as in a list of orders, fall on one place."""
    if not (reader.rows and any(reader.address.values())):
        return False
    places = reader.rows.lonlat[reader.rows.placed]
    return len(np.unique(places, axis=0)) < len(places)


def _shown(cell: Cell) -> str:
    return f"{100 * cell:g}%" if isinstance(cell, Percentage) else text_of(cell)[:SHOWN_LETTERS]
