"""An integer program without assignments (Elloumi), for when each point takes its cheapest open sites.

Walking down a point's list, T_k grows by the step in cost times what is still lacking of k sites. That lack,
max(0, k − Σ y) over a set of sites, is one variable, shared by all points that have the same set ahead of
them. Lists are cut short, which only lowers the value, and grow where the answer goes past their end.
"""

import math
from collections import defaultdict

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.closures import Closures
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.service_level import ServiceLevel
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.cover_sets import CoverSets, cover_sets, levels_of
from planner.solver.mip.scip import Program
from planner.solver.model import FAR, Knapsack
from planner.solver.state import SearchState

SITE_FORMULATION = Support(
    "site formulation", (SiteCount, Budget, Cutoffs, SoftCutoffs, ServiceLevel, Regions, Closures)
)


def solve_site_formulation(state: SearchState, most_size: float, most_nodes: int | None) -> None:
    """Does nothing where the program would have over ``most_size`` coefficients."""
    SITE_FORMULATION.require(state.model)
    with state.phase("Integer program on sites"):
        _solve_growing(state, most_size, most_nodes)


def _solve_growing(state: SearchState, most_size: float, most_nodes: int | None) -> None:
    model = state.model
    horizons = _first_horizons(state) if state.found and model.weights.any() else np.inf
    horizons = np.broadcast_to(horizons, len(model.weights))
    while not state.settled:
        program = Program(state)
        _add_limits(program, state, most_size)
        _add_level(program, state, most_size)
        _add_service(program, state, horizons, most_size)
        if program.size > most_size:
            return
        hint = np.isin(np.arange(len(model.opening)), state.sites).astype(float).tolist()
        before = state.to_beat
        outcome = program.solve(dict(enumerate(hint)) if state.found else {}, most_nodes)
        beyond = np.zeros(1, dtype=np.bool_)
        if outcome.values is not None:
            sites = program.open_sites(outcome.values)
            assignments = model.assign(sites)
            state.offer(sites, assignments)
            used = _dearest_used(state, assignments)
            beyond = used > horizons
            horizons = np.where(beyond, 1.5 * used, horizons)
        # After a far better plan, the solver's tolerances were too coarse for its bound to count.
        rescale = state.to_beat < before / 100
        if not rescale:
            state.prove(model.sharpened(outcome.bound))
        state.checkpoint()
        if not (outcome.finished and (beyond.any() or rescale)):
            return


def _first_horizons(state: SearchState) -> Floats:
    """Far enough for each point to lose one of its sites in the best plan so far."""
    model = state.model
    costs = model.distances.block(sites=state.sites) + model.surcharges[state.sites]
    costs = np.sort(np.column_stack([costs, np.full(len(costs), np.inf)]), axis=1)
    spare = costs[np.arange(len(costs)), model.requirements]
    return np.maximum(spare, 1.3 * _dearest_used(state, state.assignments))


def _dearest_used(state: SearchState, assignments: Ints) -> Floats:
    model = state.model
    return np.asarray((model.travelled(assignments) + model.surcharges[assignments]).max(axis=1))


def _add_service(program: Program, state: SearchState, horizons: Floats, most_size: float) -> None:
    model = state.model
    required = model.required.tolist()
    lacks: dict[tuple[int, int], int] = {}
    for point in np.flatnonzero(model.weights[:, 0]).tolist():
        state.checkpoint()
        if program.size > most_size:
            return
        reach = model.reach[point, model.requirements[point] - 1]
        distances = model.distances.from_point(point)
        sites = np.flatnonzero(model.allowed & (distances <= reach))
        costs = distances[sites] + model.surcharges[sites]
        order = np.argsort(costs, kind="stable")[: np.count_nonzero(costs <= horizons[point]) + 1]
        steps = list(zip(sites[order].tolist(), np.diff(costs[order], prepend=0.0).tolist(), strict=True))
        for needed, drop in enumerate(model.drops[point].tolist(), 1):
            ahead, lack = 0, -1
            for site, step in steps if drop > 0 else ():
                if ahead:
                    program.costs[lack] += drop * step
                else:
                    program.constant += drop * step * needed
                if required[site]:
                    needed -= 1
                else:
                    ahead |= 1 << site
                if not needed:
                    break
                if ahead and (ahead, needed) not in lacks:
                    lacks[ahead, needed] = new = program.variable(needed)
                    if lack < 0:
                        program.row([new, site], [1, 1], needed)
                    else:
                        program.row([new, site, lack], [1, 1, -1], 0)
                lack = lacks.get((ahead, needed), -1)


