"""The first step: a plan from the caller's starts, or from the construction heuristic."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.solver.heuristics.construction import completed, nearest_to, scattered
from planner.solver.nearer_primaries import held_nearest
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
        if state.model.level is not None and not state.found:
            return _for_a_level(state, near_starts)
        fallback = near_starts[0] if near_starts and state.found else scattered(state)
    return state.sites if state.found else fallback


def _for_a_level(state: SearchState, starts: list[Ints]) -> Ints:
    """Sites that take no heed of the service level. With more, they are a plan to return on an early stop."""
    model = state.model
    sites = starts[0] if starts else scattered(state.part(replace(model, level=None)))
    if np.isinf(state.offer(sites)) and len(sites) < model.most:
        state.offer(completed(held_nearest(model, model.nearest_distances[:, 0]), sites))
    return sites
