"""The step for a large problem with tight cutoffs: any plan that keeps them, or a proof of none."""

import math

from planner.arrays import Ints
from planner.solver import parameters
from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.small_problems import solve_covering_problem
from planner.solver.covering.base import COVERING
from planner.solver.covering.critical_points import CoverSearch
from planner.solver.model import costless
from planner.solver.state import SearchState

WORK = 1e9


def first_cover(state: SearchState, sites: Ints) -> Ints:
    """The sites to search from. A search for the least cost is slow to find the few plans that are left."""
    model = state.model
    is_large = model.distances.size > parameters.COMPLETE_PAIRS
    if state.found or not (
        is_large and model.weights.any() and model.restricted and not model.soft and COVERING.covers(model)
    ):
        return sites
    part, work = state.part(costless(model)), WORK * state.options.effort
    wait_for_loops(state, "covering")
    with state.phase("Covering search"):
        state.begin("Covering every point")
        # The simplex is quick to refute, and the local search to find.
        solve_covering_problem(part, work)
        if not part.settled:
            search = CoverSearch(part)
            search.spread(sites[:0], model.limits, model.most)
            if not part.found:
                search.find(model.limits, model.most, work / 4)
        if part.found:
            state.offer(part.sites)
        elif part.settled:
            state.prove(math.inf)
    return state.sites if state.found else sites
