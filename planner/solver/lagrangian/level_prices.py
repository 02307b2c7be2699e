"""The service level in the augmented Lagrangian method.

Each point is to have an open site within the distance, or else count as outside by z:

    Σ_near y + z ≥ 1,        Σ demand · z ≤ spare

The first row's multiplier is the point's *bid*, per unit of demand, by which each near site profits. The
second's is the level's *price*. Like y, z has a proximal term. Any bids and price add to a true bound:

    Σ demand · min(bid, price) − price · spare
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import bare_kernel, inlined
from planner.solver.distances.base import DISORDER
from planner.solver.distances.lists import SiteLists
from planner.solver.lagrangian.base import ROUNDING
from planner.solver.lagrangian.site_rows import MOST_NEWTON_STEPS
from planner.solver.lagrangian.thresholds import MOST_KINKS, SLACK, TINY
from planner.solver.model import Level
from planner.solver.state import SearchState

# How far z moves for a bid that passes the price by as much again.
STIFFNESS = 0.35
# While the price is low, a step is judged against this share of the sites' profits per unit of demand.
LEAST_SCALE = 0.5
# A price that grows by this factor in a sweep is rising.
RISING = 1.005


class Bids(NamedTuple):
    """Views of the level's multipliers."""

    bids: Floats
    outside: Floats
    """Per point, z."""
    price: Floats
    """Of length 1."""


class LevelPrices:
    """The level's part of each step of the method. Its multipliers end the method's vector."""

    def __init__(self, state: SearchState, level: Level) -> None:
        self._state, self._level = state, level
        self._edge = (level.within + state.model.dearest) * DISORDER
        self._total = float(level.demands.sum())
        self._unlisted = np.zeros(len(level.demands), np.bool_)
        self._scratch = np.empty((2, len(state.model.opening) + 1))
        self.price = 0.0
        """As the last sweep left it."""
        self.size = 2 * len(level.demands) + 1

    def views(self, multipliers: Floats) -> Bids:
        own, points = multipliers[-self.size :], len(self._level.demands)
        return Bids(own[:points], own[points:-1], own[-1:])

    def add_profits(self, multipliers: Floats, profits: Floats) -> None:
        lists, bids = self._state.lists.arrays, self.views(multipliers).bids
        self._state.work += add_bids(
            lists, self._level, self._state.model.surcharges, self._edge, bids, profits
        )

    def rate(self, multipliers: Floats, profit: float) -> float:
        """How far z moves for a unit of bid, where the open sites have this ``profit`` in all."""
        return STIFFNESS / max(float(multipliers[-1]), LEAST_SCALE * profit / self._total)

    def sweep(self, points: Ints, multipliers: Floats, levels: Floats, penalty: float, rate: float) -> None:
        """Move these points' bids, and then the price."""
        state, own = self._state, self.views(multipliers)
        near = state.lists.arrays, self._level, state.model.surcharges, self._edge
        state.work += move_bids(points, *near, own, levels, penalty, rate, self._unlisted, self._scratch)
        state.work += move_price(self._level, own, rate)

    def end_sweep(self, multipliers: Floats, rate: float) -> bool:
        """Move z. Returns whether the price is still rising."""
        bids, outside, price = self.views(multipliers)
        np.clip(outside + rate * (bids - price), 0, 1, out=outside)
        before, self.price = self.price, float(price[0])
        if self._unlisted.any():
            self._state.lists.reach(np.where(self._unlisted, self._edge, -1.0))
            self._unlisted[:] = False
        return bool(price[0] > RISING * before)

    def offered(self, multipliers: Floats) -> float:
        """The level's part of the bound, at the best price for these bids."""
        bids = self.views(multipliers).bids
        points = np.flatnonzero(bids)
        points = points[np.argsort(-bids[points])]
        bids, demands = np.append(bids[points], 0.0), self._level.demands[points]
        price = bids[np.searchsorted(demands.cumsum(), self._level.spare)]
        paid = float(demands @ np.minimum(bids[:-1], price))
        return float(paid - price * self._level.spare - ROUNDING * float(demands @ bids[:-1]))


@bare_kernel
def add_bids(
    lists: SiteLists, level: Level, surcharges: Floats, edge: float, bids: Floats, profits: Floats
) -> int:
    """Add each site's profit from the bids. Returns the work done."""
    work = 0
    for point in range(len(bids)):
        if bids[point] > 0:
            work += _pay(point, lists, level, surcharges, edge, level.demands[point] * bids[point], profits)
    return work


