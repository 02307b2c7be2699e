"""Construction heuristics: somewhere to start, and something to return on an early stop."""

from itertools import chain

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.blocks import blocks
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.failures import SiteFailures
from planner.solver.constraints.outage_capacity import OutageCapacity
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.service_level import ServiceLevel
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.heuristics.sampling import has_rough_sample
from planner.solver.model import Model
from planner.solver.quotas import Quotas
from planner.solver.state import SearchState

CONSTRUCTION = Support(
    "construction heuristic",
    (
        SiteCount,
        Budget,
        Cutoffs,
        SoftCutoffs,
        ServiceLevel,
        Capacity,
        Regions,
        Zones,
        OutageCapacity,
        SiteFailures,
    ),
)
SAMPLED_POINTS = 2000
# Where a sample will find how many sites to open, scattered starts stop growing at so many pairs.
MOST_SCATTERED_PAIRS = 200_000
# So many points that lack a site are given one, before all are looked at again.
MENDED_POINTS = 1000


def preferred(model: Model, preference: Floats, count: int) -> Ints:
    """About ``count`` sites that keep the rules on sites: the required, then the most preferred."""
    if model.quotas is not None:
        return _preferred_by_region(model, model.quotas, preference, count)
    required = np.flatnonzero(model.required)
    free = np.flatnonzero(model.allowed & ~model.required)
    free = free[np.argsort(-preference[free], kind="stable")]
    wanted = max(0, min(max(count, model.least), model.most) - len(required))
    left = model.budget - model.budget_costs[required].sum()
    if model.budget_costs[free[:wanted]].sum() <= left:
        return np.concatenate([required, free[:wanted]])
    # Money is held back for the cheapest way to reach the least number of sites.
    reserve = free[np.argsort(model.budget_costs[free], kind="stable")][
        : max(0, model.least - len(required))
    ].tolist()
    left -= model.budget_costs[reserve].sum()
    taken: list[int] = []
    for site in free.tolist():
        released = [site] if site in reserve else reserve[-1:]
        price = model.budget_costs[site] - model.budget_costs[released].sum()
        if price <= left and len(taken) < wanted:
            taken.append(site)
            left -= price
            reserve = [other for other in reserve if other not in released]
    return np.array([*required, *taken, *reserve], dtype=np.int64)


def rounded(model: Model, opened: Floats) -> Ints:
    """The sites that a fractional answer opens most, and about as many as it opens in all."""
    return preferred(model, opened, round(opened.sum()))


def _preferred_by_region(model: Model, quotas: Quotas, preference: Floats, count: int) -> Ints:
    count = min(max(count, model.least), model.most)
    wanted = np.flatnonzero(quotas.cheapest(-preference, model.required, model.allowed, count, count))
    if model.budget_costs[wanted].sum() <= model.budget:
        return wanted
    # From the cheapest set, take in each wanted site that the budget has room for.
    sites = np.flatnonzero(
        quotas.cheapest(model.budget_costs, model.required, model.allowed, model.least, count)
    )
    for new in wanted[np.argsort(-preference[wanted], kind="stable")]:
        if new not in sites:
            swapped = (np.where(sites == old, new, sites) for old in np.setdiff1d(sites, wanted))
            sites = next(filter(model.admits, chain(swapped, [np.append(sites, new)])), sites)
    return sites


def nearest_to(model: Model, sites: Ints) -> Ints:
    """These sites, changed no more than the rules on sites demand."""
    return preferred(model, np.isin(np.arange(len(model.opening)), sites).astype(np.float64), len(sites))


def completed(model: Model, sites: Ints) -> Ints:
    """The sites, and more until every rank has one within reach. It may break the rules on sites."""
    is_open: Bools = model.required.copy()
    is_open[sites] = True
    tried = np.zeros(len(model.weights), np.bool_)
    while len(
        points := np.flatnonzero(
            ((model.assign(np.flatnonzero(is_open)) < 0) & model.wanted).any(axis=1) > tried
        )
    ):
        points = points[:: len(points) // MENDED_POINTS + 1]
        for rows in blocks(len(points), len(is_open)):
            for point, distances in zip(
                points[rows].tolist(), model.distances.block(points[rows]), strict=True
            ):
                _open_for(model, point, distances, is_open)
        tried[points] = True
    return np.flatnonzero(is_open)


def _open_for(model: Model, point: int, distances: Floats, is_open: Bools) -> None:
    for rank in range(model.requirements[point]):
        within = model.allowed & (distances <= model.reach[point, rank])
        reached = np.zeros(len(within), np.bool_)
        reached[model.zone_of[within & is_open]] = True
        if reached.sum() <= rank and (closed := np.flatnonzero(within & ~reached[model.zone_of])).size:
            is_open[closed[distances[closed].argmin()]] = True


def scattered(state: SearchState) -> Ints:
    """Offer sets of several sizes, spread like the demand, and return the best."""
    model = state.model
    CONSTRUCTION.require(model)
    chance = np.sqrt(model.loads[:, 0]) + 1e-100
    sample = state.random.choice(
        len(chance), min(max(SAMPLED_POINTS, 4 * model.least), 4 * len(chance)), p=chance / chance.sum()
    )
    points, drawn = np.unique(sample, return_inverse=True)
    allowed, none = np.flatnonzero(model.allowed), np.zeros(len(model.opening))
    nearest = np.maximum(model.distances.of_points(points).cheapest(1, allowed, none)[0][drawn, 0], 0)
    preference = -np.argsort(np.argsort(model.opening, kind="stable")).astype(np.float64) - len(sample)
    preference[nearest[::-1]] = np.arange(1 - len(sample), 1)
    count, best, best_value = max(1, model.least), preferred(model, preference, 0), np.inf
    while True:
        sites = preferred(model, preference, count)
        value = state.offer(sites)
        if value < best_value or np.isinf(best_value):
            best, best_value = sites, value
        large = 2 * count * len(chance) > MOST_SCATTERED_PAIRS and state.found and has_rough_sample(model)
        # Too few sites for the cutoffs may take many doublings, which ``completed`` spares.
        large |= not state.found and 2 * count * len(chance) > 50 * MOST_SCATTERED_PAIRS
        if (
            count >= model.most
            or value > 1.1 * best_value
            or large
            or (state.found and state.options.stopped)
        ):
            break
        count *= 2
    if not state.found:
        state.offer(completed(model, best))
    return best
