"""Service areas as two more tables: their polygons, and their streets."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from planner.analysis.reach.areas import ServiceArea, ServiceAreas
from planner.files.export.shapes import project
from planner.files.export.tables import Field, PlanTable
from planner.network.geometry.antimeridian import valid_polygons


def area_rows(found: ServiceAreas | None, *, is_map: bool) -> dict[str, list[ServiceArea]]:
    """The rows of each table that has any. The widest come first, so that a GIS draws them lowest."""
    areas = sorted(found.areas if found else (), key=lambda area: (area.rank, -area.limit))
    if not is_map:
        return {"areas": areas} if areas else {}
    rows = {
        "areas": [area for area in areas if area.polygon is not None],
        "streets": [area for area in areas if area.streets is not None],
    }
    return {name: own for name, own in rows.items() if own}


def area_table(name: str, areas: Sequence[ServiceArea]) -> PlanTable:
    kinds: dict[str, type] = {"site_id": str, "rank": int, "limit": float}
    if name == "areas":
        kinds |= {"points": int, "demand": float}
    fields = {field: Field(kind, [getattr(area, field) for area in areas]) for field, kind in kinds.items()}
    return PlanTable(name, fields)


def area_shapes(name: str, areas: Sequence[ServiceArea], crs: CRS) -> Any:
    shapes = np.array([area.polygon if name == "areas" else area.streets for area in areas], dtype=object)
    shapes = shapely.transform(shapes, lambda lonlat: project(lonlat, crs))
    if name == "streets":
        return shapes
    # RFC 7946 and KML want outer rings anticlockwise.
    return shapely.orient_polygons(np.array(list(map(valid_polygons, shapes)), dtype=object))
