"""What the goals share: their answer, and the models that they derive from the cost model."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.auto.first_plan import Start
from planner.solver.covering.base import COVERING
from planner.solver.model import FAR, Model, costless
from planner.solver.parameters import GOAL_SHARE, RELAXED_PAIRS
from planner.solver.state import SearchOptions, SearchState


@dataclass(frozen=True)
class Answer:
    """The end of the search for a goal."""

    state: SearchState
    """Holds the plan. Its value and bound are costs."""
    goal_bound: float | None = None
    """None where the goal is the cost."""
    proven: bool = False
    interrupted: bool = False


def for_the_goal(options: SearchOptions) -> SearchOptions:
    return replace(options.share(GOAL_SHARE), shows_plans=True)


def suits_covering(model: Model, supports: Callable[[Model], bool] = COVERING.covers) -> bool:
    """Smaller problems are settled as soon by the general steps, which need no compiled loop for them."""
    return model.distances.size > RELAXED_PAIRS and supports(model)


def first_start(starts: list[Start]) -> Ints:
    return starts[0][0] if starts else np.empty(0, np.int64)


def tie_breaking(options: SearchOptions) -> SearchOptions:
    """For the cost of reaching a goal. It only breaks ties, so ``auto`` spends less on it."""
    return options if options.exact or options.patient else options.trial(0.25)


def covering(model: Model, limits: Floats, misses: Floats) -> Model:
    """The limits as a goal: the value is the penalty for those missed."""
    return replace(costless(model), limits=np.minimum(limits, FAR), misses=misses * model.wanted, level=None)


def start_from(state: SearchState) -> list[Start]:
    return [(state.sites, state.assignments)]
