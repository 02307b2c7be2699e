"""How the points that an outage strands would fare. Leaving them out would make the outage look good."""

import numpy as np

from planner.arrays import Floats, Ints


def nearest_still_open(table: Floats, opened: Ints, out: Ints) -> tuple[Ints, Floats]:
    """For each row of points × open sites, the nearest that is not out and its distance; else -1 and NaN."""
    left = np.where(np.isin(opened, out), np.inf, table)
    nearest = left.min(axis=1)
    reached = np.isfinite(nearest)
    return np.where(reached, opened[left.argmin(axis=1)], -1), np.where(reached, nearest, np.nan)


def counted_distances(nearest: Floats, usual: Floats) -> Floats:
    """What stranded points add to a mean or a worst distance: never less than their usual distance."""
    return np.fmax(nearest, usual)
