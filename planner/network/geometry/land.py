"""The built-in outlines of the world, and whether a place is on land."""

from functools import cache
from typing import Any

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.paths import resource

BASEMAP = resource("basemap", "world.npz")
STEPS_PER_DEGREE = 500


def outlines(part: str) -> tuple[Floats, Ints]:
    """The vertices and offsets of the rings of "land", or of the lines of "borders" or "states"."""
    with np.load(BASEMAP) as arrays:
        lonlat = arrays[f"{part}_steps"].cumsum(axis=1).T / STEPS_PER_DEGREE
        return lonlat, np.concatenate([[0], arrays[f"{part}_sizes"].cumsum()])


def on_land(lonlat: Floats) -> Bools:
    """For each place, whether it is on land and in no large lake. The coast can be a kilometre or two out."""
    import shapely

    places, tree = np.asarray(lonlat, dtype=float).reshape(-1, 2), _rings()
    rows, rings = tree.query(shapely.points(places))
    is_inside = shapely.contains_xy(tree.geometries[rings], *places[rows].T)
    # A lake's ring lies within the land's, and an island's within the lake's.
    return np.asarray(np.bincount(rows[is_inside], minlength=len(places)) % 2 == 1)


@cache
def _rings() -> Any:
    import shapely

    lonlat, offsets = outlines("land")
    rings = shapely.from_ragged_array(
        shapely.GeometryType.POLYGON, np.ascontiguousarray(lonlat), (offsets, np.arange(len(offsets)))
    )
    shapely.prepare(rings)
    return shapely.STRtree(rings)
