"""The least and the greatest number of open sites in each region, and the best sets that keep them.

With a total count, such sets form a generalised matroid. So a greedy choice is the best, and the best set
with one site flipped is one add, drop or swap away from it.
"""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Quotas:
    regions: Ints
    """Per site, a position in ``least`` and ``most``."""
    least: Ints
    most: Ints

    def counts(self, sites: Ints | Bools) -> Ints:
        return np.bincount(self.regions[sites], minlength=len(self.least))

    def admits(self, sites: Ints) -> bool:
        counts = self.counts(sites)
        return bool(((self.least <= counts) & (counts <= self.most)).all())

    def limits(self, required: Bools, allowed: Bools) -> tuple[Ints, Ints]:
        """Per region, the least and the most that can open."""
        return np.maximum(self.least, self.counts(required)), np.minimum(self.most, self.counts(allowed))

    def possible(self, required: Bools, allowed: Bools, least: int, most: int) -> bool:
        """Whether some set of ``least`` to ``most`` sites keeps them."""
        low, high = self.limits(required, allowed)
        return bool((low <= high).all() and low.sum() <= most and least <= high.sum())

    def room(self, sites: Ints | Bools) -> tuple[Bools, Bools]:
        """Per site, whether its region can take one more than these, and whether it can spare one."""
        counts = self.counts(sites)
        return (counts < self.most)[self.regions], (counts > self.least)[self.regions]

    def swaps(self, sites: Ints, old: int) -> Bools:
        """The sites that could take the place of this open one."""
        takes, spares = self.room(sites)
        return np.asarray((self.regions == self.regions[old]) | (takes & spares[old]))

    def cheapest(self, costs: Floats, required: Bools, allowed: Bools, least: int, most: int) -> Bools:
        """The set of ``least`` to ``most`` sites with the least sum. The regions go before that count."""
        order = np.lexsort((costs, ~required, ~allowed, self.regions))
        places = np.empty(len(order), np.int64)
        places[order] = np.arange(len(order)) - np.searchsorted(self.regions[order], self.regions[order])
        low, high = self.limits(required, allowed)
        chosen = allowed & (places < low[self.regions])
        optional = np.flatnonzero(~chosen & (places < high[self.regions]))
        optional = optional[np.argsort(costs[optional], kind="stable")]
        count = min(max(int(chosen.sum() + (costs[optional] < 0).sum()), least), most)
        chosen[optional[: max(0, count - int(chosen.sum()))]] = True
        return chosen

    def least_offsets(self, changes: Floats, chosen: Bools, free: Ints, alone: tuple[bool, bool]) -> Floats:
        """Per free site, the least that another flip must add so that flipping it keeps the quotas.

        ``changes`` are what each free site's flip adds. ``alone`` says whether the total count lets a site
        open, and close, with no other flip.
        """
        takes, spares = self.room(chosen)
        is_open, regions = chosen[free], self.regions[free]
        unbound = np.where(is_open, spares[free], takes[free])
        offsets = np.empty(len(free))
        for side in (False, True):
            own, others = is_open == side, is_open != side
            within = np.full(len(self.least), np.inf)
            np.minimum.at(within, regions[others], changes[others])
            across = changes[others & unbound].min(initial=0.0 if alone[side] else np.inf)
            offsets[own] = np.minimum(within[regions[own]], np.where(unbound[own], across, np.inf))
        return offsets
