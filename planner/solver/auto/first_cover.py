"""The steps for tight cutoffs or a high service level: any plan that keeps them, or a proof of none."""

import math
from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.solver import parameters
from planner.solver.auto.compiling import wait_for_loops
from planner.solver.auto.small_problems import solve_covering_problem
from planner.solver.covering.base import COVERING
from planner.solver.covering.critical_points import CoverSearch
from planner.solver.covering.most_covered import MostCovered
from planner.solver.heuristics.construction import completed, nearest_to
from planner.solver.heuristics.local_search import LocalSearch, fits_local_search
from planner.solver.model import FAR, Level, Model, costless
from planner.solver.state import Covering, SearchState

WORK = 1e9


def first_cover(state: SearchState, sites: Ints) -> Ints:
    """The sites to search from. A search for the least cost is slow to find the few plans that are left."""
    model = state.model
    if model.level is not None:
        return _first_level(state, model.level, sites)
    is_large = model.distances.size > parameters.COMPLETE_PAIRS
    if state.found or not (
        is_large and model.weights.any() and model.restricted and not model.soft and COVERING.covers(model)
    ):
        return sites
    part, work = state.part(costless(model)), WORK * state.options.effort
    wait_for_loops(state, "covering")
    with state.phase("Covering search"):
        state.begin("Covering every point")
        # The simplex is quick to refute, and the local search to find.
        solve_covering_problem(part, work)
        if not part.settled:
            search = CoverSearch(part)
            search.spread(sites[:0], model.limits, model.most)
            if not part.found:
                search.find(model.limits, model.most, work / 4)
        if part.found:
            state.offer(part.sites)
        elif part.settled:
            state.prove(math.inf)
    return state.sites if state.found else sites


def _first_level(state: SearchState, level: Level, sites: Ints) -> Ints:
    """By maximal covering, under the site count alone."""
    model = state.model
    if state.found or model.distances.size <= parameters.RELAXED_PAIRS:
        return sites
    # Backups matter only where an island needs its own.
    is_primary = np.arange(1 if model.distances.complete else model.weights.shape[1]) == 0
    demands = level.demands[:, None] * is_primary
    goal = replace(
        costless(model),
        requirements=np.minimum(model.requirements, len(is_primary)),
        weights=np.zeros(demands.shape),
        loads=demands,
        limits=np.where(is_primary, np.full(demands.shape, level.within), FAR),
        misses=demands,
        level=None,
        quotas=None,
        budget=math.inf,
        most=min(model.most, _affordable(model)),
    )
    wait_for_loops(state, "covering")
    with state.phase("Covering search"):
        state.begin("Reaching the service level")
        best = _covering(state, goal, level, sites)
        if best.bound > level.spare:
            state.prove(math.inf)
        if not (state.found or state.settled) and best.missed <= level.spare and model.restricted:
            # Cutoffs need sites that cover little, which leaves fewer for the rest.
            required, near = model.required.copy(), nearest_to(model, best.sites)
            required[np.setdiff1d(completed(model, near), near)] = True
            if model.required.sum() < required.sum() < goal.most:
                near = _covering(state, replace(goal, required=required), level, near).sites
            best = best._replace(sites=near)
        # Where annealing misses the level with fewer rules to keep, a local search would too.
        if not (state.found or state.settled) and best.missed <= level.spare:
            _mend(state, nearest_to(model, best.sites))
    return state.sites if state.found else sites


def _covering(state: SearchState, goal: Model, level: Level, sites: Ints) -> Covering:
    """The sites that miss the least demand, which are offered."""
    known = {} if state.options.coverings is None else state.options.coverings
    arrays = level.demands, goal.requirements, goal.required, goal.allowed
    key = level.within, goal.most, *(each.tobytes() for each in arrays)
    best = known.get(key)
    if best is None or (best.bound <= level.spare < best.missed and not best.spent):
        part = state.part(goal)
        part.options = replace(part.options, exact=False, patient=False)
        part.prove(best.bound if best else 0.0)
        (search := MostCovered(part, level.spare)).search(best.sites if best else sites)
        spent = part.bound <= level.spare < search.missed
        best = known[key] = Covering(search.sites, search.missed, part.bound, spent)
    state.offer(nearest_to(state.model, best.sites))
    return best


def _mend(state: SearchState, sites: Ints) -> None:
    """For the rules that maximal covering left out."""
    if fits_local_search(state.model, len(sites)):
        wait_for_loops(state)
        search = LocalSearch(state, sites)
        if math.isinf(state.offer(search.descend())):
            search.tabu_search(parameters.LEAST_WORK * state.options.effort)


def _affordable(model: Model) -> int:
    """How many sites the budget could pay for."""
    return int((np.sort(model.budget_costs[model.allowed]).cumsum() <= model.budget).sum())
