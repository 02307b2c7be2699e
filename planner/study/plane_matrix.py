"""Distances that are given as plane coordinates, as in a TSPLIB file."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Floats
from planner.errors import InputError
from planner.solver.distances.limits import check_pairs
from planner.study.matrix import DistanceMatrix

if TYPE_CHECKING:
    from planner.solver.distances.base import Distances

# The squares of greater coordinates would lose their whole numbers, and then overflow.
GREATEST_COORDINATE = 1e15


def rounds_down(objective: str) -> bool:
    """The p-median literature rounds Euclidean distances down, and the p-center literature does not."""
    return objective != "worst"


class PlaneMatrix(DistanceMatrix):
    """The Euclidean distances among some nodes, each a point and a site. It holds only their coordinates."""

    ids: tuple[str, ...]
    coordinates: Floats

    def __init__(
        self, ids: Iterable[object], coordinates: ArrayLike, *, name: str, notes: Iterable[str] = ()
    ) -> None:
        nodes, places = tuple(map(str, ids)), np.array(coordinates, dtype=float)
        if places.shape != (len(set(nodes)), 2) or len(places) != len(nodes):
            raise InputError(f"{name} needs an x and a y for each node, and each node once.")
        if not (np.abs(places) <= GREATEST_COORDINATE).all():
            raise InputError(f"{name}: coordinates must be numbers within ±{GREATEST_COORDINATE:g}.")
        places.setflags(write=False)
        fields = {"ids": nodes, "demand_ids": nodes, "site_ids": nodes, "coordinates": places, "name": name}
        for field, value in {**fields, "notes": tuple(notes)}.items():
            object.__setattr__(self, field, value)

    @property
    def values(self) -> Floats:
        return self.between(self.demand_ids, self.site_ids)

    def between(self, demand_ids: Sequence[str], site_ids: Sequence[str]) -> Floats:
        check_pairs(len(demand_ids), len(site_ids))
        return self.on_demand(demand_ids, site_ids, "cost").block()

    def on_demand(self, demand_ids: Sequence[str], site_ids: Sequence[str], objective: str) -> "Distances":
        from planner.study.straight_distances import PlaneDistances

        points = self.coordinates[self._find(demand_ids, self.demand_ids, "demand point")]
        sites = self.coordinates[self._find(site_ids, self.site_ids, "site")]
        return PlaneDistances(points, sites, rounded_down=rounds_down(objective))
