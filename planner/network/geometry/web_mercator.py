"""Web Mercator. The world is one unit wide, with y growing southward."""

import math

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Floats

LAST_LATITUDE = 85.0511


def project(lonlat: ArrayLike, *, pacific: bool = False) -> Floats:
    """Lon/lat to world coordinates. ``pacific`` keeps places that span the date line together."""
    lon, lat = np.asarray(lonlat, dtype=float).reshape(-1, 2).T
    north = np.arcsinh(np.tan(np.radians(np.clip(lat, -LAST_LATITUDE, LAST_LATITUDE))))
    return np.column_stack([lon / 360 + 0.5 + (pacific & (lon < 0)), 0.5 - north / math.tau])
