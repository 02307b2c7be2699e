"""The profit of a site at any place on the globe, and the most that any place earns.

The search is branch and bound over boxes of longitude and latitude ("big square, small square"). Within a
quarter of the way round the globe a distance is convex, so its tangent bounds a box to second order.
All lengths are angles on the unit sphere.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import inlined, kernel

# Each halving takes a place on the stack, and a box of a millimetre has had some 70.
MOST_DEPTH = 80
# A box this small beside its points' thresholds reports its own best place, so that each hill gives one.
HILL = 0.25


class Offers(NamedTuple):
    """What each point would pay a site: ``drops`` × (``thresholds`` − distance), if that is in ``reach``."""

    places: Floats
    """Points × 3, on the unit sphere."""
    thresholds: Floats
    """Points × ranks, like ``drops`` and ``reach``."""
    drops: Floats
    reach: Floats
    farthest: Floats
    """Per point, the distance past which it pays nothing."""


@kernel
def profits_at(offers: Offers, lonlat: Floats) -> Floats:
    """At each of these places, in radians."""
    count = len(offers.places)
    listed, profits = np.arange(2 * count), np.empty(len(lonlat))
    for row in range(len(lonlat)):
        profits[row] = _judge(offers, lonlat[row, 0], lonlat[row, 1], 0.0, listed, 0, count)[0]
    return profits


@kernel
def best_places(
    offers: Offers, floor: float, tolerance: float, share: float, most_work: float
) -> tuple[Floats, float, int]:
    """The places that earn over ``floor``, a profit that no place passes, and the work done.

    Each place is a row of longitude and latitude in radians, and profit. Unless ``most_work`` runs out,
    the bound passes the floor or the greatest profit by at most ``tolerance``, and a ``share`` of their gap.
    """
    count = len(offers.places)
    # The points that may pay within a box are listed after those of its parent.
    listed = np.empty(count * (MOST_DEPTH + 2), np.int64)
    listed[:count] = np.arange(count)
    hills = [(0.0, 0.0, floor)]
    eighth = math.pi / 4
    stack = [
        (eighth * lon, eighth * lat, eighth, eighth, 0, count, 0, 0)
        for lon in (-3, -1, 1, 3)
        for lat in (-1, 1)
    ]
    bound, greatest, work = floor, floor, 0
    while stack:
        lon, lat, width, height, start, end, depth, hill = stack.pop()
        radius = _radius(lat, width, height)
        profit, most, stop, usual = _judge(offers, lon, lat, radius, listed, start, end)
        work += end - start + 50
        if not hill and most > floor and radius < HILL * usual:
            hill = len(hills)
            hills.append(hills[0])
        if hill and profit > hills[hill][2]:
            hills[hill] = (lon, lat, profit)
            greatest = max(greatest, profit)
        # A lesser hill needs only a good place, and no close bound.
        enough = min(2 * hills[hill][2] - floor, greatest + share * (greatest - floor)) + tolerance
        if most <= enough or depth == MOST_DEPTH or work > most_work:
            bound = max(bound, most)
        elif width * math.cos(max(abs(lat) - height, 0.0)) > height:
            for side in (-width / 2, width / 2):
                stack.append((lon + side, lat, width / 2, height, end, stop, depth + 1, hill))
        else:
            for side in (-height / 2, height / 2):
                stack.append((lon, lat + side, width, height / 2, end, stop, depth + 1, hill))
    found = np.array(hills)
    return found[found[:, 2] > floor], bound, work


@inlined
def _radius(lat: float, width: float, height: float) -> float:
    """From a box's centre to its farthest corner, by the haversine formula."""
    across = math.cos(lat) * math.cos(max(abs(lat) - height, 0.0)) * math.sin(width / 2) ** 2
    return 2 * math.asin(math.sqrt(math.sin(height / 2) ** 2 + across)) * (1 + 1e-9)


@kernel
def _judge(
    offers: Offers, lon: float, lat: float, radius: float, listed: Ints, start: int, end: int
) -> tuple[float, float, int, float]:
    """The profit here, a bound within ``radius``, where the new list stops, and its mean threshold."""
    places, thresholds, drops, reach, farthest = offers
    x, y, z = math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)
    profit = most = slope_x = slope_y = slope_z = weight = extent = 0.0
    stop = end
    for point in listed[start:end]:
        to_x, to_y, to_z = places[point, 0] - x, places[point, 1] - y, places[point, 2] - z
        square = to_x * to_x + to_y * to_y + to_z * to_z
        if square > (farthest[point] + radius) ** 2:
            continue
        distance = 2 * math.asin(min(1.0, math.sqrt(square) / 2))
        pull, is_paying = 0.0, False
        for rank in range(drops.shape[1]):
            drop, margin = drops[point, rank], thresholds[point, rank] - distance
            if drop <= 0 or margin <= -radius or distance - radius > reach[point, rank]:
                continue
            is_paying = True
            weight += drop
            extent += drop * thresholds[point, rank]
            profit += drop * max(margin, 0.0) * (distance <= reach[point, rank])
            if distance + radius >= math.pi / 2:
                most += drop * (margin + radius)
            else:
                # Where the payment ends inside the box, the chord of max(0, ·) lies above it.
                share = 1.0 if margin >= radius else (margin + radius) / (2 * radius)
                most += drop * max(margin, share * radius)
                pull += drop * share
        if is_paying:
            listed[stop] = point
            stop += 1
        if pull > 0 and square > 0:
            pull /= math.sqrt(square * (1 - square / 4))
            slope_x += pull * (to_x + x * square / 2)
            slope_y += pull * (to_y + y * square / 2)
            slope_z += pull * (to_z + z * square / 2)
    most += radius * math.sqrt(slope_x**2 + slope_y**2 + slope_z**2)
    return profit, most, stop, extent / weight if weight else 0.0
