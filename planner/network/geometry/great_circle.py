"""Great-circle distances."""

import math

import numpy as np

from planner.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
METRES_PER_DEGREE = EARTH_RADIUS_KM * 1000 * np.pi / 180
CELLS_PER_BLOCK = 1 << 16


def great_circle_metres(first: Floats, second: Floats) -> Floats:
    """Between lon/lat arrays that broadcast against each other, by the haversine formula."""
    first, second = np.radians(first), np.radians(second)
    across = np.sin((first[..., 0] - second[..., 0]) / 2) ** 2
    along = np.sin((first[..., 1] - second[..., 1]) / 2) ** 2
    haversine = along + np.cos(first[..., 1]) * np.cos(second[..., 1]) * across
    metres: Floats = 2000 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return metres


def short_metres(lon: float, lat: float, other_lon: float, other_lat: float) -> float:
    """For a single pair within a few hundred kilometres, where arrays would be slow."""
    east = ((lon - other_lon + 180) % 360 - 180) * math.cos(math.radians(lat))
    return math.hypot(east, lat - other_lat) * METRES_PER_DEGREE


def great_circle_table(points: Floats, sites: Floats) -> Floats:
    """Kilometres, points × sites; inf where either has no coordinates."""
    table = np.empty((len(points), len(sites)))
    rows = max(1, CELLS_PER_BLOCK // max(1, len(sites)))
    for start in range(0, len(points), rows):
        metres = great_circle_metres(points[start : start + rows, None], sites[None])
        table[start : start + rows] = np.where(np.isnan(metres), np.inf, metres / 1000)
    return table


def on_unit_sphere(lonlat: Floats) -> Floats:
    """x, y and z, where the nearest by chord is also the nearest by great circle."""
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
