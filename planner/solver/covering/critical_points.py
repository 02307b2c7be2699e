"""Row generation: cover a growing subset of the points, and check each cover against them all.

What cannot cover the subset cannot cover the whole, so its bounds hold (Chen and Chen, 2009).
"""

import math
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.covering.base import COVERING
from planner.solver.covering.set_cover import SetCover
from planner.solver.heuristics.construction import nearest_to
from planner.solver.model import FAR
from planner.solver.state import SearchState

# So many points for each open site are critical from the start, for plans. Proofs need as few as will do.
POINTS_PER_SITE, LEAST_POINTS = 40, 200
# Of the points that a cover misses, each site's worst turns critical, and for plans so many more at random.
ADDED_PER_SITE = 4
# The work of measuring one point again, and that of the search before each try at a proof, per entry.
POINT_WORK, PROOF_SEARCH_WORK = 200, 300
# A proof is tried where the linear program needs no more than so many sites fewer than it must show.
PROOF_GAP = 2.5


class Service:
    """Each point's nearest open sites, measured again only where they may break a limit."""

    def __init__(self, state: SearchState) -> None:
        self._state, shape = state, state.model.limits.shape
        self.assignments: Ints = np.full(shape, -1)
        self.distances = np.where(state.model.wanted, np.inf, 0.0)

    def missed(self, sites: Ints, limits: Floats | float) -> Bools:
        """Points × ranks: where these sites cannot meet the limits."""
        model = self._state.model
        closed = np.ones(len(model.opening) + 1, np.bool_)
        closed[sites] = closed[-1] = False
        stale = np.flatnonzero((closed[self.assignments] | (self.distances > limits)).any(axis=1))
        self._state.work += 5 * self.distances.size + POINT_WORK * len(stale)
        if len(stale):
            # Taking out many points costs more than measuring the rest.
            few = len(stale) * len(closed) < len(self.distances) * max(len(sites), len(closed) // 20)
            points = stale if few else slice(None)
            some = model.distances.of_points(stale) if few else model.distances
            found, distances = some.cheapest(self.distances.shape[1], sites, np.zeros(len(model.opening)))
            self.assignments[points] = np.where(model.wanted[points], found, -1)
            self.distances[points] = np.where(model.wanted[points], distances, 0.0)
        return self.distances > limits

    def radius(self, sites: Ints) -> float:
        """The greatest distance. A point that was not measured again may have nearer sites by now."""
        checked = FAR
        while not self.missed(sites, checked).any() and checked:
            checked = 0.98 * self.distances.max()
        return float(self.distances.max())

    def worst(self, missed: Bools, limits: Floats) -> Ints:
        """Of the points that miss a limit, the one that misses it most at each site."""
        points = np.flatnonzero(missed.any(axis=1))
        points = points[np.argsort((limits[points] - self.distances[points]).min(axis=1), kind="stable")]
        return points[np.sort(np.unique(self.assignments[points, 0], return_index=True)[1])]


class Try(NamedTuple):
    found: bool
    refuted: bool = False
    """Whether it is proven that there is no cover."""


class CoverSearch:
    """Looks for so many sites that meet given limits, and for proofs that there are none.

    The state holds the last cover found, so each call must ask for more than the one before.
    """

    def __init__(self, state: SearchState) -> None:
        COVERING.require(state.model)
        self.state, self._service = state, Service(state)
        self.sites: Ints = np.flatnonzero(state.model.required)
        self.entries = 0
        """The size of the last problem searched."""
        self._order = state.random.permutation(len(state.model.limits))
        self._critical, self._decisive = np.zeros((2, *state.model.limits.shape), np.bool_)

    def spread(self, start: Ints, limits: Floats, count: int) -> None:
        """A first plan, before any compiled search: add the nearest sites of the worst-off points."""
        model, sites = self.state.model, self.sites
        others = np.setdiff1d(start[model.allowed[start]], sites)
        sites = np.union1d(sites, others[: count - len(sites)])
        while len(sites) < count and (missed := self._service.missed(sites, limits)).any():
            worst = self._service.worst(missed, limits)
            nearest = model.distances.of_points(worst).cheapest(
                limits.shape[1], np.flatnonzero(model.allowed), np.zeros(len(model.opening))
            )[0][model.wanted[worst]]
            new = nearest[(nearest >= 0) & ~np.isin(nearest, sites)]
            if not len(new):
                break
            sites = np.union1d(sites, new[: count - len(sites)])
        self.sites = sites
        if not self._service.missed(sites, model.limits).any():
            self._keep(sites)

    def find(self, limits: Floats, count: int, work: float, accepted: Floats | None = None) -> bool:
        """By local search. It aims at the ``limits``, and is content to meet the ``accepted`` ones."""
        state, sites, left = self.state, self.sites, work
        while True:
            cover = self._cover(limits, count)
            self.entries, before = cover.entries, state.work
            if (found := cover.search(count, sites, left)) is None:
                return False
            # Each cover of the subset is a step forward, and earns some more work.
            sites, left = found, max(0, left + before - state.work) + work / 20
            if self._holds(sites, limits if accepted is None else accepted, self._critical, ADDED_PER_SITE):
                return True

    def radius(self) -> float:
        """That of the cover that was just found."""
        radius = self._service.radius(self.sites)
        self._keep(self.sites)
        return radius

    def least_count(self, limits: Floats, target: int) -> float:
        """No fewer sites meet the limits. The bound is raised no further than the ``target``."""
        return self._cover(limits, target - 1).least_count(target)

    def settle(self, limits: Floats, count: int, work: float) -> Try:
        """Grow a subset that is small enough for SCIP, until it has no cover or one covers all points."""
        state, sites, last_work = self.state, self.sites, self.state.work + work
        least, small = self.least_count(limits, count + 1), math.isfinite(work)
        if least > count or (small and least < count + 1 - PROOF_GAP):
            return Try(False, least > count)
        while state.work < last_work:
            cover = SetCover(state, _deciding(self._decisive, limits), limits)
            found = cover.search(count, sites, PROOF_SEARCH_WORK * cover.entries)
            if found is None:
                found, refuted = cover.decide(count, small=small)
                if found is None:
                    return Try(False, refuted)
            sites = found
            if self._holds(sites, limits, self._decisive, 0):
                return Try(True)
        return Try(False)

    def distances_up_to(self, radius: float) -> Floats:
        """The distinct distances of the critical points. Between two, their cover sets are the same."""
        model, points = self.state.model, np.flatnonzero(self._critical.any(axis=1))
        barred, radii = np.where(model.allowed, 0.0, np.inf), np.full(len(points), radius)
        return np.unique(model.distances.within(points, radii, barred, self.state.checkpoint).distances)

    def _cover(self, limits: Floats, count: int) -> SetCover:
        model, sample = self.state.model, self._order[: max(LEAST_POINTS, POINTS_PER_SITE * count)]
        # With no limit a row holds every site in reach, so it waits until a cover misses it.
        self._critical[sample] |= model.wanted[sample] & (limits[sample] < FAR)
        return SetCover(self.state, _deciding(self._critical, limits), limits)

    def _holds(self, sites: Ints, limits: Floats, critical: Bools, added_per_site: int) -> bool:
        """Keep the sites if they meet every limit. If not, some points that they miss turn critical."""
        missed = self._service.missed(sites, limits)
        if not missed.any():
            self._keep(sites)
            return True
        points = self.state.random.permutation(np.flatnonzero(missed.any(axis=1)))
        points = np.append(points[: added_per_site * len(sites)], self._service.worst(missed, limits))
        critical[points] |= missed[points]
        self._critical[points] |= missed[points]
        return False

    def _keep(self, sites: Ints) -> None:
        state, self.sites = self.state, sites
        state.sites, state.assignments = (
            np.sort(nearest_to(state.model, sites)),
            self._service.assignments.copy(),
        )
        state.value = float(state.model.opening[state.sites].sum())


def _deciding(critical: Bools, limits: Floats) -> Bools:
    """Without each rank that the next one implies, by needing one more site within the same limit."""
    deciding = critical.copy()
    deciding[:, :-1] &= ~(critical[:, 1:] & (limits[:, :-1] == limits[:, 1:]))
    return deciding
