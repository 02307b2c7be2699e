"""From a plan: the relaxation that suits the model, its first multipliers, and the scale of each."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.expected_cost import expected_costs
from planner.solver.lagrangian.base import LagrangianFunction
from planner.solver.lagrangian.point_relaxation import PointLagrangian
from planner.solver.lagrangian.relaxation import Lagrangian
from planner.solver.model import FAR, Model
from planner.solver.state import SearchState

# Under failures, the multipliers of sites beyond this factor of a rank's cost move by a share of its scale.
NEAR, FARTHER = 1.5, 0.1


class WarmStart(NamedTuple):
    lagrangian: LagrangianFunction
    multipliers: Floats
    scales: Floats
    caps: Floats
    layers: int
    """The points' multipliers move together in runs of so many."""


def warm_start(state: SearchState, sites: Ints) -> WarmStart:
    model = state.model
    assignments = model.assign(sites)
    costs = np.where(assignments >= 0, model.travelled(assignments) + model.surcharges[assignments], 0.0)
    remoteness = costs.max(axis=1, keepdims=True)
    remoteness = np.minimum(remoteness / (np.median(remoteness) or remoteness.max() or 1.0), 100)
    by_rank = (0.9 * model.drops + 0.1 * model.weights) * (remoteness + 0.1) ** 0.3
    by_rank += np.where(np.isfinite(model.misses), model.misses, 0.0)
    if model.restricted or model.capacities is not None:
        by_rank += 0.1 * (by_rank.mean() or 1.0) * model.wanted
    if model.failures is None:
        start = _by_sites(state, sites, costs, by_rank)
    else:
        start = _by_points(state, assignments, costs, by_rank)
    lagrangian = start.lagrangian
    if model.budget < np.inf:
        # The budget's multiplier stands for those of all points.
        budget = model.budget or model.budget_costs.max() or 1.0
        lagrangian.split(start.scales)[2][:] = by_rank.sum() / budget**2
    lagrangian.zone_part(start.scales)[:] = by_rank[:, 1:2].sum(axis=1, keepdims=True)
    if model.zones is not None and not model.soft:
        _price_zones(state, assignments, costs, lagrangian.zone_part(start.multipliers))
    return start


def _blank(lagrangian: LagrangianFunction, layers: int) -> WarmStart:
    size = lagrangian.size
    return WarmStart(lagrangian, np.zeros(size), np.zeros(size), np.full(size, np.inf), layers)


def _by_sites(state: SearchState, sites: Ints, costs: Floats, by_rank: Floats) -> WarmStart:
    model, lagrangian = state.model, Lagrangian(state)
    # Moving rank k's multiplier with those before it moves one term Δ_k · T_k, and converges faster.
    start = _blank(lagrangian, 1 if model.soft else costs.shape[1])
    terms = model.drops * costs
    first = terms + _covering_duals(model, sites) if model.soft else terms[:, ::-1].cumsum(1)[:, ::-1]
    lagrangian.split(start.multipliers)[0][:] = first
    lagrangian.split(start.caps)[0][:] = np.where(model.wanted, model.misses, 0.0)
    lagrangian.split(start.scales)[0][:] = by_rank
    if model.capacities is not None:
        # A capacity multiplier stands for those of one site's points.
        sizes = np.maximum(lagrangian.capacities, model.loads.mean() or 1.0)
        lagrangian.split(start.scales)[1][:] = by_rank.sum() / max(1, len(sites)) / sizes**2
    return start


def _by_points(state: SearchState, assignments: Ints, costs: Floats, by_rank: Floats) -> WarmStart:
    """A point offers each site what it would save by putting that site into its sequence."""
    model, lagrangian = state.model, PointLagrangian(state, assignments)
    assert model.failures is not None
    start, near, (probabilities, loss, demands) = _blank(lagrangian, 1), lagrangian.sequences, model.failures
    offers, scales = (lagrangian.split(part)[0] for part in (start.multipliers, start.scales))
    served, chances = assignments >= 0, probabilities[assignments]
    before_last = np.roll(served, -1, axis=1) & (np.arange(served.shape[1]) < served.shape[1] - 1)
    reached, own = demands[:, None].copy(), probabilities[near.sites]
    for rank in range(served.shape[1]):
        tails = expected_costs(costs[:, rank:], chances[:, rank:], served[:, rank:], loss)
        pushed = expected_costs(costs[:, rank:], chances[:, rank:], before_last[:, rank:], loss)
        inserted = (1 - own) * np.minimum(near.costs, FAR) + own * pushed[:, None]
        ahead = near.costs >= (costs[:, rank - 1, None] if rank else 0.0)
        savings = np.where(
            ahead & served[:, rank, None], reached * np.maximum(tails[:, None] - inserted, 0), 0
        )
        np.maximum(offers, savings, out=offers)
        reached *= chances[:, rank, None]
        scales += by_rank[:, rank, None] * np.where(near.costs <= NEAR * costs[:, rank, None], 1.0, FARTHER)
    return start


def _price_zones(state: SearchState, assignments: Ints, costs: Floats, duals: Floats) -> None:
    """Charge for each zone that a point uses, so that no other site of it would gain as a later rank."""
    model, priced = state.model, state.priced_zones
    zones, points = model.zone_of, np.arange(len(costs))
    shared, places = (
        np.bincount(zones[model.allowed], minlength=len(zones)) > 1,
        np.zeros(len(costs), np.int64),
    )
    for rank in range(costs.shape[1] - 1):
        zone = zones[assignments[:, rank]]
        chosen = points[(assignments[:, rank + 1] >= 0) & shared[zone]]
        leads = np.maximum(costs[chosen, rank + 1 :] - costs[chosen, rank, None], 0)
        priced[chosen, places[chosen]] = zone[chosen]
        duals[chosen, places[chosen]] = (model.drops[chosen, rank + 1 :] * leads).sum(axis=1)
        places[chosen] += 1


def _covering_duals(model: Model, sites: Ints) -> Floats:
    """What each rank would pay to become, or stay, covered. From zero the ascent would stall."""
    nearest = model.distances.cheapest(model.limits.shape[1] + 1, sites, np.zeros(len(model.opening)))[1]
    within = (nearest[:, None, :] <= model.limits[:, :, None]).sum(axis=2)
    spare = np.clip(within - np.arange(model.limits.shape[1]), 0, 2)
    penalties = np.where(model.wanted & np.isfinite(model.misses), model.misses, 0.0)
    return np.asarray(penalties * np.array([1, 0.3, 0.02])[spare])
