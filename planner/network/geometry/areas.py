"""Areas as rings of longitude and latitude. A ring has no holes, so a polygon with holes is cut in pieces."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely

from planner.arrays import Bools, Floats
from planner.network.longitudes import middle_longitude, ring_near, wrapped
from planner.network.travel import Ring


def rings_of(shapes: Iterable[Any]) -> tuple[Ring, ...]:
    """Rings that together cover just what these shapely polygons do."""
    pieces = (piece for shape in shapes for one in polygons_in(shape) for piece in _without_holes(one))
    corners = (shapely.get_coordinates(piece)[:-1] for piece in pieces)
    return tuple(tuple(zip(wrapped(one[:, 0]).tolist(), one[:, 1].tolist(), strict=True)) for one in corners)


def polygons_in(shape: Any) -> list[Any]:
    if isinstance(shape, shapely.Polygon):
        return [] if shape.is_empty else [shape]
    return [polygon for part in getattr(shape, "geoms", ()) for polygon in polygons_in(part)]


def shapes_of(rings: Iterable[Ring], middle: float) -> Any:
    """A valid shape for each ring, in one piece near the longitude ``middle``."""
    polygons = [shapely.Polygon(ring_near(np.array(ring), middle)) for ring in rings]
    return shapely.make_valid(np.array(polygons, dtype=object))


def are_inside(lonlat: Floats, rings: Iterable[Ring]) -> Bools:
    """For each place, whether it is in or on any of the rings."""
    tree = shapely.STRtree(shapes_of(rings, middle_longitude(lonlat[:, 0])))
    inside = np.zeros(len(lonlat), dtype=bool)
    for turn in (0, -360, 360):
        inside[tree.query(shapely.points(lonlat + np.array([turn, 0])), "intersects")[0]] = True
    return inside


def _without_holes(polygon: Any) -> Iterator[Any]:
    """Each cut runs along a meridian, which is straight on the map too, through the middle hole."""
    if not polygon.interiors:
        yield polygon
        return
    holes = shapely.bounds(shapely.get_rings(polygon)[1:])
    cut = np.sort((holes[:, 0] + holes[:, 2]) / 2)[len(holes) // 2]
    if not ((holes[:, 0] < cut) & (cut < holes[:, 2])).any():  # a hole too thin to cut
        kept = [ring for ring in polygon.interiors if not ring.bounds[0] <= cut <= ring.bounds[2]]
        yield from _without_holes(shapely.Polygon(polygon.exterior, kept))
        return
    west, south, east, north = polygon.bounds
    for left, right in ((west - 1, cut), (cut, east + 1)):
        for piece in polygons_in(polygon.intersection(shapely.box(left, south - 1, right, north + 1))):
            yield from _without_holes(piece)
