"""From the costs at the ends of an edge to the distances of the points along it."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.network.geometry.polylines import offsets_of, owners
from planner.network.routing.buckets import Buckets, Candidates, Units
from planner.network.routing.dijkstra import Ends, cost_along
from planner.network.routing.edge_costs import measured

# Points of a group are measured so many at a time.
ROWS = 16


class Batch(NamedTuple):
    """Points in the order of their groups. The g-th group's are ``offsets[g]:offsets[g + 1]``."""

    offsets: Ints
    terminals: Ints  # groups × lanes
    stretch: Ints  # per group: see ``Ends``
    places: Ints  # per point: its place in the question, and so in the answer
    last: Floats  # points × lanes: the cost between it and each lane's node
    fraction: Floats

    def where(self, chosen: Bools) -> "Batch":
        """The chosen points alone."""
        groups, counts = np.unique(owners(self.offsets)[chosen], return_counts=True)
        points = self.places[chosen], self.last[chosen], self.fraction[chosen]
        return Batch(offsets_of(counts), self.terminals[groups], self.stretch[groups], *points)


@kernel
def group_rows(
    batch: Batch,
    found: Candidates,
    sites: Ints,
    sources: Ends,
    units: Units,
    group: int,
    first: int,
    rows: Floats,
) -> None:
    """Fill in the distances to a group's candidates, a row for each of its points from the ``first`` on.

    ``sources`` has a row for each site and leg.
    """
    quantum, scale, legs, repeats = units
    columns = found.columns[found.firsts[group] : found.firsts[group] + found.counts[group]]
    last, stretch = batch.last[first:], batch.stretch[group]
    for leg in range(legs):
        by_start, by_end = (
            found.costs[found.starts[group, 2 * leg] :],
            found.costs[found.starts[group, 2 * leg + 1] :],
        )
        for row in range(len(rows)):
            from_start, from_end = last[row, 2 * leg], last[row, 2 * leg + 1]
            for one in range(len(columns)):
                cost = min(by_start[one] + from_start, by_end[one] + from_end)
                rows[row, one] = (rows[row, one] if leg else 0.0) + measured(cost, quantum, scale) * repeats
    for one in range(len(columns) if stretch >= 0 else 0):
        source = sites[columns[one]] * legs
        for row in range(len(rows) if sources.stretch[source] == stretch else 0):
            rows[row, one] = 0.0
            for leg in range(legs):
                cost = cost_along(sources, source + leg, batch.fraction[first + row], quantum)
                for lane in range(2 * leg, 2 * leg + 2):
                    cost = min(cost, found.costs[found.starts[group, lane] + one] + last[row, lane])
                rows[row, one] += measured(cost, quantum, scale) * repeats


@kernel
def list_within(
    batch: Batch,
    found: Candidates,
    buckets: Buckets,
    sources: Ends,
    units: Units,
    radius: Floats,
    starts: Ints,
    sites: Ints,
    distances: Floats,
) -> None:
    """List each point's sites from its place in ``starts``. With no room for any, put their number there."""
    width, is_counting = found.counts.max(), len(sites) == 0
    rows, surcharges = np.empty((ROWS, width)), np.empty(width)
    names, kept = np.empty(width, sites.dtype), np.empty(width + 1, np.uint32)
    for group in range(len(batch.stretch)):
        count, end = found.counts[group], batch.offsets[group + 1]
        for one in range(count):
            column = found.columns[found.firsts[group] + one]
            surcharges[one], names[one] = buckets.surcharges[column], buckets.sites[column]
        for first in range(batch.offsets[group], end, ROWS):
            some = min(ROWS, end - first)
            group_rows(batch, found, buckets.sites, sources, units, group, first, rows[:some])
            for row in range(some):
                place, listed = batch.places[first + row], np.uint64(0)
                limit = radius[place]
                if is_counting:
                    for one in range(count):
                        listed += np.uint64(rows[row, one] + surcharges[one] <= limit)
                    starts[place] = listed
                    continue
                for one in range(count):
                    kept[listed] = one
                    listed += np.uint64(rows[row, one] + surcharges[one] <= limit)
                start = np.uint64(starts[place])
                for at in range(listed):
                    sites[start + at], distances[start + at] = names[kept[at]], rows[row, kept[at]]


@kernel
def pick_cheapest(
    batch: Batch,
    found: Candidates,
    buckets: Buckets,
    sources: Ends,
    units: Units,
    sites: Ints,
    distances: Floats,
) -> Floats:
    """Fill in each point's cheapest candidates, the first column of equals. The cost of each one's last."""
    ranks, rows = sites.shape[1], np.empty((ROWS, found.counts.max()))
    costs, columns, dearest = np.empty(ranks), np.empty(ranks, np.int64), np.empty(len(batch.places))
    for group in range(len(batch.stretch)):
        end = batch.offsets[group + 1]
        for first in range(batch.offsets[group], end, ROWS):
            some = min(ROWS, end - first)
            group_rows(batch, found, buckets.sites, sources, units, group, first, rows[:some])
            for row in range(some):
                place = batch.places[first + row]
                for rank in range(ranks):
                    costs[rank], columns[rank], distances[place, rank] = np.inf, -1, np.inf
                for one in range(found.counts[group]):
                    column, rank = np.int64(found.columns[found.firsts[group] + one]), ranks
                    cost = rows[row, one] + buckets.surcharges[column]
                    while rank and (
                        cost < costs[rank - 1] or (cost == costs[rank - 1] and column < columns[rank - 1])
                    ):
                        rank -= 1
                        if rank + 1 < ranks:
                            costs[rank + 1], columns[rank + 1] = costs[rank], columns[rank]
                            distances[place, rank + 1] = distances[place, rank]
                    if rank < ranks:
                        costs[rank], columns[rank], distances[place, rank] = cost, column, rows[row, one]
                for rank in range(ranks):
                    sites[place, rank] = buckets.sites[columns[rank]] if columns[rank] >= 0 else -1
                dearest[first + row] = costs[ranks - 1]
    return dearest


@kernel
def fill_rows(
    batch: Batch, found: Candidates, sites: Ints, sources: Ends, units: Units, table: Floats
) -> None:
    """Each point's row of the ``table``: the distances to its group's candidates."""
    rows = np.empty((ROWS, table.shape[1]))
    for group in range(len(batch.stretch)):
        end = batch.offsets[group + 1]
        for first in range(batch.offsets[group], end, ROWS):
            some = min(ROWS, end - first)
            group_rows(batch, found, sites, sources, units, group, first, rows[:some])
            for row in range(some):
                place = batch.places[first + row]
                for one in range(table.shape[1]):
                    table[place, one] = rows[row, one]


@kernel
def through_junctions(reached: Floats, nodes: Ints, last: Floats, units: Units) -> Floats:
    """Each point's distance, from the costs ``reached`` at its lanes' ``nodes``."""
    distances = np.zeros(len(nodes))
    for lane in range(0, 2 * units.legs, 2):
        for point in range(len(nodes)):
            by_start = reached[np.uint32(nodes[point, lane])] + last[point, lane]
            by_end = reached[np.uint32(nodes[point, lane + 1])] + last[point, lane + 1]
            distances[point] += measured(min(by_start, by_end), units.quantum, units.scale) * units.repeats
    return distances
