"""Service areas by straight line, which are circles."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from planner.analysis.reach.nearest import RANKS, Outlines
from planner.arrays import Ints
from planner.network.geometry.antimeridian import valid_polygons
from planner.network.geometry.circles import Circle
from planner.network.travel import Travel
from planner.progress import Monitor
from planner.study.result import Result


def radius_km(limit: float, travel: Travel) -> float:
    return limit / travel.per_straight_km


def circle_outlines(
    result: Result, limits: Sequence[float], up: Ints, monitor: Monitor
) -> dict[tuple[int, float], Outlines]:
    """By rank and limit. ``up`` has the open sites that have not failed."""
    opened, places, zones = result.plan.open_sites, result.sites.lonlat, result.zone_numbers
    outlines = {}
    for limit in limits:
        radius = radius_km(limit, result.scenario.travel)
        circles = np.array([Circle(places[[site]], 0, radius).whole() for site in opened], dtype=object)
        now = _once_and_twice(circles[np.isin(opened, up)], zones[up])
        usual = now if len(up) == len(opened) else _once_and_twice(circles, zones[opened])
        for rank, whole, before in zip(RANKS, now, usual, strict=True):
            lost = None if usual is now else _without_slivers(before.difference(whole), before)
            outlines[rank, limit] = Outlines(whole, lost)
        for own, site in enumerate(up.tolist()):
            monitor.raise_if_cancelled()
            for rank, part in zip(RANKS, Circle(places[up], own, radius).parts(zones[up]), strict=True):
                outlines[rank, limit].polygons[site] = part
    return outlines


def _once_and_twice(circles: Any, zones: Ints) -> tuple[Any, Any]:
    """The ground that one zone reaches, and that two do. Halving keeps most of the unions small."""
    if len(distinct := np.unique(zones)) < 2:
        return valid_polygons(shapely.union_all(circles)), shapely.MultiPolygon()
    lesser = zones < distinct[len(distinct) // 2]
    (first, first_twice), (second, second_twice) = (
        _once_and_twice(circles[half], zones[half]) for half in (lesser, ~lesser)
    )
    once = first.union(second)
    twice = shapely.union_all([first_twice, second_twice, valid_polygons(first.intersection(second))])
    return valid_polygons(once), valid_polygons(twice)


def _without_slivers(shape: Any, source: Any) -> Any:
    """The difference of two outlines leaves threads where they agree but for rounding."""
    parts = shapely.get_parts(valid_polygons(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 1e-9 * source.area]))
