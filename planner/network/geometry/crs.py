"""From a file's own coordinate system to longitude and latitude."""

import numpy as np
import pyproj

from planner.arrays import Floats
from planner.errors import InputError
from planner.network.longitudes import within_180


def to_lonlat(xy: Floats, crs: str | None, name: str, flag: str = "") -> Floats:
    """Without a ``crs`` the coordinates have to be degrees already. ``flag`` is the option that names one."""
    remedy = (
        f"Name the right one with {flag}." if flag else "Assign the right one in a GIS, and save it again."
    )
    lonlat = xy
    if crs:
        try:
            transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(f"The coordinate system of {name} is not known. {remedy}") from None
        lonlat = np.column_stack(transformer.transform(xy[:, 0], xy[:, 1]))
    lonlat = within_180(lonlat)
    if (outside := ~(np.abs(lonlat) <= (180, 90)).all(axis=1)).any():
        x, y = xy[outside][0]
        cause = "which do not fit its coordinate system" if crs else "but no coordinate system"
        cause += " (no .prj file)" * (not crs and name.lower().endswith((".shp", ".zip")))
        raise InputError(f"{name} has coordinates such as ({x:.10g}, {y:.10g}), {cause}. {remedy}")
    return lonlat
