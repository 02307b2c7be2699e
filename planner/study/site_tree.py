"""A k-d tree over sites with surcharges, for the sites within a cost of a point and for its cheapest.

The sites are put in k-d order once. A tree over any of them, with any surcharges, then takes linear time.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import inlined, kernel
from planner.study.chords import Metric, length, squared_chord, to_lengths

# The most sites in a leaf. Long lists are quickest with large leaves, and the few cheapest with small ones.
WIDE_LEAF, NARROW_LEAF = 32, 8
# A box is passed over only if it is out of reach by more than rounding could explain.
MARGIN = 1e-12
DEEPEST = 64
LARGEST = float(np.finfo(float).max)


class SiteTree(NamedTuple):
    """Nodes are in preorder, so a node's first child follows it."""

    sites: Ints
    axes: Floats
    """The x, y and z of ``sites``, as three rows."""
    surcharges: Floats
    spans: Ints
    """Per node: where its sites start and end, and the first node that is not below it."""
    boxes: Floats
    """Per node: the least x, y and z, the greatest, and the least surcharge."""


def kd_order(places: Floats) -> Ints:
    """An order in which the whole, its halves, their halves and so on are split on their widest axis."""
    order, pending = np.arange(len(places)), [(0, len(places))]
    while pending:
        start, end = pending.pop()
        if end - start > NARROW_LEAF:
            part, half = places[order[start:end]], (end - start) // 2
            order[start:end] = order[start:end][part[:, np.ptp(part, axis=0).argmax()].argpartition(half)]
            pending += [(start, start + half), (start + half, end)]
    return order


@kernel
def build_tree(places: Floats, order: Ints, surcharges: Floats, leaf: int) -> SiteTree:
    """The tree of the sites whose surcharge is finite. ``places`` are already in the k-d ``order``."""
    before, kept, count = np.empty(len(order) + 1, np.int64), np.empty(len(order) + 1, np.int64), 0
    for place in range(len(order)):
        before[place], kept[count] = count, place
        count += surcharges[order[place]] < np.inf
    before[len(order)] = count
    sites, axes, charged = np.empty(count, np.int64), np.empty((3, count)), np.empty(count)
    for place in range(count):
        sites[place] = order[kept[place]]
        charged[place] = surcharges[sites[place]]
        for axis in range(3):
            axes[axis, place] = places[kept[place], axis]

    spans, pending = np.empty((2 * count, 3), np.int64), np.empty((DEEPEST, 2), np.int64)
    pending[0, 0], pending[0, 1], waiting, nodes = 0, len(order), int(count > 0), 0
    while waiting:
        waiting -= 1
        start, end = pending[waiting, 0], pending[waiting, 1]
        spans[nodes, 0], spans[nodes, 1] = before[start], before[end]
        nodes += 1
        while before[end] - before[start] > leaf:
            middle = (start + end) // 2
            if before[middle] == before[start]:
                start = middle
            elif before[middle] == before[end]:
                end = middle
            else:
                pending[waiting, 0], pending[waiting, 1] = middle, end
                pending[waiting + 1, 0], pending[waiting + 1, 1] = start, middle
                waiting += 2
                break

    boxes = np.empty((nodes, 7))
    for node in range(nodes - 1, -1, -1):
        start, end = spans[node, 0], spans[node, 1]
        second = spans[node + 1, 2] if end - start > leaf else -1
        spans[node, 2] = node + 1 if second < 0 else spans[second, 2]
        for side in range(7):
            # The greatest is the least of the negatives.
            sign, least = -1.0 if 3 <= side < 6 else 1.0, np.inf
            if second >= 0:
                least = min(sign * boxes[node + 1, side], sign * boxes[second, side])
            else:
                for place in range(start, end):
                    least = min(least, charged[place] if side == 6 else sign * axes[side % 3, place])
            boxes[node, side] = sign * least
    return SiteTree(sites, axes, charged, spans[:nodes], boxes)


@inlined
def _gap(boxes: Floats, node: int, x: float, y: float, z: float) -> float:
    """The squared chord to the nearest place in the node's box."""
    return squared_chord(
        x - min(max(x, boxes[node, 0]), boxes[node, 3]),
        y - min(max(y, boxes[node, 1]), boxes[node, 4]),
        z - min(max(z, boxes[node, 2]), boxes[node, 5]),
    )


@inlined
def _out_of_reach(gap: float, surcharge: float, cost: float, metric: Metric) -> bool:
    """Whether everything past this squared chord costs more. No arc is shorter than its chord."""
    room = cost - surcharge + MARGIN * (abs(cost) + abs(surcharge)) + metric.rounded_down
    return gap * (metric.scale * metric.scale) > room * abs(room)


