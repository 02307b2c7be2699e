"""The two sites that decide whether a place is within reach, and the shapes that they give."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from planner.arrays import Floats, Ints

RANKS = (1, 2)
# As for cutoffs: a distance that equals the limit but for rounding is within it.
ROUNDING = 1 + 1e-9


class NearestTwo:
    """Per place, the nearest site, and the nearest that does not fail with it. Row 0 is rank 1.

    Sites beyond ``limit`` are left out: there ``sites`` has -1, and ``distances`` inf.
    """

    def __init__(self, places: int, zone_numbers: Ints, limit: float) -> None:
        self._zones, self._limit = np.append(zone_numbers, -1), limit * ROUNDING
        self.sites, self.distances = np.full((2, places), -1), np.full((2, places), np.inf)

    def add(self, site: int, distances: Floats) -> None:
        places = np.flatnonzero(distances <= self._limit)
        distances, (first, second) = distances[places], self.distances[:, places]
        leads, apart = distances < first, self._zones[self.sites[0, places]] != self._zones[site]
        follows = ~leads & apart & (distances < second)
        for held in (self.sites, self.distances):
            held[1, places[leads & apart]] = held[0, places[leads & apart]]
        for row, chosen in enumerate((leads, follows)):
            self.sites[row, places[chosen]], self.distances[row, places[chosen]] = site, distances[chosen]

    def within(self, rank: int, limit: float) -> Ints:
        """Each place's site of this rank; -1 where that is beyond the limit."""
        return np.where(self.distances[rank - 1] <= limit * ROUNDING, self.sites[rank - 1], -1)


@dataclass
class Outlines:
    """The shapes of one rank and limit, in longitude and latitude. The dicts are by the site's position."""

    whole: Any = None
    lost: Any = None
    polygons: dict[int, Any] = field(default_factory=dict)
    streets: dict[int, Any] = field(default_factory=dict)
