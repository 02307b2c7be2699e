"""A representative point for each geometry."""

from typing import Any

import numpy as np
import shapely

from planner.arrays import Floats
from planner.files.tabular.table import Source
from planner.wording import counted


def points_of(shapes: Any, source: Source) -> Floats:
    """An area's centre, or another point inside where the centre is not; a line's middle. NaN for none."""
    points: Any = np.where(shapely.is_empty(shapes), None, shapes)
    others = np.flatnonzero(shapely.get_type_id(points) > shapely.GeometryType.POINT)
    if len(others):
        if reduced := int((shapely.get_num_coordinates(points[others]) > 1).sum()):
            source.note(f"a point inside stands for each area, line or group ({counted(reduced, 'shape')}).")
        valid = shapely.make_valid(points[others])
        centres = shapely.centroid(valid)
        inside = np.where(shapely.intersects(valid, centres), centres, shapely.point_on_surface(valid))
        lines = shapely.get_type_id(valid) == shapely.GeometryType.LINESTRING
        inside[lines] = shapely.line_interpolate_point(valid[lines], 0.5, normalized=True)
        points[others] = np.where(shapely.is_empty(inside), None, inside)
    return np.column_stack([shapely.get_x(points), shapely.get_y(points)])
