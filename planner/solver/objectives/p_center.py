"""The goal ``worst``: the p-center problem, as set covering at ever smaller radii. Cost breaks ties."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.arrays import Floats
from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.first_plan import Start
from planner.solver.auto.minimise import minimise
from planner.solver.covering.base import is_set_cover
from planner.solver.covering.critical_points import CoverSearch
from planner.solver.covering.descent import RadiusSearch
from planner.solver.model import Model, costless
from planner.solver.objectives.base import (
    Answer,
    first_start,
    for_the_goal,
    start_from,
    suits_covering,
    tie_breaking,
)
from planner.solver.parameters import FAILURES_BEFORE_PROOF
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState, Stopped

WORST_PURPOSE = "Finding the least worst distance"


def least_worst(problem: Problem, options: SearchOptions, starts: list[Start]) -> Answer:
    model = model_of(problem)
    floor = float(model.nearest_zones.max(where=model.wanted, initial=0))
    if suits_covering(free := costless(model), is_set_cover):
        first, proven = _by_set_covering(free, floor, for_the_goal(options), starts)
    else:
        first, proven = least_radius(
            model, np.zeros(model.limits.shape), floor, for_the_goal(options), starts
        )
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    radius = model.travelled(first.assignments).max()
    second = minimise(
        replace(model, limits=np.minimum(model.limits, radius)), tie_breaking(options), start_from(first)
    )
    reached = model.travelled(second.assignments).max() <= proven
    return Answer(second, proven, bool(reached and second.settled), first.interrupted or second.interrupted)


def _by_set_covering(
    model: Model, floor: float, options: SearchOptions, starts: list[Start]
) -> tuple[SearchState, float]:
    search = CoverSearch(state := SearchState(model, options, WORST_PURPOSE))
    search.spread(first_start(starts), np.minimum(model.limits, floor), model.most)
    radii = RadiusSearch(search, floor)
    with suppress(Stopped), state.phase("Covering search"):
        wait_for_loops(state, "covering")
        radii.lower(first_start(starts))
    return state, radii.floor


def least_radius(
    model: Model,
    granted: Floats,
    floor: float,
    options: SearchOptions,
    starts: list[Start],
    purpose: str = WORST_PURPOSE,
) -> tuple[SearchState, float]:
    """Bisect on the greatest distance beyond those ``granted``: the best plan, and a proven ``floor``."""
    free, proven = costless(model), floor
    best = minimise(free, options, starts, purpose)
    # Quick tries first, so that a hard radius cannot use up the time before the easy gains are made.
    attempts = [options.trial(), options.trial(0.5), *[options] * (options.exact or options.patient)]
    for attempt in attempts:
        floor, failures = proven, 0
        while best.found and floor < (ceiling := radius_of(best, granted)):
            if options.stopped:
                best.interrupted = True
                return best, proven
            # Failures in a row suggest that the plan is the best, and one try just below it can prove so.
            middle = ceiling if failures == FAILURES_BEFORE_PROOF else (floor + ceiling) / 2
            radius = min(middle, math.nextafter(ceiling, 0))
            limits = np.minimum(free.limits, np.maximum(granted, radius))
            tried = minimise(replace(free, limits=limits), attempt, [(best.sites, None)], purpose)
            if tried.found:
                best, failures = tried, 0
            else:
                floor, failures = math.nextafter(radius, math.inf), failures + 1
                proven = floor if tried.settled else proven
    return best, proven


def radius_of(state: SearchState, granted: Floats) -> float:
    travelled = state.model.travelled(state.assignments)
    return float(travelled.max(where=travelled > granted, initial=0))
