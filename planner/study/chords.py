"""Straight-line distances as a function of the chord between two places in space.

On the plane the distance is the chord itself, and on the sphere its arc. Every distance comes from
``length``, or from ``to_lengths``, which takes the same steps: so a pair always gets the same bits.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import inlined, kernel

# Up to this squared chord, 1,270 km on Earth, nine terms of the arcsine's series are exact to the last
# digit. Unlike a call of asin, they run on vector registers.
SERIES_LIMIT = 0.04
SERIES = tuple(math.comb(2 * n, n) / (16**n * (2 * n + 1)) for n in reversed(range(9)))


class Metric(NamedTuple):
    scale: float
    """The length of one unit of the coordinates. On a sphere, its radius."""
    on_sphere: bool
    rounded_down: bool


@inlined
def _short_arc(squared: float) -> float:
    factor = 0.0
    for term in SERIES:
        factor = factor * squared + term
    return math.sqrt(squared) * factor


@inlined
def length(squared: float, metric: Metric) -> float:
    """The distance that goes with a squared chord."""
    if not metric.on_sphere:
        distance = metric.scale * math.sqrt(squared)
        return float(np.floor(distance)) if metric.rounded_down else distance
    if squared <= SERIES_LIMIT:
        return metric.scale * _short_arc(squared)
    return metric.scale * (2 * math.asin(min(math.sqrt(squared) / 2, 1.0)))


@inlined
def squared_chord(dx: float, dy: float, dz: float) -> float:
    return dx * dx + dy * dy + dz * dz


@inlined
def to_lengths(values: Floats, count: int, metric: Metric) -> None:
    """Turn the first ``count`` squared chords into distances, in place."""
    long = 0
    if metric.on_sphere:
        for place in range(count):
            long += int(values[place] > SERIES_LIMIT)
    if metric.on_sphere and not long:
        for place in range(count):
            values[place] = metric.scale * _short_arc(values[place])
    else:
        for place in range(count):
            values[place] = length(values[place], metric)


@kernel
def fill_pairs(points: Floats, sites: Floats, rows: Ints, columns: Ints, metric: Metric, out: Floats) -> None:
    """``points`` and ``sites`` have a row of x, y and z for each."""
    for pair in range(len(out)):
        j, i = rows[pair], columns[pair]
        out[pair] = squared_chord(
            points[j, 0] - sites[i, 0], points[j, 1] - sites[i, 1], points[j, 2] - sites[i, 2]
        )
    to_lengths(out, len(out), metric)


@kernel
def fill_block(points: Floats, axes: Floats, metric: Metric, out: Floats) -> None:
    """``axes`` are the sites' x, y and z, as three rows."""
    for point in range(len(points)):
        x, y, z, row = points[point, 0], points[point, 1], points[point, 2], out[point]
        for site in range(len(row)):
            row[site] = squared_chord(x - axes[0, site], y - axes[1, site], z - axes[2, site])
        to_lengths(row, len(row), metric)
