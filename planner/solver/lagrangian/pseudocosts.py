"""Reliability branching (Achterberg, Koch and Martin): branch where both children have raised the bound."""

from collections.abc import Callable

import numpy as np

from planner.arrays import Floats, Ints

# A site is worth branching on if it is at least this far from whole.
FRACTIONAL = 0.08
# At one node, so many sites with no record have both their children tried.
MOST_TRIED = 6


class Pseudocosts:
    """Per site, the mean rise of the bound for a unit of change in y: on closing it, and on opening it."""

    def __init__(self, sites: int) -> None:
        self._sums, self._counts = np.zeros((2, sites)), np.zeros((2, sites))

    def record(self, site: int, opens: bool, share: float, rise: float) -> None:
        """The bound rose by so much when this site, open by this ``share``, was fixed."""
        self._sums[int(opens), site] += max(rise, 0.0) / max(1 - share if opens else share, FRACTIONAL)
        self._counts[int(opens), site] += 1

    def choose(self, free: Ints, opened: Floats, rise: Callable[[int, bool], float]) -> int | None:
        """The best site to branch on, if any is fractional. ``rise`` tries a child."""
        sites = free[np.minimum(opened[free], 1 - opened[free]) > FRACTIONAL]
        if not len(sites):
            return None
        unknown = sites[self._counts[:, sites].min(axis=0) == 0]
        for site in unknown[np.argsort(np.abs(opened[unknown] - 0.55), kind="stable")][:MOST_TRIED].tolist():
            for opens in (False, True):
                self.record(site, opens, opened[site], rise(site, opens))
        sites = sites[self._counts[:, sites].min(axis=0) > 0]
        rises = self._sums[:, sites] / self._counts[:, sites] * [opened[sites], 1 - opened[sites]]
        return int(sites[np.maximum(rises, 0.01 * rises.max()).prod(axis=0).argmax()])