def _add_limits(program: Program, state: SearchState, most_size: float) -> None:
    """Rank r is within its limit if r open sites are. Points with the same sites in reach share rows."""
    model = state.model
    binding = model.wanted & ((model.reach < FAR) | (not model.distances.complete))
    penalties = np.where(np.isfinite(model.misses), model.misses, 0.0)
    for add, limits, gains in ((_add_covers, model.reach, binding), (_add_misses, model.limits, penalties)):
        points, levels = levels_of(limits, gains.astype(np.float64))
        if len(points) and program.size <= most_size:
            sets = cover_sets(model.distances, points, levels, model.allowed, state.checkpoint, most_size)
            if sets is None:
                program.size += math.ceil(most_size) + 1
            else:
                add(program, state, sets)


def _add_level(program: Program, state: SearchState, most_size: float) -> None:
    """A variable for the points that have the same sites within the distance: whether all are closed."""
    model = state.model
    if (level := model.level) is None:
        return
    demands: dict[tuple[int, ...], float] = defaultdict(float)
    for point in np.flatnonzero(level.demands).tolist():
        state.checkpoint()
        if program.size > most_size:
            return
        near = np.flatnonzero(model.allowed & (model.distances.from_point(point) <= level.within))
        if not model.required[near].any():
            if (sites := tuple(near.tolist())) not in demands:
                program.size += len(sites)
            demands[sites] += level.demands[point]
    outside = [program.variable(1, whole=True) for _ in demands]
    for sites, variable in zip(demands, outside, strict=True):
        program.size -= len(sites)
        program.row([*sites, variable], [1] * (len(sites) + 1), 1)
    program.knapsack(Knapsack(outside, np.array(list(demands.values())), level.spare))


def _add_covers(program: Program, state: SearchState, sets: CoverSets) -> None:
    needs = ((sets.row_gains() > 0) * np.arange(1, sets.gains.shape[2] + 1)).max(axis=1)
    for row, need in enumerate(needs.tolist()):
        state.checkpoint()
        inside = sets.members(row)
        if need and (len(inside) < len(sets.sites) or need > state.model.least):
            program.row(inside, [1] * len(inside), need)


def _add_misses(program: Program, state: SearchState, sets: CoverSets) -> None:
    required = state.model.required[sets.sites]
    sets = sets.narrowed(np.flatnonzero(required), np.flatnonzero(~required))[0]
    program.constant += sets.lost
    for rows, gains in zip(sets.rows.tolist(), sets.gains.tolist(), strict=True):
        state.checkpoint()
        by_rank: dict[int, int] = {}
        for row, penalties in zip(rows, gains, strict=True):
            inside = sets.members(row)
            ones = [1] * len(inside)
            for rank, penalty in enumerate(penalties):
                if penalty:
                    by_rank[rank] = program.variable(1, penalty, whole=rank > 0)
                    program.row([*inside, by_rank[rank]], [*ones, rank + 1], rank + 1)
            # Tighter in the relaxation: the ranks that are met so far each use up a site of this set.
            if len(by_rank) > 1 and any(penalties):
                program.row([*inside, *by_rank.values()], ones + [1] * len(by_rank), len(by_rank))
