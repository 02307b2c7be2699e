"""The four objectives, each as one or more minimisations of the same model."""

import math
from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Floats
from planner.solver.minimise import Start, minimise
from planner.solver.model import FAR, Model
from planner.solver.problem import Problem, nested
from planner.solver.record import Record, Run

# With a time limit, the goal gets this share of it, and the cost of reaching the goal the rest.
GOAL_SHARE = 0.8


@dataclass(frozen=True)
class Answer:
    record: Record
    """Holds the plan. Its value and bound are costs."""
    goal_bound: float | None = None
    """None where the goal is the cost."""
    proven: bool = False
    interrupted: bool = False


def pursue(problem: Problem, run: Run, starts: list[Start]) -> Answer:
    model = Model.of(problem)
    if problem.objective == "coverage":
        assert problem.cutoffs is not None
        return _most_coverage(model, problem.cutoffs, run, starts)
    if problem.objective == "fewest":
        return _fewest_sites(model, run, starts)
    if problem.objective == "worst":
        nearest = problem.nearest_distances(model.weights.shape[1])
        return _least_worst(model, float(nearest.max(where=model.wanted, initial=0)), run, starts)
    record = minimise(model, run, starts)
    return Answer(record, None, record.settled, record.interrupted)


def costless(model: Model, opening: Floats | float = 0.0) -> Model:
    """The same rules, with nothing to pay but this for each open site."""
    none = np.zeros(len(model.opening))
    return replace(model, opening=none + opening, surcharges=none, weights=np.zeros(model.weights.shape))


def covering(model: Model, limits: Floats, misses: Floats) -> Model:
    """The limits as a goal: the value is the price of those missed."""
    return replace(costless(model), limits=np.minimum(limits, FAR), misses=misses * model.wanted)


def _most_coverage(model: Model, cutoffs: Floats, run: Run, starts: list[Start]) -> Answer:
    goal = covering(model, np.tile(cutoffs, (len(model.loads), 1)), model.loads)
    first = minimise(goal, run.share(GOAL_SHARE), starts, "Covering the most demand")
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    # Lower the cost while each rank that is covered stays so. That bounds only these plans, so it proves nothing.
    kept = np.where((model.travelled(first.assignments) <= goal.limits) & (goal.misses > 0), goal.limits, FAR)
    keeping = replace(model, limits=kept if model.capacities is not None else nested(kept))
    second = minimise(keeping, replace(run, exact=False, patient=False, effort=0.1), _from(first))
    second.bound, second.fractional = 0.0, first.fractional
    most = float(model.loads.sum()) - first.bound
    return Answer(second, most, first.settled, first.interrupted)


def _fewest_sites(model: Model, run: Run, starts: list[Start]) -> Answer:
    first = minimise(costless(model, 1.0), run.share(GOAL_SHARE), starts, "Finding the fewest sites")
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    fewest = max(math.ceil(first.bound - 1e-6), model.least)
    second = minimise(replace(model, least=fewest, most=len(first.sites)), run, _from(first))
    proven = len(second.sites) == fewest and second.settled
    return Answer(second, fewest, proven, first.interrupted or second.interrupted)


def _least_worst(model: Model, floor: float, run: Run, starts: list[Start]) -> Answer:
    first, proven = least_radius(model, floor, run.share(GOAL_SHARE), starts)
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    radius = model.travelled(first.assignments).max()
    second = minimise(replace(model, limits=np.minimum(model.limits, radius)), run, _from(first))
    reached = model.travelled(second.assignments).max() <= proven
    return Answer(second, proven, bool(reached and second.settled), first.interrupted or second.interrupted)


def least_radius(model: Model, floor: float, run: Run, starts: list[Start]) -> tuple[Record, float]:
    """Bisect on one cutoff for all ranks, from a ``floor`` that is known: the best plan, and a proven floor."""
    purpose, free = "Finding the least worst distance", costless(model)
    best, proven = minimise(free, run, starts, purpose), floor
    # Quick tries first, so that a hard radius cannot use up the time before the easy gains are made.
    tries = [replace(run, exact=False, patient=False, effort=0.1), replace(run, patient=False)]
    for attempt in [*tries, run] if run.patient else tries:
        floor = proven
        while best.found and floor < (ceiling := float(model.travelled(best.assignments).max())):
            if run.stopped:
                best.interrupted = True
                return best, proven
            radius, next_radius = model.nearest.around(min((floor + ceiling) / 2, np.nextafter(ceiling, 0)))
            trial = minimise(
                replace(free, limits=np.minimum(free.limits, radius)), attempt, [(best.sites, None)], purpose
            )
            if trial.found:
                best = trial
            else:
                floor = next_radius
                proven = next_radius if trial.settled else proven
    return best, proven


def _from(record: Record) -> list[Start]:
    return [(record.sites, record.assignments)]
