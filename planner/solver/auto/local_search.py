"""The step that improves the first plan by add, drop and swap moves."""

from planner.arrays import Ints
from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.primal_dual import PrimalDualSearch
from planner.solver.heuristics.sampling import improved_on_a_sample
from planner.solver.state import SearchState


def improve_by_local_search(state: SearchState, sites: Ints) -> PrimalDualSearch:
    """Descend from these sites, on a sample of many points first. Returns the search for the later steps."""
    with state.phase("Loading the compiled loops"):
        wait_for_loops(state)
    with state.phase("Local search"):
        return PrimalDualSearch(state, improved_on_a_sample(state, sites))
