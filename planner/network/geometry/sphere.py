"""From points in space back to longitude and latitude."""

import numpy as np

from planner.arrays import Floats


def lonlat_of(xyz: Floats) -> Floats:
    """The inverse of ``on_unit_sphere``, for points at any distance from the Earth's centre."""
    x, y, z = xyz.T
    return np.column_stack([np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))])
