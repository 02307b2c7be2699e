"""Say which rules conflict, for which points, and the least change that would work."""

from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.errors import InfeasibleError
from planner.solver.auto.minimise import minimise
from planner.solver.heuristics.construction import scattered
from planner.solver.infeasibility.remedies import CAPACITIES, PURPOSE, RULES, count_rule, has_no_plan, in_turn
from planner.solver.model import Model
from planner.solver.objectives.p_center import covering, trial
from planner.solver.problem import Problem
from planner.solver.sentences import at_least, distance, nth_nearest, rank_name
from planner.solver.state import SearchOptions
from planner.wording import counted, listing, number


def check_plain_conflicts(problem: Problem) -> None:
    """Raise InfeasibleError for what can be seen without a search."""
    model = Model.of(problem)
    if model.restricted or model.requirements.max() > model.allowed.sum():
        _check_reach(problem, model)
    _check_site_rules(problem, model)
    if model.capacities is not None:
        _check_capacities(problem, model)


def _check_reach(problem: Problem, model: Model) -> None:
    nearest = problem.nearest_distances(model.weights.shape[1])
    names = problem.point_names
    if (points := np.flatnonzero((np.isinf(nearest) & model.wanted).any(axis=1))).size:
        first = int(points[0])
        reached = counted(int(np.isfinite(nearest[first]).sum()), "site")
        raise InfeasibleError(
            f"Too few sites can serve {names.phrase(points)}: {names[first]} has a requirement of "
            f"{problem.requirements[first]} and can reach {reached}"
            f"{', forbidden ones apart' if problem.forbidden.size else ''}. "
            "Lower the requirement, add a site within reach, or allow a shortfall.",
            points,
        )
    too_far = (nearest > model.limits) & model.wanted
    if (points := np.flatnonzero(too_far.any(axis=1))).size:
        assert problem.cutoffs is not None
        findings = []
        for rank in np.flatnonzero(((nearest > problem.cutoffs) & model.wanted).any(axis=0)).tolist():
            worst = int(np.where(model.wanted[:, rank], nearest[:, rank], -1).argmax())
            findings.append(
                f"The {nth_nearest(rank)} site of {names.phrase([worst])} is "
                f"{distance(nearest[worst, rank], problem.unit)} away: raise the {rank_name(rank)} cutoff "
                f"from {number(problem.cutoffs[rank], 6)} to that."
            )
        raise InfeasibleError(
            f"The cutoffs cannot be met for {names.phrase(points)}. {' '.join(findings)} "
            "Or add a site nearby, or allow a shortfall.",
            points,
        )


def _check_site_rules(problem: Problem, model: Model) -> None:
    available, asked = int(model.allowed.sum()), problem.site_count or problem.min_sites or 0
    if asked > available:
        raise InfeasibleError(
            f"At least {counted(asked, 'site')} must open, but only {available:,} may. "
            f"Ask for {available:,} or fewer, or add or allow more sites."
        )
    if len(problem.required) > model.most:
        raise InfeasibleError(
            f"{len(problem.required):,} sites are required, but {count_rule(problem)} is {model.most}. "
            f"Raise it to {len(problem.required):,}, or require fewer sites."
        )
    if (points := np.flatnonzero(model.requirements > model.most)).size:
        raise InfeasibleError(
            f"The requirement of {problem.point_names.phrase(points)} is up to {model.requirements.max()}, "
            f"but {count_rule(problem)} is {model.most}. Raise it to {model.requirements.max()}, or lower "
            "the requirement.",
            points,
        )
    others = np.sort(model.budget_costs[model.allowed & ~model.required])[
        : model.least - len(problem.required)
    ]
    if (cheapest := model.budget_costs[model.required].sum() + others.sum()) > model.budget:
        raise InfeasibleError(
            f"The rules need {counted(model.least, 'site')} or more, and the cheapest choice costs "
            f"{at_least(cheapest)} to open, but the budget is {number(model.budget, 6)}. "
            "Raise the budget to that, or ask for fewer sites or backups."
        )


def _check_capacities(problem: Problem, model: Model) -> None:
    assert model.capacities is not None
    capacities = np.sort(model.capacities[model.allowed])[::-1] * (1 + 1e-9)
    ranks = min(len(capacities), model.loads.shape[1])
    too_heavy = model.loads[:, :ranks] > capacities[:ranks]
    if (points := np.flatnonzero(too_heavy.any(axis=1))).size:
        point, rank = divmod(int(np.where(too_heavy, model.loads[:, :ranks], 0).argmax()), ranks)
        names = problem.point_names
        raise InfeasibleError(
            f"No site left has room for {names.phrase(points)}: {names[point]} puts a load of "
            f"{at_least(model.loads[point, rank])} on its {rank_name(rank)}, and a point is not split. "
            f"Give {counted(rank + 1, 'site')} that much capacity, or divide the point.",
            points,
        )


def explain(problem: Problem, options: SearchOptions) -> InfeasibleError:
    """For a problem proven to have no plan: name the rules to blame, and the changes that give one."""
    options = replace(options, exact=False, patient=False)
    if problem.objective != "cost":
        # The goal has no part in it. Under coverage the cutoffs are the goal.
        cutoffs = None if problem.objective == "coverage" else problem.cutoffs
        problem = problem.changed(objective="cost", cutoffs=cutoffs)
    rules = [rule for rule in RULES if rule.applies(problem)]
    changes = {rule: rule.changes(problem, options) for rule in rules}
    ways = [[change] for found in changes.values() for change in found]
    ways = ways or [in_turn(problem, rules, options) or in_turn(problem, rules[::-1], options)]
    core = problem
    for rule in rules:
        if not changes[rule] and has_no_plan(looser := rule.lifted(core), options):
            core = looser
    names = [rule.name(problem) for rule in rules if rule.applies(core)]
    if not problem.nearest.complete and not (len(names) > 1 or CAPACITIES.applies(core)):
        names.append("the sites that each point can reach")
    points = _left_out(Model.of(core), options)
    sentences = [f"No plan can keep {' together with '.join(names) if len(names) < 3 else listing(names)}."]
    sentences.append(_lack_of_room(Model.of(problem)))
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


def _lack_of_room(model: Model) -> str:
    if model.capacities is None:
        return ""
    load, room = model.loads.sum(), np.sort(model.capacities[model.allowed])[::-1][: model.most].sum()
    sites = counted(model.most, "site")
    words = f"The weighted demand is {at_least(load)}, but {sites} can hold at most {number(room, 6)}."
    return words if load > room else ""


def _left_out(model: Model, options: SearchOptions) -> Ints:
    """The points that miss a limit in the plan that misses the fewest."""
    if not model.restricted or options.stopped:
        return np.empty(0, dtype=np.int64)
    for capacities in (model.capacities, None):
        goal = covering(replace(model, capacities=capacities), model.limits, np.ones(model.limits.shape))
        if (state := minimise(goal, trial(options, 0.5), (), PURPOSE)).found or capacities is None:
            break
    assignments = state.assignments if state.found else model.assign(scattered(state))
    missed = (model.travelled(assignments) > model.limits) | (assignments < 0)
    return np.flatnonzero((missed & model.wanted).any(axis=1))
