"""A sample of many points stands in for them all, to find a good plan before any list is measured."""

from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.solver import parameters
from planner.solver.heuristics.local_search import LOCAL_SEARCH, LocalSearch, fits_local_search
from planner.solver.model import Model
from planner.solver.state import SearchState

# One point in so many is drawn, where that makes at least so many points, and so many for each open site.
ONE_IN, FEWEST_DRAWN, PER_SITE = 10, 500, 8
MOST_DRAWN = 10_000


def sample_of(model: Model, drawn: int, order: Ints, added: Ints | None = None) -> Model:
    """Points drawn at even steps of their weight, in this ``order``. The ``added`` ones weigh nothing."""
    sizes = model.weights[order, 0]
    # Every draw stands for the same share of the weight.
    share = sizes.sum() / drawn
    places, counts = np.unique(
        np.searchsorted(sizes.cumsum(), (np.arange(drawn) + 0.5) * share), return_counts=True
    )
    scales = np.zeros(len(order))
    scales[order[places]] = counts * share / sizes[places]
    points = np.flatnonzero(scales) if added is None else np.union1d(np.flatnonzero(scales), added)
    return model.of_points(points, scales[points])


def has_rough_sample(model: Model) -> bool:
    drawn, is_large = len(model.weights) // ONE_IN, model.distances.size > parameters.COMPLETE_PAIRS
    return is_large and drawn >= max(FEWEST_DRAWN, PER_SITE * model.least) and bool(model.weights.any())


def rough_sample(model: Model) -> Model | None:
    """A small share of the points, if that is enough to show where the sites go."""
    count = len(model.weights)
    drawn = min(count // ONE_IN, max(MOST_DRAWN, PER_SITE * model.least))
    return sample_of(model, drawn, np.arange(count)) if has_rough_sample(model) else None


def with_fewer_sites(sample: Model) -> Model:
    """Only the points' nearest sites. Many more sites than points are all alike to them, and slow to rank."""
    allowed = np.flatnonzero(sample.allowed)
    if len(allowed) <= sample.weights.size or sample.budget < np.inf:
        return sample
    nearest = sample.distances.cheapest(sample.weights.shape[1], allowed, sample.surcharges)[0]
    kept = sample.required | np.isin(np.arange(len(sample.opening)), nearest)
    kept |= sample.allowed & (sample.opening < 0)
    if (quotas := sample.quotas) is not None:
        kept |= sample.allowed & (quotas.least > 0)[quotas.regions]
        if not quotas.possible(sample.required, kept, sample.least, sample.most):
            return sample
    return (
        replace(sample, allowed=kept, most=min(sample.most, int(kept.sum())))
        if kept.sum() >= sample.least
        else sample
    )


def improved_on_a_sample(state: SearchState, sites: Ints) -> Ints:
    """The better of these sites and where a descent on the sample ends. It is a start, and proves nothing."""
    model = state.model
    suited = LOCAL_SEARCH.covers(model) and model.failures is None and fits_local_search(model, len(sites))
    if not (suited and state.found) or (sample := rough_sample(model)) is None:
        return sites
    state.begin("Improving the plan")
    part, local_search = state.part(sample), None
    try:
        part.offer(sites)
        local_search = LocalSearch(part, improved_on_a_sample(part, sites))
        local_search.descend()
    finally:
        if local_search is not None:
            state.offer(local_search.sites)
    return state.sites
