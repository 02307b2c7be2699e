"""The short searches with which each constraint finds the least change that gives a plan."""

from dataclasses import replace

from planner.arrays import Floats
from planner.solver.auto.minimise import minimise
from planner.solver.constraints.base import Change, Constraint, Trial
from planner.solver.model import costless
from planner.solver.objectives.p_center import least_radius, radius_of
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions

PURPOSE = "Finding out which rules conflict"


class ShortSearches:
    """The ``Trials`` of one problem."""

    def __init__(self, problem: Problem, options: SearchOptions) -> None:
        self._problem, self._options = problem, replace(options, coverings={})
        self.model = model_of(problem)
        self.dimensions = problem.dimensions
        self.has_shortfall = bool(problem.shortfall.size)

    @property
    def stopped(self) -> bool:
        return self._options.stopped

    def any_plan(self, **changes: object) -> Trial:
        return self._minimised(0.0, 0.1, changes)

    def least_total(self, per_site: Floats | float, **changes: object) -> Trial:
        return self._minimised(per_site, 0.5, changes)

    def least_radius(self, **changes: object) -> Trial:
        model, granted = model_of(self._problem.changed(**changes)), self.model.limits
        state, floor = least_radius(model, granted, 0.0, self._options.trial(0.9), [], PURPOSE)
        radius = radius_of(state, granted) if state.found else state.value
        return Trial(state.found, floor >= radius, state.interrupted, radius)

    def _minimised(self, per_site: Floats | float, effort: float, changes: dict[str, object]) -> Trial:
        model = costless(model_of(self._problem.changed(**changes)), per_site)
        state = minimise(model, self._options.trial(effort), (), PURPOSE)
        return Trial(state.found, state.settled, state.interrupted, state.value)


def in_the_way(problem: Problem) -> list[Constraint]:
    return [rule for rule in problem.constraints if rule.lifted]


def in_turn(problem: Problem, rules: list[Constraint], options: SearchOptions) -> list[Change]:
    """Where no one change is enough: loosen each rule just as far as it needs with the later ones lifted."""
    changes: list[Change] = []
    for place, rule in enumerate(rules):
        lifted = {name: None for later in rules[place + 1 :] for name in later.lifted}
        trials = ShortSearches(problem.changed(**lifted), options)
        if not trials.any_plan().found:
            if not (found := rule.loosened(trials)):
                return []
            changes.append(found[0])
            problem = problem.changed(**found[0].arguments)
    return changes
