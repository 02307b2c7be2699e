"""The linear relaxation of §2, by Benders decomposition: cuts are added while any is violated."""

import math
from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats
from planner.solver.benders.cuts import covering_rows, service_cuts
from planner.solver.benders.master import WIDEST, Master
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.state import AIM, SearchState

LP_RELAXATION = Support("LP relaxation", (SiteCount, Budget, Regions))
# The first rounds cut at a blend with an inner point, which keeps y from swinging between extremes.
BLENDED_ROUNDS = 6
# Rounds in a row that may gain nothing before rounding error is taken to be the cause.
MOST_IDLE_ROUNDS = 30


@dataclass(frozen=True)
class Relaxation:
    """A feasible y, and whether it is the optimum."""

    opened: Floats
    solved: bool


def relax(state: SearchState, most_work: float = math.inf) -> Relaxation:
    """Each round's bound goes to the state."""
    LP_RELAXATION.require(state.model)
    state.begin("Finding how good a plan could be")
    model = state.model
    # Summing the cuts of the points that share a nearest site keeps the program small.
    groups = np.unique(state.lists.grid(1)[0][:, 0], return_inverse=True)[1]
    master = Master(state, int(groups.max()) + 1)
    share = min(1.0, max(model.least / model.allowed.sum(), 0.1 if model.most > 3 * model.least else 0))
    inner = np.where(model.required, 1.0, model.allowed * share)
    best, best_cost = model.allowed.astype(np.float64), math.inf
    cuts, service = service_cuts(state, groups, inner, WIDEST * state.to_beat)
    total = min(state.to_beat, service + model.constant + float(model.opening @ inner))
    master.add(cuts)
    bound, idle, rounds, last_work = 0.0, 0, 0, state.work + most_work
    while idle < MOST_IDLE_ROUNDS and state.work < last_work and (solution := master.solve(total)):
        opened = solution.opened
        idle, rounds = 0 if solution.bound > bound * (1 + AIM) else idle + 1, rounds + 1
        bound = max(bound, solution.bound)
        state.prove(bound)
        covers = covering_rows(model, groups, opened)
        cuts, service = service_cuts(state, groups, opened, WIDEST * total)
        if covers.floors.size:
            idle = 0
        elif (cost := service + model.constant + float(model.opening @ opened)) < best_cost:
            best, best_cost, total, idle = opened, cost, min(total, cost), 0
            state.fractional = best
        if best_cost - bound <= AIM * bound:
            break
        if rounds <= BLENDED_ROUNDS:
            inner = (inner + opened) / 2
            cuts = service_cuts(state, groups, inner, WIDEST * total)[0]
        broken = cuts.shortfalls(opened) - solution.group_costs > AIM * total / len(cuts.floors) / 2
        if not (broken.any() or covers.floors.size or rounds <= BLENDED_ROUNDS):
            break
        master.add(cuts[np.flatnonzero(broken)] + covers)
    return Relaxation(best, solved=bool(best_cost - bound <= 1e-6 * bound))
