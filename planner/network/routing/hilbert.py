"""An order in which near places tend to follow each other: that of a Hilbert curve."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel

CURVE_BITS = 16


def hilbert_order(places: Floats) -> Ints:
    """Of places × 2. Those with no coordinates fall anywhere."""
    axes = [np.nan_to_num(axis - np.fmin.reduce(axis, initial=np.inf)) for axis in places.T]
    scale = (2**CURVE_BITS - 1) / max(axis.max(initial=1e-9) for axis in axes)
    return np.argsort(_along_curve(*((axis * scale).astype(np.int64) for axis in axes)))


@kernel
def _along_curve(columns: Ints, rows: Ints) -> Ints:
    positions = np.empty_like(columns)
    for cell in range(len(columns)):
        x, y, position = columns[cell], rows[cell], 0
        for bit in range(CURVE_BITS - 1, -1, -1):
            right, up = x >> bit & 1, y >> bit & 1
            position = position << 2 | (3 * right) ^ up
            # The lower quadrants are mirrored in a diagonal. Masks spare the branches.
            flip, swap = -(right & ~up), (x ^ y) & (up - 1)
            x, y = x ^ swap ^ flip, y ^ swap ^ flip
        positions[cell] = position
    return positions
