"""Areas of water and of land, from coastlines that may break off anywhere.

Only a strip along the coast is made: farther off, the built-in map is right. The strip is cut square where a
line ends, and a part of it that lies on both sides of the coast is left out.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from planner.arrays import Floats
from planner.network.geometry.areas import polygons_in
from planner.network.geometry.great_circle import METRES_PER_DEGREE

STRIP_METRES = 4500
TOLERANCE_METRES = 2
MOST_VERTICES = 150_000
LEAST_SQUARE_METRES = 1500
AGREEMENT = 0.9
SIDE_METRES = 0.05


def water_and_shore(coast: Sequence[Any], banks: Sequence[Sequence[Any]]) -> tuple[Floats, Floats]:
    """The rings of the water, and of the land along the coast, each followed by a row of NaN.

    The lines are in degrees. The land is on the left of ``coast``; ``banks`` outline each lake or river.
    """
    lines = [*coast, *(line for outline in banks for line in outline)]
    if not lines:
        return np.empty((0, 2)), np.empty((0, 2))
    scale = METRES_PER_DEGREE * np.array([np.cos(np.radians(shapely.total_bounds(lines)[1::2].mean())), 1])
    tolerance = TOLERANCE_METRES * max(1, shapely.get_num_coordinates(lines).sum() / MOST_VERTICES) ** 2

    def in_metres(shapes: Any) -> Any:
        return shapely.simplify(shapely.transform(shapes, lambda lonlat: lonlat * scale), tolerance)

    joined = shapely.line_merge(shapely.MultiLineString(list(coast)), directed=True)
    sea, shore = _sides(in_metres(shapely.get_parts(joined))) if coast else ([], [])
    outlines = [shapely.build_area(shapely.MultiLineString(list(outline))) for outline in banks]
    lakes = shapely.make_valid(in_metres(np.array(outlines, dtype=object)))
    water = shapely.union_all([*sea, *lakes[shapely.area(lakes) >= LEAST_SQUARE_METRES]])
    return _rings(water, scale), _rings(shapely.union_all(shore), scale)


def _sides(coast: Any) -> tuple[Any, Any]:
    """The polygons of the sea, and of the land."""
    strip = shapely.union_all(shapely.buffer(shapely.simplify(coast, STRIP_METRES / 20), STRIP_METRES))
    broken = coast[~shapely.is_closed(coast)]
    beyond = [_beyond_end(line) for line in (*broken, *shapely.reverse(broken))]
    strip = strip.difference(shapely.union_all(beyond))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([strip.boundary, *coast])]))
    faces = faces[shapely.contains(strip, shapely.point_on_surface(faces))]
    shapely.prepare(faces)

    xy, line_of = shapely.get_coordinates(coast, return_index=True)
    is_step = (line_of[1:] == line_of[:-1]) & (xy[1:] != xy[:-1]).any(axis=1)
    steps, middles = np.diff(xy, axis=0)[is_step], ((xy[1:] + xy[:-1]) / 2)[is_step]
    metres, tree = np.hypot(*steps.T), shapely.STRtree(faces)
    leftward = steps[:, ::-1] * (-1, 1) * (SIDE_METRES / metres[:, None])

    def coast_along(probes: Floats) -> Floats:
        step, face = tree.query(shapely.points(probes))
        is_inside = shapely.contains_xy(faces[face], *probes[step].T)
        return np.bincount(face, metres[step] * is_inside, len(faces)).astype(float)

    left, right = coast_along(middles + leftward), coast_along(middles - leftward)
    return faces[right > AGREEMENT * (left + right)], faces[left > AGREEMENT * (left + right)]


def _beyond_end(line: Any) -> Any:
    """The ground ahead of a line's end, with the end just inside it."""
    earlier = line.interpolate(max(0, line.length - STRIP_METRES))
    start, end = shapely.get_coordinates(earlier)[0], shapely.get_coordinates(line)[-1]
    heading = (end - start) / max(np.hypot(*(end - start)), 1e-9)
    ahead = shapely.LineString([end - heading, end + heading * 1.2 * STRIP_METRES])
    return ahead.buffer(1.2 * STRIP_METRES, cap_style="flat")


def _rings(shape: Any, scale: Floats) -> Floats:
    rings = shapely.get_rings(np.array(polygons_in(shape), dtype=object))
    ends = np.cumsum(shapely.get_num_coordinates(rings), dtype=np.int64)
    lonlat = np.clip(shapely.get_coordinates(rings) / scale, (-180, -90), (180, 90))
    return np.asarray(np.insert(lonlat, ends, np.nan, axis=0))
