"""The steps for a service level beside capacities, zones, or cutoffs that handling costs reorder.

No one relaxation covers those. The bound is the best of looser models'. Plans come from models that have a
cutoff on some points' primaries in place of the level, or a penalty on all of them.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.solver import parameters
from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.coupled_ranks import Minimise
from planner.solver.auto.first_plan import Start
from planner.solver.auto.integer_program import solve_integer_program, solve_to_the_end
from planner.solver.heuristics.local_search import LOCAL_SEARCH, LocalSearch, fits_local_search
from planner.solver.model import Level, Model
from planner.solver.nearer_primaries import held_nearest
from planner.solver.state import SearchState

PURPOSE = "Keeping the service level"
# The penalties that are tried, and the factor between them until one is too low and one high enough.
PENALTIES, PENALTY_STEP = 5, 4.0


def solve_beside_other_rules(state: SearchState, starts: list[Start], minimise: Minimise) -> None:
    model, options, purpose = state.model, state.options, state.purpose or PURPOSE
    assert model.level is not None
    for start in starts:
        state.offer(*start)
    if model.distances.size <= parameters.FEWEST_PAIRS:
        solve_integer_program(state, None, small=True)

    def solved(other: Model, effort: float, sites: Ints | None = None) -> SearchState:
        """Another model, whose plan is offered."""
        state.checkpoint()
        brief = options.for_bound(0.3, effort * min(options.effort, 0.99))
        sites = state.sites if sites is None and state.found else sites
        found = minimise(other, brief, starts if sites is None else [(sites, None)], purpose)
        if found.found:
            state.offer(found.sites, found.assignments)
            state.offer(found.sites)
        return found

    if state.settled:
        return
    with state.phase("Bound without the service level"):
        state.prove((free := solved(without := replace(model, level=None), 0.3)).bound)
        state.fractional = free.fractional
        if state.found and state.value <= free.value and not free.settled:
            # The level may well not bind, and the plan should then be no worse for it.
            again = minimise(without, options, [(free.sites, free.assignments)], state.purpose)
            state.prove(again.bound)
            if state.offer(again.sites, again.assignments) < np.inf:
                state.interrupted = again.interrupted
                return
    if state.close_enough:
        return
    with state.phase("Bound under the service level alone"):
        state.prove((loose := solved(_loosened(model), 1.0)).bound)
    if loose.found and not state.close_enough:
        state.level_price, state.fractional = loose.level_price, loose.fractional
        if LOCAL_SEARCH.covers(model) and fits_local_search(model, len(loose.sites)):
            wait_for_loops(state)
            search = LocalSearch(state, loose.sites)
            state.offer(search.descend())
            search.tabu_search(options.effort * parameters.LEAST_WORK)
        if model.capacities is not None and not state.close_enough:
            _try_penalties(state, model.level, loose.sites, solved)
        if not state.close_enough:
            near = state if state.found else loose
            solved(held_nearest(model, model.travelled(near.assignments)[:, 0]), 0.5, near.sites)
    solve_integer_program(state, None, small=True)
    solve_to_the_end(state, None)


def _loosened(model: Model) -> Model:
    limits = model.limits
    if model.reordered:
        limits = np.where(model.wanted, limits, 0.0).max(axis=1, keepdims=True) + np.zeros(limits.shape)
    return replace(model, capacities=None, failover=False, zones=None, limits=limits)


def _try_penalties(
    state: SearchState, level: Level, sites: Ints, solved: Callable[[Model, float, Ints], SearchState]
) -> None:
    """Bisect on a penalty for each unit of demand outside. Each one gives a Lagrangian bound."""
    model, low, high = state.model, 0.0, np.inf
    price = 1.5 * state.level_price or (state.bound or 1.0) / level.demands.sum()
    priced = (level.demands > 0) & (model.limits[:, 0] > level.within)
    for _ in range(PENALTIES if model.weights.any() or model.opening.any() else 1):
        limits, misses = model.limits.copy(), model.misses.copy()
        limits[priced, 0], misses[priced, 0] = level.within, price * level.demands[priced]
        found = solved(replace(model, level=None, limits=limits, misses=misses), 0.1, sites)
        if not model.handled:
            # With handling costs, the bounds on a penalty take the cheapest site for the primary.
            state.prove(found.bound - price * level.spare)
        if state.close_enough or not found.found:
            return
        sites, is_kept = found.sites, level.excess(model.travelled(found.assignments)[:, 0]) <= 0
        low, high = (low, price) if is_kept else (price, high)
        price = (low * high) ** 0.5 if low and high < np.inf else low * PENALTY_STEP or high / PENALTY_STEP
