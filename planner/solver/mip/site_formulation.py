"""An integer program without assignments (Elloumi), for when each point takes its cheapest open sites.

Walking down a point's list, T_k grows by the step in cost times what is still lacking of k sites. That lack,
max(0, k − Σ y) over a set of sites, is one variable, shared by all points that have the same set ahead of
them. Lists are cut short, which only lowers the value, and grow where the answer goes past their end.
"""

from collections import defaultdict

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.mip.scip import Program
from planner.solver.state import SearchState

SITE_FORMULATION = Support("site formulation", (SiteCount, Budget, Cutoffs, SoftCutoffs, Regions))


def solve_site_formulation(state: SearchState, most_size: float, most_nodes: int | None) -> None:
    """Does nothing where the program would have over ``most_size`` coefficients."""
    SITE_FORMULATION.require(state.model)
    with state.phase("Integer program on sites"):
        _solve_growing(state, most_size, most_nodes)


def _solve_growing(state: SearchState, most_size: float, most_nodes: int | None) -> None:
    model = state.model
    horizons = _first_horizons(state) if state.found else np.inf
    horizons = np.broadcast_to(horizons, len(model.weights))
    while not state.settled:
        program = Program(state)
        _add_limits(program, state, most_size)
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
    if not (model.restricted or model.soft):
        return
    sites = np.flatnonzero(model.allowed)
    covers: dict[bytes, int] = defaultdict(int)
    misses: dict[tuple[bytes, ...], Floats] = {}
    for point, ranks in enumerate(model.requirements.tolist()):
        state.checkpoint()
        distances = model.distances.from_point(point)[sites]
        for rank, reach in enumerate(model.reach[point, :ranks], 1):
            if not (within := distances <= reach).all():
                covers[within.tobytes()] = max(covers[within.tobytes()], rank)
        if model.soft:
            sets = tuple((distances <= limit).tobytes() for limit in model.limits[point, :ranks])
            misses[sets] = misses.get(sets, 0.0) + model.misses[point, :ranks]
    for members, rank in covers.items():
        state.checkpoint()
        if program.size > most_size:
            return
        inside = sites[np.frombuffer(members, dtype=np.bool_)].tolist()
        program.row(inside, [1] * len(inside), rank)
    for sets, penalties in misses.items():
        state.checkpoint()
        if program.size > most_size:
            return
        missed = [
            program.variable(1, penalty, whole=rank > 0) for rank, penalty in enumerate(penalties.tolist())
        ]
        insides = [sites[np.frombuffer(members, dtype=np.bool_)].tolist() for members in sets]
        for rank, inside in enumerate(insides, 1):
            ones = [1] * len(inside)
            program.row([*inside, missed[rank - 1]], [*ones, rank], rank)
            # Tighter in the relaxation: the earlier ranks that are met use up sites of this set.
            sharing = [missed[earlier] for earlier in range(rank) if set(insides[earlier]) <= set(inside)]
            if len(sharing) > 1:
                program.row([*inside, *sharing], ones + [1] * len(sharing), len(sharing))
