"""A representative point for each geometry."""

from typing import Any

import numpy as np
import shapely

from planner.arrays import Bools, Floats
from planner.files.tabular.table import Source
from planner.wording import counted

_MOST_METRES = 1e12  # far beyond any map, and far below where geometry overflows


def points_of(shapes: Any, source: Source) -> Floats:
    """An area's centre, or another point inside where the centre is not; a line's middle. NaN for none."""
    points: Any = np.where(shapely.is_empty(shapes), None, shapes)
    others = np.flatnonzero(shapely.get_type_id(points) > shapely.GeometryType.POINT)
    if len(others):
        corners, owners = shapely.get_coordinates(points[others], return_index=True)
        if len(absurd := others[owners[~(np.abs(corners) < _MOST_METRES).all(axis=1)]]):
            raise source.error(f"shape {absurd[0] + 1} has coordinates that are no place. Draw it again.")
        if reduced := int((shapely.get_num_coordinates(points[others]) > 1).sum()):
            source.remark(
                f"a point inside stands for each area, line or group ({counted(reduced, 'shape')})."
            )
        whole, is_across = across_longitude_180(points[others])
        valid = shapely.make_valid(whole)
        centres = shapely.centroid(valid)
        inside = np.where(shapely.intersects(valid, centres), centres, shapely.point_on_surface(valid))
        lines = shapely.get_type_id(valid) == shapely.GeometryType.LINESTRING
        inside[lines] = shapely.line_interpolate_point(valid[lines], 0.5, normalized=True)
        inside[is_across] = shapely.transform(inside[is_across], lambda xy: xy - (xy > 180) * (360, 0))
        points[others] = np.where(shapely.is_empty(inside), None, inside)
    return np.column_stack([shapely.get_x(points), shapely.get_y(points)])


def across_longitude_180(shapes: Any) -> tuple[Any, Bools]:
    """A shape from 179 to -179 is two degrees wide, not 358. Its western longitudes are moved up by 360."""
    west, south, east, north = shapely.bounds(shapes).T
    is_across = (west >= -180) & (east <= 180) & (south >= -90) & (north <= 90) & (east - west > 180)
    for at in np.flatnonzero(is_across):
        is_across[at] = (np.abs(shapely.get_coordinates(shapes[at])[:, 0]) > 90).all()
    shapes[is_across] = shapely.transform(shapes[is_across], lambda xy: xy + (xy < 0) * (360, 0))
    return shapes, is_across
