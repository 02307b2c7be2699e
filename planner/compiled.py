"""The one way that hot loops are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

from planner.kernel_cache import KernelCache

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Compile on first use and cache on disk. The GIL is released, so threads use every core."""
    return _cached(function)


def bare_kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A kernel that makes no array, and so need not count references each time it hands one on."""
    return _cached(function, _nrt=False, error_model="numpy")


def _cached(function: Callable[Arguments, Returned], **options: object) -> Callable[Arguments, Returned]:
    compiled = numba.njit(nogil=True, **options)(function)
    compiled._cache = KernelCache(compiled)
    return cast(Callable[Arguments, Returned], compiled)


def inlined(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A part of a kernel, compiled into it. A call that passes many arrays would cost more than its body."""
    return cast(Callable[Arguments, Returned], numba.njit(inline="always")(function))
