"""One GeoPackage with all the layers, their styles and the credit."""

from pathlib import Path

from planner.files.export.about import about_text
from planner.files.export.job import Job, unused_name
from planner.files.export.ogr import gdal_folder, without_nul, write_layer
from planner.files.export.styles import qgis_style
from planner.files.export.tables import Field

_PLAIN_NAME = "layers.gpkg"  # GDAL reads meanings into some names
_OPTIONS = {"VERSION": "1.3"}  # older GDAL warns of anything newer
# GDAL builds an index in one step, which cannot be cancelled and holds up the window for seconds.
MOST_INDEXED = 300_000


def write_geopackage(job: Job, path: Path) -> None:
    with gdal_folder(path) as folder:
        _write_layers(job, folder / _PLAIN_NAME)
    path.with_name(_PLAIN_NAME).replace(path)


def _write_layers(job: Job, plain: Path) -> None:
    geometry_columns = []
    for table in job.each_table():
        geometry_columns.append(unused_name("geom", table))
        if not (is_indexed := len(table) <= MOST_INDEXED):
            job.warnings.append(
                f"The {len(table):,} rows of {table.name} have no spatial index. "
                "To draw them faster, add one in your GIS."
            )
        write_layer(
            job,
            plain,
            table.name,
            {name: without_nul(job, table.name, name, field) for name, field in table.fields.items()},
            driver="GPKG",
            dataset_options=_OPTIONS,
            layer_options={
                "FID": unused_name("fid", table),
                "GEOMETRY_NAME": geometry_columns[-1],
                "SPATIAL_INDEX": "YES" if is_indexed else "NO",
                "DESCRIPTION": about_text(job.result),
            },
        )
    write_layer(
        job, plain, "layer_styles", _styles(job, geometry_columns), driver="GPKG", layer_options={"FID": "id"}
    )


def _styles(job: Job, geometry_columns: list[str]) -> dict[str, Field]:
    """The table in which QGIS looks for a layer's default style."""
    names = [table.name for table in job.tables]
    blank = Field(str, [""] * len(names))
    return {
        "f_table_catalog": blank,
        "f_table_schema": blank,
        "f_table_name": Field(str, names),
        "f_geometry_column": Field(str, geometry_columns),
        "styleName": Field(str, names),
        "styleQML": Field(str, [qgis_style(job.result, table) for table in job.tables]),
        "styleSLD": blank,
        "useAsDefault": Field(bool, [True] * len(names)),
        "description": blank,
        "owner": blank,
        "ui": blank,
        "update_time": Field(str, [None] * len(names)),
    }
