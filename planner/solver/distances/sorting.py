"""Putting each point's sites in the order of their cost."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.solver.blocks import blocks, in_threads
from planner.solver.distances.base import Checkpoint, Distances, Neighbours, site_type

# Left in, it would sort a cost of -0.0 last.
SIGN_BIT = np.uint64(2**63)


def sorted_table(distances: Distances, surcharges: Floats, checkpoint: Checkpoint) -> tuple[Ints, Floats]:
    """Points × places: all sites, and their distances. A small problem need not wait for the compiler."""
    points, count = distances.shape
    sites, ordered = np.empty(distances.shape, site_type(count)), np.empty(distances.shape)
    low_bits = np.uint64(2 ** (count - 1).bit_length() - 1)

    def sort(rows: slice) -> None:
        checkpoint()
        # A float's bits sort as it does. With the position in the lowest of them a plain sort will do,
        # which is several times faster than argsort and breaks ties alike on every machine.
        block = distances.block(rows)
        keys = (block + surcharges).view(np.uint64)
        keys &= ~(low_bits | SIGN_BIT)
        keys |= np.arange(count, dtype=np.uint64)
        keys.sort(axis=1)
        keys &= low_bits
        sites[rows] = order = keys.view(np.int64)
        ordered[rows] = block.take(order + count * np.arange(len(order))[:, None])

    in_threads(sort, blocks(points, count))
    return sites, ordered


@kernel
def sort_into(
    rows: tuple[int, int], near: Neighbours, surcharges: Floats, sites: Ints, ordered: Floats
) -> None:
    """Bucket sort each of these rows into the same places of ``sites`` and ``ordered``. Ties go by site."""
    starts, unsorted, distances = near
    longest = 0
    for row in range(rows[0], rows[1]):
        longest = max(longest, starts[row + 1] - starts[row])
    given, costs = np.empty(longest), np.empty(longest)
    firsts = np.empty(2 * longest + 2, np.int64)
    for row in range(rows[0], rows[1]):
        start, count = starts[row], starts[row + 1] - starts[row]
        low, high = np.inf, 0.0
        for place in range(count):
            given[place] = cost = distances[start + place] + surcharges[unsorted[start + place]]
            low, high = min(low, cost), max(high, cost)
        scale = (2 * count - 1) / (high - low) if high - low > 1e-300 else 0.0
        firsts[: 2 * count + 2] = 0
        for place in range(count):
            firsts[int((given[place] - low) * scale) + 1] += 1
        fullest = 0
        for bucket in range(2 * count):
            fullest = max(fullest, firsts[bucket + 1])
            firsts[bucket + 1] += firsts[bucket]
        own_sites, own_distances = sites[start : start + count], ordered[start : start + count]
        for place in range(count):
            bucket = int((given[place] - low) * scale)
            new, firsts[bucket] = firsts[bucket], firsts[bucket] + 1
            costs[new], own_sites[new] = given[place], unsorted[start + place]
            own_distances[new] = distances[start + place]
        # Shell sort, as far as the fullest bucket calls for.
        gap = 1
        while 40 * gap < fullest:
            gap = 3 * gap + 1
        while gap:
            for place in range(gap, count):
                cost, site, distance, new = costs[place], own_sites[place], own_distances[place], place
                while new >= gap and (
                    costs[new - gap] > cost or (costs[new - gap] == cost and own_sites[new - gap] > site)
                ):
                    costs[new], own_sites[new] = costs[new - gap], own_sites[new - gap]
                    own_distances[new] = own_distances[new - gap]
                    new -= gap
                costs[new], own_sites[new], own_distances[new] = cost, site, distance
            gap //= 3
