"""The plain check that every plan passes before anyone sees it. It shares nothing with the search."""

import math
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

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
from planner.solver.problem import Problem
from planner.solver.sentences import share_at_most
from planner.wording import counted, number

FINAL_CHECK = Support(
    "final check",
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
LEVEL_ROUNDING = 2e-12


@dataclass(frozen=True)
class Figures:
    opening_cost: float
    service_cost: float
    closing_cost: float
    objective_value: float

    @property
    def cost(self) -> float:
        return self.opening_cost + self.service_cost + self.closing_cost


def broken_site_rule(problem: Problem, open_sites: Ints) -> str | None:
    """A sentence on the first rule that this set of sites breaks."""
    names, count = problem.site_names, len(open_sites)
    if (closed := np.setdiff1d(problem.required, open_sites)).size:
        return f"The plan leaves out the required {names.phrase(closed)}."
    if (opened := np.intersect1d(problem.forbidden, open_sites)).size:
        return f"The plan opens the forbidden {names.phrase(opened)}."
    if problem.site_count is not None and count != problem.site_count:
        return f"The plan opens {counted(count, 'site')}, but the site count is {problem.site_count}."
    if problem.min_sites is not None and count < problem.min_sites:
        return f"The plan opens {counted(count, 'site')}, but the least number is {problem.min_sites}."
    if problem.max_sites is not None and count > problem.max_sites:
        return f"The plan opens {counted(count, 'site')}, but the greatest number is {problem.max_sites}."
    if problem.regions is not None and problem.per_region is not None:
        least, most = problem.per_region
        opened_in = Counter(problem.regions[site] for site in open_sites)
        for region in dict.fromkeys(problem.regions):
            there = opened_in[region]
            if region is not None and not (least or 0) <= there <= (there if most is None else most):
                limit = f"least number is {least}" if there < (least or 0) else f"greatest number is {most}"
                return f"The plan opens {counted(there, 'site')} in region {region}, but the {limit}."
    closures = len(np.setdiff1d(problem.existing, open_sites))
    if problem.max_closed is not None and closures > problem.max_closed:
        return f"The plan closes {counted(closures, 'existing site')}, but the limit is {problem.max_closed}."
    spent = problem.opening_costs[open_sites].sum()
    if problem.budget is not None and spent > problem.budget * _rounding(names.count):
        return f"The sites cost {number(spent, 15)} to open, but the budget is {number(problem.budget, 15)}."
    return None


def broken_service_rule(problem: Problem, open_sites: Ints, assignments: Ints) -> str | None:
    """A sentence on the first rule that these assignments break."""
    wanted = np.arange(problem.weights.shape[1]) < problem.requirements[:, None]
    distances = _distances(problem, assignments)
    ordered = np.sort(assignments, axis=1)
    faults = {
        "has no open site for some rank": wanted & ~np.isin(assignments, open_sites),
        "has more sites than its requirement": ~wanted & (assignments != -1),
        "uses one site twice": (ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] >= 0),
        "uses a site that cannot reach it": np.isinf(distances),
    }
    if problem.cutoffs is not None and problem.objective != "coverage":
        faults["uses a site beyond the cutoff"] = distances > problem.cutoffs
    if problem.zones is not None:
        zones = np.sort(np.where(wanted, _zone_numbers(problem)[assignments], -1), axis=1)
        faults["has two sites in one zone"] = (zones[:, 1:] == zones[:, :-1]) & (zones[:, 1:] >= 0)
    for fault, where in faults.items():
        if where.any():
            return f"In the plan, {problem.point_names.phrase([int(where.any(axis=1).argmax())])} {fault}."
    if problem.capacities is not None:
        loads = np.zeros(len(problem.capacities))
        if problem.capacity_rule == "outage":
            loads = _peak_loads(problem, assignments)
        else:
            np.add.at(loads, assignments[wanted], (problem.demands[:, None] * problem.weights)[wanted])
        if (over := np.flatnonzero(loads > problem.capacities * _rounding(len(assignments)))).size:
            return f"The plan overloads {problem.site_names.phrase(over)}."
    return missed_level(problem, assignments)


