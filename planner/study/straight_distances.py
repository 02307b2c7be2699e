"""Straight-line distances that are measured when they are asked for, so that they need no table."""

import copy
from functools import cached_property, partial

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere
from planner.solver.blocks import in_threads
from planner.solver.distances.base import ALL, Checkpoint, Distances, Neighbours, site_type
from planner.solver.distances.dense import DenseDistances
from planner.study import chords, site_tree
from planner.study.chords import Metric
from planner.study.limits import keeps_table

# What a thread takes at a time: a few milliseconds of work, which repays starting it.
PAIRS_PER_PART = 500_000
POINTS_PER_PART = 2_000


class StraightDistances(Distances):
    """Between places in space, each a row of x, y and z."""

    def __init__(self, points: Floats, sites: Floats, metric: Metric) -> None:
        self._points, self._sites = (np.array(places, dtype=float, order="C") for places in (points, sites))
        self._metric = metric
        self.shape = len(points), len(sites)
        # Shared with the copies that ``of_points`` makes, whichever of them searches first.
        self._order = _KdOrder(self._sites)
        self._table: DenseDistances | None = None
        self._asked = 0

    def pairs(self, points: Ints, sites: Ints) -> Floats:
        found = np.empty(np.broadcast_shapes(np.shape(points), np.shape(sites)))
        rows, columns = _flat(points, found.shape, self.shape[0]), _flat(sites, found.shape, self.shape[1])
        flat = found.reshape(-1)

        def fill(part: slice) -> None:
            chords.fill_pairs(self._points, self._sites, rows[part], columns[part], self._metric, flat[part])

        in_threads(fill, _parts(found.size, PAIRS_PER_PART))
        return found

    def block(self, points: slice | Ints = ALL, sites: Ints | None = None) -> Floats:
        """Once the blocks asked for add up to a whole table, one is kept, if the limit allows."""
        if self._table is None:
            self._asked += len(self._points[points]) * (self.shape[1] if sites is None else len(sites))
            if self._asked < self.size or not keeps_table(*self.shape):
                return self._measured(points, sites)
            self._table = DenseDistances(self._measured(ALL, None))
        return self._table.block(points, sites)

    def _measured(self, points: slice | Ints, sites: Ints | None) -> Floats:
        rows = np.ascontiguousarray(self._points[points])
        axes = np.ascontiguousarray(self._sites[ALL if sites is None else sites].T)
        found = np.empty((len(rows), axes.shape[1]))
        parts = _parts(len(rows), PAIRS_PER_PART // max(1, axes.shape[1]))
        in_threads(lambda part: chords.fill_block(rows[part], axes, self._metric, found[part]), parts)
        return found

    def of_points(self, points: Ints) -> Distances:
        some = copy.copy(self)
        some._points, some._table, some._asked = self._points[points], None, 0
        some.shape = len(some._points), self.shape[1]
        return some

    def within(self, points: Ints, radius: Floats, surcharges: Floats, checkpoint: Checkpoint) -> Neighbours:
        tree, starts = self._tree(surcharges, site_tree.WIDE_LEAF), np.zeros(len(points) + 1, np.int64)

        def search(sites: Ints, distances: Floats, part: slice) -> None:
            checkpoint()
            places, reach = self._points[points[part]], np.array(radius[part], dtype=float)
            site_tree.list_within(tree, self._metric, places, reach, starts[part.start :], sites, distances)

        def listed(count: int) -> Neighbours:
            sites, distances = np.empty(count, site_type(self.shape[1])), np.empty(count)
            in_threads(partial(search, sites, distances), _parts(len(points), POINTS_PER_PART))
            return Neighbours(starts, sites, distances)

        # The first pass only counts, so that the second needs no memory but the result's.
        empty = listed(0)
        np.cumsum(starts, out=starts)
        return listed(starts[-1]) if starts[-1] else empty

    def cheapest(self, count: int, sites: Ints, surcharges: Floats) -> tuple[Ints, Floats]:
        charged, turns = np.full(self.shape[1], np.inf), np.zeros(self.shape[1], np.int64)
        charged[sites], turns[sites] = surcharges[sites], np.arange(len(sites))
        tree = self._tree(charged, site_tree.NARROW_LEAF)
        found, distances = np.empty((self.shape[0], count), np.int64), np.empty((self.shape[0], count))

        def search(part: slice) -> None:
            site_tree.list_cheapest(
                tree, self._metric, self._points[part], turns, found[part], distances[part]
            )

        in_threads(search, _parts(self.shape[0] if count else 0, POINTS_PER_PART))
        return found, distances

    def nearest(self, ranks: int, among: Bools, zones: Ints | None = None) -> Floats:
        found, distances = self.cheapest(ranks, np.flatnonzero(among), np.zeros(self.shape[1]))
        if zones is None:
            return distances
        # A point with two sites in one zone keeps its first, and searches again without that site's zone.
        theirs = np.sort(np.where(found >= 0, zones[found], np.nan), axis=1)
        again = np.flatnonzero((theirs[:, 1:] == theirs[:, :-1]).any(axis=1))
        again = again[np.argsort(zones[found[again, 0]], kind="stable")]
        firsts, starts = np.unique(zones[found[again, 0]], return_index=True)
        for zone, points in zip(firsts, np.split(again, starts)[1:], strict=True):
            distances[points, 1:] = self.of_points(points).nearest(ranks - 1, among & (zones != zone), zones)
        return distances

    @property
    def complete(self) -> bool:
        return True

    @cached_property
    def farthest(self) -> float:
        """The distance across the boxes that hold the points and the sites."""
        points, sites = self._points, self._sites
        across = np.maximum(points.max(axis=0) - sites.min(axis=0), sites.max(axis=0) - points.min(axis=0))
        corners = StraightDistances(across[None] * (1 + site_tree.MARGIN), np.zeros((1, 3)), self._metric)
        return float(corners.block()[0, 0])

    @cached_property
    def whole(self) -> bool:
        """Whether all distances are rounded. Others that happen to be whole go unnoticed."""
        return self._metric.rounded_down

    def _tree(self, surcharges: Floats, leaf: int) -> site_tree.SiteTree:
        return site_tree.build_tree(*self._order.found, np.array(surcharges, dtype=float), leaf)


class GreatCircleDistances(StraightDistances):
    """Between rows of longitude and latitude, in kilometres times ``factor``."""

    def __init__(self, points: Floats, sites: Floats, factor: float = 1.0) -> None:
        metric = Metric(EARTH_RADIUS_KM * factor, on_sphere=True, rounded_down=False)
        super().__init__(on_unit_sphere(points), on_unit_sphere(sites), metric)


class PlaneDistances(StraightDistances):
    """Euclidean distances between rows of x and y."""

    def __init__(self, points: Floats, sites: Floats, *, rounded_down: bool = False) -> None:
        points, sites = (np.column_stack([places, np.zeros(len(places))]) for places in (points, sites))
        super().__init__(points, sites, Metric(1.0, on_sphere=False, rounded_down=rounded_down))


class _KdOrder:
    def __init__(self, sites: Floats) -> None:
        self._sites = sites

    @cached_property
    def found(self) -> tuple[Floats, Ints]:
        """The sites in k-d order, and their positions."""
        order = site_tree.kd_order(self._sites)
        return self._sites[order], order


def _parts(count: int, size: int) -> list[slice]:
    return [slice(first, first + max(1, size)) for first in range(0, count, max(1, size))]


def _flat(positions: Ints, shape: tuple[int, ...], count: int) -> Ints:
    """The positions, broadcast. The kernels do not check that they are in range."""
    flat = np.empty(shape, np.int64)
    flat[...] = positions
    if flat.size and not -count <= np.min(positions).item() <= np.max(positions).item() < count:
        raise IndexError(f"A position is out of range for {count} rows")
    return flat.reshape(-1)
