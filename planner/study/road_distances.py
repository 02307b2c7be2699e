"""Distances along a network, measured on demand. There is no table of all pairs."""

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.network.routing.router import Router, Snaps
from planner.solver.distances.base import ALL, Distances


class RoadDistances(Distances):
    """Gives each pair the very number that ``Router.table`` does. It may be used from several threads."""

    def __init__(self, router: Router, points: Snaps, sites: Snaps) -> None:
        self._router, self._points, self._sites = router, points, sites
        self.shape = len(points), len(sites)

    def pairs(self, points: Ints, sites: Ints) -> Floats:
        points, sites = np.broadcast_arrays(points, sites)
        (rows, row), (columns, column) = (np.unique(one, return_inverse=True) for one in (points, sites))
        return self.block(rows, columns)[row, column].reshape(points.shape)

    def block(self, points: slice | Ints = ALL, sites: Ints | None = None) -> Floats:
        columns = self._sites if sites is None else self._sites.take(sites)
        return self._router.table(self._points.take(np.arange(self.shape[0])[points]), columns)

    def of_points(self, points: Ints) -> "RoadDistances":
        return RoadDistances(self._router, self._points.take(points), self._sites)

    def reaching_sites(self) -> Bools:
        """Per site, whether it can serve any point."""
        reaching: Bools = np.any([np.isfinite(block).any(axis=0) for block in self._blocks()], axis=0)
        return reaching
