"""A land mask, to detect swapped or mirrored coordinates when there are no roads."""

from functools import cache

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.paths import resource

_STEPS_PER_DEGREE = 500
_SAMPLE = 12


def outlines(part: str) -> tuple[Floats, Ints]:
    """The base map's rings of "land" or lines of "borders": their vertices, and where each starts."""
    with np.load(resource("basemap", "world.npz")) as arrays:
        lonlat = arrays[f"{part}_steps"].cumsum(axis=1).T / _STEPS_PER_DEGREE
        return lonlat, np.concatenate([[0], arrays[f"{part}_sizes"].cumsum()])


def share_on_land(lonlat: Floats) -> float:
    """Of a few places spread through the layer."""
    lon, lat, is_edge = _coasts()
    sample = lonlat[:: -(-len(lonlat) // _SAMPLE)]
    on_land = 0
    for x, y in sample:
        is_north = lat > y
        start = np.flatnonzero((is_north[:-1] != is_north[1:]) & is_edge)
        along = (y - lat[start]) / (lat[start + 1] - lat[start])
        on_land += int((lon[start] + along * (lon[start + 1] - lon[start]) > x).sum()) % 2
    return on_land / len(sample)


@cache
def _coasts() -> tuple[Floats, Floats, Bools]:
    lonlat, starts = outlines("land")
    is_edge = np.ones(len(lonlat) - 1, dtype=np.bool_)
    is_edge[starts[1:-1] - 1] = False
    lon, lat = np.ascontiguousarray(lonlat.T)
    return lon, lat, is_edge
