"""The steps that close the gap by tabu search and branching: for limited work, then to the end."""

import math

from planner.solver import parameters
from planner.solver.auto.integer_program import solve_integer_program, solve_to_the_end
from planner.solver.auto.primal_dual import PrimalDualSearch
from planner.solver.state import SearchState


def close_gap(state: SearchState, search: PrimalDualSearch, work: float) -> None:
    """The smaller the gap, the less there is to win, and the less work it gets."""
    model = state.model
    if model.soft and model.capacities is None:
        # Where nearly all is covered the volume algorithm stalls, and the program is an easy one.
        solve_integer_program(state, search.root, small=True)
    share = min(1.0, parameters.LARGE_PAIRS / model.distances.size)
    if state.level_price and state.found and share < 1:
        # What the dives leave is the covering rows' own gap, and a first branching costs as much as they did.
        return
    least, before = state.options.effort * parameters.LEAST_WORK * share, state.gap
    if model.zones is not None or state.level_price:
        # Most of the gap is then the relaxation's own, which branching on a large table does not close.
        work *= share
    search.close_gap(max(least, work * min(1.0, state.gap / parameters.WIDE_GAP)))
    if search.converges and share < 1 and not state.level_price:
        _narrow_a_large_gap(state, search, work)
    elif state.gap < before / 2:
        # The proof is in sight.
        search.close_gap(2 * least)


def _narrow_a_large_gap(state: SearchState, search: PrimalDualSearch, work: float) -> None:
    """What diving leaves is mostly the relaxation's own gap, which a few good branchings shrink."""
    last_work = state.work + parameters.BRANCHING_EFFORT * work
    while state.gap > parameters.BRANCHING_GAP and state.work < last_work and not search.exhausted:
        search.close_gap(work / 8)


def search_to_the_end(state: SearchState, search: PrimalDualSearch, work: float) -> None:
    """For ``exact``, for ``auto`` with a time limit, and for ``auto`` when it has no plan yet."""
    options = state.options
    if options.patient and not options.exact:
        search.close_gap(math.inf)
    elif options.exact and state.model.weights.any():
        before = math.inf
        # While branching still gains, it is far quicker than SCIP on a gap like this.
        while not search.exhausted and state.gap < 0.9 * before:
            before = state.gap
            search.close_gap(parameters.EXACT_EFFORT * work)
    solve_to_the_end(state, search.root)
    search.close_gap(math.inf if options.exact else 0)
