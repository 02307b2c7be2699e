"""The four objectives, each as one or more minimisations of the same model."""

import math
from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Floats
from planner.solver.auto.minimise import Start, minimise
from planner.solver.model import FAR, SLACK, Model
from planner.solver.problem import Problem, nested
from planner.solver.state import SearchOptions, SearchState

# With a time limit, the goal gets this share of it, and the cost of reaching the goal the rest.
GOAL_SHARE = 0.8
# Up to this size, the cheapest of all the plans with the best coverage is sought, by pricing the whole demand
# at so many times the cost.
SMALL_PAIRS, COVERAGE_PRICE = 20_000, 1000
FAILURES_BEFORE_PROOF = 3
WORST_PURPOSE = "Finding the least worst distance"


@dataclass(frozen=True)
class Answer:
    state: SearchState
    """Holds the plan. Its value and bound are costs."""
    goal_bound: float | None = None
    """None where the goal is the cost."""
    proven: bool = False
    interrupted: bool = False


def pursue(problem: Problem, options: SearchOptions, starts: list[Start]) -> Answer:
    model = Model.of(problem)
    if problem.objective == "coverage":
        assert problem.cutoffs is not None
        return _most_coverage(model, problem.cutoffs, options, starts)
    if problem.objective == "fewest":
        return _fewest_sites(model, options, starts)
    if problem.objective == "worst":
        nearest = problem.nearest_distances(model.weights.shape[1])
        return _least_worst(model, float(nearest.max(where=model.wanted, initial=0)), options, starts)
    state = minimise(model, options, starts)
    return Answer(state, None, state.settled, state.interrupted)


def trial(options: SearchOptions, effort: float = 0.1) -> SearchOptions:
    """A run that does little work, and may end with neither a plan nor a proof."""
    return replace(options, exact=False, patient=False, effort=effort * options.effort)


def _secondary(options: SearchOptions) -> SearchOptions:
    """For the cost of reaching a goal. It only breaks ties, so ``auto`` spends less on it."""
    return options if options.exact or options.patient else trial(options, 0.25)


def costless(model: Model, opening: Floats | float = 0.0) -> Model:
    """The same rules, with nothing to pay but this for each open site."""
    none = np.zeros(len(model.opening))
    return replace(model, opening=none + opening, surcharges=none, weights=np.zeros(model.weights.shape))


def covering(model: Model, limits: Floats, misses: Floats) -> Model:
    """The limits as a goal: the value is the price of those missed."""
    return replace(costless(model), limits=np.minimum(limits, FAR), misses=misses * model.wanted)


def _most_coverage(model: Model, cutoffs: Floats, options: SearchOptions, starts: list[Start]) -> Answer:
    goal = covering(model, np.tile(cutoffs, (len(model.loads), 1)), model.loads)
    first = minimise(goal, options.share(GOAL_SHARE), starts, "Covering the most demand")
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    # Lower the cost while each rank that is covered stays so.
    kept = np.where((model.travelled(first.assignments) <= goal.limits) & (goal.misses > 0), goal.limits, FAR)
    keeping = replace(model, limits=kept if model.capacities is not None else nested(kept))
    second = minimise(keeping, trial(options.share(0.5)), _from(first))
    best = _cheapest_as_good(model, goal, second, options)
    best.fractional = first.fractional
    return Answer(best, float(model.loads.sum()) - first.bound, first.settled, first.interrupted)


def _cheapest_as_good(model: Model, goal: Model, known: SearchState, options: SearchOptions) -> SearchState:
    """The known plan or a cheaper one that covers as much, with a bound on the cost of all such plans."""
    best, missed = SearchState(model, options), goal.value(known.sites, known.assignments)
    best.offer(known.sites, known.assignments)
    purpose = "Bounding the cost"
    best.bound = minimise(
        replace(model, capacities=None), trial(options), [(known.sites, None)], purpose
    ).bound
    small = model.distances.size <= SMALL_PAIRS
    if small and not (best.settled or model.handled or model.capacities is not None):
        price = COVERAGE_PRICE * best.value / (model.loads.sum() or 1.0)
        priced = replace(model, limits=goal.limits, misses=price * goal.misses)
        both = minimise(priced, replace(options, exact=False, patient=False), _from(best), purpose)
        if goal.value(both.sites, both.assignments) <= missed * (1 + SLACK):
            best.offer(both.sites)
        best.prove(both.bound - price * missed)
    return best


def _fewest_sites(model: Model, options: SearchOptions, starts: list[Start]) -> Answer:
    first = minimise(costless(model, 1.0), options.share(GOAL_SHARE), starts, "Finding the fewest sites")
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    fewest = max(math.ceil(first.bound - 1e-6), model.least)
    second = minimise(replace(model, least=fewest, most=len(first.sites)), _secondary(options), _from(first))
    proven = len(second.sites) == fewest and second.settled
    return Answer(second, fewest, proven, first.interrupted or second.interrupted)


def _least_worst(model: Model, floor: float, options: SearchOptions, starts: list[Start]) -> Answer:
    first, proven = least_radius(
        model, np.zeros(model.limits.shape), floor, options.share(GOAL_SHARE), starts
    )
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    radius = model.travelled(first.assignments).max()
    second = minimise(
        replace(model, limits=np.minimum(model.limits, radius)), _secondary(options), _from(first)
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
    attempts = [trial(options), trial(options, 0.5), *[options] * (options.exact or options.patient)]
    for attempt in attempts:
        floor, failures = proven, 0
        while best.found and floor < (ceiling := radius_of(best, granted)):
            if options.stopped:
                best.interrupted = True
                return best, proven
            # Failures in a row suggest that the plan is the best, and one try just below it can prove so.
            middle = ceiling if failures == FAILURES_BEFORE_PROOF else (floor + ceiling) / 2
            radius, next_radius = model.nearest.around(min(middle, np.nextafter(ceiling, 0)))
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


def _from(state: SearchState) -> list[Start]:
    return [(state.sites, state.assignments)]
