"""The conflicts that show without a search."""

import numpy as np

from planner.errors import InfeasibleError
from planner.solver.constraints.closures import Closures
from planner.solver.model import Model
from planner.solver.problem import Problem, model_of
from planner.solver.validation import Names
from planner.wording import counted


def check_plain_conflicts(problem: Problem) -> None:
    """Raises InfeasibleError."""
    if not problem.allowed.any():
        raise InfeasibleError("Every site is forbidden, so no demand point can be served. Allow at least 1.")
    model = model_of(problem)
    if not model.distances.complete or model.requirements.max() > model.allowed.sum():
        _check_reach(model, problem.point_names)
    # The limit on closures requires sites, for which the other rules would blame the user's statuses.
    for rule in sorted(problem.constraints, key=lambda rule: not isinstance(rule, Closures)):
        rule.precheck(model, problem.dimensions)


def _check_reach(model: Model, names: Names) -> None:
    nearest = model.nearest_distances
    if (points := np.flatnonzero((np.isinf(nearest) & model.wanted).any(axis=1))).size:
        first = int(points[0])
        reached = counted(int(np.isfinite(nearest[first]).sum()), "site")
        raise InfeasibleError(
            f"Too few sites can serve {names.phrase(points)}: {names[first]} has a requirement of "
            f"{model.requirements[first]} and can reach {reached}"
            f"{'' if model.allowed.all() else ', forbidden ones apart'}. "
            "Lower the requirement, add a site within reach, or allow a shortfall.",
            points,
        )
