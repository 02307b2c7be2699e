"""Where the rows of a table lie: by two columns, by its own geometry, or by one column of shapes or pairs."""

import re
from collections.abc import Sequence

import numpy as np

from planner.arrays import Floats
from planner.errors import InputError
from planner.files.layers.coordinates import axis_values, has_digit
from planner.files.layers.pairs import holds_pairs, is_named_for_pairs, pair_points
from planner.files.layers.projection import to_lonlat
from planner.files.layers.shapes import holds_shapes, shape_points
from planner.files.layers.values import Values
from planner.files.read_options import ReadOptions, column_flag
from planner.files.tabular.names import PLANE_TIER, key_of, named_for, tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Table, filled, is_blank, text_of
from planner.wording import counted, listing

_DEGREES = re.compile(r"-?1?\d?\d[.,]\d{3,}")


def place_columns(table: Table, options: ReadOptions) -> list[str]:
    """The columns that are likely to hold the places, before the roles are given out."""
    given = {key_of(options.column(role) or "") for role in ("lon", "lat", "geometry")} - {""}
    chosen = [name for name in table.columns if key_of(name) in given]
    axes = [name for axis in ("lon", "lat") for name in named_for(axis, table.columns)[:1]]
    return chosen or axes or whole_place_columns(table)[:1]


def whole_place_columns(table: Table) -> list[str]:
    """The columns of shapes or pairs, the likeliest first."""
    shapes = [name for name, cells in table.columns.items() if holds_shapes(cells)]
    pairs = [name for name, cells in table.columns.items() if name not in shapes and holds_pairs(name, cells)]
    named = named_for("geometry", table.columns)
    likely = [name for name in named if name in shapes + pairs]
    return list(dict.fromkeys([*likely, *filter(is_named_for_pairs, pairs), *shapes, *pairs, *named]))


def read_places(
    values: Values, columns: dict[str, str | None], options: ReadOptions, required: bool
) -> tuple[Floats | None, str]:
    """Longitudes and latitudes, and the name of their CRS. ``columns`` is told which columns were used.

    A row without coordinates gets NaN, and a table without any gives None.
    """
    table, lon, lat = values.table, columns["lon"], columns["lat"]
    if lon and lat and lon != lat:
        columns["geometry"] = table.crs = None
        axes = zip((lon, lat), ("lat", "lon") if options.swap_axes else ("lon", "lat"), strict=True)
        xy = np.column_stack([axis_values(values, *axis, options, has_gaps=required) for axis in axes])
        _note_other_axes(table, columns, options)
        return _on_the_globe(xy, table, columns, options, required, tier_of(lon, "lon") != PLANE_TIER)
    if chosen := columns["geometry"] or (lon if lon == lat else None):
        return _from_one_column(table, chosen, columns, options, required)
    if table.xy is not None and not (lon or lat):
        return _on_the_globe(table.xy, table, columns, options, required, False)
    found = whole_place_columns(table) if options.geometry_column is None else []
    # Where places are optional, two numbers under another heading are too little to go by.
    if found := [
        name for name in found if required or is_named_for_pairs(name) or holds_shapes(table.columns[name])
    ]:
        if len(found) > 1:
            table.source.note(
                f"the places were taken from column {found[0]!r}, not {listing(map(repr, found[1:]))}. "
                "To change that, use --geometry-column."
            )
        try:
            return _from_one_column(table, found[0], columns, options, required)
        except InputError as error:
            if required:
                raise
            cause = str(error).removeprefix(f"{table.source.name}: ")
            table.source.remark(f"it will not be on the map, since {cause}")
    columns.update(lon=None, lat=None, geometry=None)
    return None, ""


def _from_one_column(
    table: Table, name: str, columns: dict[str, str | None], options: ReadOptions, required: bool
) -> tuple[Floats | None, str]:
    columns.update(lon=None, lat=None, geometry=name)
    cells, table.crs = table.columns[name], None
    are_shapes = holds_shapes(cells) or (
        tier_of(name, "geometry") is not None and not holds_pairs(name, cells)
    )
    xy = shape_points(table, name) if are_shapes else pair_points(table, name, options)
    return _on_the_globe(xy, table, columns, options, required, not are_shapes)