def missed_level(problem: Problem, assignments: Ints) -> str | None:
    """A sentence, if too little of the demand has its primary within the service level's distance."""
    if not problem.service_level or problem.within is None or not (total := math.fsum(problem.demands)):
        return None
    inside = (assignments[:, 0] >= 0) & (_distances(problem, assignments)[:, 0] <= problem.within)
    share = math.fsum(problem.demands[inside]) / total
    if share >= problem.service_level - LEVEL_ROUNDING:
        return None
    within = f"{number(problem.within, 6)} {problem.unit}".rstrip()
    return (
        f"The plan misses the service level of {number(100 * problem.service_level, 6)} %: "
        f"{share_at_most(share)} of demand has its primary within {within}."
    )


def figures(problem: Problem, open_sites: Ints, assignments: Ints) -> Figures:
    """What a plan that keeps the rules costs, and how it does on the goal."""
    distances = _distances(problem, assignments)
    loads = problem.demands[:, None] * problem.weights
    opening = float(problem.opening_costs[open_sites].sum())
    closing = float(problem.closing_costs[np.setdiff1d(problem.existing, open_sites)].sum())
    service = float((loads * (problem.cost_rate * distances + problem.handling_costs[assignments])).sum())
    goals: dict[str, Callable[[], float]] = {
        "cost": lambda: opening + service + closing,
        "expected": lambda: opening + closing + _expected_service(problem, assignments, distances),
        "fewest": lambda: float(len(open_sites)),
        "worst": lambda: float(distances.max()),
        "coverage": lambda: float(loads[distances <= np.asarray(problem.cutoffs)].sum()),
    }
    return Figures(opening, service, closing, goals[problem.objective]())


def _peak_loads(problem: Problem, assignments: Ints) -> Floats:
    """Play through each outage: every point goes to the first of its sites that is up."""
    zones, count = _zone_numbers(problem), problem.site_names.count
    primaries = assignments[:, 0]
    backups = assignments[:, 1] if assignments.shape[1] > 1 else np.full(len(primaries), -1)
    homes, peaks = np.where(primaries >= 0, zones[primaries], -1), np.zeros(count)
    for out in (count, *np.unique(homes)):
        serving = np.where(homes == out, backups, primaries)
        peaks = np.maximum(peaks, np.bincount(serving[serving >= 0], problem.demands[serving >= 0], count))
    return peaks


def _expected_service(problem: Problem, assignments: Ints, distances: Floats) -> float:
    assert problem.failure_probabilities is not None
    assert problem.penalty is not None
    waiting, total = problem.demands, 0.0
    for sites, travelled in zip(assignments.T, distances.T, strict=True):
        down = np.where(sites >= 0, problem.failure_probabilities[sites], 1.0)
        total += (
            waiting * (1 - down) * (problem.cost_rate * travelled + problem.handling_costs[sites])
        ).sum()
        waiting = waiting * down
    return float(total + problem.penalty * waiting.sum())


def _zone_numbers(problem: Problem) -> Ints:
    firsts: dict[object, int] = {}
    zones = enumerate(problem.zones or [None] * problem.site_names.count)
    return np.array([site if zone is None else firsts.setdefault(zone, site) for site, zone in zones])


def _rounding(terms: int) -> float:
    """The factor by which rounding error can make a sum of so many terms pass its limit."""
    return 1 + (2 * terms + 3) * sys.float_info.epsilon


def _distances(problem: Problem, assignments: Ints) -> Floats:
    points = np.arange(len(assignments))[:, None]
    return np.where(assignments >= 0, problem.nearest.pairs(points, np.maximum(assignments, 0)), 0.0)
