"""Aids to working on very many rows."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import TypeVar

import numpy as np

from planner.arrays import Ints

T = TypeVar("T")


def distinct_of(values: Iterable[T]) -> tuple[list[T], Ints]:
    """Each value once, in the order in which they first come; and for every value, its position there."""
    firsts: dict[T, int] = {}
    first = np.fromiter(map(firsts.setdefault, values, count()), int)
    return list(firsts), (np.cumsum(first == np.arange(len(first))) - 1)[first]


def numbered(values: Iterable[object]) -> Ints:
    """Equal values get the same number."""
    return distinct_of(values)[1]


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
