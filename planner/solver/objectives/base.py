"""What the goals share: their answer, and the models that they derive from the cost model."""

from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Floats
from planner.solver.auto.first_plan import Start
from planner.solver.model import FAR, Model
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


def tie_breaking(options: SearchOptions) -> SearchOptions:
    """For the cost of reaching a goal. It only breaks ties, so ``auto`` spends less on it."""
    return options if options.exact or options.patient else options.trial(0.25)


def costless(model: Model, opening: Floats | float = 0.0) -> Model:
    """The same rules, with nothing to pay but this for each open site."""
    none = np.zeros(len(model.opening))
    return replace(
        model, opening=none + opening, surcharges=none, weights=np.zeros(model.weights.shape), failures=None
    )


def covering(model: Model, limits: Floats, misses: Floats) -> Model:
    """The limits as a goal: the value is the penalty for those missed."""
    return replace(costless(model), limits=np.minimum(limits, FAR), misses=misses * model.wanted)


def start_from(state: SearchState) -> list[Start]:
    return [(state.sites, state.assignments)]
