"""The area of a download: its outline, its margin and how much it will fetch."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
import shapely.affinity

from planner.arrays import Floats
from planner.errors import InputError
from planner.network.geometry.great_circle import METRES_PER_DEGREE
from planner.network.longitudes import is_box
from planner.network.network import Box, Network
from planner.wording import counted, number

KM2_PER_REQUEST = 2500
MOST_KM2 = {False: 25_000, True: 250_000}  # by whether only main roads are fetched
# MB per km². A city centre has the first density, but few cities keep it up beyond CITY_KM2.
CITY_DENSITY, REGION_DENSITY, COUNTRYSIDE_DENSITY = 0.3, 0.04, 0.004
CITY_KM2 = 400
MAIN_ROAD_SHARE = 0.2


@dataclass(frozen=True)
class Place:
    """A search result. ``outline`` is a shapely polygon, or several, in lon/lat."""

    name: str
    bounds: Box
    outline: Any = field(repr=False, compare=False)


@dataclass(frozen=True)
class Estimate:
    """A download's size, from its area alone. ``megabytes`` runs from countryside to dense city."""

    area_km2: float
    requests: int
    megabytes: tuple[float, float]
    too_large: bool

    def __str__(self) -> str:
        area = f"{number(self.area_km2)} km² with the margin"
        if self.too_large:
            return (
                f"{area} is too large to download: the limit is {MOST_KM2[False]:,} km², or "
                f"{MOST_KM2[True]:,} km² with main roads only. "
                "Choose a smaller area, or open a local extract."
            )
        low, high = (number(max(size, 0.1), 1) for size in self.megabytes)
        size = f"under {high}" if low == high else f"{low} to {high}"
        return f"{area}: roughly {size} MB in {counted(self.requests, 'request')}"


def box_place(box: Any) -> Place:
    try:
        west, south, east, north = map(float, box)
    except (TypeError, ValueError):
        raise InputError(f"A box is four numbers, west, south, east and north, not {box!r}.") from None
    text = f"{west:g}, {south:g}, {east:g}, {north:g}"
    if not is_box(west, south, east, north):
        raise InputError(
            f"The box {text} is not west, south, east and north in degrees, "
            "with south less than north, and west less than east unless it crosses longitude 180."
        )
    outline = _cut_at_180(shapely.box(west, south, east + 360 * (east < west), north))
    return Place(f"Box {text}", (west, south, east, north), outline)


def _cut_at_180(outline: Any) -> Any:
    """What lies past longitude 180 goes to the other side of the map."""
    if outline.bounds[0] >= -180 and outline.bounds[2] <= 180:
        return outline
    copies = shapely.union_all([shapely.affinity.translate(outline, turn) for turn in (-360, 0, 360)])
    parts = shapely.get_parts(copies.intersection(shapely.box(-180, -90, 180, 90)))
    return shapely.union_all(parts[shapely.area(parts) > 0])


def with_margin(outline: Any, metres: float) -> list[Any]:
    """Simple polygons that cover the outline and ``metres`` round it. Distant islands stay separate."""
    if not 0 <= metres < math.inf:
        raise InputError(f"The margin must be 0 metres or more, not {metres!r}.")
    grown = []
    for part in shapely.get_parts(outline):
        poleward = min(89, max(abs(part.bounds[1]), abs(part.bounds[3])))
        scale = np.array([math.cos(math.radians(poleward)), 1]) * METRES_PER_DEGREE
        # The hull keeps queries short, and takes in the roads that cut across a bay or a neighbour.
        hull = shapely.Polygon(shapely.get_coordinates(part.convex_hull) * scale)
        grown.append(shapely.Polygon(shapely.get_coordinates(hull.buffer(metres, quad_segs=4)) / scale))
    world = shapely.box(-180, -90, 180, 90)
    return [
        part.convex_hull
        for part in shapely.get_parts(_cut_at_180(shapely.union_all(grown)).intersection(world))
    ]


def estimate(polygons: list[Any], main_roads_only: bool) -> Estimate:
    km_per_degree = METRES_PER_DEGREE / 1000
    areas = [part.area * km_per_degree**2 * math.cos(math.radians(part.centroid.y)) for part in polygons]
    km2, share = sum(areas), MAIN_ROAD_SHARE if main_roads_only else 1
    dense = min(km2, CITY_KM2) * CITY_DENSITY + max(0, km2 - CITY_KM2) * REGION_DENSITY
    # osmnx cuts a large area into a grid of at least 2 × 2.
    requests = sum(math.ceil(math.sqrt(area / KM2_PER_REQUEST)) ** 2 for area in areas)
    megabytes = (km2 * COUNTRYSIDE_DENSITY * share, dense * share)
    return Estimate(km2, requests, megabytes, km2 > MOST_KM2[main_roads_only])


def as_rings(outline: Any) -> Floats:
    """The form in which a ``Network`` keeps its ``area``."""
    rings = shapely.get_rings(shapely.get_parts(outline))
    return np.vstack([np.vstack([shapely.get_coordinates(ring), [np.nan, np.nan]]) for ring in rings])


def study_area(network: Network) -> Any:
    """What was asked for, if the network was downloaded; else its bounds."""
    outline = shapely.Polygon()
    for ring in np.split(network.area, np.flatnonzero(np.isnan(network.area).any(axis=1))):
        if len(corners := ring[np.isfinite(ring).all(axis=1)]) >= 4:
            outline = outline.symmetric_difference(shapely.Polygon(corners).buffer(0))
    return _cut_at_180(shapely.box(*network.bounds)) if outline.is_empty else outline
