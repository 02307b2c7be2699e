"""The step that raises the Lagrangian bound, and fixes sites by their reduced costs."""

from planner.solver import parameters
from planner.solver.auto.primal_dual import PrimalDualSearch
from planner.solver.capacitated.table import fits_a_table
from planner.solver.state import SearchState


def raise_bound(state: SearchState, search: PrimalDualSearch, work: float) -> None:
    with state.phase("Volume algorithm and reduced-cost fixing"):
        search.bound(work)
        if state.model.capacities is not None and state.options.effort >= 1 and not fits_a_table(state.model):
            # Fitting a poor set of sites can use up the work before the multipliers point to a good one.
            for _ in range(parameters.CAPACITY_REPEATS):
                if state.gap > parameters.WIDE_GAP:
                    search.bound(work)
