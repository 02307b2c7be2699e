"""From points in space back to longitude and latitude, and the places round a place."""

import numpy as np

from planner.arrays import Floats
from planner.network.geometry.great_circle import on_unit_sphere


def lonlat_of(xyz: Floats) -> Floats:
    """The inverse of ``on_unit_sphere``, for points at any distance from the Earth's centre."""
    x, y, z = xyz.T
    return np.column_stack([np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))])


def rings_round(lonlat: Floats, angles: Floats, count: int, turn: float = 0.0) -> Floats:
    """For each place, ``count`` more at its angle from it, evenly spaced from the bearing ``turn``."""
    lon, lat = lonlat.T
    up, east, north = (
        on_unit_sphere(np.column_stack(one))[:, None]
        for one in ((lon, lat), (lon + 90, 0 * lat), (lon, lat + 90))
    )
    bearings = (turn + np.linspace(0, 2 * np.pi, count, endpoint=False))[:, None]
    outward, angle = east * np.sin(bearings) + north * np.cos(bearings), angles[:, None, None]
    return lonlat_of((up * np.cos(angle) + outward * np.sin(angle)).reshape(-1, 3))
