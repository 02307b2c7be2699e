"""How the points that an outage strands would fare. Leaving them out would make the outage look good."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.study.open_distances import OpenDistances


def nearest_still_open(distances: OpenDistances, opened: Ints, out: Ints) -> tuple[Ints, Floats]:
    """For each point, the nearest open site that is not out and its distance; else -1 and NaN."""
    sites, nearest = distances.cheapest(1, np.setdiff1d(opened, out))
    return sites[:, 0], np.where(sites >= 0, nearest, np.nan)[:, 0]


def counted_distances(nearest: Floats, usual: Floats) -> Floats:
    """What stranded points add to a mean or a worst distance: never less than their usual distance."""
    return np.fmax(nearest, usual)
