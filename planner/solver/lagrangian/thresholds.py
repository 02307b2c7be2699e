"""The hot loops of the augmented Lagrangian method: each point's thresholds, and the sites' profits.

A point pays Σ_k Δ_k · T_k, where T_k is the summed cost of its k cheapest sites within reach: its layer k.
The layer's multiplier is a threshold D, and each site within reach profits by Δ_k · max(0, D − its cost).
A site's *level* rises with its profit, and clipped to 0 … 1 it is how far the site is open.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import bare_kernel, inlined
from planner.solver.distances.base import DISORDER
from planner.solver.distances.lists import SiteLists

SLACK, TINY = 1e-10, 1e-12
# In one move a threshold passes at most so many changes of slope. A part of the way is still a gain.
MOST_KINKS = 12


class Layers(NamedTuple):
    """A model's arrays. ``drops`` and ``reach`` are points × ranks, and a layer with no drop is left out."""

    surcharges: Floats
    dearest: float
    drops: Floats
    reach: Floats


class Sweep(NamedTuple):
    """What a sweep writes to."""

    thresholds: Floats
    levels: Floats
    depths: Ints
    """Per point, about how many sites are within its thresholds. It only saves a search."""
    capped: Bools
    """Set for each point whose threshold the end of its list holds back."""
    scratch: Floats
    """Five rows, each with room for a point's sites or its ranks."""
    places: Ints
    """Room for as many positions."""


@bare_kernel
def add_profits(
    points: tuple[int, int], lists: SiteLists, layers: Layers, thresholds: Floats, profits: Floats
) -> int:
    """Add each site's profit from this range of points. Returns the work done."""
    work = 0
    for point in range(points[0], points[1]):
        for rank in range(thresholds.shape[1]):
            drop, threshold = layers.drops[point, rank], thresholds[point, rank]
            if drop > 0:
                work += _shift(point, rank, lists, layers, 0.0, threshold, drop, profits)
    return work


