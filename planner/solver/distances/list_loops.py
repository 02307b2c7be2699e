"""The hot loops that find the points' lists in a table, move them, and read assignments from them."""

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel


@kernel
def move_lists(
    order: Ints,
    positions: Ints,
    old_sites: Ints,
    old_distances: Floats,
    starts: Ints,
    ends: Ints,
    sites: Ints,
    distances: Floats,
) -> int:
    """Put the lists end to end, with each site at its new position, or left out at -1. Returns their end.

    The new arrays may be the old ones, if the lists lie in this ``order``.
    """
    used = 0
    for point in order:
        start, starts[point] = starts[point], used
        for place in range(start, ends[point]):
            site = positions[old_sites[place]]
            sites[used], distances[used] = site, old_distances[place]
            used += site >= 0
        ends[point] = used
    return used


@kernel
def take_first_open(
    starts: Ints,
    ends: Ints,
    sites: Ints,
    distances: Floats,
    is_open: Bools,
    requirements: Ints,
    reach: Floats,
    assignments: Ints,
) -> None:
    for point in range(len(starts)):
        rank = 0
        for place in range(starts[point], ends[point]):
            if rank == requirements[point]:
                break
            if is_open[sites[place]]:
                if distances[place] > reach[point, rank]:
                    break
                assignments[point, rank], rank = sites[place], rank + 1


@kernel
def scan_rows(
    table: Floats,
    points: Ints,
    radius: Floats,
    surcharges: Floats,
    counts: Ints,
    sites: Ints,
    distances: Floats,
) -> int:
    used = np.uint64(0)
    for place, point in enumerate(points):
        row, before, reach = table[point], used, radius[place]
        for site in range(len(row)):
            sites[used], distances[used] = site, row[site]
            used += np.uint64(row[site] + surcharges[site] <= reach)
        counts[place] = used - before
    return np.int64(used)  # type: ignore[return-value]
