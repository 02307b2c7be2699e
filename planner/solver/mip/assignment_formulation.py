"""The paper's integer program with every constraint's rows, on the assignments that reduced costs leave."""

import math
import sys

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.blocks import blocks
from planner.solver.branching import VariableFixings
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.closures import Closures
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.service_level import ServiceLevel
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.lagrangian.base import LagrangianSolution
from planner.solver.lagrangian.relaxation import Lagrangian
from planner.solver.mip.assignment_program import solve_assignment_program
from planner.solver.model import FAR, Pairs
from planner.solver.state import SearchState

ASSIGNMENT_FORMULATION = Support(
    "assignment formulation",
    (SiteCount, Budget, Cutoffs, SoftCutoffs, ServiceLevel, Capacity, Regions, Closures, Zones),
)
# The most assignments in a program that is meant to take seconds. Under a narrow gap it can be larger.
FEW_PAIRS, MORE_PAIRS, NARROW_GAP = 3000, 8000, 0.001
# A program that leaves out some that matter can only find a better plan: from this gap up it may, briefly.
WIDE_GAP, FINDING_NODES = 0.01, 3


def solve_assignment_formulation(
    state: SearchState, solution: LagrangianSolution | None, most_nodes: int | None
) -> None:
    """With ``most_nodes``, one small program at most. Without, ever larger ones until all is settled."""
    ASSIGNMENT_FORMULATION.require(state.model)
    with state.phase("Integer program on assignments"):
        _solve_growing(state, solution, most_nodes)


def _solve_growing(state: SearchState, solution: LagrangianSolution | None, most_nodes: int | None) -> None:
    copies = int(state.model.wanted.sum())
    if most_nodes is None:
        most = max(MORE_PAIRS, 4 * copies)
        while not (state.settled or _solve(state, *_promising(state, solution, most), None)):
            most *= 3
    elif solution is None:
        # With no multipliers there is nothing to choose by, and the model is a tiny one.
        _solve(state, *_promising(state, None, sys.maxsize), most_nodes)
    elif 2 * copies <= FEW_PAIRS:
        pairs, bound_without = _promising(
            state, solution, MORE_PAIRS if state.gap < NARROW_GAP else FEW_PAIRS
        )
        if math.isinf(bound_without):
            # A node's time grows faster than the program does.
            share = min(1.0, (FEW_PAIRS / (len(pairs[0]) + 1)) ** 2 / 2)
            _solve(state, pairs, bound_without, math.ceil(share * most_nodes))
        elif state.gap > WIDE_GAP:
            _solve(state, pairs, bound_without, FINDING_NODES)


def _solve(state: SearchState, pairs: Pairs, bound_without: float, most_nodes: int | None) -> bool:
    """Returns whether the program had all the assignments that matter."""
    model = state.model
    points, ranks, sites, _ = pairs
    distances = model.distances.pairs(points, sites)
    costs = model.weights[points, ranks] * (distances + model.surcharges[sites])
    costs += np.where(distances > model.limits[points, ranks], model.misses[points, ranks], 0.0)
    return solve_assignment_program(state, pairs, costs, bound_without, most_nodes)


def _promising(state: SearchState, solution: LagrangianSolution | None, most: int) -> tuple[Pairs, float]:
    """The points, ranks and sites with the least reduced costs, and a bound on plans that use any other."""
    model = state.model
    sites = np.flatnonzero(model.allowed)
    kept: Ints = np.empty((0, 3), dtype=np.int64)
    bounds, threshold = np.empty(0), state.to_beat
    for rows in blocks(len(model.weights), len(sites) * model.weights.shape[1]):
        state.checkpoint()
        distances = model.distances.block(rows, sites)[:, None, :]
        usable = model.wanted[rows, :, None] & (distances <= model.reach[rows, :, None])
        if model.capacities is not None:
            usable &= model.loads[rows, :, None] <= model.capacities[sites]
        block = np.zeros(usable.shape) if solution is None else _forced_bounds(state, solution, rows, sites)
        if state.found:
            block[state.assignments[rows, :, None] == sites] = -np.inf
        points, ranks, places = entries = np.nonzero(usable & (block < threshold))
        kept = np.concatenate([kept, np.column_stack([points + rows.start, ranks, sites[places]])])
        bounds = np.concatenate([bounds, block[entries]])
        if len(bounds) > most:
            order = np.argsort(bounds, kind="stable")
            threshold = float(bounds[order[most]])
            kept, bounds = kept[np.sort(order[:most])], bounds[np.sort(order[:most])]
    pairs = Pairs(kept[:, 0], kept[:, 1], kept[:, 2], len(model.opening) + np.arange(len(kept)))
    return pairs, math.inf if threshold >= state.to_beat else threshold


def _forced_bounds(state: SearchState, solution: LagrangianSolution, rows: slice, sites: Ints) -> Floats:
    """Points × ranks × sites: the Lagrangian bound on the plans that make this assignment."""
    model, lagrangian = state.model, Lagrangian(state)
    assignment_duals, capacity_duals, _ = lagrangian.split(solution.multipliers)
    fixings = VariableFixings.of(model)
    if_open = np.full(len(capacity_duals), solution.bound)
    if_open[fixings.free] = np.where(
        solution.chosen[fixings.free], solution.bound, lagrangian.flipped_bounds(solution, fixings)
    )
    distances = model.distances.block(rows, sites)[:, None, :]
    within = distances <= model.limits[rows, :, None]
    costs = model.weights[rows, :, None] * np.where(
        within & (distances < FAR), distances + model.surcharges[sites], 0
    )
    profits = assignment_duals[rows, :, None] - costs - model.loads[rows, :, None] * capacity_duals[sites]
    for zones, duals in zip(state.priced_zones.T, lagrangian.zone_part(solution.multipliers).T, strict=True):
        profits -= (duals[rows, None] * (zones[rows, None] == model.zone_of[sites]))[:, None, :]
    best = np.where(within, profits, 0.0).max(axis=1, initial=0.0, keepdims=True)
    # The bound lets a missed rank go unserved at its penalty, so only that is known to be due.
    due = np.where(within, best - profits, (model.misses - assignment_duals)[rows, :, None])
    return np.asarray(if_open[sites] + due)
