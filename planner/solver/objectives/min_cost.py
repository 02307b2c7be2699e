"""The goal ``cost``: the least opening and service cost."""

from planner.solver.auto.first_plan import Start
from planner.solver.auto.minimise import minimise
from planner.solver.objectives.base import Answer
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions


def least_cost(problem: Problem, options: SearchOptions, starts: list[Start]) -> Answer:
    state = minimise(model_of(problem), options, starts)
    return Answer(state, None, state.settled, state.interrupted)
