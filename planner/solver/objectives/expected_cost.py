"""The goal ``expected``: the least opening cost plus the service cost expected when sites fail."""

from dataclasses import replace

from planner.solver.auto.first_plan import Start
from planner.solver.auto.minimise import minimise
from planner.solver.objectives.base import Answer
from planner.solver.parameters import GOAL_SHARE
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState


def least_expected_cost(problem: Problem, options: SearchOptions, starts: list[Start]) -> Answer:
    goal = model_of(problem)
    first = minimise(goal, options.share(GOAL_SHARE), starts, "Finding the least expected cost")
    if not first.found:
        return Answer(first, interrupted=first.interrupted)
    # The cost by the weights is only reported, with the bound that holds for any plan.
    model = model_of(problem.changed(objective="cost"))
    costed = SearchState(model, options)
    costed.offer(first.sites, first.assignments)
    loose = replace(model, capacities=None)
    costed.bound = minimise(
        loose, options.trial(), [(first.sites, None)], "Finding how good a plan could be"
    ).bound
    costed.fractional, costed.notes = first.fractional, first.notes
    return Answer(costed, min(first.bound, first.value), first.settled, first.interrupted)
