"""The layers of a plan, and the inputs of a study, as GeoDataFrames."""

import warnings
from collections.abc import Mapping
from typing import Any

import geopandas
import numpy as np
import pandas as pd

from planner.analysis.reach.areas import ServiceAreas, service_areas
from planner.errors import InputError
from planner.files.export.areas import area_rows, area_shapes, area_table
from planner.files.export.cells import Numbers
from planner.files.export.job import unused_name
from planner.files.export.shapes import layer_shapes, point_shapes
from planner.files.export.tables import (
    AREA_TABLES,
    LEADING_FIELDS,
    SUPPLY_TABLES,
    Field,
    PlanTable,
    plan_tables,
    with_own_columns,
)
from planner.files.layers.projection import WGS84, parse_crs
from planner.progress import SILENT
from planner.study.demand import Demand
from planner.study.result import Result
from planner.study.sites import Sites
from planner.wording import listing

_DTYPES = {int: "int64", float: "float64", bool: "bool"}
_DTYPES_WITH_GAPS = {int: "Int64", float: "float64", bool: "boolean"}


def result_frame(result: Result, layer: str, crs: Any, along_roads: bool, areas: ServiceAreas | None) -> Any:
    layers = [one for one in LEADING_FIELDS if result.suppliers or one not in SUPPLY_TABLES]
    if not isinstance(layer, str) or layer not in layers:
        raise InputError(f"A plan has no layer {layer!r}. Its layers are {listing(map(repr, layers))}.")
    system, notes = WGS84 if crs is None else parse_crs(crs), []
    if layer in AREA_TABLES:
        if areas is None and (limits := result.scenario.service_areas):
            areas = service_areas(result, limits)
        if not isinstance(areas, ServiceAreas):
            raise InputError(f"The layer {layer!r} needs limits. Give areas=service_areas(result, [5, 10]).")
        rows = area_rows(areas, is_map=True).get(layer, [])
        table, shapes = area_table(layer, rows), area_shapes(layer, rows, system)
        notes += [areas.note] * bool(areas.note and not rows)
    else:
        table = next(one for one in plan_tables(result, {}, notes) if one.name == layer)
        shapes = layer_shapes(result, layer, system, along_roads, SILENT)
        notes = [note for note in notes if note.startswith(f"In {layer},")]
        if along_roads and layer == "links" and result.network is None:
            notes.append("The study has no roads, so its links are straight.")
    frame = _frame(table, shapes, system, notes)
    frame.attrs |= {"unit": result.unit, "credit": result.credit}
    return frame


def layer_frame(layer: Demand | Sites) -> Any:
    """Under the headings that ``read_demand`` and ``read_sites`` know, without those that no row states."""
    fields = {"id": Field(str, layer.ids)}
    for name in layer.ROW_FIELDS[2:]:
        values = getattr(layer, name)
        if name == "weights":
            values = [" ".join(map(repr, row)) or None for row in values]
        field = Field(float, Numbers(values * 1.0)) if isinstance(values, np.ndarray) else Field(str, values)
        if name in ("existing", "closing_cost") and not values.any():
            continue
        if name == "demand" or any(cell is not None for cell in field.cells):
            fields[name] = field
    name, notes = "demand" if isinstance(layer, Demand) else "sites", list[str]()
    table = PlanTable(name, with_own_columns(fields, layer, name, notes))
    frame = _frame(table, point_shapes(layer, WGS84), WGS84, notes)
    frame.attrs["credit"] = layer.credit
    return frame


def _frame(table: PlanTable, shapes: Any, crs: Any, notes: list[str]) -> Any:
    for note in notes:
        warnings.warn(note, stacklevel=4)
    geometry = unused_name("geometry", table)
    columns: Mapping[str, Any] = {name: _column(field) for name, field in table.fields.items()}
    return geopandas.GeoDataFrame(
        {**columns, geometry: geopandas.GeoSeries(shapes, crs=crs)}, geometry=geometry
    )


def _column(field: Field) -> Any:
    if isinstance(field.cells, Numbers):
        values = field.cells.values
        return np.where(np.isfinite(values), values, np.nan) if field.kind is float else values
    cells = list(field.cells)
    return pd.Series(cells, dtype=(_DTYPES_WITH_GAPS if None in cells else _DTYPES).get(field.kind))
