"""Have the hot loops compiled, or read from numba's cache, in a thread that a stop need not wait for."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache

import numpy as np

from planner.notes import Remark
from planner.progress import SILENT
from planner.solver.auto.primal_dual import PrimalDualSearch
from planner.solver.lagrangian.plain_subproblem import PLAIN_SUBPROBLEM
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState, Stopped

POLL_SECONDS = 0.05
# Each kind of model has loops of its own, and waits only for those.
KINDS = {"plain": (None, None), "limited": (0.9, None), "capacitated": (None, 12)}


def wait_for_loops(state: SearchState) -> None:
    state.checkpoint()
    model = state.model
    kind = (
        "plain"
        if PLAIN_SUBPROBLEM.covers(model)
        else "limited"
        if model.capacities is None
        else "capacitated"
    )
    future = compiling(kind)
    try:
        while not wait([future], POLL_SECONDS).done:
            state.begin("Preparing the solver")
    except Stopped:
        state.notes.append(Remark("The solver was still being prepared. The next solve will start sooner."))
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
    PrimalDualSearch(SearchState(model_of(problem), SearchOptions(SILENT)), np.arange(6)).bound(0)
