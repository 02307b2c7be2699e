"""The classes by which distances are coloured."""

import math

import numpy as np

from planner.arrays import Floats


def distance_breaks(distances: Floats, classes: int) -> Floats:
    """Round, evenly spaced limits between the classes. The last class is open, so outliers set no scale."""
    known = distances[np.isfinite(distances)]
    far = (np.quantile(known, 0.95) or known.max()) if len(known) else 0
    return round_down(far / (classes - 1) or 1, (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)) * np.arange(1.0, classes)


def round_down(value: float, leads: tuple[float, ...]) -> float:
    """The greatest of ``leads`` times a power of ten that is at most ``value``."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((lead for lead in leads if lead * power <= value), default=leads[0]) * power
