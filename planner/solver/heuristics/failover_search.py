"""Location-allocation under the outage rule: fit the points, move the sites to them, and try other sets."""

import math
from dataclasses import replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.failures import SiteFailures
from planner.solver.constraints.outage_capacity import OutageCapacity, peak_loads
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.heuristics.failover_assignment import FailoverAssignment, Fit
from planner.solver.heuristics.relocation import replacements, takeover_costs
from planner.solver.state import SearchState

FAILOVER_SEARCH = Support(
    "search under the outage rule",
    (SiteCount, Budget, Cutoffs, SoftCutoffs, Capacity, Regions, Zones, OutageCapacity, SiteFailures),
)
# A site is swapped with, or helped by, one of so many that would serve its points best.
NEIGHBOURS = 8
# The search ends after so many tries in a row without a gain, for each open site.
TRIES_PER_SITE = 6
# Sites move to their points again while the value is within this factor of the one to beat.
PROMISING, MOST_RELOCATIONS = 1.02, 6
# How often a try swaps a site with a near one, adds one, drops one, or moves one to where room is dear.
KINDS = (0.5, 0.1, 0.15, 0.25)


class FailoverSearch:
    def __init__(self, state: SearchState, sites: Ints) -> None:
        """Starts from these sites, and more of them for as long as that gains."""
        FAILOVER_SEARCH.require(model := state.model)
        self._state = state
        self._assignment = FailoverAssignment(state, sites)
        self._guide = replace(model, weights=self._assignment.weights)
        state.begin("Sharing out the spare room")
        self._current = self._settled(Fit(sites, model.assign(sites), np.zeros((len(sites),) * 2)), math.inf)
        self._takeovers = self._takeover_costs(self._current)
        while not state.close_enough and (wider := self._widened()) is not None:
            if self._current.overload:
                self._adopt(self._settled(wider, math.inf))
            elif not self._try(wider):
                break

    def search(self, work: float) -> None:
        """Random adds, drops and swaps, each judged after the sites round it have moved."""
        state, failures = self._state, 0
        last_work = state.work + work
        while state.work < last_work and not state.close_enough:
            state.begin("Improving the plan")
            failures = 0 if self._try(self._neighbour()) else failures + 1
            if failures > TRIES_PER_SITE * len(self._current.sites) and math.isfinite(work):
                break

    def _try(self, start: Fit | None) -> bool:
        if start is None:
            return False
        current = self._current
        tried = self._settled(start, math.inf if current.overload else current.value)
        if better := tried.score < current.score:
            self._adopt(tried)
        return better

    def _adopt(self, fit: Fit) -> None:
        self._current, self._takeovers = fit, self._takeover_costs(fit)

    def _settled(self, start: Fit, to_beat: float) -> Fit:
        """Fit, and while that gains, replace sites by closed ones that serve the same points for less."""
        fit = self._assignment.fit(start, to_beat)
        for _ in range(MOST_RELOCATIONS):
            if not fit.value < PROMISING * to_beat:
                break
            assert self._guide.capacities is not None
            needs = np.minimum(peak_loads(self._guide, fit.assignments), self._guide.capacities)
            sites = replacements(self._state, self._guide, fit.sites, fit.assignments, needs)[fit.sites]
            if np.array_equal(sites, fit.sites):
                break
            moved = self._assignment.fit(fit.moved(sites, np.arange(len(sites))), to_beat)
            if moved.score >= fit.score:
                break
            fit = moved
        return fit

    def _takeover_costs(self, fit: Fit) -> Floats:
        """Open sites × all sites; inf for those that are open or cannot open."""
        model = self._guide
        costs = takeover_costs(self._state, model, fit.sites, fit.assignments, strict=False)
        closed = model.allowed & ~np.isin(np.arange(len(model.opening)), fit.sites)
        return np.where(closed, costs, np.inf)

    def _widened(self) -> Fit | None:
        """With a helper for each of the most pressed sites, one in ten of them."""
        fit = self._current
        sites = fit.sites
        for row in np.argsort(-self._pressures(), kind="stable"):
            able = (np.append(sites, new) for new in self._nearby(row) if new not in sites)
            sites = next(filter(self._guide.admits, able), sites)
            if len(sites) > 1.1 * len(fit.sites):
                break
        sources = np.where(np.arange(len(sites)) < len(fit.sites), np.arange(len(sites)), -1)
        return fit.moved(sites, sources) if len(sites) > len(fit.sites) else None

    def _neighbour(self) -> Fit | None:
        fit, random = self._current, self._state.random
        self._state.work += 100_000
        sites, sources = fit.sites.copy(), np.arange(len(fit.sites))
        row, kind = int(random.integers(len(sites))), random.choice(["swap", "add", "drop", "jump"], p=KINDS)
        pressures = self._pressures() + 1e-100
        near = row if kind == "swap" else int(random.choice(len(sites), p=pressures / pressures.sum()))
        nearby = self._nearby(near)
        if kind != "drop" and nearby.size:
            # Mostly a near one, but any may be the one with the room, or in the zone, that is needed.
            new = nearby[min(int(random.geometric(2 / NEIGHBOURS)), len(nearby)) - 1]
            new = random.choice(nearby) if random.random() < 0.15 else new
            sites, sources = np.append(sites, new), np.append(sources, row if kind == "swap" else -1)
        if kind != "add":
            sites, sources = np.delete(sites, row), np.delete(sources, row)
        return fit.moved(sites, sources) if self._guide.admits(sites) else None

    def _pressures(self) -> Floats:
        """Per open site, the price of its room."""
        return np.asarray(self._current.prices.sum(axis=1))

    def _nearby(self, row: int) -> Ints:
        costs = self._takeovers[row]
        return np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