def _note_other_axes(table: Table, columns: dict[str, str | None], options: ReadOptions) -> None:
    """A second pair in degrees may be the one that was meant. Eastings are the same places."""
    used = [columns["lon"] or "", columns["lat"] or ""]
    others = [
        name
        for axis, own in zip(("lon", "lat"), used, strict=True)
        for name in named_for(axis, table.columns)
        if options.column(axis) is None
        and name not in columns.values()
        and tier_of(name, axis) != PLANE_TIER
        and any(
            is_number(cell) and re.search(r"[.,]\d{3}", str(cell))
            for cell in filled(table.columns[name][:50])
        )
        and list(table.columns[name]) != list(table.columns[own])
    ]
    if others:
        table.source.note(
            f"the places were taken from {listing(map(repr, used))}, not {listing(map(repr, others))}. "
            f"To change that, use {column_flag('lon')} and {column_flag('lat')}."
        )


def no_places(table: Table) -> InputError:
    header = list(table.columns)
    missing = [
        word for word, axis in (("longitude", "lon"), ("latitude", "lat")) if not named_for(axis, header)
    ]
    return table.source.error(
        f"no column of {listing(missing) or 'coordinates'} was found among {listing(map(repr, header), 30)}, "
        "nor one of towns, postcodes or addresses. Name them with --lon-column and --lat-column, one that "
        "holds both with --geometry-column, or the towns with --city-column. Or give distances with --matrix."
        f"{' If those are several columns, use --delimiter.' if len(header) == 1 else ''}"
    )


def unused_coordinates(table: Table, names: Sequence[str]) -> str:
    """A sentence on columns that look like degrees under unknown headings, or nothing."""
    alike = [
        repr(name)
        for name in names
        if (said := filled(table.columns[name][:50]))
        and sum(bool(_DEGREES.fullmatch(text_of(cell))) for cell in said) > len(said) / 2
    ]
    if len(alike) < 2:
        return ""
    return f"If {listing(alike)} are coordinates, name them with --lon-column and --lat-column."


def gaps_in(table: Table, columns: dict[str, str | None], unplaced: list[int]) -> str:
    """The error for rows that have neither coordinates nor an address."""
    remedy = f"or leave the {table.row_noun} out with --skip-unlocated."
    for name in filter(None, (columns["lon"], columns["lat"])):
        cells = table.columns[name]
        if worded := [at for at in unplaced if not (is_blank(cells[at]) or has_digit(cells[at]))]:
            where = table.rows(worded, cells)
            return f"column {name!r} has something other than a number in {where}. Write one, {remedy}"
        if empty := [at for at in unplaced if is_blank(cells[at])]:
            return f"column {name!r} is empty in {table.rows(empty)}. Fill it in, {remedy}"
    return f"there is no geometry in {table.rows(unplaced)}. Draw it, {remedy}"


def _on_the_globe(
    xy: Floats,
    table: Table,
    columns: dict[str, str | None],
    options: ReadOptions,
    required: bool,
    promises_degrees: bool,
) -> tuple[Floats | None, str]:
    source = table.source
    if required and options.skip_unlocated:
        xy[(xy == 0).all(axis=1)] = np.nan  # as a failed search leaves it
    unplaced = np.flatnonzero(~np.isfinite(xy).all(axis=1)).tolist()
    if len(unplaced) == len(table):
        return None, ""
    if unplaced and not required:
        source.remark(f"{counted(len(unplaced), table.row_noun)} without a place will not be on the map.")
    xy[unplaced] = np.nan
    is_plane = not (promises_degrees or table.crs or options.crs)
    if is_plane and not required and (np.abs(xy) > (180, 90)).any():
        source.remark("its coordinates are not degrees, and were not used. For a map, give --crs.")
        columns.update(lon=None, lat=None)
        return None, ""
    return to_lonlat(xy, table, options, promises_degrees=promises_degrees)
