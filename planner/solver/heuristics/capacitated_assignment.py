"""Location-allocation under capacities: assign by auction, then move the sites to their points."""

from dataclasses import replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.capacitated.table import fits_a_table
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.heuristics.auction import Terms, economise, relieve
from planner.solver.heuristics.relocation import replacements, takeover_costs
from planner.solver.model import FAR, Model
from planner.solver.room import MARGIN
from planner.solver.state import SearchState

CAPACITATED_ASSIGNMENT = Support(
    "capacitated assignment heuristic", (SiteCount, Budget, Cutoffs, SoftCutoffs, Capacity, Regions, Zones)
)
# An auction is given up after this many slices, each of about three looks at every pair.
MOST_SLICES, LEAST_SLICE, GREATEST_SLICE = 16, 20_000, 100_000_000
# The least rise of a dual, as a share of the mean cost of a unit of load. It doubles with each slice, as a
# small one gives the better plan and a great one ends sooner.
INCREMENT = 0.002
# Assignments are polished only where they come within this factor of the best plan.
PROMISING = 1.01
MOST_PASSES = 4
# Sites this full on average send points so far that one more may well pay for itself. Where the
# model fits a table, the knapsack relaxation tells that for less.
CRAMPED = 0.98
CALL_WORK = 100_000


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
    ranks, zones = (model.weights, model.limits, model.misses, model.loads), model.zones
    terms = Terms(distances, model.surcharges[sites], *ranks, sites[:0] if zones is None else zones[sites])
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
    while value == np.inf or (_is_cramped(state.model, sites) and not fits_a_table(state.model)):
        if len(wider := _widened(state, sites, assignments, fitted, more)) == len(sites):
            break
        roomier = fit(state, wider, 0.9 * capacity_duals)
        if value < np.inf and roomier[0] >= value:
            break
        sites, more, (value, assignments, fitted) = wider, 2 * more if value == np.inf else more, roomier
    while value < min(np.inf, PROMISING * state.value):
        heirs = replacements(state, state.model, sites, assignments, state.model.site_loads(assignments))
        if np.array_equal(heirs[sites], sites):
            break
        fitted[heirs[sites]] = fitted[sites]
        sites = heirs[sites]
        state.offer(sites, np.where(assignments >= 0, heirs[assignments], -1))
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
    totals = takeover_costs(state, model, sites, assignments, strict=False)
    rooms = model.capacities - model.site_loads(assignments)
    closed = model.allowed & (model.capacities > 0) & ~np.isin(np.arange(len(model.opening)), sites)
    for row in np.lexsort((rooms[sites], -capacity_duals[sites]))[:more]:
        able = np.flatnonzero(closed & (model.budget_costs <= model.budget - model.budget_costs[sites].sum()))
        if model.quotas is not None:
            able = able[model.quotas.room(sites)[0][able]]
        if able.size and len(sites) < model.most:
            sites = np.append(sites, able[totals[row, able].argmin()])
            closed[sites[-1]] = False
    return sites
