"""Location-allocation under capacities: assign by auction, then move the sites to their points."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from planner.arrays import Floats, Ints
from planner.solver.blocks import blocks
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.heuristics.auction import Terms, economise, relieve
from planner.solver.model import FAR, Model
from planner.solver.state import SearchState

CAPACITATED_ASSIGNMENT = Support(
    "capacitated assignment heuristic", (SiteCount, Budget, Cutoffs, SoftCutoffs, Capacity)
)
# An auction is given up after this many slices, each of about three looks at every pair.
MOST_SLICES, LEAST_SLICE, GREATEST_SLICE = 16, 20_000, 100_000_000
# The least rise of a dual, as a share of the mean cost of a unit of load. It doubles with each slice, as a
# small one gives the better plan and a great one ends sooner.
INCREMENT = 0.002
# Assignments are polished only where they come within this factor of the best plan.
PROMISING = 1.01
MOST_PASSES = 4
# Sites this full on average send points so far that one more may well pay for itself.
CRAMPED = 0.98
# Far more than the rounding error of a sum over all sites.
MARGIN = 1e-9
CALL_WORK = 100_000


def with_enough_sites(model: Model) -> Model:
    """The same model, told how many sites the load needs at the least. Every bound gains by it."""
    if model.capacities is None:
        return model
    held = np.sort(model.capacities[model.allowed])[::-1].cumsum() * (1 + MARGIN)
    return replace(
        model, least=max(model.least, int(np.searchsorted(held, model.loads.sum())) + bool(model.loads.any()))
    )


def fit(state: SearchState, sites: Ints, capacity_duals: Floats) -> tuple[float, Ints, Floats]:
    """Offer the sites with assignments that fit. Returns the value (inf if none did), them and the duals."""
    model = state.model
    assert model.capacities is not None
    sites = np.sort(sites)
    rate = model.weights.sum() / (model.loads.sum() or 1.0)
    capacity_duals = capacity_duals.copy() if rate else np.zeros(len(capacity_duals))
    assignments = replace(model, surcharges=model.surcharges + capacity_duals / (rate or 1.0)).assign(sites)
    rooms = (model.capacities - model.site_loads(assignments))[sites]
    state.work += 3 * assignments.size * len(sites) + CALL_WORK
    if (assignments[model.wanted] < 0).any() or rooms.sum() < -MARGIN * model.loads.sum():
        return np.inf, assignments, capacity_duals
    picks = np.where(assignments >= 0, np.searchsorted(sites, assignments), -1)
    distances, open_duals = model.distances.block(sites=sites), capacity_duals[sites]
    terms = Terms(distances, model.surcharges[sites], model.weights, model.limits, model.misses, model.loads)
    increment = INCREMENT * (rate * float(model.travelled(assignments).mean()) or 1.0)
    allowance = int(np.clip(3 * picks.size * (len(sites) + 60), LEAST_SLICE, GREATEST_SLICE))
    for doublings in range(MOST_SLICES):
        state.checkpoint()
        work, going = relieve(picks, terms, rooms, open_duals, increment * 2**doublings, allowance)
        state.work += work
        if not going:
            break
    capacity_duals[sites] = open_duals
    if rooms.min() < 0:
        return np.inf, np.where(picks >= 0, sites[picks], -1), capacity_duals
    for _ in range(MOST_PASSES):
        savings = _economise(state, picks, terms, rooms)
        assignments = np.where(picks >= 0, sites[picks], -1)
        value = state.offer(sites, assignments)
        if not savings or value > PROMISING * state.value:
            break
        state.checkpoint()
    return value, assignments, capacity_duals


def _economise(state: SearchState, picks: Ints, terms: Terms, rooms: Floats) -> int:
    # Those who lose least by their next nearest site are asked first to make way.
    own = np.take_along_axis(terms.distances, picks, axis=1)
    rivals = terms.distances.copy()
    np.put_along_axis(rivals, np.where(picks >= 0, picks, picks[:, :1]), np.inf, axis=1)
    members = np.lexsort(((rivals.min(axis=1, keepdims=True) - np.minimum(own, FAR)).ravel(), picks.ravel()))
    starts = np.searchsorted(picks.ravel()[members], np.arange(len(rooms) + 1))
    work, savings = economise(picks, terms, rooms, members, starts)
    state.work += work
    return savings


def fit_and_move(state: SearchState, sites: Ints, capacity_duals: Floats) -> float:
    """Fit, and while that gains, replace sites by closed ones that serve the same assignments for less."""
    CAPACITATED_ASSIGNMENT.require(state.model)
    value, assignments, fitted = fit(state, sites, 0.9 * capacity_duals)
    more = 1 + len(sites) // 200
    while value == np.inf or _is_cramped(state.model, sites):
        if len(wider := _widened(state, sites, assignments, fitted, more)) == len(sites):
            break
        roomier = fit(state, wider, 0.9 * capacity_duals)
        if value < np.inf and roomier[0] >= value:
            break
        sites, more, (value, assignments, fitted) = wider, 2 * more if value == np.inf else more, roomier
    while value < min(np.inf, PROMISING * state.value):
        replacements = _replacements(state, sites, assignments)
        if np.array_equal(replacements[sites], sites):
            break
        fitted[replacements[sites]] = fitted[sites]
        sites = replacements[sites]
        state.offer(sites, np.where(assignments >= 0, replacements[assignments], -1))
        before = value
        value, assignments, fitted = fit(state, sites, 0.9 * fitted)
        if value >= before:
            return before
    return value


def _is_cramped(model: Model, sites: Ints) -> bool:
    assert model.capacities is not None
    return bool(model.loads.sum() > CRAMPED * model.capacities[sites].sum())


def _widened(state: SearchState, sites: Ints, assignments: Ints, capacity_duals: Floats, more: int) -> Ints:
    """The sites, and a helper for each of the most pressed, as far as the rules on sites allow."""
    model = state.model
    assert model.capacities is not None
    if len(sites) >= model.most or (assignments[model.wanted] < 0).any():
        return sites
    totals = _takeover_costs(state, sites, assignments, strict=False)
    rooms = model.capacities - model.site_loads(assignments)
    closed = model.allowed & (model.capacities > 0) & ~np.isin(np.arange(len(model.opening)), sites)
    for row in np.lexsort((rooms[sites], -capacity_duals[sites]))[:more]:
        able = np.flatnonzero(closed & (model.budget_costs <= model.budget - model.budget_costs[sites].sum()))
        if able.size and len(sites) < model.most:
            sites = np.append(sites, able[totals[row, able].argmin()])
            closed[sites[-1]] = False
    return sites


def _replacements(state: SearchState, sites: Ints, assignments: Ints) -> Ints:
    """For each site, the one that is to take over its assignments: often itself."""
    model = state.model
    assert model.capacities is not None
    totals = _takeover_costs(state, sites, assignments, strict=True)
    replacements, site_loads = np.arange(len(model.opening)), model.site_loads(assignments)
    closed = model.allowed & ~np.isin(replacements, sites)
    money = model.budget - model.budget_costs[sites].sum()
    for row in np.flatnonzero(~model.required[sites]).tolist():
        site = sites[row]
        able = (
            closed
            & (model.capacities >= site_loads[site])
            & (model.budget_costs <= money + model.budget_costs[site])
        )
        best = int(np.where(able, totals[row], np.inf).argmin())
        if able[best] and totals[row, best] < totals[row, site] * (1 - 1e-9):
            replacements[site], closed[best] = best, False
            money += model.budget_costs[site] - model.budget_costs[best]
    return replacements


def _takeover_costs(state: SearchState, sites: Ints, assignments: Ints, *, strict: bool) -> Floats:
    """Open sites × all sites: the value of the one's assignments at the other.

    Unless ``strict`` it is just their load times distance, whatever the limits.
    """
    model = state.model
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
