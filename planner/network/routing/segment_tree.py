"""The nearest place on many polylines, by a packed R-tree over their segments."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import inlined, kernel
from planner.network.geometry.polylines import owners
from planner.network.routing.hilbert import hilbert_order

LEAF_SEGMENTS = 8


class SegmentTree:
    """A binary tree of boxes, laid out as a heap. Its leaves hold the segments in Hilbert order."""

    def __init__(self, vertices: Floats, offsets: Ints) -> None:
        self._vertices, self._offsets = vertices, offsets
        tails = np.flatnonzero(np.diff(owners(offsets)) == 0)
        self._tails = tails = tails[hilbert_order(vertices[tails] + vertices[tails + 1])]
        self._passed = np.append(0, np.hypot(*np.diff(vertices, axis=0).T))
        self._passed[offsets[:-1]] = 0
        np.cumsum(self._passed, out=self._passed)

        # A box is its least x and y, then its greatest negated, so that a union is a minimum.
        firsts = np.arange(0, len(tails), LEAF_SEGMENTS)
        leaves = 1 << (len(firsts) - 1).bit_length()
        self._boxes = boxes = np.full((2 * leaves, 4), np.inf)
        corners = (np.minimum.reduceat(np.hstack([xy, -xy]), firsts) for xy in vertices[[tails, tails + 1]])
        boxes[leaves : leaves + len(firsts)] = np.minimum(*corners)
        while leaves := leaves // 2:
            children = boxes[2 * leaves : 4 * leaves]
            boxes[leaves : 2 * leaves] = np.minimum(children[::2], children[1::2])

    def nearest(self, points: Floats) -> tuple[Ints, Floats, Floats]:
        """Each point's nearest line (the first of equals), the length along it, and the place there."""
        tails, shares = _nearest_segments(
            self._boxes, self._tails, self._vertices, points, hilbert_order(points)
        )
        lines = np.searchsorted(self._offsets, tails, side="right") - 1
        starts = self._vertices.take(tails, axis=0)
        steps = (self._vertices.take(tails + 1, axis=0) - starts) * shares[:, None]
        along = self._passed[tails] - self._passed[self._offsets[lines]] + np.hypot(*steps.T)
        return lines, along, starts + steps


@inlined
def _squared_gap(boxes: Floats, box: int, x: float, y: float) -> float:
    across, up = (
        max(boxes[box, 0] - x, x + boxes[box, 2], 0.0),
        max(boxes[box, 1] - y, y + boxes[box, 3], 0.0),
    )
    return float(across * across + up * up)


@kernel
def _nearest_segments(
    boxes: Floats, tails: Ints, vertices: Floats, points: Floats, order: Ints
) -> tuple[Ints, Floats]:
    """Branch and bound, the nearer child first. Each point's segment, by its tail, and the share along it."""
    found, shares, leaves = np.zeros(len(points), np.int64), np.zeros(len(points)), len(boxes) // 2
    stack, gaps = np.empty(64, np.int64), np.empty(64)
    for point in order:
        x, y, least = points[point, 0], points[point, 1], np.inf
        stack[0], gaps[0], size = 1, 0.0, 1
        while size:
            size -= 1
            box = stack[size]
            if gaps[size] > least:
                continue
            if box < leaves:
                left, right = _squared_gap(boxes, 2 * box, x, y), _squared_gap(boxes, 2 * box + 1, x, y)
                stack[size], gaps[size] = 2 * box + (left <= right), max(left, right)
                stack[size + 1], gaps[size + 1] = 2 * box + (left > right), min(left, right)
                size += 2
                continue
            for segment in range(
                (box - leaves) * LEAF_SEGMENTS, min(len(tails), (box - leaves + 1) * LEAF_SEGMENTS)
            ):
                tail = tails[segment]
                to_x, to_y = x - vertices[tail, 0], y - vertices[tail, 1]
                step_x, step_y = (
                    vertices[tail + 1, 0] - vertices[tail, 0],
                    vertices[tail + 1, 1] - vertices[tail, 1],
                )
                length = step_x * step_x + step_y * step_y
                share = min(1.0, max(0.0, (to_x * step_x + to_y * step_y) / length)) if length else 0.0
                gap = (to_x - share * step_x) ** 2 + (to_y - share * step_y) ** 2
                if gap < least or (gap == least and tail < found[point]):
                    least, found[point], shares[point] = gap, tail, share
    return found, shares
