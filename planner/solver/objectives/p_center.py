"""The goal ``worst``: the p-center problem, by bisection on the radius. Cost breaks ties."""

from dataclasses import replace

import numpy as np

from planner.arrays import Floats
from planner.solver.auto.first_plan import Start
from planner.solver.auto.minimise import minimise
from planner.solver.model import Model
from planner.solver.objectives.base import Answer, costless, start_from, tie_breaking
from planner.solver.parameters import FAILURES_BEFORE_PROOF, GOAL_SHARE
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState

WORST_PURPOSE = "Finding the least worst distance"


def least_worst(problem: Problem, options: SearchOptions, starts: list[Start]) -> Answer:
    model = model_of(problem)
    floor = float(model.nearest_zones.max(where=model.wanted, initial=0))
    first, proven = least_radius(
        model, np.zeros(model.limits.shape), floor, options.share(GOAL_SHARE), starts
    )
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    radius = model.travelled(first.assignments).max()
    second = minimise(
        replace(model, limits=np.minimum(model.limits, radius)), tie_breaking(options), start_from(first)
    )
    reached = model.travelled(second.assignments).max() <= proven
    return Answer(second, proven, bool(reached and second.settled), first.interrupted or second.interrupted)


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
            radius, next_radius = model.distances.around(min(middle, np.nextafter(ceiling, 0)))
            limits = np.minimum(free.limits, np.maximum(granted, radius))
            tried = minimise(replace(free, limits=limits), attempt, [(best.sites, None)], purpose)
            if tried.found:
                best, failures = tried, 0
            else:
                floor, failures = next_radius, failures + 1
                proven = next_radius if tried.settled else proven
    return best, proven


def radius_of(state: SearchState, granted: Floats) -> float:
    travelled = state.model.travelled(state.assignments)
    return float(travelled.max(where=travelled > granted, initial=0))
