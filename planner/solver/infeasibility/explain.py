"""Say which rules conflict, for which points, and the least change that would work."""

from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.errors import InfeasibleError, SolverError
from planner.solver.auto.minimise import minimise
from planner.solver.constraints.service_level import ServiceLevel
from planner.solver.heuristics.construction import scattered
from planner.solver.infeasibility.remedies import PURPOSE, ShortSearches, in_the_way, in_turn
from planner.solver.model import Model
from planner.solver.objectives.base import covering
from planner.solver.options import GOALS
from planner.solver.problem import Problem, model_of
from planner.solver.room import sites_needed
from planner.solver.sentences import at_least
from planner.solver.state import SearchOptions
from planner.wording import counted, listing, number


def explain(problem: Problem, options: SearchOptions) -> InfeasibleError:
    """For a problem proven to have no plan: name the rules to blame, and the changes that give one."""
    options = replace(options, exact=False, patient=False)
    if problem.objective != "cost":
        # The goal has no part in it. Under coverage the cutoffs are the goal.
        cutoffs = None if GOALS[problem.objective].covers else problem.cutoffs
        problem = problem.changed(objective="cost", cutoffs=cutoffs)
    rules = in_the_way(problem)
    changes = [rule.loosened(ShortSearches(problem, options)) for rule in rules]
    ways = [[change] for found in changes for change in found]
    ways = ways or [in_turn(problem, rules, options) or in_turn(problem, rules[::-1], options)]
    core = problem
    for rule, found in zip(rules, changes, strict=True):
        if not found:
            without = ShortSearches(core, options).any_plan(**rule.lifted)
            if without.settled and not without.found:
                core = core.changed(**rule.lifted)
    names = [rule.name for rule in in_the_way(core)]
    if not problem.nearest.complete and len(names) <= 1 and core.capacities is None:
        names.append("the sites that each point can reach")
    points = _left_out(model_of(core), options)
    sentences = [f"No plan can keep {' together with '.join(names) if len(names) < 3 else listing(names)}."]
    sentences.append(_lack_of_room(model_of(problem), problem.capacity_rule))
    if points.size:
        sentences.append(f"The closest try leaves {problem.point_names.phrase(points)} without enough sites.")
    if ways[0]:
        advice = ", or ".join(listing(change.words for change in option) for option in ways)
        sentences.append(f"To get a plan, {advice}.")
    elif options.stopped:
        sentences.append("The search stopped before it found a change that gives a plan. Allow more time.")
    else:
        sentences.append("To get a plan, loosen several of these rules, or add sites.")
    return InfeasibleError(" ".join(filter(None, sentences)), points)


def doubtful_level(problem: Problem, options: SearchOptions) -> SolverError | None:
    """Where the search found neither a plan nor a proof of none: the nearest service levels with a plan."""
    rule = next(rule for rule in problem.constraints if isinstance(rule, ServiceLevel))
    trials = ShortSearches(problem.changed(objective="cost"), replace(options, exact=False, patient=False))
    if not (changes := rule.loosened(trials)):
        return None
    return SolverError(
        f"No plan was found that keeps {rule.name}, though one may exist. "
        f"To get a plan, {', or '.join(change.advice for change in changes)}. Or allow more time."
    )


def _lack_of_room(model: Model, rule: str) -> str:
    if model.capacities is None:
        return ""
    load, room = model.loads.sum(), np.sort(model.capacities[model.allowed])[::-1][: model.most].sum()
    sites = counted(model.most, "site")
    demand = "weighted demand" if rule == "weighted" else "demand"
    words = f"The {demand} is {at_least(load)}, but {sites} can hold at most {number(room, 13)}."
    if load <= room and len(needs := sites_needed(model)) > 1 and sum(needs) > model.most:
        return (
            f"The points fall into {len(needs):,} groups that can share no site, and need "
            f"{counted(sum(needs), 'site')} between them."
        )
    return words if load > room else ""


def _left_out(model: Model, options: SearchOptions) -> Ints:
    """The points that miss a limit in the plan that misses the fewest."""
    if not model.restricted or options.stopped:
        return np.empty(0, dtype=np.int64)
    for capacities in (model.capacities, None):
        goal = covering(replace(model, capacities=capacities), model.limits, np.ones(model.limits.shape))
        if (state := minimise(goal, options.trial(0.5), (), PURPOSE)).found or capacities is None:
            break
    # Any sites will do here, and no heuristic keeps two sets of quotas.
    looser = state.part(replace(state.model, crossing_quotas=None))
    assignments = state.assignments if state.found else model.assign(scattered(looser))
    missed = (model.travelled(assignments) > model.limits) | (assignments < 0)
    return np.flatnonzero((missed & model.wanted).any(axis=1))
