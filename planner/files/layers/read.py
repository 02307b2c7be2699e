"""Demand points and sites from a file."""

import re
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from planner.arrays import Floats
from planner.errors import InputError
from planner.files.layers.coordinates import axis_values, pair_column, pair_points, wkt_points
from planner.files.layers.projection import to_lonlat
from planner.files.layers.roles import assign_columns, read_ids
from planner.files.layers.values import Values
from planner.files.opening import open_table
from planner.files.read_formats import LAYER_SUFFIXES
from planner.files.read_options import ReadArguments, ReadOptions
from planner.files.tabular.names import PLANE_TIER, key_of, named_for, tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Source, Table, filled
from planner.study.demand import Demand
from planner.study.sites import Sites
from planner.wording import counted, listing

__all__ = ["LAYER_SUFFIXES", "LayerReader", "read_demand", "read_sites"]

_ADDRESS = re.compile(r"add?ress|street|post(al)?code|zip")


def read_demand(
    path: str | PathLike[str], *, need_places: bool = True, **options: Unpack[ReadArguments]
) -> Demand:
    """Read demand points from a text table, a workbook or a GIS layer, zipped or not.

    Columns, encoding and number format are detected; docs/data.md lists the formats and the usual names.

    Args:
        path: The file.
        need_places: Whether every row must have coordinates. Pass False if distances come from a table.
        **options: Overrides of what is detected. ``id_column``, ``lon_column``, ``lat_column``,
            ``demand_column``, ``requirement_column`` and ``weights_column`` name a column, or "none" for
            none. ``crs`` is the file's coordinate system, such as "EPSG:27700". ``encoding``, ``delimiter``
            and ``decimal`` describe text. ``sheet`` picks a sheet, layer or zipped file. ``swap_axes`` and
            ``west_positive`` mend swapped or mirrored coordinates.

    Returns:
        The points, placed by longitude and latitude in WGS 84 degrees. What was guessed is in the layer's
        ``notes``.

    Raises:
        InputError: The file cannot be read, is too large or is ambiguous, or a column or value is missing or
            not valid.
    """
    return LayerReader(Path(path), ReadOptions(**options), need_places).demand()


def read_sites(
    path: str | PathLike[str], *, need_places: bool = True, **options: Unpack[ReadArguments]
) -> Sites:
    """Read candidate sites from a text table, a workbook or a GIS layer, zipped or not.

    Columns, encoding and number format are detected; docs/data.md lists the formats and the usual names.

    Args:
        path: The file.
        need_places: Whether every row must have coordinates. Pass False if distances come from a table.
        **options: Overrides of what is detected. ``id_column``, ``lon_column``, ``lat_column``,
            ``cost_column``, ``handling_column``, ``status_column``, ``capacity_column`` and
            ``failure_column`` name a column, or "none" for none. ``crs`` is the file's coordinate system,
            such as "EPSG:27700". ``encoding``, ``delimiter`` and ``decimal`` describe text. ``sheet`` picks a
            sheet, layer or zipped file. ``swap_axes`` and ``west_positive`` mend swapped or mirrored
            coordinates.

    Returns:
        The sites, placed by longitude and latitude in WGS 84 degrees. What was guessed is in the layer's
        ``notes``.

    Raises:
        InputError: The file cannot be read, is too large or is ambiguous, or a column or value is missing or
            not valid.
    """
    return LayerReader(Path(path), ReadOptions(**options), need_places).sites()


