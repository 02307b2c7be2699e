"""An integer program with a variable for each pattern: the sites of all of a point's ranks together.

It can hold what depends on a pair of ranks, as an outage's loads and the expected cost do. Patterns are
many, so it suits small problems, and those where few sites are left free.
"""

import itertools
import math

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.closures import Closures
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.failures import SiteFailures
from planner.solver.constraints.outage_capacity import OutageCapacity
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.service_level import ServiceLevel
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.expected_cost import expected_costs
from planner.solver.mip.assignment_program import solve_assignment_program
from planner.solver.model import Model, Pairs
from planner.solver.state import SearchState

PATTERN_FORMULATION = Support(
    "pattern formulation",
    (
        SiteCount,
        Budget,
        Cutoffs,
        SoftCutoffs,
        ServiceLevel,
        Capacity,
        Regions,
        Closures,
        Zones,
        OutageCapacity,
        SiteFailures,
    ),
)


def solve_pattern_formulation(state: SearchState, most_patterns: int, most_nodes: int | None) -> None:
    """Does nothing where there would be more than ``most_patterns``."""
    PATTERN_FORMULATION.require(model := state.model)
    points, total = np.flatnonzero(model.requirements).tolist(), 0
    for point in points:
        total += (math.comb if _cheapest_first(model) else math.perm)(
            len(_within_reach(model, point)), int(model.requirements[point])
        )
        if total > most_patterns:
            return
    with state.phase("Integer program on patterns"):
        entries, costs, first = [np.empty((4, 0), np.int64)], [np.empty(0)], len(model.opening)
        for point in points:
            state.checkpoint()
            patterns, values = _patterns(model, point)
            rows, ranks = np.indices(patterns.shape).reshape(2, -1)
            entries.append(np.array([np.full(len(rows), point), ranks, patterns.ravel(), first + rows]))
            costs.append(values)
            first += len(patterns)
        pairs = Pairs(*np.concatenate(entries, axis=1))
        solve_assignment_program(state, pairs, np.concatenate(costs), math.inf, most_nodes)


def _cheapest_first(model: Model) -> bool:
    """Whether no other order of a point's sites can be better."""
    return model.assigns_best and not model.reordered and not model.soft


def _within_reach(model: Model, point: int) -> Ints:
    distances = model.distances.from_point(point)
    sites = np.flatnonzero(model.allowed & (distances <= model.reach[point, model.wanted[point]].max()))
    return sites[np.argsort(distances[sites] + model.surcharges[sites], kind="stable")]


def _patterns(model: Model, point: int) -> tuple[Ints, Floats]:
    """Patterns × ranks, and what each costs."""
    ranks = int(model.requirements[point])
    choose = itertools.combinations if _cheapest_first(model) else itertools.permutations
    patterns = np.array(list(choose(_within_reach(model, point).tolist(), ranks)), np.int64).reshape(
        -1, ranks
    )
    usable = (model.distances.from_point(point)[patterns] <= model.reach[point, :ranks]).all(axis=1)
    usable &= np.diff(np.sort(model.zone_of[patterns], axis=1), axis=1).all(axis=1)
    if model.capacities is not None:
        usable &= (model.loads[point, :ranks] <= model.capacities[patterns]).all(axis=1)
    patterns = patterns[usable]
    distances = model.distances.from_point(point)[patterns]
    costs = distances + model.surcharges[patterns]
    if (failures := model.failures) is None:
        values = costs @ model.weights[point, :ranks]
    else:
        chances = failures.probabilities[patterns]
        values = failures.demands[point] * expected_costs(costs, chances, patterns >= 0, failures.loss)
    missed = np.where(distances > model.limits[point, :ranks], model.misses[point, :ranks], 0.0)
    return patterns, values + missed.sum(axis=1)
