"""The goal ``coverage``: maximal covering, then the least cost that covers as much."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.first_plan import Start
from planner.solver.auto.minimise import minimise
from planner.solver.constraints.cutoffs import nested
from planner.solver.covering.most_covered import MostCovered
from planner.solver.heuristics.construction import preferred
from planner.solver.model import FAR, Model, with_rounding_room
from planner.solver.objectives.base import (
    Answer,
    covering,
    first_start,
    for_the_goal,
    start_from,
    suits_covering,
)
from planner.solver.parameters import COVERAGE_PAIRS, COVERAGE_PENALTY
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState, Stopped

PURPOSE = "Covering the most demand"


def most_coverage(problem: Problem, options: SearchOptions, starts: list[Start]) -> Answer:
    model = model_of(problem)
    assert problem.cutoffs is not None
    worth = problem.demands[:, None] * problem.weights
    goal = covering(model, np.tile(problem.cutoffs, (len(worth), 1)), worth)
    if model.handled and model.capacities is None and len(set(problem.cutoffs.tolist())) > 1:
        # With handling costs, as under capacities, the primary need not be the nearest. A backup can then be
        # covered where the primary is not, and only the search under capacities looks at such plans.
        nearest_first = minimise(goal, options.share(0.5).trial(0.5), starts, PURPOSE)
        starts = start_from(nearest_first) if nearest_first.found else starts
        model, goal = (
            replace(each, capacities=np.full(len(model.opening), np.inf)) for each in (model, goal)
        )
    first = least_missed(goal, for_the_goal(options), starts)
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    # Lower the cost while each rank that is covered stays so.
    kept = np.where((model.travelled(first.assignments) <= goal.limits) & (goal.misses > 0), goal.limits, FAR)
    keeping = replace(model, limits=kept if model.capacities is not None else nested(kept))
    second = minimise(keeping, options.share(0.5).trial(), start_from(first))
    best = _cheapest_as_good(model, goal, second, options)
    best.fractional = first.fractional
    return Answer(best, float(worth.sum()) - first.bound, first.settled, first.interrupted)


def least_missed(goal: Model, options: SearchOptions, starts: list[Start]) -> SearchState:
    if not suits_covering(goal):
        return minimise(goal, options, starts, PURPOSE)
    search, start = MostCovered(state := SearchState(goal, options, PURPOSE)), first_start(starts)
    preference = state.random.random(len(goal.opening))
    preference[start] += 1
    search.offer(preferred(goal, preference, goal.most))
    with suppress(Stopped):
        wait_for_loops(state, "covering")
        search.search(start)
    if not search.stranded:
        return state
    # The covering search only penalises a point with too few sites that can reach it, but its bound holds.
    general = minimise(goal, options, [(search.sites, None), *start_from(state)[: state.found]], PURPOSE)
    general.prove(state.bound)
    return general


def _cheapest_as_good(model: Model, goal: Model, known: SearchState, options: SearchOptions) -> SearchState:
    """The known plan or a cheaper one that covers as much, with a bound on the cost of all such plans."""
    best, missed = SearchState(model, options), goal.value(known.sites, known.assignments)
    best.offer(known.sites, known.assignments)
    purpose = "Finding how good a plan could be"
    best.bound = minimise(
        replace(model, capacities=None), options.trial(), [(known.sites, None)], purpose
    ).bound
    small = model.distances.size <= COVERAGE_PAIRS
    if small and not (best.settled or model.handled or model.capacities is not None):
        penalty = COVERAGE_PENALTY * best.value / (goal.misses.sum() or 1.0)
        penalised = replace(model, limits=goal.limits, misses=penalty * goal.misses)
        both = minimise(penalised, replace(options, exact=False, patient=False), start_from(best), purpose)
        if goal.value(both.sites, both.assignments) <= with_rounding_room(missed, goal.misses.ravel()):
            best.offer(both.sites)
        best.prove(both.bound - penalty * missed)
    return best
