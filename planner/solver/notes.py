"""What a plan does that its rules allow, but that a planner may not expect."""

import numpy as np

from planner.arrays import Ints
from planner.notes import Remark
from planner.solver.model import Model
from planner.solver.options import GOALS
from planner.solver.problem import Problem, model_of
from planner.solver.sentences import at_least, distance, rank_name
from planner.wording import counted, number


def notes_on(problem: Problem, sites: Ints, assignments: Ints) -> list[str]:
    rules = problem.capacities, problem.cutoffs, problem.within
    if all(rule is None for rule in rules) and problem.objective != "expected":
        return []
    model = model_of(problem)
    return [
        *_moved_primaries(problem, model, sites, assignments),
        *_on_the_level(problem, model, sites, assignments),
        *_past_cutoff(problem, model, assignments),
        *_cheap_loss(problem, model, assignments),
    ]


def _moved_primaries(problem: Problem, model: Model, sites: Ints, assignments: Ints) -> list[str]:
    covering = GOALS[problem.objective].covers and model.handled
    if problem.capacities is None and not covering:
        return []
    served = np.flatnonzero(problem.requirements)
    primaries, cheapest = assignments[served, 0], model.assign(sites)[served, 0]
    paid, least = (
        model.distances.pairs(served, each) + model.surcharges[each] for each in (primaries, cheapest)
    )
    moved = paid > least
    if problem.capacities is None:
        nearest = model.distances.nearest(1, np.isin(np.arange(len(model.opening)), sites))[served, 0]
        moved &= model.distances.pairs(served, primaries) > nearest
    if not moved.any():
        return []
    fact = f"the primary of {counted(int(moved.sum()), 'demand point')} is not the nearest open site."
    if problem.capacities is None:
        return [f"To cover a backup, {fact} Give every rank the same cutoff to prevent that."]
    return [Remark(f"To keep within the capacities, {fact}")]


def _on_the_level(problem: Problem, model: Model, sites: Ints, assignments: Ints) -> list[str]:
    if problem.within is not None and problem.service_level is None:
        return [
            f"There is no service level, so “within {distance(problem.within, problem.unit)}” is no rule. "
            "Give the share of demand that must be so near, or a cutoff."
        ]
    if model.level is None or not model.handled or model.capacities is not None:
        return []
    own, cheapest = (
        model.travelled(each)[:, 0] <= model.level.within for each in (assignments, model.assign(sites))
    )
    if not (moved := int((own & ~cheapest).sum())):
        return []
    points = counted(moved, "demand point")
    return [Remark(f"To keep the service level, the primary of {points} is a nearer site than the cheapest.")]


def _past_cutoff(problem: Problem, model: Model, assignments: Ints) -> list[str]:
    """A backup's cutoff binds the ranks before it, but only for the points that have that backup."""
    if problem.cutoffs is None or GOALS[problem.objective].covers:
        return []
    limited = np.isfinite(problem.cutoffs)
    rank, farthest = int(np.flatnonzero(limited)[-1]), model.travelled(assignments).max(axis=1)
    unlimited = np.flatnonzero((problem.requirements <= rank) & (farthest > problem.cutoffs[limited].max()))
    if not unlimited.size:
        return []
    return [
        f"The {rank_name(rank)} cutoff does not limit {problem.point_names.phrase(unlimited)}, with no "
        f"{rank_name(rank)}: a site is up to {distance(farthest[unlimited].max(), problem.unit)} away. "
        "Give every rank a cutoff to limit that."
    ]


def _cheap_loss(problem: Problem, model: Model, assignments: Ints) -> list[str]:
    """Where losing demand is cheaper than serving it, the least expected cost seeks sites that fail."""
    if model.failures is None:
        return []
    costs = np.where(assignments >= 0, model.travelled(assignments) + model.surcharges[assignments], 0.0)
    if not (dear := (costs.max(axis=1) > model.failures.loss) & (problem.demands > 0)).any():
        return []
    dearest = at_least(problem.cost_rate * costs[dear].max())
    return [
        f"The penalty of {number(problem.penalty or 0, 6)} is below the cost of serving "
        f"{counted(int(dear.sum()), 'demand point')}, up to {dearest} a "
        "unit, so a failure counts as a saving there. Raise the penalty."
    ]
