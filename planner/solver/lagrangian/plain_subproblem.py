"""The Lagrangian's pass over the lists where there are no limits or capacities. It is many times faster.

A rank's profit falls in a straight line with the cost, and later ranks fall more slowly. So along a point's
sorted list the best rank never goes back, and each rank takes one run of sites. The pass waits mostly on
memory, so the part of each list that is in use is packed end to end, and packed again as it grows.
"""

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.solver.distances.dense import SiteLists, in_threads
from planner.solver.model import FAR, Model

PASSES_BETWEEN_CHECKS = 8
# A shorter pass gains little from a second thread, and on a busy machine waits for it.
THREADED_VISITS = 1_000_000


class PlainSubproblem:
    def __init__(self, model: Model, lists: SiteLists, parts: list[tuple[int, int]]) -> None:
        self.lists = lists
        self._model, self._parts = model, parts
        self._ends = np.zeros(model.weights.shape, dtype=np.uint32)
        self._passes = self.visits = 0
        self._pack()

    @staticmethod
    def suits(model: Model) -> bool:
        return model.capacities is None and not (model.limits < FAR).any()

    def profits(self, assignment_duals: Floats) -> Floats:
        """Per site, what it would gain by taking from each point the best of its bids."""
        model, self._passes = self._model, self._passes + 1
        if self._passes % PASSES_BETWEEN_CHECKS == 2:
            used = np.minimum(self._ends[:, -1], self.lists.heads.shape[1]).astype(np.int64)
            if (used > np.diff(self._starts)).mean() > 0.03:
                self._pack()
        packed = self._starts, self._sites, self._costs
        fixed = *packed, self.lists.order, model.distances, model.surcharges, model.weights, assignment_duals

        def add(part: tuple[int, int]) -> Floats:
            totals = np.zeros(len(model.opening))
            add_profits(part[0], part[1], *fixed, totals, self._ends)
            return totals

        spread = in_threads if self.visits > THREADED_VISITS else map
        totals = sum(spread(add, self._parts))
        self.visits = int(self._ends[:, -1].sum())
        return np.asarray(totals)

    def count(self, chosen: Bools, served: Floats) -> None:
        """Fill in how many of these sites took each rank, at the latest bids."""
        fixed = self._starts, self._sites, self.lists.order, self._ends
        spread = in_threads if self.visits > THREADED_VISITS else map
        list(spread(lambda part: count_servers(part[0], part[1], *fixed, chosen, served), self._parts))

    def _pack(self) -> None:
        lengths = np.minimum(1.25 * self._ends[:, -1] + 6, self.lists.heads.shape[1]).astype(np.int64)
        depth = int(lengths.max())
        kept = np.arange(depth) < lengths[:, None]
        self._starts = np.concatenate([[0], lengths.cumsum()])
        self._sites = self.lists.order[:, :depth][kept]
        self._costs = self.lists.heads[:, :depth][kept]
        self._costs += self._model.surcharges[self._sites]


@kernel
def add_profits(
    first: int,
    last: int,
    starts: Ints,
    sites: Ints,
    costs: Floats,
    order: Ints,
    distances: Floats,
    surcharges: Floats,
    weights: Floats,
    assignment_duals: Floats,
    totals: Floats,
    ends: Ints,
) -> None:
    """Add each site's profit to ``totals``, and note where each rank's run ``ends``."""
    # Unsigned positions spare each access a test for a negative index.
    one, length, ranks = np.uint64(1), np.uint64(order.shape[1]), weights.shape[1]
    for point in range(first, last):
        place, start, packed = (
            np.uint64(0),
            np.uint64(starts[point]),
            np.uint64(starts[point + 1] - starts[point]),
        )
        for rank in range(ranks):
            dual, weight = assignment_duals[point, rank], weights[point, rank]
            # The run ends where a later rank, or taking nothing, would gain more.
            edge = FAR if dual > 0 else -1.0
            for rival in range(rank + 1, ranks + 1):
                lead = dual - assignment_duals[point, rival] if rival < ranks else dual
                fall = weight - weights[point, rival] if rival < ranks else weight
                if lead < fall * edge:
                    edge = lead / fall if fall > 0 else -1.0
            while place < packed and costs[start + place] < edge:
                totals[sites[start + place]] += dual - weight * costs[start + place]
                place += one
            while packed <= place < length:
                site = order[point, place]
                cost = distances[point, site] + surcharges[site]
                if cost >= edge:
                    break
                totals[site] += dual - weight * cost
                place += one
            ends[point, rank] = place


@kernel
def count_servers(
    first: int, last: int, starts: Ints, sites: Ints, order: Ints, ends: Ints, chosen: Bools, served: Floats
) -> None:
    one = np.uint64(1)
    for point in range(first, last):
        place, start, packed = (
            np.uint64(0),
            np.uint64(starts[point]),
            np.uint64(starts[point + 1] - starts[point]),
        )
        for rank in range(ends.shape[1]):
            count = 0
            while place < ends[point, rank]:
                count += chosen[sites[start + place] if place < packed else order[point, place]]
                place += one
            served[point, rank] = count
