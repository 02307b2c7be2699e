"""Demand points and sites from a file."""

from pathlib import Path
from typing import Any, Unpack

import numpy as np

from planner.files.given import Data, checked, name_of
from planner.files.layers.measures import note_measures
from planner.files.layers.places import read_places
from planner.files.layers.roles import assign_columns, read_ids
from planner.files.layers.totals import leave_out_totals, note_possible_total
from planner.files.layers.values import Values
from planner.files.opening import open_table
from planner.files.read_formats import LAYER_SUFFIXES
from planner.files.read_options import ReadArguments, ReadOptions
from planner.files.tabular.table import Source, Table
from planner.network.network import Network
from planner.study.demand import Demand
from planner.study.sites import Sites

__all__ = ["LAYER_SUFFIXES", "LayerReader", "read_demand", "read_sites"]


def read_demand(
    path: Data,
    *,
    need_places: bool = True,
    network: Network | None = None,
    **options: Unpack[ReadArguments],
) -> Demand:
    """Read demand points from a text table, a workbook or a GIS layer, zipped or not.

    Columns, encoding and number format are detected; docs/data.md lists the formats and the usual names.

    Args:
        path: The file, or a DataFrame, GeoDataFrame or GeoSeries. A named index gives the ids.
        need_places: Whether every row must have coordinates. Pass False if distances come from a table.
        network: Roads from OpenStreetMap, on which street addresses are looked up.
        **options: Overrides of what is detected. ``id_column``, ``lon_column``, ``lat_column``,
            ``geometry_column``, ``demand_column``, ``requirement_column`` and ``weights_column`` name a
            column, or "none" for none. ``crs`` is the file's coordinate system, such as "EPSG:27700".
            ``encoding``, ``delimiter`` and ``decimal`` describe text. ``sheet`` picks a sheet, layer or
            zipped file, and ``skip_hidden_rows`` reads only what a sheet shows. ``swap_axes`` and
            ``west_positive`` mend swapped or mirrored coordinates, and
            ``o_means`` says whether the letter O is "west" or "east".

    Returns:
        The points, placed by longitude and latitude in WGS 84 degrees. What was guessed is in the layer's
        ``notes``.

    Raises:
        InputError: The file cannot be read, is too large or is ambiguous, or a column or value is missing or
            not valid.
    """
    return LayerReader(path, ReadOptions(**options), need_places, network).demand()


def read_sites(
    path: Data,
    *,
    need_places: bool = True,
    network: Network | None = None,
    **options: Unpack[ReadArguments],
) -> Sites:
    """Read candidate sites from a text table, a workbook or a GIS layer, zipped or not.

    Columns, encoding and number format are detected; docs/data.md lists the formats and the usual names.

    Args:
        path: The file, or a DataFrame, GeoDataFrame or GeoSeries. A named index gives the ids.
        need_places: Whether every row must have coordinates. Pass False if distances come from a table.
        network: Roads from OpenStreetMap, on which street addresses are looked up.
        **options: Overrides of what is detected. ``id_column``, ``lon_column``, ``lat_column``,
            ``geometry_column``, ``cost_column``, ``handling_column``, ``status_column``,
            ``capacity_column`` and ``failure_column`` name a column, or "none" for none. ``status_words``
            translates the status column, as in "Active=required,Sold=forbidden". The other options are
            those of ``read_demand``.

    Returns:
        The sites, placed by longitude and latitude in WGS 84 degrees. What was guessed is in the layer's
        ``notes``.

    Raises:
        InputError: The file cannot be read, is too large or is ambiguous, or a column or value is missing or
            not valid.
    """
    return LayerReader(path, ReadOptions(**options), need_places, network).sites()


class LayerReader:
    """Reads one file once, and keeps what it has found, for a preview to show even after an error."""

    def __init__(
        self, path: Data, options: ReadOptions, need_places: bool, network: Network | None = None
    ) -> None:
        self._network = network
        self._path, self._options, self._need_places = checked(path), options, need_places
        self.source = Source(name_of(self._path))
        self.table = Table(self.source, {}, ())
        self.columns: dict[str, str | None] = {}
        self.crs = ""

    def demand(self) -> Demand:
        common = self._open("demand")
        if self.columns["demand"]:
            common["demand"] = self._read("demand")
            if common["lonlat"] is None or np.isnan(common["lonlat"][-1]).all():
                note_possible_total(self.table, common["demand"])
        common["weights"] = weights = self._read("weights")
        if weights and not self.columns["demand"] and max(map(len, weights)) == 1:
            self.source.note(
                f"column {self.columns['weights']!r} was read as the weights of ranks, one each. "
                "If it is the amount of demand, name it with --demand-column."
            )
        return Demand(requirement=self._read("requirement"), notes=self.source.notes, **common)

    def sites(self) -> Sites:
        common = self._open("sites")
        handling = self._read("handling")
        return Sites(
            cost=self._read("cost"),
            handling_cost=0 if handling is None else np.nan_to_num(handling),
            status=self._read("status") or "candidate",
            capacity=self._read("capacity"),
            failure_probability=self._read("failure"),
            notes=self.source.notes,
            **common,
        )

    def _open(self, layer: str) -> dict[str, Any]:
        """The arguments that demand points and sites have in common."""
        read_raster = self._raster_table if layer == "demand" else None
        table = self.table = open_table(self._path, layer, self._options, self.source, read_raster)
        if not len(table):
            raise self.source.error(f"it has no {table.row_noun}s of data. Add some, or choose another file.")
        leave_out_totals(table, self._options, need_places=self._need_places)
        assign_columns(table, layer, self._options, self.columns)
        self._values = Values(table, self._options)
        lonlat, self.crs = read_places(self._values, self.columns, self._options, self._need_places)
        ids = read_ids(table, self.columns["id"])
        note_measures(table, self.columns, self._options)
        own = {
            name: self._values.carried(name) for name in table.columns if name not in self.columns.values()
        }
        return {"ids": ids, "lonlat": lonlat, "columns": own, "name": self.source.name}

    def _raster_table(self, path: Path, options: ReadOptions, source: Source) -> Table:
        from planner.files.layers.raster import raster_table

        return raster_table(path, options, source, self._network)

    def _read(self, role: str) -> Any:
        name = self.columns[role]
        return None if name is None else self._values.of(role, name)
