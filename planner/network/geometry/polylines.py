"""Many polylines held as one array of vertices and the offset at which each starts."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.network.geometry.great_circle import great_circle_metres


def offsets_of(counts: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def owners(offsets: Ints) -> Ints:
    """For each item, the run that it belongs to."""
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def spans(starts: Ints, counts: Ints) -> Ints:
    """``range(start, start + count)`` for each pair, end to end."""
    offsets = offsets_of(counts)
    positions: Ints = np.repeat(starts - offsets[:-1], counts) + np.arange(offsets[-1])
    return positions


def step_metres(vertices: Floats, offsets: Ints) -> Floats:
    """The distance to each vertex from the one before it; 0 at the start of a polyline."""
    steps = np.zeros(len(vertices))
    steps[1:] = great_circle_metres(vertices[:-1], vertices[1:])
    steps[offsets[:-1]] = 0
    return steps


def lengths(vertices: Floats, offsets: Ints) -> Floats:
    return np.add.reduceat(step_metres(vertices, offsets), offsets[:-1])


def vertex_fractions(vertices: Floats, offsets: Ints) -> Floats:
    """How far along its polyline each vertex is, from exactly 0 to exactly 1."""
    reached = np.cumsum(np.nan_to_num(step_metres(vertices, offsets)))
    line = owners(offsets)
    reached -= reached[offsets[:-1]][line]
    fractions: Floats = reached / np.maximum(reached[offsets[1:] - 1], 1e-9)[line]
    fractions[offsets[1:] - 1] = 1
    return fractions
