"""The step for models that no one relaxation covers: the outage rule, and capacities with expected cost.

The bound is that of a looser model. Plans come from a search of their own, and from the integer program.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from planner.solver import parameters
from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.first_plan import Start, first_plan
from planner.solver.auto.integer_program import solve_integer_program
from planner.solver.heuristics.failover_search import FailoverSearch
from planner.solver.model import Model
from planner.solver.state import SearchOptions, SearchState

Minimise = Callable[[Model, SearchOptions, Iterable[Start], str], SearchState]


def is_coupled(model: Model) -> bool:
    return model.capacities is not None and (model.failover or model.failures is not None)


def solve_coupled(state: SearchState, starts: list[Start], minimise: Minimise) -> None:
    model, options = state.model, state.options
    sites = first_plan(state, starts)
    if model.distances.size <= parameters.FEWEST_PAIRS:
        solve_integer_program(state, None, small=True)
    if state.settled:
        return
    looser = replace(model, failover=False) if model.failover else replace(model, capacities=None)
    brief = options.for_bound(0.3, min(options.effort, 0.99))
    with state.phase("Bound from a looser model"):
        loose = minimise(looser, brief, [(sites, None)], state.purpose or "Finding how good a plan could be")
        state.prove(loose.bound)
        state.fractional = loose.fractional
        if loose.found:
            state.offer(sites := loose.sites, loose.assignments)
    if state.close_enough:
        return
    search = None
    if model.failover:
        wait_for_loops(state)
        with state.phase("Search under the outage rule"):
            search = FailoverSearch(state, state.sites if starts and state.found else sites)
            work = parameters.FAILOVER_WORK_PER_PAIR * model.distances.size
            search.search(options.effort * min(max(work, parameters.LEAST_WORK), parameters.FAILOVER_WORK))
    elif (by_weights := minimise(replace(model, failures=None), brief, [(sites, None)], state.purpose)).found:
        state.offer(by_weights.sites, by_weights.assignments)
    elif by_weights.settled:
        state.prove(math.inf)
    solve_integer_program(state, None, small=True)
    if options.exact or (options.effort >= 1 and not state.found):
        solve_integer_program(state, None, small=False)
    if search and options.timed and options.patient and not state.close_enough:
        search.search(math.inf)
