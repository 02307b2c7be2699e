"""A good plan for many points, found on a sample of them before the whole table has been sorted."""

from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.solver.heuristics.local_search import LOCAL_SEARCH, LocalSearch
from planner.solver.state import SearchState, Stopped

# One point in so many is drawn, where that makes at least so many points.
ONE_IN, FEWEST_DRAWN = 10, 500


def improved_on_a_sample(state: SearchState, sites: Ints) -> Ints:
    """The better of these sites and where a descent on the sample ends. It is a start, and proves nothing."""
    model = state.model
    drawn, sizes = len(model.weights) // ONE_IN, model.weights[:, 0]
    suited = LOCAL_SEARCH.covers(model) and model.failures is None
    if drawn < FEWEST_DRAWN or not sizes.any() or not state.found or not suited:
        return sites
    # Points are drawn in proportion to their weight, so every draw stands for the same share of it.
    share = sizes.sum() / drawn
    draws = np.searchsorted(sizes.cumsum(), (np.arange(drawn) + 0.5) * share)
    points, counts = np.unique(draws, return_counts=True)
    sample = replace(
        model,
        distances=model.distances.of_points(points),
        weights=model.weights[points] * (counts * share / sizes[points])[:, None],
        **{
            name: getattr(model, name)[points]
            for name in ("demands", "requirements", "limits", "misses", "loads")
        },
    )
    local_search = None
    try:
        local_search = LocalSearch(
            SearchState(sample, state.options, state.purpose or "Improving the plan"), sites
        )
        local_search.descend()
    except Stopped:
        state.interrupted = True
        raise
    finally:
        if local_search is not None:
            state.offer(local_search.sites)
    return state.sites
