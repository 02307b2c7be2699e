"""Row generation: cover a growing subset of the points, and check each cover against them all.

What cannot cover the subset cannot cover the whole, so its bounds hold (Chen and Chen, 2009).
"""

import math
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.covering.base import COVERING, is_set_cover
from planner.solver.covering.service import Service, points_of
from planner.solver.covering.set_cover import SetCover
from planner.solver.heuristics.construction import nearest_to
from planner.solver.model import FAR
from planner.solver.state import SearchState

# So many points for each open site are critical from the start, for plans. Proofs need as few as will do.
POINTS_PER_SITE, LEAST_POINTS = 40, 200
# Of the points that a cover misses, each site's worst turns critical, and for plans so many more at random.
ADDED_PER_SITE = 4
# The work of the search before each try at a proof, for each entry.
PROOF_SEARCH_WORK = 300
# A proof is tried where the linear program needs no more than so many sites fewer than it must show.
PROOF_GAP = 2.5
# An earlier plan is judged on so many points, and may be so many sites from a cover.
SAMPLED_POINTS, SITES_AMISS = 1000, 2


class Try(NamedTuple):
    found: bool
    refuted: bool = False
    """Whether it is proven that there is no cover."""


class CoverSearch:
    """Looks for so many sites that meet given limits, and for proofs that there are none.

    The state holds the last cover found, so each call must ask for more than the one before.
    """

    def __init__(self, state: SearchState) -> None:
        if not is_set_cover(state.model):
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
        if (quotas := model.quotas) is not None:
            costs = np.where(np.isin(np.arange(len(model.opening)), start), 1.0, 2.0)
            sites = np.flatnonzero(quotas.cheapest(costs, model.required, model.allowed, 0, count))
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
            unbuilt, cover = state.work, self._cover(limits, count)
            # No search gets less work than it took to set up.
            self.entries, before, left = cover.entries, state.work, max(left, state.work - unbuilt)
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

    def nearly_covers(self, start: Ints, limits: Floats) -> bool:
        """Whether these sites are a cover as small as the best, but for a site or two."""
        model, sample = self.state.model, self._order[:SAMPLED_POINTS]
        if not 0 < len(start) <= len(self.sites) + SITES_AMISS:
            return False
        some = model.distances.of_points(sample)
        distances = some.cheapest(limits.shape[1], start[model.allowed[start]], np.zeros(len(model.opening)))[
            1
        ]
        missed = ((distances > limits[sample]) & model.wanted[sample]).any(axis=1)
        return bool(missed.mean() <= SITES_AMISS / len(start))

    def distances_up_to(self, radius: float) -> Floats:
        """The distinct distances of the critical points. Between two, their cover sets are the same."""
        model, points = self.state.model, points_of(self._critical)
        barred, radii = np.where(model.allowed, 0.0, np.inf), np.full(len(points), radius)
        return np.unique(model.distances.within(points, radii, barred, self.state.checkpoint).distances)

    def _cover(self, limits: Floats, count: int) -> SetCover:
        model, sample = self.state.model, self._order[: max(LEAST_POINTS, POINTS_PER_SITE * count)]
        # With no limit a row holds every site in reach, so it waits until a cover misses it.
        self._critical[sample] |= model.wanted[sample] & (limits[sample] < FAR)
        return SetCover(self.state, _deciding(self._critical, limits), limits)

    def _holds(self, sites: Ints, limits: Floats, critical: Bools, added_per_site: int) -> bool:
        """Keep the sites if they meet every limit. If not, some points that they miss turn critical."""
        missed = self._service.some_missed(sites, limits)
        if not missed.any():
            self._keep(sites)
            return True
        points = self.state.random.permutation(points_of(missed))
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
