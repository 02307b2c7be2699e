"""The location step of location-allocation: which closed site would serve an open one's points best."""

import numpy as np
from scipy import sparse

from planner.arrays import Floats, Ints
from planner.solver.blocks import blocks
from planner.solver.model import Model
from planner.solver.state import SearchState


def replacements(state: SearchState, model: Model, sites: Ints, assignments: Ints, needs: Floats) -> Ints:
    """For each site, the one that is to take over its assignments: often itself. ``needs`` are its room."""
    assert model.capacities is not None
    totals = takeover_costs(state, model, sites, assignments, strict=True)
    heirs = np.arange(len(model.opening))
    closed = model.allowed & ~np.isin(heirs, sites)
    money = model.budget - model.budget_costs[sites].sum()
    for row in np.flatnonzero(~model.required[sites]).tolist():
        site = sites[row]
        able = (
            closed
            & (model.capacities >= needs[site])
            & (model.budget_costs <= money + model.budget_costs[site])
        )
        if model.quotas is not None:
            able &= model.quotas.swaps(heirs[sites], site)
        best = int(np.where(able, totals[row], np.inf).argmin())
        if able[best] and totals[row, best] < totals[row, site] * (1 - 1e-9):
            heirs[site], closed[best] = best, False
            money += model.budget_costs[site] - model.budget_costs[best]
    return heirs


def takeover_costs(
    state: SearchState, model: Model, sites: Ints, assignments: Ints, *, strict: bool
) -> Floats:
    """Open sites × all sites: the value of the one's assignments at the other.

    Unless ``strict`` it is just their load times distance, whatever the limits.
    """
    state.work += 2 * assignments.size * len(model.opening)
    rows_of = np.zeros(len(model.opening), dtype=np.int64)
    rows_of[sites] = np.arange(len(sites))
    totals = np.tile(model.opening * strict, (len(sites), 1))
    for rows in blocks(*model.distances.shape):
        state.checkpoint()
        distances = model.distances.block(rows)
        costs = np.minimum(distances, 2 * model.distances.farthest) + model.surcharges
        for rank, serving in enumerate(assignments[rows].T):
            paid = (model.weights if strict else model.loads)[rows, rank, None] * costs
            if strict and (model.restricted or model.soft):
                paid += np.where(
                    distances > model.limits[rows, rank, None], model.misses[rows, rank, None], 0
                )
                paid[np.isinf(distances)] = np.inf
            served = np.flatnonzero(serving >= 0)
            entries = np.ones(len(served)), (rows_of[serving[served]], served)
            totals += sparse.csr_array(entries, shape=(len(sites), len(serving))) @ paid
    return totals
