"""A land mask, to detect swapped or mirrored coordinates when there are no roads."""

from functools import cache

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.network.longitudes import wrapped
from planner.paths import resource

_STEPS_PER_DEGREE = 500
_SAMPLE = 12
_COAST_DEGREES = 0.05  # about 5 km


def outlines(part: str) -> tuple[Floats, Ints]:
    """The base map's rings of "land" or lines of "borders": their vertices, and where each starts."""
    with np.load(resource("basemap", "world.npz")) as arrays:
        lonlat = arrays[f"{part}_steps"].cumsum(axis=1).T / _STEPS_PER_DEGREE
        return lonlat, np.concatenate([[0], arrays[f"{part}_sizes"].cumsum()])


def share_on_land(lonlat: Floats) -> float:
    """Of a few places spread through the layer. The coast is rough, so a place near it counts too."""
    sample = lonlat[:: -(-len(lonlat) // _SAMPLE)]
    return sum(_is_inland(x, y) or _is_near_coast(x, y) for x, y in sample) / len(sample)


def _is_inland(x: float, y: float) -> bool:
    lon, lat, is_edge = _coasts()
    is_north = lat > y
    start = np.flatnonzero((is_north[:-1] != is_north[1:]) & is_edge)
    along = (y - lat[start]) / (lat[start + 1] - lat[start])
    return bool((lon[start] + along * (lon[start + 1] - lon[start]) > x).sum() % 2)


def _is_near_coast(x: float, y: float) -> bool:
    lon, lat, is_edge = _coasts()
    is_north, is_south = lat > y + _COAST_DEGREES, lat < y - _COAST_DEGREES
    start = np.flatnonzero(is_edge & ~(is_north[:-1] & is_north[1:]) & ~(is_south[:-1] & is_south[1:]))
    squeeze = np.cos(np.radians(y))
    tail = wrapped(lon[start] - x) * squeeze + 1j * (lat[start] - y)
    step = (lon[start + 1] - lon[start]) * squeeze + 1j * (lat[start + 1] - lat[start])
    along = np.clip(-(tail * step.conj()).real / np.maximum(abs(step) ** 2, 1e-18), 0, 1)
    return bool((abs(tail + along * step) < _COAST_DEGREES).any())


@cache
def _coasts() -> tuple[Floats, Floats, Bools]:
    lonlat, starts = outlines("land")
    is_edge = np.ones(len(lonlat) - 1, dtype=np.bool_)
    is_edge[starts[1:-1] - 1] = False
    lon, lat = np.ascontiguousarray(lonlat.T)
    return lon, lat, is_edge
