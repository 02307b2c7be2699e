"""Have the hot loops compiled, or read from numba's cache, in a thread that a stop need not wait for."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache

import numpy as np

from planner.progress import SILENT
from planner.solver.auto.search import Search
from planner.solver.lagrangian.plain_subproblem import Envelope
from planner.solver.model import Model
from planner.solver.problem import Problem
from planner.solver.state import Record, Run, Stopped

POLL_SECONDS = 0.05
# Each kind of model has loops of its own, and waits only for those.
KINDS = {"plain": (None, None), "limited": (0.9, None), "capacitated": (None, 12)}


def wait_for_loops(record: Record) -> None:
    record.checkpoint()
    model = record.model
    kind = "plain" if Envelope.suits(model) else "limited" if model.capacities is None else "capacitated"
    future = compiling(kind)
    try:
        while not wait([future], POLL_SECONDS).done:
            record.begin("Preparing the solver")
    except Stopped:
        record.notes.append("The solver was still being prepared. The next solve will start sooner.")
        raise
    future.result()


@cache
def compiling(kind: str) -> Future[None]:
    pool = ThreadPoolExecutor(1, "compiler")
    future = pool.submit(_search_a_miniature, *KINDS[kind])
    pool.shutdown(wait=False)
    return future


def _search_a_miniature(cutoff: float | None, capacity: float | None) -> None:
    table = np.random.default_rng(0).random((30, 12))
    problem = Problem(table, 1, weights=[1, 0.5], cutoffs=cutoff, capacities=capacity)
    Search(Record(Model.of(problem), Run(SILENT)), np.arange(6)).bound(0)
