"""The steps from a file to a layer: its columns, its values, its places and its sums."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from planner.files.given import Data, checked, name_of
from planner.files.layers.address_columns import (
    STREET_AND_TOWN,
    AddressColumns,
    address_columns,
    is_asked_for,
    queries_of,
    short_name,
)
from planner.files.layers.ids import customer_columns, made_unique, note_id, read_ids, tells_rows_apart
from planner.files.layers.locating import Locating
from planner.files.layers.locator import Locator
from planner.files.layers.measures import TITLES, guess_quantity, note_measures
from planner.files.layers.place_lists import read_header_as_row
from planner.files.layers.places import gaps_in, no_places, place_columns, read_places, unused_coordinates
from planner.files.layers.roles import assign_columns
from planner.files.layers.rows import LayerRows
from planner.files.layers.sums import check_lines, share_places, summed
from planner.files.layers.today_columns import closing_cost_columns, read_today_columns
from planner.files.layers.totals import leave_out_totals, note_possible_total
from planner.files.layers.values import Values
from planner.files.opening import open_table
from planner.files.read_options import ReadOptions
from planner.files.tabular.table import Source, Table
from planner.geocoding.records import Query
from planner.study.demand import Demand
from planner.study.sites import Sites
from planner.study.suppliers import Suppliers


class LayerReader:
    """Reads one file once, and keeps what it has found, for a preview to show even after an error."""

    def __init__(
        self,
        path: Data,
        options: ReadOptions,
        need_places: bool,
        locator: Locator,
        *,
        any_quantity: bool = False,
    ) -> None:
        self._locator, self._any_quantity = locator, any_quantity
        self._path, self._options, self._need_places = checked(path), options, need_places
        self.source = Source(name_of(self._path))
        self.table = Table(self.source, {}, ())
        self.columns: dict[str, str | None] = {}
        self.crs, self.lacks_places, self.is_raster = "", False, False
        self.address: AddressColumns = {}
        """Empty unless rows are to be located."""
        self.rows: LayerRows | None = None
        self.locating: Locating | None = None
        self._queries: list[Query] = []

    def demand(self) -> Demand:
        rows = self._open("demand")
        weights = rows.fields.get("weights")
        if weights and not self.columns["demand"] and max(map(len, weights)) == 1:
            self.source.note(
                f"column {self.columns['weights']!r} was read as the weights of ranks, one each. "
                "If it is the amount of demand, name it with --demand-column."
            )
        if self.columns["demand"] and np.isnan(rows.lonlat[-1]).all():
            note_possible_total(self.table, rows.fields["demand"])
        if not self._sums:
            check_lines(rows, self.table, self.columns)
        rows = self._placed(rows)
        if self._sums:
            rows = summed(rows, self.table, self.columns["id"], self.address.values())
        return Demand(**rows.fields, **self._common(rows))

    def sites(self) -> Sites:
        rows = self._placed(self._open("sites"))
        handling = np.nan_to_num(rows.fields.pop("handling", 0))
        chance = rows.fields.pop("failure", None)
        return Sites(handling_cost=handling, failure_probability=chance, **rows.fields, **self._common(rows))

    def suppliers(self) -> Suppliers:
        return Suppliers(**self._common(self._placed(self._open("suppliers"))))

    def _open(self, layer: str) -> LayerRows:
        """All that the cells say. Looking up comes later, so that a slip in them is found at once."""
        options, columns = self._options, self.columns
        self._sums = options.sum_rows and layer == "demand"
        read_raster = self._raster_table if layer == "demand" else None
        table = self.table = open_table(self._path, layer, options, self.source, read_raster)
        if self._need_places and not place_columns(table, options):
            read_header_as_row(table, layer, options, self._knows)
        if not len(table):
            raise self.source.error(f"it has no {table.row_noun}s of data. Add some, or choose another file.")
        leave_out_totals(table, options, need_places=self._need_places)
        assign_columns(table, layer, options, columns)
        values = Values(table, options)
        lonlat, self.crs = read_places(values, columns, options, self._need_places)
        if lonlat is None:
            lonlat = np.full((len(table), 2), np.nan)
        self.lacks_places = bool(np.isnan(lonlat).any())
        if self.lacks_places and (self._need_places or is_asked_for(options)):
            self._find_address(has_coordinates=bool(self.crs or columns["lon"] or table.xy is not None))
        # A released script gets a demand of 1 beside coordinates, and a caveat that names such a column.
        if (
            layer == "demand"
            and (self._queries or self._sums or self._any_quantity)
            and not (columns["demand"] or options.demand_column)
        ):
            columns["demand"] = guess_quantity(table, self._unused())
        ids = self._ids(layer)
        # An unused closing cost has a note of its own, and is no rival for the opening cost.
        closing = closing_cost_columns(table.columns) if layer == "sites" else []
        note_measures(table, columns, options, [*self.address.values(), *closing])
        fields = {role: values.of(role, name) for role, name in columns.items() if name and role in TITLES}
        fields |= read_today_columns(values, columns, options, fields.get("status"))
        own = {name: values.carried(name) for name in table.columns if name not in columns.values()}
        self.rows = LayerRows(np.arange(len(table)), ids, lonlat, fields, own)
        return self.rows

    def _find_address(self, has_coordinates: bool) -> None:
        table, columns = self.table, self.columns
        taken = [name for role, name in columns.items() if role != "id"]
        self.address = address_columns(table, self._options, taken, self._knows, by_cells=not self.crs)
        if any(self.address.values()):
            self._queries = queries_of(table, self.address)
        elif self._need_places and not has_coordinates:
            raise no_places(table)
        if self._options.id_column is None and columns["id"] in (None, self.address["number"]):
            names = customer_columns(self._unused()) if self._queries else []
            columns["id"] = next((name for name in names if tells_rows_apart(table, name)), None)

    def _ids(self, layer: str) -> list[str]:
        table, name = self.table, self.columns["id"]
        if self._options.id_column is None:
            note_id(table, layer, self.columns, by_place=bool(self._queries), sums=self._sums)
        if name:
            return read_ids(table, name, may_repeat=self._sums, may_sum=layer == "demand")
        names = list(map(cache(short_name), self._queries)) or [""] * len(table)
        return [one or str(number) for number, one in enumerate(names, 1)]

    def _placed(self, rows: LayerRows) -> LayerRows:
        if not self.address:
            return rows
        queries = self._queries or [Query()] * len(rows)
        if self._sums and self.columns["id"]:
            share_places(rows, queries, self.table)
        locating = self.locating = Locating(self.table, rows, self._options, self._locator)
        if not self.crs and (hint := unused_coordinates(self.table, self._unused())):
            self.source.note(f"its {self.table.row_noun}s were looked up by name. {hint}")
        locating.place(queries)
        if not self._need_places:
            locating.note_unplaced()
            return rows
        return locating.kept(
            "" if self._queries else gaps_in(self.table, self.columns, rows.unplaced.tolist())
        )

    def _common(self, rows: LayerRows) -> dict[str, Any]:
        """The arguments that demand points and sites have in common."""
        return {
            "ids": made_unique(rows.ids) if self._sums or self._queries else rows.ids,
            "lonlat": rows.lonlat,
            "columns": rows.columns,
            "name": self.source.name,
            "notes": self.source.notes,
            "credit": self.locating.credit if self.locating else "",
        }

    def _raster_table(self, path: Path, options: ReadOptions, source: Source) -> Table:
        from planner.files.layers.raster import raster_table

        self.is_raster = True
        locator = self._locator
        return raster_table(path, options, source, locator.network, locator.travel, locator.monitor)

    @property
    def has_streets(self) -> bool:
        """Whether rows that are looked up may name a street, also in a cell that holds the whole address."""
        return any(query.address or STREET_AND_TOWN.match(query.city) for query in self._queries[:1000])

    def _unused(self) -> list[str]:
        used = (*self.columns.values(), *self.address.values())
        return [name for name in self.table.columns if name not in used]

    def _knows(self, role: str, texts: Sequence[str]) -> bool:
        return self._locator.knows(self._options, role, texts)