class LayerReader:
    """Reads one file once, and keeps what it has found, for a preview to show even after an error."""

    def __init__(self, path: Path, options: ReadOptions, need_places: bool) -> None:
        self._path, self._options, self._need_places = path, options, need_places
        self.source = Source(path.name)
        self.table = Table(self.source, {}, ())
        self.columns: dict[str, str | None] = {}
        self.crs = ""

    def demand(self) -> Demand:
        values, common = self._open("demand")
        if name := self.columns["demand"]:
            common["demand"] = values.numbers(name, required=True)
        else:
            self._note_no_demand()
        common["weights"] = weights = self._read("weights", values.rank_weights)
        if weights and not name and max(map(len, weights)) == 1:
            self.source.note(
                f"column {self.columns['weights']!r} was read as the weights of ranks, one each. "
                "If it is the amount of demand, name it with --demand-column."
            )
        return Demand(
            requirement=self._read("requirement", values.numbers), notes=self.source.notes, **common
        )

    def sites(self) -> Sites:
        values, common = self._open("sites")
        handling = self._read("handling", values.numbers)
        return Sites(
            cost=self._read("cost", values.numbers),
            handling_cost=0 if handling is None else np.nan_to_num(handling),
            status=self._read("status", values.statuses) or "candidate",
            capacity=self._read("capacity", values.capacities),
            failure_probability=self._read("failure", values.probabilities),
            notes=self.source.notes,
            **common,
        )

    def _open(self, layer: str) -> tuple[Values, dict[str, Any]]:
        table = self.table = open_table(self._path, layer, self._options, self.source)
        if not len(table):
            raise self.source.error(f"it has no {table.row_noun}s of data. Add some, or choose another file.")
        assign_columns(table, layer, self._options, self.columns)
        values = Values(table, self._options)
        lonlat = self._places(values)
        ids = read_ids(table, self.columns["id"])
        own = {name: values.carried(name) for name in table.columns if name not in self.columns.values()}
        return values, {"ids": ids, "lonlat": lonlat, "columns": own, "name": self.source.name}

    def _read(self, role: str, reader: Callable[[str], Any]) -> Any:
        name = self.columns[role]
        return None if name is None else reader(name)

    def _places(self, values: Values) -> Floats | None:
        table, options = self.table, self._options
        lon, lat = self.columns["lon"], self.columns["lat"]
        promises_degrees = False
        if lon and lat and lon != lat:
            promises_degrees = tier_of(lon, "lon") != PLANE_TIER
            axes = zip((lon, lat), ("lat", "lon") if options.swap_axes else ("lon", "lat"), strict=True)
            xy = np.column_stack([axis_values(values, *axis, required=self._need_places) for axis in axes])
            table.crs = None
        elif table.xy is not None and not (lon or lat):
            xy = table.xy
        elif shapes := named_for("geometry", table.columns):
            xy = wkt_points(table, shapes[0])
            del table.columns[shapes[0]]
        elif pairs := (lon if lon == lat else None) or pair_column(table):
            xy, promises_degrees, table.crs = pair_points(table, pairs), True, None
            self.columns.update(lon=pairs, lat=pairs)
        elif self._need_places:
            raise self._no_places(
                [word for word, name in (("longitude", lon), ("latitude", lat)) if not name]
            )
        else:
            self.columns.update(lon=None, lat=None)
            return None
        return self._on_the_globe(xy, promises_degrees)

    def _no_places(self, missing: list[str]) -> InputError:
        header, hint = list(self.table.columns), ""
        if len(header) == 1:
            hint = " If those are several columns, use --delimiter."
        elif any(_ADDRESS.search(key_of(name)) for name in header):
            hint = " Addresses are not looked up: geocode them first."
        return self.source.error(
            f"no column of {listing(missing)} was found among {listing(map(repr, header), 30)}. "
            f"Name them with --lon-column and --lat-column, or give distances with --matrix.{hint}"
        )

    def _on_the_globe(self, xy: Floats, promises_degrees: bool) -> Floats | None:
        table = self.table
        unplaced = np.flatnonzero(~np.isfinite(xy).all(axis=1)).tolist()
        if unplaced and self._need_places:
            raise self.source.error(
                f"there is no geometry in {table.rows(unplaced)}. Draw it, or delete the {table.row_noun}."
            )
        if len(unplaced) == len(table):
            return None
        if unplaced:
            self.source.note(
                f"{counted(len(unplaced), table.row_noun)} without a place will not be on the map."
            )
            xy[unplaced] = np.nan
        is_plane = not (promises_degrees or table.crs or self._options.crs)
        if is_plane and not self._need_places and (np.abs(xy) > (180, 90)).any():
            self.source.note("its coordinates are not degrees, and were not used. For a map, give --crs.")
            self.columns.update(lon=None, lat=None)
            return None
        lonlat, self.crs = to_lonlat(xy, table, self._options, promises_degrees=promises_degrees)
        return lonlat

    def _note_no_demand(self) -> None:
        if self._options.demand_column is not None:
            return
        numeric = [
            repr(name)
            for name, cells in self.table.columns.items()
            if name not in self.columns.values()
            and not any(tier_of(name, other) is not None for other in ("id", "lon", "lat"))
            and (said := filled(cells[:200]))
            and all(map(is_number, said))
        ]
        hint = f" To use one of {listing(numeric, 12)}, name it with --demand-column." if numeric else ""
        self.source.note(f"it has no demand column, so each point has a demand of 1.{hint}")
