"""The steps that close the gap under capacities: a search of their own first, and SCIP on what is left."""

import math

from planner.solver import parameters
from planner.solver.auto.close_gap import close_gap, search_to_the_end
from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.integer_program import solve_integer_program
from planner.solver.auto.primal_dual import PrimalDualSearch
from planner.solver.branching import VariableFixings
from planner.solver.capacitated.search import CapacitatedSearch
from planner.solver.capacitated.table import fits_a_table
from planner.solver.lagrangian.relaxation import Lagrangian
from planner.solver.state import SearchState

# The work that ``auto`` spends from this gap up. A smaller gap gets less, in proportion, down to the least.
WORK, WIDE_GAP, LEAST_WORK = 4e9, 0.005, 2e8
# On more items than this, a node costs so much that the work would gain little, and it shrinks.
MANY_ITEMS = 2000
# SCIP has a brief try where the search leaves no more items × sites than this, or a gap under this.
SMALL_PROGRAM, NARROW_GAP = 1500, 1e-4
PHASE = "Knapsack relaxation, annealing and neighbourhood search"


def close_gap_under_capacities(state: SearchState, search: PrimalDualSearch, work: float) -> None:
    options, items = state.options, state.model.wanted.sum()
    # The knapsack relaxation knows nothing of zones, and needs a table.
    blind = state.model.zones is not None or not fits_a_table(state.model)
    # A large model that is solved for its bound, or as a trial, gains too little by it for the time.
    passing = options.effort < 1 and items > MANY_ITEMS
    if blind or passing:
        close_gap(state, search, work)
    if state.close_enough or passing:
        return
    wait_for_loops(state, "knapsacks")
    effort, first_work = options.effort * min(1.0, MANY_ITEMS / items), state.work
    with state.phase(PHASE):
        state.begin("Proving the plan, or bettering it")
        own = CapacitatedSearch(state, Lagrangian(state).split(search.root.multipliers)[0])
        _take_turns(state, own, first_work, effort)
    _narrow(state, own, search)
    is_small = items * state.model.allowed.sum() <= SMALL_PROGRAM
    if blind or is_small or state.gap < NARROW_GAP or not state.found:
        solve_integer_program(state, search.root, small=True)
    if options.exact or options.patient:
        with state.phase(PHASE):
            _take_turns(state, own, state.work, parameters.EXACT_EFFORT if options.exact else math.inf)
        _narrow(state, own, search)
    search_to_the_end(state, search, work)


def _take_turns(state: SearchState, own: CapacitatedSearch, first_work: float, effort: float) -> None:
    while not own.exhausted:
        if state.work - first_work > effort * max(LEAST_WORK, WORK * min(1.0, state.gap / WIDE_GAP)):
            break
        state.begin("Proving the plan, or bettering it")
        own.take_turn()


def _narrow(state: SearchState, own: CapacitatedSearch, search: PrimalDualSearch) -> None:
    if not state.settled:
        own.narrow()
        search.root = Lagrangian(state).at(search.root.multipliers, VariableFixings.of(state.model))
