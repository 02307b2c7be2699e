"""The goal ``fewest``: set covering, then the least cost with that many sites."""

import math
from dataclasses import replace

from planner.solver.auto.first_plan import Start
from planner.solver.auto.minimise import minimise
from planner.solver.objectives.base import Answer, costless, start_from, tie_breaking
from planner.solver.parameters import GOAL_SHARE
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions


def fewest_sites(problem: Problem, options: SearchOptions, starts: list[Start]) -> Answer:
    model = model_of(problem)
    first = minimise(costless(model, 1.0), options.share(GOAL_SHARE), starts, "Finding the fewest sites")
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    fewest = max(math.ceil(first.bound - 1e-6), model.least)
    second = minimise(
        replace(model, least=fewest, most=len(first.sites)), tie_breaking(options), start_from(first)
    )
    proven = len(second.sites) == fewest and second.settled
    return Answer(second, fewest, proven, first.interrupted or second.interrupted)
