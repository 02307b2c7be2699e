"""What the algorithms may ask about distances. None of them holds the points × sites table itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.blocks import blocks

# Sorted lists may swap two costs that are within this factor of each other.
DISORDER = 1 + 1e-9
ALL = slice(None)

Checkpoint = Callable[[], None]
"""Called between blocks of work. It raises to stop them."""


class Neighbours(NamedTuple):
    """Some sites of each point, in any order. The j-th point's are ``sites[starts[j] : starts[j + 1]]``."""

    starts: Ints
    sites: Ints
    distances: Floats


def site_type(sites: int) -> type[np.integer]:
    """The type of ``Neighbours.sites``, where there are so many."""
    return np.uint16 if sites <= 2**16 else np.uint32


class Distances(ABC):
    """Distances from demand points to sites. inf means "cannot serve", and never "not measured".

    A subclass gives exact distances for pairs. The other methods are built on ``pairs``, and look at every
    pair unless they are overridden. All of them must give a pair the very same number.
    """

    shape: tuple[int, int]
    """Points, sites."""

    @abstractmethod
    def pairs(self, points: Ints, sites: Ints) -> Floats:
        """The exact distances of these pairs. The two arrays broadcast."""

    @abstractmethod
    def of_points(self, points: Ints) -> "Distances":
        """The distances of these points alone."""

    def within(self, points: Ints, radius: Floats, surcharges: Floats, checkpoint: Checkpoint) -> Neighbours:
        """For each of these points, the sites whose cost (distance + surcharge) is within its ``radius``.

        An infinite cost is within no radius, so a surcharge of inf leaves a site out.
        """
        counts, sites, distances = [np.zeros(1, np.int64)], [np.empty(0, np.int64)], [np.empty(0)]
        for rows in blocks(len(points), self.shape[1]):
            checkpoint()
            block = self.block(points[rows])
            near = block + surcharges <= np.minimum(radius[rows, None], np.finfo(float).max)
            counts.append(near.sum(axis=1))
            sites.append(near.nonzero()[1])
            distances.append(block[near])
        listed = np.concatenate(sites).astype(site_type(self.shape[1]))
        return Neighbours(np.concatenate(counts).cumsum(), listed, np.concatenate(distances))

    def cheapest(self, count: int, sites: Ints, surcharges: Floats) -> tuple[Ints, Floats]:
        """Points × ``count``: the cheapest of these sites in order, and the distances to them; then -1, inf.

        ``surcharges`` are those of all sites. Of equal costs, the site that is earlier in ``sites`` leads.
        """
        found = np.full((self.shape[0], count), -1, dtype=np.int64)
        distances = np.full(found.shape, np.inf)
        for rows in blocks(len(found), len(sites)):
            block = self.block(rows, sites)
            costs, each = block + surcharges[sites], np.arange(len(block))
            for place in range(min(count, len(sites))):
                best = costs.argmin(axis=1)
                reached = np.isfinite(costs[each, best])
                found[rows, place] = np.where(reached, sites[best], -1)
                distances[rows, place] = np.where(reached, block[each, best], np.inf)
                costs[each, best] = np.inf
        return found, distances

    def block(self, points: slice | Ints = ALL, sites: Ints | None = None) -> Floats:
        """Points × sites, all sites by default. Do not write to it."""
        columns = np.arange(self.shape[1]) if sites is None else sites
        return self.pairs(np.arange(self.shape[0])[points, None], columns)

    def from_point(self, point: int) -> Floats:
        return np.asarray(self.block(slice(point, point + 1))[0])

    def to_site(self, site: int) -> Floats:
        return self.pairs(np.arange(self.shape[0]), np.array(site))

    def points_within(self, site: int, surcharge: float, radius: Floats) -> Ints:
        """The reverse list: the points for which this site costs no more than their ``radius``."""
        return np.flatnonzero(self.to_site(site) + surcharge <= radius)

    def nearest(self, ranks: int, among: Bools, zones: Ints | None = None) -> Floats:
        """Points × ranks: the distances to the nearest of these sites, one to a zone, then inf."""
        nearest, sites = np.full((self.shape[0], ranks), np.inf), np.flatnonzero(among)
        if zones is None:
            return self.cheapest(ranks, sites, np.zeros(self.shape[1]))[1]
        sites = sites[np.argsort(zones[sites], kind="stable")]
        firsts = np.unique(zones[sites], return_index=True)[1]
        if kept := min(ranks, len(firsts)):
            for rows in blocks(*self.shape):
                block = np.minimum.reduceat(self.block(rows, sites), firsts, axis=1)
                block = np.partition(block, kept - 1, axis=1)
                nearest[rows, :kept] = np.sort(block[:, :kept], axis=1)
        return nearest

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def complete(self) -> bool:
        """Whether every site can serve every point."""
        return math.isfinite(self._greatest)

    @cached_property
    def farthest(self) -> float:
        """No finite distance is greater."""
        if self.complete:
            return self._greatest
        return max(float(block.max(where=np.isfinite(block), initial=0)) for block in self._blocks())

    @cached_property
    def whole(self) -> bool:
        """Whether all distances are whole numbers."""
        return all(np.array_equal(block, np.floor(block)) for block in self._blocks())

    @cached_property
    def _greatest(self) -> float:
        return max(float(block.max()) for block in self._blocks())

    def _blocks(self) -> Iterator[Floats]:
        return (self.block(rows) for rows in blocks(*self.shape))
