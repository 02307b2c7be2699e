"""The four methods of Guha, Meyerson and Munagala: relax, filter, round and add."""

import math
from dataclasses import replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.approximation.alpha import FIXED_ALPHA, alphas_to_try, random_alpha
from planner.solver.approximation.filtering import filtered, structured
from planner.solver.approximation.greedy_augmentation import augmented_greedily
from planner.solver.approximation.rounding import Rounding
from planner.solver.benders.lp_relaxation import relax
from planner.solver.constraints.support import Support
from planner.solver.heuristics.construction import completed, rounded, scattered
from planner.solver.model import Model
from planner.solver.state import SearchOptions, SearchState, Stopped

APPROXIMATION = Support("paper's method", ())
FACTORS = {"rounding": 4.0, "random-rounding": 3.16, "best-rounding": 3.16, "greedy": 2.47}
# Checking the triangle inequality takes points × sites² steps, and is skipped above this.
MOST_METRIC_STEPS = 50_000_000


def run_method(model: Model, options: SearchOptions, method: str, most_work: float = math.inf) -> SearchState:
    APPROXIMATION.require(model)
    model = _without_rebates(model)
    state, stand_in = SearchState(model, options), SearchState(model, options)
    try:
        # The stand-in gives the relaxation its scale, and is returned only on an early stop.
        scattered(stand_in)
        with stand_in.phase("LP relaxation"):
            relaxation = relax(stand_in, most_work)
        state.bound, state.fractional = stand_in.bound, relaxation.opened
        with state.phase("Filtering and rounding"):
            round_relaxation(state, relaxation.opened, method)
        if not relaxation.solved:
            state.notes.append(
                "The relaxation could not be solved to the end. The lower bound holds, but may be below "
                "the relaxation's optimum. Costs of very different sizes can cause this."
            )
    except Stopped:
        if not state.found:
            if (opened := stand_in.fractional) is not None:
                stand_in.offer(completed(model, rounded(model, opened)))
            stand_in.notes.append(f"The method '{method}' had not finished, so this is a rough first plan.")
            stand_in.interrupted = True
            state = stand_in
    return state


def _without_rebates(model: Model) -> Model:
    """The factors assume costs of 0 or more. With no limit on sites, one that is dearer to close stays."""
    if not (stays := model.allowed & (model.opening < 0)).any():
        return model
    required, constant = model.required | stays, model.site_costs(np.flatnonzero(stays))
    least, opening = max(model.least, int(required.sum())), np.where(stays, 0.0, model.opening)
    return replace(model, required=required, least=least, opening=opening, constant=constant)


def proven_factor(state: SearchState, method: str) -> float | None:
    """The method's factor, if it ran to its end without a note and on a metric."""
    complete = not (state.interrupted or state.notes)
    return FACTORS[method] if complete and is_metric(state.model) else None


def round_relaxation(state: SearchState, opened: Floats, method: str) -> None:
    """Offer the method's plans to the state."""
    state.begin("Rounding")
    model, seed = state.model, state.options.seed
    solution = structured(model, opened)
    single = {"rounding": FIXED_ALPHA, "random-rounding": random_alpha(seed)}
    seen: set[bytes] = set()
    for alpha in [single[method]] if method in single else alphas_to_try(model, solution, seed):
        rounding = Rounding(filtered(solution, alpha), np.where(model.required, 0.0, model.opening))
        chosen = []
        for site in rounding.open_sites():
            state.checkpoint()
            chosen.append(site)
        state.work += 1000 * len(solution.amounts)
        # Off a metric, step D can hand a point a site that cannot reach it.
        sites: Ints = completed(model, np.array(chosen, dtype=np.int64))
        if sites.tobytes() not in seen:
            seen.add(sites.tobytes())
            state.offer(sites)
            if method == "greedy":
                state.offer(augmented_greedily(state, sites))


def is_metric(model: Model) -> bool:
    """Whether no pair is farther apart than by way of another site and point. False if too large to check."""
    if model.distances.size * min(model.distances.shape) > MOST_METRIC_STEPS:
        return False
    distances = model.distances.block()
    if distances.shape[1] > distances.shape[0]:
        distances = distances.T
    for column in distances.T:
        between = (distances + column[:, None]).min(axis=0)
        if (column > (distances + between).min(axis=1) * (1 + 1e-9)).any():
            return False
    return True
