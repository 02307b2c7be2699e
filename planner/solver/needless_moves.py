"""Where an existing site would do exactly as well as a new one, the existing one stays."""

import math

import numpy as np

from planner.arrays import Ints
from planner.solver import verify
from planner.solver.problem import Problem

SAMPLE_POINTS = 16


def without_needless_moves(problem: Problem, sites: Ints, assignments: Ints) -> tuple[Ints, Ints]:
    """The same cost and value, with a closed existing site in the place of each new one at the same spot."""
    closed, new = np.setdiff1d(problem.existing, sites), np.setdiff1d(sites, problem.existing)
    if not (len(closed) and len(new)):
        return sites, assignments
    points = np.unique(np.linspace(0, len(assignments) - 1, SAMPLE_POINTS).astype(np.int64))
    to_closed, to_new = (problem.nearest.block(points, some).T for some in (closed, new))
    for old, distances in zip(closed, to_closed, strict=True):
        for twin in new[(to_new == distances).all(axis=1) & np.isin(new, sites)]:
            others = np.sort(np.where(sites == twin, old, sites))
            served = np.where(assignments == twin, old, assignments)
            if _is_as_good(problem, (sites, assignments), (others, served)):
                sites, assignments = others, served
                break
    return sites, assignments


def _is_as_good(problem: Problem, plan: tuple[Ints, Ints], other: tuple[Ints, Ints]) -> bool:
    if verify.broken_site_rule(problem, other[0]) or verify.broken_service_rule(problem, *other):
        return False
    before, after = verify.figures(problem, *plan), verify.figures(problem, *other)
    pairs = (before.cost, after.cost), (before.objective_value, after.objective_value)
    return all(math.isclose(*pair, rel_tol=1e-12) for pair in pairs)
