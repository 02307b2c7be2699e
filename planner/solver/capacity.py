"""Plans that keep the capacities: fit the assignments to a set of sites, then move the sites to their points."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from planner.arrays import Floats, Ints
from planner.solver.auction import shift_loads
from planner.solver.model import SLACK, Model
from planner.solver.nearest import blocks
from planner.solver.record import Record

SLICE_WORK = 30_000_000
# An auction that has not ended after this many looks at each pair is given up.
MOST_LOOKS = 60
# The least rise of a toll, as a share of the mean cost of a unit of load.
INCREMENT = 0.002


def fit(record: Record, sites: Ints, tolls: Floats) -> tuple[float, Ints, Floats]:
    """Offer these sites with assignments that fit. Returns the value (inf if none did), them, and the tolls."""
    model = record.model
    assert model.capacities is not None
    sites = np.sort(sites)
    rate = model.weights.sum() / (model.loads.sum() or 1.0)
    tolls = tolls.copy() if rate else np.zeros(len(tolls))
    assignments = replace(model, surcharges=model.surcharges + tolls / (rate or 1.0)).assign(sites)
    rooms = (model.capacities * (1 + SLACK / 2) - model.site_loads(assignments))[sites]
    if (assignments[model.wanted] < 0).any() or rooms.sum() < 0:
        return np.inf, assignments, tolls
    picks = np.where(assignments >= 0, np.searchsorted(sites, assignments), -1)
    distances, open_tolls = model.distances.take(sites, axis=1), tolls[sites]
    terms = model.surcharges[sites], model.weights, model.limits, model.misses, model.loads
    increment = INCREMENT * (rate * float(model.travelled(assignments).mean()) or 1.0)
    last_work, going = record.work + MOST_LOOKS * (picks.size * len(sites) + 5000), True
    while going and record.work < last_work:
        record.checkpoint()
        allowance = min(SLICE_WORK, last_work - record.work)
        work, going = shift_loads(picks, distances, *terms, rooms, open_tolls, increment, allowance)
        record.work += work
    assignments, tolls[sites] = np.where(picks >= 0, sites[picks], -1), open_tolls
    return record.offer(sites, assignments), assignments, tolls


def fit_and_move(record: Record, sites: Ints, tolls: Floats) -> float:
    """Fit, and while that gains, replace sites by closed ones that serve the same assignments for less."""
    value, assignments, tolls = fit(record, sites, 0.9 * tolls)
    while value < min(np.inf, 1.01 * record.value):
        replacements = _replacements(record.model, sites, assignments)
        record.work += assignments.size * len(tolls)
        if np.array_equal(replacements[sites], sites):
            break
        tolls[replacements[sites]] = tolls[sites]
        sites = replacements[sites]
        record.offer(sites, np.where(assignments >= 0, replacements[assignments], -1))
        before = value
        value, assignments, tolls = fit(record, sites, 0.9 * tolls)
        if value >= before:
            return before
    return value


def _replacements(model: Model, sites: Ints, assignments: Ints) -> Ints:
    """For each site, the one that is to take over its assignments: often itself."""
    assert model.capacities is not None
    count = len(model.opening)
    rows_of = np.zeros(count, dtype=np.int64)
    rows_of[sites] = np.arange(len(sites))
    totals = np.tile(model.opening, (len(sites), 1))
    for rows in blocks(*model.distances.shape):
        distances = model.distances[rows]
        costs = np.where(np.isfinite(distances), distances + model.surcharges, 0.0)
        for rank, serving in enumerate(assignments[rows].T):
            paid = model.weights[rows, rank, None] * costs
            if model.restricted or model.soft:
                paid += np.where(
                    distances > model.limits[rows, rank, None], model.misses[rows, rank, None], 0
                )
                paid[np.isinf(distances)] = np.inf
            served = np.flatnonzero(serving >= 0)
            entries = np.ones(len(served)), (rows_of[serving[served]], served)
            totals += sparse.csr_array(entries, shape=(len(sites), len(serving))) @ paid
    replacements, site_loads = np.arange(count), model.site_loads(assignments)
    closed = model.allowed & ~np.isin(replacements, sites)
    money = model.budget - model.prices[sites].sum()
    for site in sites[~model.required[sites]].tolist():
        able = closed & (model.capacities >= site_loads[site]) & (model.prices <= money + model.prices[site])
        best = int(np.where(able, totals[rows_of[site]], np.inf).argmin())
        if able[best] and totals[rows_of[site], best] < totals[rows_of[site], site] * (1 - 1e-9):
            replacements[site], closed[best] = best, False
            money += model.prices[site] - model.prices[best]
    return replacements