@bare_kernel
def move_bids(
    points: Ints,
    lists: SiteLists,
    level: Level,
    surcharges: Floats,
    edge: float,
    own: Bids,
    levels: Floats,
    penalty: float,
    rate: float,
    unlisted: Bools,
    scratch: Floats,
) -> int:
    """Move each bid to where the near sites and z add up to 1. Returns the work done.

    A point bids only once its list holds all its near sites. Until then it is marked as ``unlisted``.
    """
    starts, ends, sites, distances, radius = lists
    shares, slopes, work = scratch[0], scratch[1], 0
    for point in points:
        demand = level.demands[point]
        if demand <= 0:
            continue
        bid, slope = own.bids[point], penalty * demand
        shares[0], slopes[0] = own.outside[point] + rate * (bid - own.price[0]), rate
        count, total = 1, min(max(shares[0], 0.0), 1.0)
        # By this much more, z alone is enough.
        top = max(0.0, 1 - shares[0]) / rate
        for place in range(np.uint64(starts[point]), np.uint64(ends[point])):
            if (bid == 0 and total >= 1) or distances[place] + surcharges[sites[place]] > edge:
                break
            work += 1
            share = levels[sites[place]]
            if distances[place] <= level.within and share > -slope * top:
                shares[count], slopes[count] = share, slope
                count, total = count + 1, total + min(max(share, 0.0), 1.0)
        if total < 1 - SLACK and radius[point] < edge:
            unlisted[point] = True
            continue
        if total < 1 - SLACK:
            change = _rise(shares, slopes, count, 1, top)
        elif total > 1 + SLACK and bid > 0:
            # What falls to 1 in all leaves the rest to be closed.
            for near in range(count):
                shares[near] = 1 - shares[near]
            change = -_rise(shares, slopes, count, count - 1, bid)
        else:
            continue
        own.bids[point] = bid + change
        work += _pay(point, lists, level, surcharges, edge, slope * change, levels) + 30 + 5 * count
    return work


@bare_kernel
def move_price(level: Level, own: Bids, rate: float) -> int:
    """Move the price to where just the spare demand is outside, or to 0. Returns the work done."""
    price, below, above, work = own.price[0], 0.0, own.price[0] + 1 / rate, 0
    for _ in range(MOST_NEWTON_STEPS):
        excess, slope = -level.spare, 0.0
        for point in range(len(own.bids)):
            share = own.outside[point] + rate * (own.bids[point] - price)
            excess += level.demands[point] * min(max(share, 0.0), 1.0)
            slope += level.demands[point] * rate * (0 < share < 1)
        work += len(own.bids) // 2
        below, above = (price, above) if excess > 0 else (below, price)
        if abs(excess) <= 1e-9 * level.spare or (above - below) * rate < 1e-6:
            break
        guess = price + excess / slope if slope > 0 else np.inf
        price = guess if below < guess < above else 0.0 if guess <= below == 0 else (below + above) / 2
    own.price[0] = price
    return work


@inlined
def _pay(
    point: int, lists: SiteLists, level: Level, surcharges: Floats, edge: float, amount: float, totals: Floats
) -> int:
    """Add the amount to each of the point's near sites."""
    visits = 0
    for place in range(np.uint64(lists.starts[point]), np.uint64(lists.ends[point])):
        if lists.distances[place] + surcharges[lists.sites[place]] > edge:
            break
        if lists.distances[place] <= level.within:
            totals[lists.sites[place]] += amount
        visits += 1
    return visits


@inlined
def _rise(shares: Floats, slopes: Floats, count: int, need: int, top: float) -> float:
    """The least step, up to ``top``, at which the shares, each clipped to 0 … 1, add up to ``need``."""
    now = 0.0
    for _ in range(MOST_KINKS):
        total, rising, kink = 0.0, 0.0, top
        for near in range(count):
            share = shares[near] + slopes[near] * now
            if share >= 1 - TINY:
                total += 1
            elif share >= -TINY:
                total, rising = total + share, rising + slopes[near]
                kink = min(kink, now + (1 - share) / slopes[near])
            else:
                kink = min(kink, now - share / slopes[near])
        if total >= need - SLACK:
            break
        if total + rising * (kink - now) >= need:
            return min(kink, now + (need - total) / rising)
        now = kink
        if now >= top:
            break
    return now