@kernel
def list_within(
    tree: SiteTree,
    metric: Metric,
    points: Floats,
    radius: Floats,
    starts: Ints,
    sites: Ints,
    distances: Floats,
) -> None:
    """List each point's sites from its place in ``starts``.

    With no room in ``sites``, write their number to the next place in ``starts`` instead.
    """
    ids, axes, surcharges, spans, boxes = tree
    xs, ys, zs = axes[0], axes[1], axes[2]
    lengths, runs = np.empty(len(ids)), np.empty((len(spans) + 1, 2), np.int64)
    for point in range(len(points)):
        x, y, z, cost = points[point, 0], points[point, 1], points[point, 2], min(radius[point], LARGEST)
        node = last = runs[0, 0] = runs[0, 1] = 0
        while node < len(spans):
            if _out_of_reach(_gap(boxes, node, x, y, z), boxes[node, 6], cost, metric):
                node = spans[node, 2]
                continue
            if spans[node, 2] == node + 1:
                if runs[last, 1] < spans[node, 0]:
                    last += 1
                    runs[last, 0] = spans[node, 0]
                runs[last, 1] = spans[node, 1]
            node += 1
        # Unsigned positions need no test for a negative one, so these loops are vectorised.
        seen = count = 0
        for run in range(last + 1):
            first, size, offset = np.uint64(runs[run, 0]), runs[run, 1] - runs[run, 0], np.uint64(seen)
            for step in range(np.uint64(size)):
                place = first + step
                lengths[offset + step] = squared_chord(x - xs[place], y - ys[place], z - zs[place])
            seen += size
        to_lengths(lengths, seen, metric)
        seen = 0
        slot, end = np.uint64(starts[point]), np.uint64(starts[point + 1])
        for run in range(last + 1):
            first, size, offset = np.uint64(runs[run, 0]), runs[run, 1] - runs[run, 0], np.uint64(seen)
            seen += size
            if not len(sites):
                for step in range(np.uint64(size)):
                    count += lengths[offset + step] + surcharges[first + step] <= cost
                continue
            for step in range(np.uint64(size)):
                if slot == end:
                    break
                distance = lengths[offset + step]
                sites[slot], distances[slot] = ids[first + step], distance
                slot += np.uint64(distance + surcharges[first + step] <= cost)
        if not len(sites):
            starts[point + 1] = count


@kernel
def list_cheapest(
    tree: SiteTree, metric: Metric, points: Floats, turns: Ints, found: Ints, distances: Floats
) -> None:
    """Fill each point's row with its cheapest sites in order. Of equal costs, the lower ``turns`` lead."""
    ids, axes, surcharges, spans, boxes = tree
    last = found.shape[1] - 1
    costs, pending, gaps = np.empty(last + 1), np.empty(DEEPEST, np.int64), np.empty(DEEPEST)
    for point in range(len(points)):
        x, y, z = points[point, 0], points[point, 1], points[point, 2]
        for rank in range(last + 1):
            costs[rank], found[point, rank], distances[point, rank] = np.inf, -1, np.inf
        pending[0], gaps[0], waiting = 0, 0.0, int(len(spans) > 0)
        while waiting:
            waiting -= 1
            node = pending[waiting]
            if _out_of_reach(gaps[waiting], boxes[node, 6], costs[last], metric):
                continue
            while spans[node, 2] > node + 1:
                first, second = node + 1, spans[node + 1, 2]
                to_first, to_second = _gap(boxes, first, x, y, z), _gap(boxes, second, x, y, z)
                node = first if to_first <= to_second else second
                pending[waiting], gaps[waiting] = first + second - node, max(to_first, to_second)
                waiting += 1
            for place in range(spans[node, 0], spans[node, 1]):
                squared = squared_chord(x - axes[0, place], y - axes[1, place], z - axes[2, place])
                if _out_of_reach(squared, surcharges[place], costs[last], metric):
                    continue
                distance, site, rank = length(squared, metric), ids[place], last + 1
                cost = distance + surcharges[place]
                while rank and (
                    cost < costs[rank - 1]
                    or (cost == costs[rank - 1] and turns[site] < turns[found[point, rank - 1]])
                ):
                    rank -= 1
                    if rank < last:
                        costs[rank + 1], found[point, rank + 1] = costs[rank], found[point, rank]
                        distances[point, rank + 1] = distances[point, rank]
                if rank <= last:
                    costs[rank], found[point, rank], distances[point, rank] = cost, site, distance
