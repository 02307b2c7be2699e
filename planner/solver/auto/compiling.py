"""Have the hot loops compiled, or read from numba's cache, in a thread that a stop need not wait for."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import Any

import numpy as np

from planner.notes import Remark
from planner.progress import SILENT
from planner.solver import parameters
from planner.solver.auto.primal_dual import PrimalDualSearch
from planner.solver.auto.relax_and_dive import relax_and_dive
from planner.solver.capacitated.search import CapacitatedSearch
from planner.solver.covering.miniature import cover_a_miniature
from planner.solver.distances.dense import DenseDistances
from planner.solver.distances.lists import NearestSites
from planner.solver.heuristics.failover_search import FailoverSearch
from planner.solver.lagrangian.augmented import suits
from planner.solver.lagrangian.plain_subproblem import PLAIN_SUBPROBLEM
from planner.solver.lagrangian.subproblem import horizons
from planner.solver.model import Model
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState, Stopped

POLL_SECONDS = 0.05
PREPARING = "Preparing the solver"
# The loops that measure and sort lists, which only a large table needs.
SHORT_LISTS = "short lists"
# Each kind of model has loops of its own, and waits only for those.
KINDS: dict[str, dict[str, Any]] = {
    "plain": {},
    "limited": {"cutoffs": [0.8, 0.9], "handling_costs": np.linspace(0, 0.1, 12)},
    "level": {"service_level": 0.9, "within": 0.2},
    "capacitated": {"capacities": 12},
    "zoned": {"zones": [site % 4 for site in range(12)]},
    "zoned and limited": {"zones": [site % 4 for site in range(12)], "cutoffs": 0.9},
    "expected": {"objective": "expected", "failure_probabilities": 0.1, "penalty": 9},
    "outage": {"capacities": 12, "capacity_rule": "outage"},
    "knapsacks": {"capacities": 12},
    "covering": {"objective": "fewest", "cutoffs": 0.5},
    SHORT_LISTS: {},
}


def wait_for_loops(state: SearchState, kind: str = "") -> None:
    state.checkpoint()
    is_large = state.model.distances.size > parameters.COMPLETE_PAIRS
    kinds = kind or _kind_of(state.model), *["level"] * bool(state.model.level), *[SHORT_LISTS] * is_large
    futures = [compiling(each) for each in kinds]
    try:
        while wait(futures, POLL_SECONDS).not_done:
            state.begin(PREPARING)
    except Stopped:
        state.notes.append(Remark("The solver was still being prepared. The next solve will start sooner."))
        raise
    for future in futures:
        future.result()


def _kind_of(model: Model) -> str:
    if model.capacities is not None:
        return "outage" if model.failover else "capacitated"
    if model.failures is not None:
        return "expected"
    if model.zones is not None:
        return "zoned" if PLAIN_SUBPROBLEM.covers(model) else "zoned and limited"
    return "plain" if suits(model) else "limited"


@cache
def compiling(kind: str) -> Future[None]:
    pool = ThreadPoolExecutor(1, "compiler")
    future = pool.submit(_list_a_miniature) if kind == SHORT_LISTS else pool.submit(_search_a_miniature, kind)
    pool.shutdown(wait=False)
    return future


def _search_a_miniature(kind: str) -> None:
    table = np.random.default_rng(0).random((30, 12))
    problem = Problem(table, 1, weights=[1, 0.5], **KINDS[kind])
    state = SearchState(model_of(problem), SearchOptions(SILENT), PREPARING)
    if problem.objective == "fewest":
        cover_a_miniature(state)
    elif suits(state.model):
        PrimalDualSearch(state, np.arange(6), relax_and_dive(state, np.arange(6), np.full(12, 0.5)))
    elif state.model.failover:
        FailoverSearch(state, np.arange(6))
    elif kind == "knapsacks":
        CapacitatedSearch(state, np.ones((30, 2))).take_turn()
    else:
        PrimalDualSearch(state, np.arange(6)).bound(0)


def _list_a_miniature() -> None:
    none, edges = np.zeros(1000), np.ones(parameters.COMPLETE_PAIRS // 1000 + 1)
    lists = NearestSites(DenseDistances(np.ones((len(edges), 1000))), none, none == 0, edges, lambda: None)
    lists.reach(np.where(np.arange(len(edges)) < 2, 1.0, -1.0))
    lists.narrow(np.arange(1000) < 9)
    lists.first_open(none == 0, np.ones(len(edges), np.int64), edges[:, None].copy())
    horizons(np.ones((1, 1)), np.ones((1, 1)), np.ones((1, 1)), 0.0)
