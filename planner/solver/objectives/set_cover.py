"""The goal ``fewest``: set covering, then the least cost with that many sites."""

import math
from contextlib import suppress
from dataclasses import replace

from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.first_plan import Start
from planner.solver.auto.minimise import minimise
from planner.solver.covering.critical_points import CoverSearch
from planner.solver.covering.descent import lower_count
from planner.solver.model import Model, costless
from planner.solver.objectives.base import (
    Answer,
    first_start,
    for_the_goal,
    start_from,
    suits_covering,
    tie_breaking,
)
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState, Stopped

PURPOSE = "Finding the fewest sites"


def fewest_sites(problem: Problem, options: SearchOptions, starts: list[Start]) -> Answer:
    model = model_of(problem)
    first = _least_count(costless(model, 1.0), for_the_goal(options), starts)
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    fewest = max(math.ceil(first.bound - 1e-6), model.least)
    second = minimise(
        replace(model, least=fewest, most=len(first.sites)), tie_breaking(options), start_from(first)
    )
    proven = len(second.sites) == fewest and second.settled
    return Answer(second, fewest, proven, first.interrupted or second.interrupted)


def _least_count(model: Model, options: SearchOptions, starts: list[Start]) -> SearchState:
    if model.level is not None:
        return _least_for_a_level(model, options, starts)
    if not suits_covering(model):
        return minimise(model, options, starts, PURPOSE)
    search = CoverSearch(state := SearchState(model, options, PURPOSE))
    with suppress(Stopped), state.phase("Covering search"):
        search.spread(first_start(starts), model.limits, model.most)
        wait_for_loops(state, "covering")
        lower_count(search, first_start(starts))
    return state


def _least_for_a_level(model: Model, options: SearchOptions, starts: list[Start]) -> SearchState:
    """The relaxation comes within a site or two. Each count below is then a question of maximal covering."""
    state = minimise(model, options.trial(0.02), starts, PURPOSE)
    while state.found and not (state.settled or state.interrupted):
        fewer = replace(costless(model), most=len(state.sites) - 1)
        tried = minimise(fewer, options.trial(0.5), [(state.sites, None)], PURPOSE)
        state.interrupted = tried.interrupted
        if not tried.found:
            state.prove(state.value * tried.settled)
            break
        # The first search has ruled out sites that its own plan did not need.
        state.model = model
        state.offer(tried.sites, tried.assignments)
    if state.settled or state.interrupted or (state.found and not (options.exact or options.patient)):
        return state
    last = minimise(model, options, start_from(state) if state.found else starts, PURPOSE)
    last.prove(state.bound)
    return last
