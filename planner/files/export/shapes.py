"""The points and lines of a plan, in the chosen CRS."""

from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from planner.arrays import Floats
from planner.errors import InputError
from planner.files.export.cells import pieces
from planner.files.layers.projection import WGS84, crs_name
from planner.progress import Monitor
from planner.study.layers import Layer
from planner.study.result import Result


def project(lonlat: Floats, crs: CRS) -> Floats:
    if crs == WGS84:
        return lonlat
    placed = np.isfinite(lonlat).all(axis=1)
    xy = np.full_like(lonlat, np.nan)
    try:
        transformer = Transformer.from_crs(WGS84, crs, always_xy=True)
        lon, lat = lonlat[placed].T.tolist()
        xy[placed] = np.column_stack(transformer.transform(lon, lat, errcheck=True))
    except ProjError:
        raise InputError(
            f"{crs_name(crs)} has no place for this plan. Choose a CRS for its region."
        ) from None
    return xy


def plan_shapes(result: Result, crs: CRS, along_roads: bool, monitor: Monitor) -> dict[str, Any]:
    """An array of shapes for each table; None where a place is unknown."""
    return {
        name: layer_shapes(result, name, crs, along_roads, monitor) for name in ("sites", "demand", "links")
    }


def layer_shapes(result: Result, name: str, crs: CRS, along_roads: bool, monitor: Monitor) -> Any:
    if name != "links":
        return point_shapes(getattr(result, name), crs)
    lines = _link_lines(result, along_roads, monitor)
    for rows in pieces(len(lines)):
        monitor.raise_if_cancelled()
        some = lines[rows]
        if crs.is_geographic:
            for at in np.flatnonzero(np.diff(shapely.bounds(some)[:, ::2]) > 180):
                some[at] = _cut_at_date_line(shapely.get_coordinates(some[at]))
        if crs != WGS84:
            some[:] = shapely.transform(some, lambda lonlat: project(lonlat, crs))
    return lines


def point_shapes(layer: Layer, crs: CRS) -> Any:
    points, placed = np.full(len(layer), None, dtype=object), np.flatnonzero(layer.located)
    for rows in pieces(len(placed)):
        points[placed[rows]] = shapely.points(project(layer.lonlat[placed[rows]], crs))
    return points


def _link_lines(result: Result, along_roads: bool, monitor: Monitor) -> Any:
    points, _, sites = result.links
    lines = np.full(len(points), None, dtype=object)
    if not along_roads:
        placed = np.flatnonzero(result.demand.located[points] & result.sites.located[sites])
        for rows in pieces(len(placed)):
            some = placed[rows]
            ends = np.stack([result.demand.lonlat[points[some]], result.sites.lonlat[sites[some]]], axis=1)
            lines[some] = shapely.linestrings(ends)
        return lines
    used = np.unique(sites)
    for done, site in enumerate(used.tolist()):
        monitor.raise_if_cancelled()
        monitor.report("Tracing routes", done / len(used))
        links = np.flatnonzero(sites == site)
        for link, route in zip(
            links, result.routes((int(point), site) for point in points[links]), strict=True
        ):
            if len(placed_part := route[np.isfinite(route).all(axis=1)]):
                lines[link] = shapely.linestrings(
                    placed_part[[0, 0]] if len(placed_part) == 1 else placed_part
                )
    return lines


def _cut_at_date_line(lonlat: Floats) -> Any:
    """The short way round, in parts that each stay on one side, as RFC 7946 asks."""
    parts = [[tuple(lonlat[0])]]
    for lon, lat in lonlat[1:]:
        last_lon, last_lat = parts[-1][-1]
        if abs(lon - last_lon) > 180:
            edge = np.copysign(180, last_lon)
            span = lon + 2 * edge - last_lon
            crossing = last_lat + (lat - last_lat) * ((edge - last_lon) / span if span else 0)
            parts[-1].append((edge, crossing))
            parts.append([(-edge, crossing)])
        parts[-1].append((lon, lat))
    return shapely.MultiLineString(parts) if len(parts) > 1 else shapely.LineString(parts[0])
