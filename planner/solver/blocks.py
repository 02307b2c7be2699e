"""Cut work on a table into blocks of rows, and share the blocks among threads."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

BLOCK_PAIRS = 200_000
# Work is always cut into this many parts, so that sums come out the same on every machine.
THREADS = 2

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")


def blocks(rows: int, columns: int, pairs: int | None = None) -> list[slice]:
    """Runs of rows small enough that a temporary copy costs no memory to speak of."""
    step = max(1, (pairs or BLOCK_PAIRS) // max(1, columns))
    return [slice(first, min(rows, first + step)) for first in range(0, rows, step)]


def in_threads(work: Callable[[Part], Outcome], parts: Iterable[Part]) -> list[Outcome]:
    parts = list(parts)
    if len(parts) < 2:
        return [work(part) for part in parts]
    half = len(parts) // THREADS
    with ThreadPoolExecutor(1, "solver") as pool:
        later = pool.submit(lambda: [work(part) for part in parts[half:]])
        return [work(part) for part in parts[:half]] + later.result()
