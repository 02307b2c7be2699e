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


class SiteLists(NamedTuple):
    """Each point's sites by rising cost (distance + surcharge), as flat arrays that numba reads.

    Point j's sites are ``sites[starts[j] : starts[j + 1]]``. The distances to the first of them are
    ``heads[head_starts[j] : head_starts[j + 1]]``, and those to the rest are ``table[j, site]``. Where the
    heads cover the lists, the table may be empty.
    """

    starts: Ints
    sites: Ints
    head_starts: Ints
    heads: Floats
    table: Floats
    radius: Floats
    """Per point, no unlisted site costs less. At inf the list is complete, unreachable sites included."""

    def grid(self) -> Ints:
        """Points × places: a view of complete lists, which are equally long."""
        assert np.isinf(self.radius).all()
        return self.sites.reshape(len(self.radius), -1)


class Distances(ABC):
    """Distances from demand points to sites. inf means "cannot serve", and never "not measured".

    A subclass gives exact distances for pairs, and sorted lists. The other methods are built on ``pairs``,
    and may be overridden where there is a quicker way.
    """

    shape: tuple[int, int]
    """Points, sites."""

    @abstractmethod
    def pairs(self, points: Ints, sites: Ints) -> Floats:
        """The exact distances of these pairs. The two arrays broadcast."""

    @abstractmethod
    def lists(self, surcharges: Floats, radius: Floats | float, checkpoint: Checkpoint) -> SiteLists:
        """Lists that reach at least each point's ``radius``. To lengthen some, ask with theirs raised."""

    @abstractmethod
    def narrowed(self, lists: SiteLists, kept: Bools, checkpoint: Checkpoint) -> SiteLists:
        """These lists, with the sites that are not ``kept`` left out."""

    @abstractmethod
    def of_points(self, points: Ints) -> "Distances":
        """The distances of these points alone."""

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
        firsts = sites
        if zones is not None:
            sites = sites[np.argsort(zones[sites], kind="stable")]
            firsts = np.unique(zones[sites], return_index=True)[1]
        if kept := min(ranks, len(firsts)):
            for rows in blocks(*self.shape):
                block = self.block(rows, sites)
                if zones is not None:
                    block = np.minimum.reduceat(block, firsts, axis=1)
                block = np.partition(block, kept - 1, axis=1)
                nearest[rows, :kept] = np.sort(block[:, :kept], axis=1)
        return nearest

    def around(self, distance: float) -> tuple[float, float]:
        """The greatest distance up to this one, and the least above it."""
        below = max(block.max(where=block <= distance, initial=0) for block in self._blocks())
        above = min(block.min(where=block > distance, initial=np.inf) for block in self._blocks())
        return float(below), float(above)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def complete(self) -> bool:
        """Whether every site can serve every point."""
        return math.isfinite(self._greatest)

    @cached_property
    def farthest(self) -> float:
        """The greatest finite distance."""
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
