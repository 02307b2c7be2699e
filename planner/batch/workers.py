"""Where the work of a batch runs: by default, in processes on this machine."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection
from typing import Any, Protocol

from planner.arrays import Floats
from planner.network.routing.router import Router, Snaps
from planner.progress import Monitor

Work = Callable[[Any, Any], Any]
POLL_SECONDS = 0.1


class Workers(Protocol):
    def map(
        self, work: Work, shared: Any, items: Mapping[int, Any], monitor: Monitor
    ) -> Iterator[tuple[int, Any]]:
        """Each key with ``work(shared, item)``, or the exception that ended it, as they finish."""

    def tabulate(self, router: Router, points: Snaps, sites: Snaps, monitor: Monitor) -> Floats:
        """The router's distance table."""


class LocalWorkers:
    """A pool of processes, so that a crash or lack of memory fails only the scenario that caused it."""

    def __init__(self, count: int | None = None) -> None:
        self._count = count or os.cpu_count() or 1

    def tabulate(self, router: Router, points: Snaps, sites: Snaps, monitor: Monitor) -> Floats:
        return router.table(points, sites, monitor)

    def map(
        self, work: Work, shared: Any, items: Mapping[int, Any], monitor: Monitor
    ) -> Iterator[tuple[int, Any]]:
        left = dict(items)
        while left:
            for key, outcome in _run(work, shared, dict(left), self._count, monitor):
                if not isinstance(outcome, BrokenProcessPool):
                    del left[key]
                    yield key, outcome
            # A dead process breaks the whole pool. Those that may have been running are tried alone.
            for key in list(left)[: self._count]:
                yield from _run(work, shared, {key: left.pop(key)}, 1, monitor)


def _run(
    work: Work, shared: Any, items: Mapping[int, Any], count: int, monitor: Monitor
) -> Iterator[tuple[int, Any]]:
    context = multiprocessing.get_context("spawn")
    parent_pipe, parent_end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(min(count, len(items)), context, _start_worker, (shared, parent_pipe))
    running: dict[Future[Any], int] = {}
    try:
        for key, item in items.items():
            try:
                running[pool.submit(_with_shared, work, item)] = key
            except BrokenProcessPool as error:
                yield key, error
        while running:
            monitor.raise_if_cancelled()
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), future.exception() or future.result()
    finally:
        if running:
            parent_end.close()
        pool.shutdown(cancel_futures=True)
        parent_end.close()
        parent_pipe.close()


_shared: Any = None


def _start_worker(shared: Any, parent_pipe: Connection) -> None:
    """A worker exits when the pipe from its parent closes, so none outlives a stopped or killed batch."""
    global _shared
    _shared = shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_the_batch() -> None:
        try:
            parent_pipe.recv_bytes()
        finally:
            os._exit(1)

    threading.Thread(target=end_with_the_batch, daemon=True).start()


def _with_shared(work: Work, item: Any) -> Any:
    return work(_shared, item)
