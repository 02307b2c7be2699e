"""Circles on the globe, and their parts by nearest and second nearest centre.

Each is built in the gnomonic projection about its centre, where the line midway between two places is
straight.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from planner.arrays import Bools, Floats, Ints
from planner.network.geometry.antimeridian import polygons_within_180, valid_polygons
from planner.network.geometry.areas import polygons_in
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere
from planner.network.geometry.sphere import lonlat_of

# The projection holds less than a hemisphere.
GREATEST_RADIUS_KM = 9000
CORNERS = 256


class Circle:
    """The circle about one of ``centres``, which are longitudes and latitudes."""

    def __init__(self, centres: Floats, own: int, kilometres: float) -> None:
        lon, lat = centres[own]
        self._own, self._radius = own, np.tan(kilometres / EARTH_RADIUS_KM)
        # Eastward, northward and upward.
        self._axes = on_unit_sphere(np.array([(lon + 90, 0), (lon, lat + 90), (lon, lat)]))
        # Centre k is nearer than its own where (x, y, 1) · row k > 0. Of two in one place, the first is.
        self._sides = (on_unit_sphere(centres) - self._axes[2]) @ self._axes.T
        self._sides[(centres == centres[own]).all(axis=1)] = 0
        self._sides[:own][~self._sides[:own].any(axis=1), 2] = 1
        # The others are too far away to take any of the circle.
        self._near = np.flatnonzero(
            1.001 * self._radius * np.hypot(*self._sides[:, :2].T) + self._sides[:, 2] > 0
        )
        turns = np.linspace(0, 2 * np.pi, CORNERS, endpoint=False)
        self._ring = self._radius * np.column_stack([np.cos(turns), np.sin(turns)])

    def whole(self) -> shapely.MultiPolygon:
        return self._on_globe(shapely.Polygon(self._ring))

    def parts(self, groups: Ints) -> tuple[shapely.MultiPolygon, shapely.MultiPolygon]:
        """Where its centre is the nearest; and where it is the nearest outside the group of the nearest."""
        nearest, bounding = self._nearer_than(np.ones(len(groups), dtype=bool))
        others = sorted(set(groups[bounding].tolist()) - {int(groups[self._own])})
        second = shapely.Polygon()
        for group in others:
            cell, _ = self._nearer_than(groups != group)
            for rival in np.flatnonzero(groups == group).tolist():
                ring = _clipped(shapely.get_coordinates(cell)[:-1], -self._sides[rival])
                second = second.union(_polygon(ring))
        return self._on_globe(nearest), self._on_globe(second)

    def _nearer_than(self, rivals: Bools) -> tuple[Any, list[int]]:
        """The part that is nearer to its own centre than to these, and those that cut it."""
        ring, left, cutting = self._ring, self._near[rivals[self._near]], []
        while len(ring) and len(left):
            beyond = (self._sides[left, :2] @ ring.T).max(axis=1) + self._sides[left, 2]
            if len(left := left[beyond > 0]):
                cutting.append(rival := int(left[self._sides[left, 2].argmax()]))
                ring, left = _clipped(ring, self._sides[rival]), left[left != rival]
        return _polygon(ring), cutting

    def _on_globe(self, shape: Any) -> shapely.MultiPolygon:
        parts = [part for part in polygons_in(shape) if part.area > 1e-9 * self._radius**2]
        polygons = [
            shapely.difference(shell, shapely.union_all(holes)) if holes else shell
            for shell, *holes in map(self._filled_rings, parts)
        ]
        return valid_polygons(shapely.union_all(polygons))

    def _filled_rings(self, polygon: Any) -> Iterator[Any]:
        for ring in shapely.segmentize(shapely.get_rings(polygon), min(self._radius / 40, 0.02)):
            xy = shapely.get_coordinates(ring)
            lon, lat = lonlat_of(xy @ self._axes[:2] + self._axes[2]).T
            lon = np.unwrap(lon, period=360)
            if abs(lon[-1] - lon[0]) > 180:  # round a pole
                pole = np.copysign(90, self._axes[2, 2])
                lon, lat = np.append(lon, lon[[-1, 0]]), np.append(lat, (pole, pole))
            yield polygons_within_180(shapely.Polygon(np.column_stack([lon, lat])))


def _clipped(ring: Floats, side: Floats) -> Floats:
    """Sutherland and Hodgman's clipping of a convex ring, to where (x, y, 1) · ``side`` ≤ 0."""
    beyond = ring @ side[:2] + side[2]
    onward, inside = np.roll(beyond, -1), beyond <= 0
    crosses = inside != (onward <= 0)
    shares = beyond / np.where(crosses, beyond - onward, 1)
    crossings = ring + shares[:, None] * (np.roll(ring, -1, axis=0) - ring)
    return np.asarray(np.stack([ring, crossings], axis=1)[np.column_stack([inside, crosses])])


def _polygon(ring: Floats) -> Any:
    return valid_polygons(shapely.Polygon(ring if len(ring) > 2 else None))
