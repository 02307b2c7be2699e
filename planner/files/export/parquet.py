"""GeoParquet 1.1, a file for each layer, and distance tables as plain Parquet."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from planner.arrays import Floats
from planner.files.export.about import ABOUT_KEY, WRITTEN_BY, about_text
from planner.files.export.job import Job, unused_name
from planner.files.export.styles import qgis_style
from planner.files.export.tables import PlanTable
from planner.files.export.targets import table_path
from planner.files.formats import DISTANCES_HEADER

ROWS_PER_GROUP = 100_000
_TYPES = {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_()}


def write_geoparquet(job: Job, path: Path) -> None:
    for table in job.each_table():
        _write_layer(job, table, table_path(path, table.name))
        table_path(path, table.name, ".qml").write_text(qgis_style(job.result, table), encoding="utf-8")


def _write_layer(job: Job, table: PlanTable, path: Path) -> None:
    shapes, geometry = job.shapes[table.name], unused_name("geometry", table)
    kinds = {name: _TYPES[field.kind] for name, field in table.fields.items()}
    described = {
        "version": "1.1.0",
        "primary_column": geometry,
        "columns": {geometry: _described(job, shapes)},
    }
    metadata = {"geo": json.dumps(described), ABOUT_KEY: about_text(job.result)}
    schema = pa.schema(kinds | {geometry: pa.binary()}, metadata)
    with path.open("wb") as file, pq.ParquetWriter(file, schema) as writer:
        for first in range(0, len(table), ROWS_PER_GROUP):
            job.report(table.name, first)
            rows = slice(first, first + ROWS_PER_GROUP)
            columns = [field.cells[rows] for field in table.fields.values()]
            writer.write_table(pa.table([*columns, shapely.to_wkb(shapes[rows])], schema=schema))


def _described(job: Job, shapes: Any) -> dict[str, Any]:
    kinds, examples = np.unique(shapely.get_type_id(shapes), return_index=True)
    names = [shape.geom_type for shape in shapes[examples[kinds >= 0]]]
    return {"encoding": "WKB", "geometry_types": names, "crs": job.crs.to_json_dict()}


def write_parquet_distances(
    path: Path, demand_ids: Sequence[str], site_ids: Sequence[str], table: Floats, credit: str
) -> None:
    about = f"{WRITTEN_BY}\nCredit: {credit}\n" if credit else f"{WRITTEN_BY}\n"
    schema = pa.schema(
        zip(DISTANCES_HEADER, (pa.string(), pa.string(), pa.float64()), strict=True), {ABOUT_KEY: about}
    )
    points, sites = (pa.array(list(map(str, ids)), pa.string()) for ids in (demand_ids, site_ids))
    step = max(1, ROWS_PER_GROUP // max(1, len(sites)))
    with path.open("wb") as file, pq.ParquetWriter(file, schema) as writer:
        for first in range(0, len(points), step):
            block = np.asarray(table[first : first + step], dtype=float)
            rows, columns = np.indices(block.shape).reshape(2, -1)
            distances = pa.array(block.ravel(), mask=~np.isfinite(block.ravel()))
            writer.write_table(
                pa.table([points.take(rows + first), sites.take(columns), distances], schema=schema)
            )
