"""Have the hot loops compiled, or read from numba's cache, in a thread that a stop need not wait for."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import Any

import numpy as np

from planner.notes import Remark
from planner.progress import SILENT
from planner.solver.auto.primal_dual import PrimalDualSearch
from planner.solver.covering.miniature import cover_a_miniature
from planner.solver.heuristics.failover_search import FailoverSearch
from planner.solver.lagrangian.plain_subproblem import PLAIN_SUBPROBLEM
from planner.solver.model import Model
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState, Stopped

POLL_SECONDS = 0.05
# Each kind of model has loops of its own, and waits only for those.
KINDS: dict[str, dict[str, Any]] = {
    "plain": {},
    "limited": {"cutoffs": 0.9},
    "capacitated": {"capacities": 12},
    "zoned": {"zones": [site % 4 for site in range(12)]},
    "zoned and limited": {"zones": [site % 4 for site in range(12)], "cutoffs": 0.9},
    "expected": {"objective": "expected", "failure_probabilities": 0.1, "penalty": 9},
    "outage": {"capacities": 12, "capacity_rule": "outage"},
    "covering": {"objective": "fewest", "cutoffs": 0.5},
}


def wait_for_loops(state: SearchState, kind: str = "") -> None:
    state.checkpoint()
    future = compiling(kind or _kind_of(state.model))
    try:
        while not wait([future], POLL_SECONDS).done:
            state.begin("Preparing the solver")
    except Stopped:
        state.notes.append(Remark("The solver was still being prepared. The next solve will start sooner."))
        raise
    future.result()


def _kind_of(model: Model) -> str:
    if model.capacities is not None:
        return "outage" if model.failover else "capacitated"
    if model.failures is not None:
        return "expected"
    plain = PLAIN_SUBPROBLEM.covers(model)
    if model.zones is not None:
        return "zoned" if plain else "zoned and limited"
    return "plain" if plain else "limited"


@cache
def compiling(kind: str) -> Future[None]:
    pool = ThreadPoolExecutor(1, "compiler")
    future = pool.submit(_search_a_miniature, KINDS[kind])
    pool.shutdown(wait=False)
    return future


def _search_a_miniature(rules: dict[str, Any]) -> None:
    table = np.random.default_rng(0).random((30, 12))
    problem = Problem(table, 1, weights=[1, 0.5], **rules)
    state = SearchState(model_of(problem), SearchOptions(SILENT))
    if state.model.failover:
        FailoverSearch(state, np.arange(6))
    elif problem.objective == "fewest":
        cover_a_miniature(state)
    else:
        PrimalDualSearch(state, np.arange(6)).bound(0)
