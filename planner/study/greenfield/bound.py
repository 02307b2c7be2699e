"""A lower bound that covers every place, by column generation.

The relaxation is solved among some places. The places that would profit most at its multipliers join them,
and the most that any place could profit turns the multipliers into a bound.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere
from planner.solver.pricing import Prices, prices_of
from planner.study.distance_cache import DistanceCache
from planner.study.greenfield.places import Ground
from planner.study.greenfield.profits import Offers, best_places, profits_at
from planner.study.greenfield.trials import Trial, Trials

# It stops within this share of the plan's cost, or of the relaxation among the places so far.
CLOSE_ENOUGH, CLOSE_FOR_MANY, MANY_POINTS = 3e-4, 1.5e-3, 20_000
MOST_PAIRS = 2_000_000
MOST_ROUNDS = 30
# In visits to a point: for one search of the globe, and for all rounds.
MOST_SEARCH_WORK, MOST_WORK, SWEEP_STEPS_PER_VISIT = 3e8, 1e9, 5
# While a place profits far more than the relaxation's sites, how much more need not be known closely.
ROUGH = 0.2
NEW_PER_SITE, LEAST_NEW = 6, 60
PAIRS_PER_PART = 50_000_000


@dataclass(frozen=True)
class Bound:
    value: float
    places: Floats
    """Those that the relaxation opens, among which a better plan may lie."""


def bound_for_every_place(trials: Trials, ground: Ground, trial: Trial, places: Floats) -> Bound:
    """From the plan of the ``trial``, and its ``places``."""
    cost, kept, chosen = trial.plan.cost, trial.kept, trial.chosen
    # Any number of sites may share a free place, so the relaxation needs it more than once.
    copies = [chosen] * (ground.listed is None)
    others = places[~np.isin(_keys(places), _keys(chosen))]
    places = np.vstack([chosen, *copies, others])
    sites = np.append(trial.plan.open_sites[trial.plan.open_sites < kept], kept + np.arange(len(chosen)))
    earlier, best, work, used = None, 0.0, 0.0, chosen
    points, new_count = len(trials.demand), max(LEAST_NEW, NEW_PER_SITE * len(chosen))
    enough = max(CLOSE_ENOUGH if points < MANY_POINTS else CLOSE_FOR_MANY, trials.target_gap) * cost
    for _ in range(MOST_ROUNDS):
        if (
            prices := prices_of(trials.pose(places, DistanceCache()), sites, earlier, trials.monitor)
        ) is None:
            break
        pricing = _Pricing(trials, prices, cost, enough)
        bound, new, spent = (
            pricing.anywhere() if ground.listed is None else pricing.among(ground.listed, places)
        )
        best, work = max(best, bound), work + spent + prices.work / SWEEP_STEPS_PER_VISIT
        used = places[prices.opened[kept:] > 0]
        if min(cost, pricing.restricted) - best <= enough or work > MOST_WORK or not len(new):
            break
        # On many points each place costs time, so only the most profitable stay.
        stays = prices.opened > 0
        stays[: kept + len(chosen)] = True
        stays[np.argsort(prices.net_costs, kind="stable")[: max(2 * new_count, MOST_PAIRS // points)]] = True
        earlier = prices.thresholds, prices.opened[stays]
        places = np.vstack([places[stays[kept:]], new[:new_count]])
    return Bound(min(best, cost), used)


class _Pricing:
    """One round. A bound comes with the places that are worth adding, best first, and the work done."""

    def __init__(self, trials: Trials, prices: Prices, cost: float, enough: float) -> None:
        self._tolerance = enough / 3
        model, scenario, kept = prices.model, trials.scenario, len(trials.greenfield.kept)
        self._trials, self._prices, self._cost, self._kept = trials, prices, cost, np.arange(kept)
        self._opening, self._most = float(model.opening[-1]), scenario.site_count or scenario.max_sites
        self.restricted = prices.bound(self._kept, prices.net_costs[kept:], self._most)
        scale = EARTH_RADIUS_KM * scenario.travel.per_straight_km
        thresholds = (prices.thresholds - model.surcharges[-1]) / scale
        reach = model.reach / scale * (1 + 1e-9)
        farthest = np.where(prices.drops > 0, np.minimum(thresholds, reach), 0.0).max(axis=1).clip(0, 4)
        points = on_unit_sphere(trials.demand.lonlat)
        self._offers = Offers(points, thresholds, prices.drops * scale, reach, farthest)
        # A place is worth adding if it beats the last site that the relaxation takes, or pays its way.
        net_costs = np.sort(prices.net_costs[model.allowed & ~model.required])
        free = int(np.clip((net_costs < 0).sum() + model.required.sum(), model.least, model.most))
        taken = free - int(model.required.sum())
        has_room = self._most is None or free < self._most
        last = net_costs[taken - 1] if taken else -np.inf
        self._floor = max(self._opening - (max(last, 0.0) if has_room else last), 0.0)

    def anywhere(self) -> tuple[float, Floats, int]:
        model = self._prices.model
        # No better plan has more sites than its cost would pay for.
        paid_for = int(self._cost / self._opening) + 1 if self._opening else self._prices.drops.size
        count = max(min(self._most or paid_for, paid_for), model.least)
        if np.isinf(self._floor):
            return self.restricted, np.empty((0, 2)), 0
        found, most, work = best_places(
            self._offers, self._floor, self._tolerance / count, ROUGH, MOST_SEARCH_WORK
        )
        bound = self._prices.bound(self._kept, np.full(count, self._opening - most), self._most)
        return bound, np.degrees(found[np.argsort(-found[:, 2], kind="stable"), :2]), work

    def among(self, listed: Floats, known: Floats) -> tuple[float, Floats, int]:
        parts = []
        for part in np.array_split(listed, len(listed) * len(self._offers.places) // PAIRS_PER_PART + 1):
            self._trials.monitor.raise_if_cancelled()
            parts.append(profits_at(self._offers, np.radians(part)))
        profits = np.concatenate(parts)
        bound = self._prices.bound(self._kept, self._opening - profits, self._most)
        worth = np.flatnonzero((profits > self._floor) & ~np.isin(_keys(listed), _keys(known)))
        worth = worth[np.argsort(-profits[worth], kind="stable")]
        return bound, listed[worth[_peaks_first(listed[worth])]], len(listed) * len(self._offers.places) // 10


def _peaks_first(lonlat: Floats) -> Ints:
    """Of places by falling profit, those with no better neighbour go first, so each region gets some."""
    if len(lonlat) < 2:
        return np.arange(len(lonlat))
    space = on_unit_sphere(lonlat)
    nearest = KDTree(space).query(space, min(len(space), 12))[1]
    return np.argsort((nearest < np.arange(len(space))[:, None]).sum(axis=1), kind="stable")


def _keys(lonlat: Floats) -> Floats:
    return np.asarray(lonlat[:, 0] + 1j * lonlat[:, 1])
