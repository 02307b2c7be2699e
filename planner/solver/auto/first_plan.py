"""The first step: a plan from the caller's starts, or from the construction heuristic."""

from collections.abc import Iterable

from planner.arrays import Ints
from planner.solver.heuristics.construction import nearest_to, scattered
from planner.solver.state import SearchState

Start = tuple[Ints, Ints | None]
"""Sites, and perhaps their assignments."""


def first_plan(state: SearchState, starts: Iterable[Start]) -> Ints:
    """The sites to search from. They may break a rule, if no plan was found."""
    near_starts = []
    with state.phase("First plan"):
        for sites, assignments in starts:
            if assignments is not None:
                state.offer(sites, assignments)
            near_starts.append(nearest_to(state.model, sites))
            state.offer(near_starts[-1])
        fallback = near_starts[0] if near_starts and state.found else scattered(state)
    return state.sites if state.found else fallback
