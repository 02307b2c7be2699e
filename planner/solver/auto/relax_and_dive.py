"""The step that solves the relaxation by the augmented Lagrangian method, and dives from it to plans."""

import itertools
from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver import parameters
from planner.solver.branching import VariableFixings
from planner.solver.earlier import Multipliers
from planner.solver.heuristics.construction import rounded
from planner.solver.heuristics.diving import dive, offer_crossed
from planner.solver.lagrangian.augmented import (
    FIRST_PENALTY,
    POINTS_PER_SITE,
    WARM_PENALTY,
    AugmentedLagrangian,
    Iterate,
    first_thresholds,
)
from planner.solver.lagrangian.base import LagrangianSolution
from planner.solver.state import SearchState, Stopped

# A dive has gained little unless the gap falls below this share of what it was.
GAINING = 0.9
# The speed of the first dives where they need only mend a good plan, or give a start.
QUICK = 2.5
# And where the usual ones no longer gain.
SLOW = 0.4
# After an edit most thresholds are right already, so a sweep of fewer points does as much for y.
WARM_POINTS_PER_SITE = 35
# A point with no demand may have had a vast threshold. It carries over up to so many times any cost.
HIGHEST = 1e4


class Relaxed(NamedTuple):
    method: AugmentedLagrangian
    root: LagrangianSolution
    dive_work: float


def relax_and_dive(
    state: SearchState, sites: Ints, opened: Floats, earlier: Multipliers | None = None
) -> Relaxed:
    """From these sites and their y, and from the multipliers of an ``earlier`` solve if there was one."""
    model, method = state.model, AugmentedLagrangian(state)
    with state.phase("Augmented Lagrangian method"):
        state.begin("Finding how good a plan could be")
        if earlier is None:
            is_rough = np.array_equal(opened, opened.round())
            iterate = method.start(
                *first_thresholds(model, sites), opened, FIRST_PENALTY if is_rough else WARM_PENALTY
            )
        else:
            thresholds = np.minimum(earlier.thresholds, HIGHEST * (model.distances.farthest + model.dearest))
            radius = earlier.radius
            if len(new := np.flatnonzero(np.isnan(thresholds[:, 0]))):
                radius = radius.copy()
                thresholds[new], radius[new] = first_thresholds(model.of_points(new), sites)
            iterate = method.start(thresholds, radius, opened, WARM_PENALTY)
            method.points_per_site = WARM_POINTS_PER_SITE
        root = _advance(
            method, iterate, parameters.ROOT_SWEEPS if earlier is None else parameters.WARM_SWEEPS
        )
    with state.phase("Diving and crossover"):
        if earlier is not None and not state.close_enough:
            # Crossover takes from a plain rounding just the places where the edit made it the better.
            _offer_rounded(state, iterate)
        return _dive_while_it_gains(method, iterate, root, warm=earlier is not None)


def _offer_rounded(state: SearchState, iterate: Iterate) -> None:
    offer_crossed(state, rounded(state.model, iterate.opened))


def _advance(
    method: AugmentedLagrangian, iterate: Iterate, stopping: parameters.StoppingCriterion
) -> LagrangianSolution:
    state = method.state
    try:
        return method.advance(iterate, VariableFixings.of(state.model), stopping, whole_space=True).best
    except Stopped:
        state.prove(
            state.model.sharpened(method.at(iterate.multipliers, VariableFixings.of(state.model)).bound)
        )
        _offer_rounded(state, iterate)
        raise
    finally:
        state.fractional = iterate.opened.copy()
        state.multipliers = Multipliers(iterate.thresholds, iterate.opened, state.lists.arrays.radius.copy())


def _dive_while_it_gains(
    method: AugmentedLagrangian, iterate: Iterate, root: LagrangianSolution, *, warm: bool
) -> Relaxed:
    state, idle, dive_work = method.state, 0, 0.0
    for number in itertools.count():
        if state.close_enough or not _is_worth_a_dive(state, number, idle):
            break
        state.begin("Improving the plan")
        gap, work = state.gap, state.work
        is_quick = warm or state.target_gap >= parameters.LARGE_GAP
        dive(method, iterate.multipliers, QUICK if is_quick and number < 2 else 1.0 if idle < 2 else SLOW)
        dive_work = state.work - work
        if not (number or state.close_enough):
            method.points_per_site = POINTS_PER_SITE
            # With a good plan to judge by, the ascent knows how much more is worth having.
            again = _advance(method, iterate, parameters.ROOT_SWEEPS)
            root = max(root, again, key=lambda solution: solution.bound)
        idle = idle + 1 if state.gap > GAINING * gap else 0
    return Relaxed(method, root, dive_work)


def _is_worth_a_dive(state: SearchState, done: int, idle: int) -> bool:
    if state.options.effort < 1:
        return done < (1 if state.lists.complete else parameters.TRIAL_DIVES)
    # With many sites open each dive is right in some places, and crossover gathers those.
    is_wide = state.gap > parameters.BRANCHING_GAP and len(state.sites) >= parameters.CROSSED_SITES
    if is_wide and state.work < parameters.MOST_WORK:
        return idle < parameters.IDLE_CROSSED_DIVES
    # On a small table the local search follows, and does as well for less.
    return done < (1 if state.lists.complete else parameters.MOST_DIVES) and idle < parameters.IDLE_DIVES
