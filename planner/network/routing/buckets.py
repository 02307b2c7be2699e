"""Many-to-many searches by buckets (Knopp et al.): each hub lists the sites that have it in their labels.

Points between the same two junctions form a group, and share one search. A group has two lanes for each leg
of a trip: the nodes at either end of its edge.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.network.routing.edge_costs import measured
from planner.network.routing.hub_labels import Labels

# Limits are widened by this share, so that no rounding error leaves a site out.
SLACK = 1e-9


class Units(NamedTuple):
    """How sums of costs become distances: see ``Costs``. Each of the ``legs`` counts ``repeats`` times."""

    quantum: float
    scale: float
    legs: int
    repeats: int


class Buckets(NamedTuple):
    """Some sites, by their place (column) in ``sites``. Hub h lists ``offsets[h]:offsets[h + 1]``."""

    offsets: Ints
    columns: Ints
    costs: Floats
    keys: Floats  # rising in each bucket: just under the distance plus one leg's share of the surcharge
    sites: Ints
    surcharges: Floats
    stretches: Ints  # of the sites, sorted
    by_stretch: Ints  # the columns in that order


class Candidates(NamedTuple):
    """For each group, ``counts`` columns from ``firsts``. The costs to a lane's node start at ``starts``."""

    firsts: Ints
    counts: Ints
    columns: Ints
    starts: Ints  # groups × lanes
    costs: Floats


@kernel
def kth_keys(labels: Labels, buckets: Buckets, units: Units, count: int) -> Floats:
    """For each label, a key within which some hub lists ``count`` sites; inf if none has so many."""
    starts, ends, hubs, costs = labels
    offsets, keys, least = buckets.offsets, buckets.keys, np.full(len(starts), np.inf)
    for row in range(len(starts)):
        for place in range(starts[row], ends[row]):
            entry = offsets[hubs[place]] + count - 1
            if entry < offsets[hubs[place] + 1]:
                least[row] = min(least[row], keys[entry] + measured(costs[place], units.quantum, units.scale))
    return least


@kernel
def scan_buckets(
    labels: Labels, limits: Floats, local: Ints, buckets: Buckets, units: Units
) -> tuple[Ints, Ints, Ints, Floats]:
    """The sites whose key is within a lane's limit (groups × lanes), and those on the group's own stretch.

    Their offsets, columns, and the starts and values of the least costs that were met on the way.
    """
    starts, ends, hubs, hub_costs = labels
    offsets, entries, entry_costs, keys = buckets.offsets, buckets.columns, buckets.costs, buckets.keys
    (groups, lanes), width = limits.shape, len(buckets.sites)
    firsts, columns = np.zeros(groups + 1, np.int64), np.empty(groups * width + 1, np.uint32)
    cost_starts, costs = np.empty((groups, lanes), np.int64), np.empty(groups * lanes * width)
    best, met_by, total = np.full((lanes, width), np.inf), np.full(width, -1, np.int32), np.uint64(0)
    is_two_legs = units.legs > 1 and not units.scale
    for group in range(groups):
        for place in range(local[group, 0], local[group, 1]):
            columns[total], met_by[buckets.by_stretch[place]] = buckets.by_stretch[place], group
            total += np.uint64(1)
        for lane in range(lanes):
            least, row = best[lane], group * lanes + lane
            for place in range(starts[row], ends[row]):
                hub, cost = hubs[place], hub_costs[place]
                limit = limits[group, lane] - measured(cost, units.quantum, units.scale)
                entry, end = np.uint64(offsets[hub]), np.uint64(offsets[hub + 1])
                while entry < end and keys[entry] <= limit:
                    column = np.uint32(entries[entry])
                    least[column] = min(least[column], cost + entry_costs[entry])
                    columns[total] = column
                    total += np.uint64(met_by[column] != group)
                    met_by[column] = group
                    entry += np.uint64(1)
        firsts[group + 1] = total
        first, count = firsts[group], firsts[group + 1] - firsts[group]
        for lane in range(lanes):
            cost_starts[group, lane] = start = first * lanes + lane * count
            for place in range(count):
                column = columns[first + place]
                cost, share = best[lane, column], buckets.surcharges[column] / 2
                # Close to the limit, rounding may have hidden a lower cost, which the other leg could need.
                in_doubt = is_two_legs and cost + share + SLACK * (cost + abs(share)) > limits[group, lane]
                costs[start + place], best[lane, column] = np.inf if in_doubt else cost, np.inf
    return firsts, columns[: firsts[-1]].copy(), cost_starts, costs[: firsts[-1] * lanes].copy()


@kernel
def whole_rows(labels: Labels, buckets: Buckets, table_rows: Ints, table: Floats) -> Floats:
    """Labels × columns, flat. Large buckets are read from rows of the ``table``, by vector arithmetic."""
    starts, ends, hubs, hub_costs = labels
    offsets, entries, entry_costs, width = buckets.offsets, buckets.columns, buckets.costs, len(buckets.sites)
    rows = np.full(len(starts) * width, np.inf)
    for row in range(len(starts)):
        least = rows[row * width : (row + 1) * width]
        for place in range(starts[row], ends[row]):
            hub, cost = hubs[place], hub_costs[place]
            table_row = table_rows[hub]
            if table_row >= 0:
                for column in range(width):
                    least[column] = min(least[column], cost + table[table_row, column])
            else:
                entry, end = np.uint64(offsets[hub]), np.uint64(offsets[hub + 1])
                while entry < end:
                    listed = np.uint32(entries[entry])
                    least[listed] = min(least[listed], cost + entry_costs[entry])
                    entry += np.uint64(1)
    return rows
