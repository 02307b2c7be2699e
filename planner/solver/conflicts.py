"""Say which rules conflict, for which points, and the least change that would work."""

import math
from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.errors import InfeasibleError
from planner.solver.first_plan import scattered
from planner.solver.goals import costless, covering, least_radius
from planner.solver.minimise import minimise
from planner.solver.model import FAR, Model
from planner.solver.problem import Problem
from planner.solver.record import Record, Run
from planner.solver.sentences import at_least, distance, nth_nearest, rank_name
from planner.wording import counted, number

PURPOSE = "Finding out which rules conflict"
CAPACITY_HALVINGS = 7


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


def _count_rule(problem: Problem) -> str:
    return "the site count" if problem.site_count else "the greatest number of sites"


def _check_site_rules(problem: Problem, model: Model) -> None:
    available, asked = int(model.allowed.sum()), problem.site_count or problem.min_sites or 0
    if asked > available:
        raise InfeasibleError(
            f"At least {counted(asked, 'site')} must open, but only {available:,} may. "
            f"Ask for {available:,} or fewer, or add or allow more sites."
        )
    if len(problem.required) > model.most:
        raise InfeasibleError(
            f"{len(problem.required):,} sites are required, but {_count_rule(problem)} is {model.most}. "
            f"Raise it to {len(problem.required):,}, or require fewer sites."
        )
    if (points := np.flatnonzero(model.requirements > model.most)).size:
        raise InfeasibleError(
            f"The requirement of {problem.point_names.phrase(points)} is up to {model.requirements.max()}, "
            f"but {_count_rule(problem)} is {model.most}. Raise it to {model.requirements.max()}, or lower "
            "the requirement.",
            points,
        )
    others = np.sort(model.prices[model.allowed & ~model.required])[: model.least - len(problem.required)]
    if (cheapest := model.prices[model.required].sum() + others.sum()) > model.budget:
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
        point, rank = np.unravel_index(
            np.where(too_heavy, model.loads[:, :ranks], 0).argmax(), too_heavy.shape
        )
        raise InfeasibleError(
            f"No site left has room for {problem.point_names.phrase(points)}: {problem.point_names[int(point)]} puts "
            f"a load of {at_least(model.loads[point, rank])} on its {rank_name(int(rank))}, and a point is not "
            f"split. Give {counted(int(rank) + 1, 'site')} that much capacity, or divide the point.",
            points,
        )
    if (load := model.loads.sum()) > (room := capacities[: model.most].sum()):
        remedy = "add sites"
        if capacities.sum() >= load:
            remedy = (
                f"raise {_count_rule(problem)} to {np.searchsorted(capacities.cumsum(), load) + 1} or more"
            )
        raise InfeasibleError(
            f"The weighted demand is {at_least(load)}, but {counted(model.most, 'site')} can hold at most "
            f"{number(room, 6)}. Raise their capacities by {at_least(load - room)} or more in all, or {remedy}."
        )


def explain(problem: Problem, run: Run) -> InfeasibleError:
    """For a problem proven to have no plan: loosen each rule in turn, and name the changes that give one."""
    model, run = Model.of(problem), replace(run, exact=False, patient=False)
    rules, remedies = [], []
    if (model.limits < FAR).any():
        rules.append("the cutoffs")
        remedies.append(_wider_cutoff(problem, model, run))
    elif model.restricted:
        rules.append("the sites that each point can reach")
    if model.most < (available := int(model.allowed.sum())):
        rules.append(f"{_count_rule(problem)} ({model.most})")
        if (record := minimise(costless(replace(model, most=available), 1.0), run, (), PURPOSE)).found:
            remedies.append(f"raise {_count_rule(problem)} to {len(record.sites)}{_unless_least(record)}")
    if model.budget < math.inf:
        rules.append(f"the budget ({number(model.budget, 6)})")
        if (
            record := minimise(costless(replace(model, budget=math.inf), model.prices), run, (), PURPOSE)
        ).found:
            remedies.append(f"raise the budget to {at_least(record.value)}{_unless_least(record)}")
    if model.capacities is not None:
        rules.append("the capacities")
        remedies.append(_more_capacity(model, run))
    points = _left_out(model, run)
    blamed = f" The closest try leaves {problem.point_names.phrase(points)} without enough sites." * bool(
        points.size
    )
    advice = ", or ".join(filter(None, remedies)) or "loosen several of these rules, or add sites"
    together = " together with ".join(rules) if len(rules) < 3 else f"{', '.join(rules[:-1])} and {rules[-1]}"
    return InfeasibleError(f"No plan can keep {together}.{blamed} To get a plan, {advice}.", points)


def _unless_least(record: Record) -> str:
    return "" if record.settled else " (less may do)"


def _wider_cutoff(problem: Problem, model: Model, run: Run) -> str:
    record, floor = least_radius(replace(model, limits=np.full(model.limits.shape, FAR)), 0.0, run, [])
    if not record.found:
        return ""
    assert problem.cutoffs is not None
    used = model.travelled(record.assignments).max(axis=0)
    raises = [
        f"the {rank_name(rank)} cutoff to {distance(used[rank], problem.unit)}"
        for rank in np.flatnonzero(used > problem.cutoffs).tolist()
    ]
    least = floor >= used.max() and len(set(problem.cutoffs)) == 1
    return f"raise {' and '.join(raises)}{'' if least else ' (less may do)'}" if raises else ""


def _more_capacity(model: Model, run: Run) -> str:
    assert model.capacities is not None
    capacities, free, quick = model.capacities, costless(model), replace(run, effort=0.1)

    def works(factor: float) -> bool:
        return minimise(replace(free, capacities=capacities * factor), quick, (), PURPOSE).found

    low, high = 1.0, next((factor for factor in (1.25, 2.0, 8.0, 64.0) if works(factor)), 0.0)
    if not high:
        return ""
    for _ in range(CAPACITY_HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if works(middle) else (middle, high)
    return f"raise every capacity by {math.ceil(100 * (high - 1))} %"


def _left_out(model: Model, run: Run) -> Ints:
    """The points that miss a limit in the plan that misses the fewest."""
    if not model.restricted:
        return np.empty(0, dtype=np.int64)
    goal = covering(replace(model, capacities=None), model.limits, np.ones(model.limits.shape))
    record = minimise(goal, run, (), PURPOSE)
    assignments = record.assignments if record.found else model.assign(scattered(record))
    missed = (model.travelled(assignments) > model.limits) | (assignments < 0)
    return np.flatnonzero((missed & model.wanted).any(axis=1))
