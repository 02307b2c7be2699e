"""Longitudes as angles on a circle, on which 180 and -180 are one place."""

import numpy as np

from planner.arrays import Floats


def wrapped(lon: Floats) -> Floats:
    """From -180 to 180."""
    within: Floats = lon - 360 * np.rint(lon / 360)
    return within


def middle_longitude(lon: Floats) -> float:
    """The circular mean, without NaN."""
    angles = np.radians(lon)
    return float(np.degrees(np.arctan2(np.nansum(np.sin(angles)), np.nansum(np.cos(angles)))))
