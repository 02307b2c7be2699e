"""A good plan for many points, found on a sample of them before the whole table has been sorted."""

from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.solver.distances.dense import NearestSites
from planner.solver.heuristics.local_search import Walk
from planner.solver.state import Record, Stopped

# One point in so many is drawn, where that makes at least so many points.
ONE_IN, FEWEST_DRAWN = 10, 500


def improved_on_a_sample(record: Record, sites: Ints) -> Ints:
    """The better of these sites and where a descent on the sample ends. It is a start, and proves nothing."""
    model = record.model
    drawn, sizes = len(model.weights) // ONE_IN, model.weights[:, 0]
    if drawn < FEWEST_DRAWN or not sizes.any() or not record.found or model.capacities is not None:
        return sites
    # Points are drawn in proportion to their weight, so every draw stands for the same share of it.
    share = sizes.sum() / drawn
    draws = np.searchsorted(sizes.cumsum(), (np.arange(drawn) + 0.5) * share)
    points, counts = np.unique(draws, return_counts=True)
    table = model.distances[points]
    table.flags.writeable = False
    sample = replace(
        model,
        nearest=NearestSites(table),
        weights=model.weights[points] * (counts * share / sizes[points])[:, None],
        **{name: getattr(model, name)[points] for name in ("requirements", "limits", "misses", "loads")},
    )
    walk = None
    try:
        walk = Walk(Record(sample, record.run, record.purpose or "Improving the plan"), sites)
        walk.descend()
    except Stopped:
        record.interrupted = True
        raise
    finally:
        if walk is not None:
            record.offer(walk.sites)
    return record.sites
