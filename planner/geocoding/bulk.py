"""Aids to working on very many rows."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from planner.arrays import Ints


def numbered(values: Iterable[object]) -> Ints:
    """Equal values get the same number, in the order in which they first come."""
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], dtype=int)


@contextmanager
def uncollected() -> Iterator[None]:
    """While small objects pile up, the search for cycles among them takes a fifth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
