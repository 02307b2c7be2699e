"""Longitudes as angles on a circle, on which 180 and -180 are one place."""

import numpy as np

from planner.arrays import Floats


def wrapped(lon: Floats) -> Floats:
    """From -180 to 180."""
    within: Floats = lon - 360 * np.rint(lon / 360)
    return within


def within_180(lonlat: Floats) -> Floats:
    """Maps of the Pacific often count on past 180. A longitude past 360 stays, as it is an error."""
    lon = lonlat[:, 0]
    is_past = (abs(lon) > 180) & (abs(lon) <= 360)
    return np.column_stack([lon - np.where(is_past, np.copysign(360, lon), 0), lonlat[:, 1]])


def middle_longitude(lon: Floats) -> float:
    """The circular mean, without NaN."""
    angles = np.radians(lon)
    return float(np.degrees(np.arctan2(np.nansum(np.sin(angles)), np.nansum(np.cos(angles)))))


def bounds_of(lonlat: Floats) -> tuple[float, float, float, float]:
    """West, south, east and north. For places on both sides of longitude 180, east is above 180."""
    (west, south), (east, north) = lonlat.min(axis=0).tolist(), lonlat.max(axis=0).tolist()
    if east - west > 180 and 0 < np.ptp(eastward := lonlat[:, 0] % 360) < 180:
        west, east = float(eastward.min()), float(eastward.max())
    return (west, south, east, north)


def is_box(west: float, south: float, east: float, north: float) -> bool:
    """Across longitude 180, east is above 180 or negative. Other sides in the wrong order are a slip."""
    width = east - west + 360 * (east < west - 180)
    return abs(west) <= 180 and east >= -180 and 0 < width <= 360 and -90 <= south < north <= 90


def ring_near(ring: Floats, middle: float) -> Floats:
    """An outline in one piece, moved by whole turns of the globe to lie nearest the longitude ``middle``.

    Corners at 179 and -179 enclose two degrees for a place in the Pacific, and 358 for one in Europe.
    """
    lon = ring[:, 0]
    if abs(wrapped(np.array(middle))) > 90 and bounds_of(ring)[2] > 180:
        lon = lon % 360
    return np.column_stack([lon + 360 * np.rint((middle - (lon.min() + lon.max()) / 2) / 360), ring[:, 1]])
