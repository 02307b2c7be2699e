"""How many sites it takes to hold the load, which every bound gains by."""

from dataclasses import replace

import numpy as np

from planner.arrays import Bools
from planner.solver.blocks import blocks
from planner.solver.components import components
from planner.solver.model import Model

# Far more than the rounding error of a sum over all sites.
MARGIN = 1e-9


def with_enough_sites(model: Model) -> Model:
    """The same model, told how many sites the load needs at the least."""
    if model.capacities is None:
        return model
    return replace(model, least=max(model.least, sum(sites_needed(model))))


def sites_needed(model: Model) -> list[int]:
    """For each group of points that shares no site with another, as no site lends it room."""
    if not model.restricted:
        return [_least_for(model, np.ones(len(model.loads), dtype=bool), model.allowed)]
    reach = np.where(model.wanted, model.reach, -np.inf).max(axis=1, keepdims=True)
    of_points, of_sites = components(
        (model.distances.block(rows) <= reach[rows]) & model.allowed
        for rows in blocks(*model.distances.shape)
    )
    groups = np.unique(of_points[of_points >= 0])
    return [_least_for(model, of_points == one, model.allowed & (of_sites == one)) for one in groups]


def _least_for(model: Model, points: Bools, sites: Bools) -> int:
    assert model.capacities is not None
    capacities, loads = np.sort(model.capacities[sites])[::-1] * (1 + MARGIN), model.loads[points]
    least = int(np.searchsorted(capacities.cumsum(), loads.sum())) + bool(loads.any())
    protected = loads[model.requirements[points] > 1, 0]
    if model.failover and len(protected):
        # The largest site may be the one that is out.
        least = max(least, int(np.searchsorted(capacities[1:].cumsum(), protected.sum())) + 2)
    return max(least, int(model.requirements[points].max()))
