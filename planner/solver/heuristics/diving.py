"""A plan from the relaxation: push each open share towards 0 or 1, ever harder, while the rest adapt."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.branching import VariableFixings
from planner.solver.heuristics.construction import rounded
from planner.solver.heuristics.crossover import crossed
from planner.solver.heuristics.local_search import LocalSearch, fits_local_search
from planner.solver.lagrangian.augmented import AugmentedLagrangian
from planner.solver.state import SearchState

# The push grows by this much a sweep. Each site tips at a random share within ``NOISE`` of a half.
PUSH, NOISE = 0.04, 0.25
# Lower than the ascent's, at which y would swing faster than the thresholds can follow.
PENALTY = 4.0
# A share so near to 0 or 1 is as good as whole.
WHOLE = 0.1
# A plan that beats the best by this factor has nothing to gain from it.
FAR_BETTER = 1.05


def dive(method: AugmentedLagrangian, multipliers: Floats, speed: float = 1.0) -> None:
    """Offer the state the plan that it ends in, mixed with the best so far. A higher ``speed`` is rougher."""
    state = method.state
    iterate, fixings = method.iterate(multipliers), VariableFixings.of(state.model)
    opened = iterate.opened
    tipping = 0.5 + NOISE * state.random.uniform(-1, 1, len(opened))
    for push in np.arange(1, round(2 / (PUSH * speed))) * PUSH * speed:
        if np.minimum(opened, 1 - opened).max() < WHOLE and (opened > 0.5).sum() == round(opened.sum()):
            break
        iterate.penalty = PENALTY
        method.sweep(iterate, fixings, push * (opened - tipping))
    offer_crossed(state, _mended(state, rounded(state.model, opened)))


def _mended(state: SearchState, sites: Ints) -> Ints:
    """A dive or a mixture ends near a service level that binds, but on either side of it."""
    if state.level_price and fits_local_search(state.model, len(sites)):
        return LocalSearch(state, sites).descend()
    return sites


def offer_crossed(state: SearchState, sites: Ints) -> None:
    """Offer these sites, and their best mixture with the best plan so far."""
    model, sites = state.model, np.sort(sites)
    if np.array_equal(sites, state.sites):
        return
    best, other = (state.sites, state.assignments), (sites, state.assigned(sites))
    before, value = state.value, state.offer(*other)
    if before < FAR_BETTER * value and (mixed := crossed(model, best, other, state.level_price)) is not None:
        state.offer(_mended(state, mixed))
