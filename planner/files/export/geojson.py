"""GeoJSON as RFC 7946 has it, with every digit kept."""

import json
from functools import partial
from itertools import chain
from pathlib import Path

import shapely

from planner.files.escaping import full_credit
from planner.files.export.about import WRITTEN_BY
from planner.files.export.cells import ROWS_AT_A_TIME, pieces
from planner.files.export.job import Job
from planner.files.export.styles import qgis_style
from planner.files.export.targets import table_path

_json = partial(json.dumps, ensure_ascii=False, allow_nan=False)


def write_geojson(job: Job, path: Path) -> None:
    for table in job.each_table():
        start = {"type": "FeatureCollection", "description": WRITTEN_BY, "name": table.name}
        if job.result.credit:
            start["attribution"] = full_credit(job.result.credit)
        shapes = job.shapes[table.name]
        geometries = chain.from_iterable(shapely.to_geojson(shapes[rows]) for rows in pieces(len(shapes)))
        with table_path(path, table.name).open("w", encoding="utf-8", newline="") as file:
            file.write(f'{_json(start).removesuffix("}")}, "features": [')
            for at, (row, geometry) in enumerate(zip(table.rows(), geometries, strict=True)):
                if at % ROWS_AT_A_TIME == 0:
                    job.report(table.name, at)
                properties = _json(dict(zip(table.fields, row, strict=True)))
                file.write(",\n" if at else "\n")
                file.write(
                    f'{{"type": "Feature", "properties": {properties}, "geometry": {geometry or "null"}}}'
                )
            file.write("\n]}\n")
        table_path(path, table.name, ".qml").write_text(qgis_style(job.result, table), encoding="utf-8")
