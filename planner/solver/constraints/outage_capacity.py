"""Capacities that hold with any one site or zone out, when its points move to their first backups.

``Capacity`` takes the arguments, and keeps the everyday loads within the capacities. This adds the rest.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InfeasibleError
from planner.solver.constraints.base import Change, Constraint, Trials
from planner.solver.model import Knapsack, Model, Pairs
from planner.solver.sentences import at_least
from planner.solver.validation import Dimensions
from planner.wording import number


def peak_loads(model: Model, assignments: Ints) -> Floats:
    """Per site, its greatest load on any day."""
    count, moving = len(model.opening), assignments[:, 1] >= 0
    outages = assignments[moving, 1] * count + model.zone_of[assignments[moving, 0]]
    outages, groups = np.unique(outages, return_inverse=True)
    taken_over = np.zeros(count)
    np.maximum.at(taken_over, outages // count, np.bincount(groups, model.loads[moving, 0], len(outages)))
    return model.site_loads(assignments) + taken_over


def protected_demand(model: Model) -> float:
    """That of the points with a backup. The sites that are left in any outage must hold it all."""
    return float(model.loads[model.requirements > 1, 0].sum())


@dataclass(frozen=True)
class OutageCapacity(Constraint):
    arguments = ()

    @classmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        return cls()

    @property
    def stated(self) -> list[str]:
        return []

    def binds(self, model: Model) -> bool:
        return model.failover and model.capacities is not None

    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        assert model.capacities is not None
        return bool((peak_loads(model, assignments) <= model.capacities).all())

    def rows(self, model: Model, pairs: Pairs) -> Iterator[Knapsack]:
        """Each variable must make a point's primary and its backup together."""
        if not self.binds(model) or model.capacities is None:
            return
        primaries, backups = pairs.ranks == 0, pairs.ranks == 1
        home = np.full(int(pairs.variables.max(initial=0)) + 1, -1)
        home[pairs.variables[primaries]] = model.zone_of[pairs.sites[primaries]]
        for site in np.flatnonzero(model.allowed & (model.capacities < np.inf)).tolist():
            own, others = (np.flatnonzero(rank & (pairs.sites == site)) for rank in (primaries, backups))
            for zone in np.unique(zones := home[pairs.variables[others]]):
                users = np.concatenate([own, others[zones == zone]])
                demands = model.loads[pairs.points[users], 0]
                yield Knapsack(pairs.variables[users].tolist(), demands, model.capacities[site], site)

    def precheck(self, model: Model, dimensions: Dimensions) -> None:
        if not self.binds(model) or model.capacities is None:
            return
        zones, capacities = model.zone_of[model.allowed], model.capacities[model.allowed]
        greatest = np.zeros(len(model.opening))
        np.maximum.at(greatest, zones, capacities)
        demands = np.where(model.requirements > 1, model.loads[:, 0], 0.0)
        if (points := np.flatnonzero(demands > np.sort(greatest)[-2])).size:
            raise InfeasibleError(
                f"No backup has room for {dimensions.points.phrase(points)}: in an outage "
                f"{dimensions.points[int(demands.argmax())]} puts a load of {at_least(demands.max())} on it, "
                f"and a point is not split. Give 2 sites{' in different zones' * (model.zones is not None)} "
                "that much capacity, or divide the point.",
                points,
            )
        worst = np.bincount(zones, capacities).argmax()
        left, needed = capacities[zones != worst].sum(), protected_demand(model)
        if left * (1 + 1e-9) < needed:
            out = dimensions.sites.phrase(np.flatnonzero(model.allowed & (model.zone_of == worst)))
            raise InfeasibleError(
                f"With {out} out, all the other sites can hold {number(left, 13)}, but the demand that has a "
                f"backup is {at_least(needed)}. Raise their capacities to at least that in all, or add sites."
            )

    def loosened(self, trials: Trials) -> list[Change]:
        return []
