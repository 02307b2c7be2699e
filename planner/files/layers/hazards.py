"""A layer of polygons, as a hazard or as closed areas."""

from pathlib import Path
from typing import Any, Unpack

import numpy as np
import shapely

from planner.files.given import Data, checked, name_of
from planner.files.layers.projection import to_lonlat
from planner.files.layers.shapes import holds_shapes, shape_points
from planner.files.opening import open_table
from planner.files.read_options import ReadArguments, ReadOptions
from planner.files.tabular.table import Source, Table
from planner.files.vector.geometry import across_longitude_180
from planner.network.geometry.areas import polygons_in, rings_of
from planner.notes import caveats
from planner.study.zones import Hazard


def read_hazard(path: Data, **options: Unpack[ReadArguments]) -> Hazard:
    """Read a layer of polygons as one hazard. A hole in a polygon is outside it.

    Args:
        path: A GIS layer, zipped or not, a table with a column of WKT, or a GeoDataFrame or GeoSeries.
        **options: Overrides of what is detected, as in ``read_demand``: ``crs``, ``sheet``, ``encoding``
            and ``swap_axes``.

    Returns:
        The hazard, named after the file, or "Hazard". Its ``areas`` also serve as closed areas.

    Raises:
        InputError: The file cannot be read, has no polygon, or its coordinates cannot be placed.
    """
    data, reading = checked(path), ReadOptions(**options)
    table = open_table(data, "hazard", reading, Source(name_of(data)))
    if table.shapes is None and (names := [one for one in table.columns if holds_shapes(table.columns[one])]):
        shape_points(table, names[0])
    parts = [polygons_in(shape) for shape in (() if table.shapes is None else table.shapes)]
    if not any(parts):
        raise table.source.error(
            "it has no polygons. Choose a layer of areas, or buffer its lines or points in your GIS."
        )
    if others := [at for at, polygons in enumerate(parts) if not polygons]:
        table.source.note(f"there is no polygon in {table.rows(others)}, so that was left out.")
    polygons = _in_degrees(parts, table, reading)
    if not (areas := rings_of(shapely.make_valid(across_longitude_180(polygons)[0]))):
        raise table.source.error("its polygons enclose no area. Draw them again.")
    return Hazard(
        data.stem if isinstance(data, Path) else "Hazard", areas, tuple(caveats(table.source.notes))
    )


def _in_degrees(parts: list[list[Any]], table: Table, options: ReadOptions) -> Any:
    polygons = np.array([polygon for own in parts for polygon in own], dtype=object)
    corners, owners = shapely.get_coordinates(polygons, return_index=True)
    rows = np.repeat(table.row_numbers, list(map(len, parts)))[owners].tolist()
    by_corner = Table(table.source, {}, rows, table.row_noun, crs=table.crs)
    return shapely.set_coordinates(
        polygons, to_lonlat(corners, by_corner, options, promises_degrees=False)[0]
    )