@bare_kernel
def sweep_points(
    points: Ints, lists: SiteLists, layers: Layers, sweep: Sweep, penalty: float, widest: float
) -> int:
    """Move each threshold to where the sites within it are open just enough. Returns the work done.

    A level rises by ``penalty`` for a unit of profit. Past a list's last site a profit rises by ``widest``
    at most, or doubles.
    """
    starts, ends, sites, distances, radius = lists
    surcharges, _, drops, reach = layers
    thresholds, levels, depths, capped, scratch, places = sweep
    ranks, work = thresholds.shape[1], 0
    near_costs, near_distances = scratch[0], scratch[1]
    near_levels, usable, tops = scratch[2], scratch[3], scratch[4]
    for point in points:
        depth = _depth(point, lists, layers, thresholds, depths)
        # A threshold takes in only so many more sites at a time, which spares a look at the rest.
        start, stop = starts[point], min(ends[point], starts[point] + depth + depth // 3 + 3)
        edge = distances[stop] + surcharges[sites[stop]] if stop < ends[point] else radius[point]
        rise = _fill_tops(point, layers, thresholds, edge, widest, tops)
        floor = -penalty * rise
        count = 0
        for place in range(np.uint64(start), np.uint64(stop)):
            # With no branch to mispredict. Few sites are near to opening, and only those can matter.
            places[count] = place
            count += levels[sites[place]] > floor
        for near in range(count):
            site, near_distances[near] = sites[places[near]], distances[places[near]]
            near_levels[near], near_costs[near] = levels[site], near_distances[near] + surcharges[site]
        work += (stop - start) // 2 + (20 + 3 * count) * ranks
        for rank in range(ranks):
            slope, top = penalty * drops[point, rank], tops[rank]
            if slope <= 0:
                continue
            old, limit, below, through = thresholds[point, rank], reach[point, rank], 0.0, 0.0
            for near in range(count):
                usable[near] = near_levels[near] if near_distances[near] <= limit else -np.inf
                opened = min(max(usable[near], 0.0), 1.0)
                through += opened * (near_costs[near] <= old)
                below += opened * (near_costs[near] < old)
            if through < rank + 1 - SLACK:
                new = _raised(old, top, rank + 1, slope, near_costs, usable, count)
                capped[point] |= new == radius[point]
            elif below > rank + 1 + SLACK:
                new = _lowered(old, rank + 1, slope, near_costs, usable, count)
            else:
                continue
            if new != old:
                thresholds[point, rank] = new
                for near in range(count):
                    if near_distances[near] <= limit:
                        near_levels[near] += slope * (max(new, near_costs[near]) - max(old, near_costs[near]))
                work += _shift(point, rank, lists, layers, old, new, slope, levels) + 30 + 5 * count
    return work


@inlined
def _depth(point: int, lists: SiteLists, layers: Layers, thresholds: Floats, depths: Ints) -> int:
    """How many of the point's sites are within its thresholds."""
    sites, distances, surcharges, farthest = lists.sites, lists.distances, layers.surcharges, -1.0
    for rank in range(thresholds.shape[1]):
        if layers.drops[point, rank] > 0:
            farthest = max(farthest, min(thresholds[point, rank], layers.reach[point, rank] + layers.dearest))
    start, end = lists.starts[point], lists.ends[point]
    stop = min(end, start + depths[point])
    while stop > start and distances[stop - 1] + surcharges[sites[stop - 1]] > farthest:
        stop -= 1
    while stop < end and distances[stop] + surcharges[sites[stop]] <= farthest:
        stop += 1
    depths[point] = stop - start
    return int(stop - start)


@inlined
def _fill_tops(
    point: int, layers: Layers, thresholds: Floats, edge: float, widest: float, tops: Floats
) -> float:
    """How high each threshold may go, if sites from ``edge`` on are unseen. Returns the most profit added."""
    rise = 0.0
    for rank in range(thresholds.shape[1]):
        drop, old = layers.drops[point, rank], thresholds[point, rank]
        if drop > 0:
            beyond = edge > layers.reach[point, rank] + layers.dearest
            tops[rank] = old + max(old, widest / drop) if beyond else max(old, edge)
            rise += drop * (tops[rank] - old)
    return rise


@inlined
def _shift(
    point: int,
    rank: int,
    lists: SiteLists,
    layers: Layers,
    old: float,
    new: float,
    rate: float,
    totals: Floats,
) -> int:
    """Add to each site what a move of the threshold adds to its profit, at this ``rate``."""
    sites, distances, surcharges, limit = (
        lists.sites,
        lists.distances,
        layers.surcharges,
        layers.reach[point, rank],
    )
    edge, visits = min(max(old, new), limit + layers.dearest) * DISORDER, 0
    # Unsigned positions spare each access a test for a negative index.
    for place in range(np.uint64(lists.starts[point]), np.uint64(lists.ends[point])):
        cost = distances[place] + surcharges[sites[place]]
        if cost > edge:
            break
        if distances[place] <= limit:
            totals[sites[place]] += rate * (max(new, cost) - max(old, cost))
        visits += 1
    return visits


@inlined
def _raised(
    old: float, top: float, need: int, slope: float, costs: Floats, levels: Floats, count: int
) -> float:
    """The least threshold, up to ``top``, within which the sites are open by ``need`` in all."""
    now = old
    for _ in range(MOST_KINKS):
        near, total, rising, kink = 0, 0.0, 0.0, top
        while True:
            while near < count and costs[near] <= now:
                level, near = levels[near] + slope * (now - max(costs[near], old)), near + 1
                if level >= 1 - TINY:
                    total += 1
                elif level >= -TINY:
                    total, rising, kink = total + level, rising + slope, min(kink, now + (1 - level) / slope)
                else:
                    kink = min(kink, now - level / slope)
            if total >= need - SLACK:
                return now
            then = min(kink, costs[near]) if near < count else kink
            if total + rising * (then - now) >= need:
                return min(then, now + (need - total) / rising)
            total, now = total + rising * (then - now), then
            if now == kink:
                break
        if now >= top:
            break
    return now


@inlined
def _lowered(old: float, need: int, slope: float, costs: Floats, levels: Floats, count: int) -> float:
    """The greatest threshold below which the sites are open by no more than ``need`` in all."""
    now = old
    for _ in range(MOST_KINKS):
        near, total, falling, kink, since = 0, 0.0, 0.0, 0.0, now
        while near < count and costs[near] < now:
            level, near = levels[near] + slope * (now - old), near + 1
            if level > 1 + TINY:
                total, kink = total + 1, max(kink, now - (level - 1) / slope)
            elif level > TINY:
                total, falling, kink = total + level, falling + slope, max(kink, now - level / slope)
        while near and total > need + SLACK:
            then = max(kink, costs[near - 1])
            if total - falling * (now - then) <= need:
                return max(then, now - (total - need) / falling)
            total, now = total - falling * (now - then), then
            if now == kink:
                break
            near -= 1
            level = levels[near] + slope * (since - old)
            if level > 1 + TINY:
                total -= 1
            elif level > TINY:
                total, falling = total - level - slope * (now - since), falling - slope
        else:
            break
    return now
