"""Add, drop and swap local search with incremental gains (Resende and Werneck), and tabu search on it."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.failures import SiteFailures
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.service_level import ServiceLevel
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.distances.base import DISORDER
from planner.solver.heuristics.level_moves import LevelMoves
from planner.solver.heuristics.moves import Gains, Neighbourhood, ServiceTerms, best_move, update_gains
from planner.solver.heuristics.zoned_moves import ZoneTerms, update_zoned_gains
from planner.solver.model import Failures, Model
from planner.solver.quotas import Quotas
from planner.solver.state import SearchState

LOCAL_SEARCH = Support(
    "local search", (SiteCount, Budget, Cutoffs, SoftCutoffs, ServiceLevel, Regions, Zones, SiteFailures)
)
MOVE_WORK = 20_000
# Points updated between two looks at the clock.
CHUNK = 5000
MOST_SWAPS = 50_000_000


class LocalSearch:
    """The open sites and each move's gain. It keeps the rules on sites, and penalises a missed limit."""

    def __init__(self, state: SearchState, sites: Ints) -> None:
        LOCAL_SEARCH.require(state.model)
        self._state = state
        self._model = model = state.model
        self._lists = state.lists
        if not self._lists.complete:
            self._lists.keep_beyond(_spare_costs(model, sites))
        points, count = model.distances.shape
        # Above any plan worth having, yet small enough to leave the gains their precision.
        penalty = 2 * min(state.value, model.ceiling) or 1.0
        ranks = model.requirements, model.weights, model.limits, model.misses
        self._terms = ServiceTerms(model.surcharges, model.dearest, *ranks, penalty)
        self._slots = np.full(count, -1, dtype=np.int64)
        self._paid, self._horizons = np.zeros(points), np.zeros(points)
        self._barred_until = np.zeros(count, dtype=np.int64)
        self._moves = 0
        self._quotas = model.quotas or Quotas(np.zeros(count, np.int64), np.array([0]), np.array([count]))
        self._zoned = None
        if model.zones is not None or model.failures:
            failures, shape = model.failures or Failures(np.empty(0), 0.0, np.empty(0)), model.weights.shape
            self._zoned = ZoneTerms(model.zone_of, failures, np.full(shape, -1), np.zeros(shape))
        self._level = None if model.level is None else LevelMoves(state, model.level, penalty)
        self._rebuild(sites)

    @property
    def value(self) -> float:
        """With the penalties."""
        return self._cost + (self._level.owed if self._level else 0.0)

    @property
    def _kept_value(self) -> float:
        """inf where the service level is missed."""
        return np.inf if self._level and self._level.excess > 0 else self._cost

    @property
    def sites(self) -> Ints:
        return (self._slots >= 0).nonzero()[0]

    def descend(self) -> Ints:
        """Make the best move for as long as one gains, and again at a higher penalty on a missed level."""
        self._descend()
        factor = 1.5
        while self._level and self._level.raise_penalty(factor):
            self._descend()
            factor *= 1.2
        return self.sites

    def _descend(self) -> None:
        while True:
            before = self.value
            change, old, new = self._best(free=True, aspiration=0.0)
            if change >= -1e-12 * abs(before):
                return
            self._move(old, new)
            if self.value >= before:
                self._move(new, old)
                return

    def tabu_search(self, work: float) -> None:
        """Tabu search: take the best move even uphill, and bar its sites for a while. Offers its gains."""
        state, random = self._state, self._state.random
        last_work, best, best_sites, since = state.work + work, self._kept_value, self.sites, 0
        while state.work < last_work and not state.settled:
            aspiration = best * (1 - 1e-12) - self.value if best < np.inf else -np.inf
            change, old, new = self._best(free=False, aspiration=aspiration)
            if change == np.inf or since > 50 + 3 * len(best_sites):
                self._perturb()
                since = 0
                continue
            self._move(old, new)
            for site, longest in ((old, 12), (new, 2 + min(8, len(best_sites) // 3))):
                if site >= 0:
                    self._barred_until[site] = self._moves + 1 + int(random.random() * longest)
            since += 1
            if self._level:
                self._level.swing()
            if self._kept_value < best * (1 - 1e-12):
                best, best_sites, since = self.value, self.sites, 0
                if best < state.value:
                    state.offer(best_sites)

    def _perturb(self) -> None:
        """A few random swaps, to leave a local optimum that tabu steps cannot."""
        model, random = self._model, self._state.random
        self._barred_until[:] = 0
        self._state.work += MOVE_WORK
        for _ in range(random.integers(2, 9)):
            droppable, addable = self._movable()
            if len(droppable) and len(addable):
                old, new = int(random.choice(droppable)), int(random.choice(addable))
                spent = (
                    model.budget_costs[self.sites].sum() - model.budget_costs[old] + model.budget_costs[new]
                )
                if spent <= model.budget and self._quotas.swaps(self.sites, old)[new]:
                    self._move(old, new)

    def _movable(self) -> tuple[Ints, Ints]:
        is_open = self._slots >= 0
        return (is_open > self._model.required).nonzero()[0], (self._model.allowed > is_open).nonzero()[0]

    def _best(self, *, free: bool, aspiration: float) -> tuple[float, int, int]:
        self._state.checkpoint()
        model, sites = self._model, self.sites
        droppable, addable = self._movable()
        self._state.work += len(droppable) * len(addable) // 2 + MOVE_WORK
        money = model.budget - float(model.budget_costs[sites].sum())
        tabu = self._barred_until > (np.inf if free else self._moves)
        may_grow, may_shrink = len(sites) < model.most, len(sites) > model.least
        regions = self._quotas.regions, *self._quotas.room(sites)
        moves = Neighbourhood(
            droppable, addable, may_grow, may_shrink, model.budget_costs, money, tabu, *regions
        )
        return best_move(self._level.added_to(self._gains) if self._level else self._gains, moves, aspiration)

    def _move(self, old: int, new: int) -> None:
        model = self._model
        self._moves += 1
        if new >= 0 and not self._spare_slots:
            self._rebuild(self.sites)
        touched = np.zeros(len(self._paid), dtype=np.bool_)
        for site in (old, new):
            if site >= 0:
                touched[model.distances.points_within(site, model.surcharges[site], self._radius(site))] = (
                    True
                )
        points = touched.nonzero()[0]
        self._update_gains(-1.0, points)
        if new >= 0:
            self._slots[new] = self._spare_slots.pop()
        if old >= 0:
            self._gains.overlaps[self._slots[old]] = 0
            self._spare_slots.append(int(self._slots[old]))
            self._slots[old] = -1
        self._add_gains(points)
        self._state.work += 5 * len(touched)
        self._recount()

    def _recount(self) -> None:
        self._cost = float(self._paid.sum()) + self._model.site_costs(self.sites)
        if self._level:
            self._level.recount(self._gains)

    def _radius(self, site: int) -> Floats:
        """Per point, the cost beyond which this site does not matter to it."""
        radius = self._horizons
        if (zoned := self._zoned) is not None:
            for zones, costs in zip(zoned.full_zones.T, zoned.full_costs.T, strict=True):
                radius = np.where(zones == zoned.zones[site], costs, radius)
        return radius * DISORDER

    def _rebuild(self, sites: Ints) -> None:
        model = self._model
        rows = len(sites) + len(sites) // 2 + 8
        self._slots[sites] = np.arange(len(sites))
        self._spare_slots = list(range(len(sites), rows))
        adds, drops, overlaps = model.opening.copy(), -model.opening, np.zeros((rows, len(self._slots)))
        self._gains = Gains(self._slots, adds, drops, overlaps, self._paid, self._horizons)
        self._add_gains(np.arange(len(self._paid)))
        self._recount()

    def _add_gains(self, points: Ints) -> None:
        """Where a list ends before the last open site that matters, it is lengthened and counted again."""
        self._update_gains(1.0, points)
        while len(points := points[self._horizons[points] > self._lists.arrays.radius[points]]):
            self._update_gains(-1.0, points)
            self._lists.lengthen(points, 1.7)
            self._update_gains(1.0, points)

    def _update_gains(self, sign: float, points: Ints) -> None:
        for first in range(0, len(points), CHUNK):
            if first:
                self._state.checkpoint()
            chunk, lists = points[first : first + CHUNK], self._lists.arrays
            if self._zoned is None:
                work = update_gains(sign, chunk, lists, self._terms, self._gains)
            else:
                work = update_zoned_gains(sign, chunk, lists, self._terms, self._zoned, self._gains)
            self._state.work += 3 * work


def fits_local_search(model: Model, open_sites: int) -> bool:
    """Whether there is room for the table of swaps."""
    return open_sites * len(model.opening) <= MOST_SWAPS


def _spare_costs(model: Model, sites: Ints) -> Floats:
    """Per point, the cost of the first of these sites that it does not need, or else of the last."""
    near, distances = model.distances.cheapest(model.weights.shape[1] + 1, sites, model.surcharges)
    counted = (np.arange(near.shape[1]) <= model.requirements[:, None]) & (near >= 0)
    return np.asarray(np.where(counted, distances + model.surcharges[near], 0.0).max(axis=1))
