"""The points and lines of a plan, in the chosen CRS."""

from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from planner.arrays import Floats
from planner.errors import InputError
from planner.files.export.cells import pieces
from planner.files.export.tables import SUPPLY_TABLES
from planner.files.layers.projection import WGS84, crs_name
from planner.progress import Monitor
from planner.study.inbound import inbound_routes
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
    names = ("sites", "demand", "links", *(SUPPLY_TABLES if result.suppliers else ()))
    return {name: layer_shapes(result, name, crs, along_roads, monitor) for name in names}


def layer_shapes(result: Result, name: str, crs: CRS, along_roads: bool, monitor: Monitor) -> Any:
    if name not in ("links", "inbound"):
        return point_shapes(getattr(result, name), crs)
    lines = _link_lines(result, along_roads, monitor) if name == "links" else _legs(result, along_roads)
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
            lines[link] = _line(route)
    return lines


def _legs(result: Result, along_roads: bool) -> Any:
    assert result.suppliers is not None
    network, travel = result.network if along_roads else None, result.scenario.travel
    routes = inbound_routes(result.suppliers, result.sites, network, travel, result.inbound_legs)
    return np.array(
        [_line(one) if network or np.isfinite(one).all() else None for one in routes], dtype=object
    )


def _line(route: Floats) -> Any:
    """Of the part that has places; None if there is none."""
    placed = route[np.isfinite(route).all(axis=1)]
    return shapely.linestrings(placed[[0, 0]] if len(placed) == 1 else placed) if len(placed) else None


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
