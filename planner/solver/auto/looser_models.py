"""The steps that solve a looser model first, for a bound and for sites to start from."""

from dataclasses import replace

import numpy as np

from planner.arrays import Ints
from planner.solver import parameters
from planner.solver.auto.coupled_ranks import Minimise
from planner.solver.lagrangian.augmented import suits
from planner.solver.model import FAR, Model
from planner.solver.state import SearchState


def solve_without_capacities(state: SearchState, sites: Ints, minimise: Minimise) -> Ints:
    """The looser model gives a bound, and sites that may well fit."""
    model, options = state.model, state.options
    if model.capacities is None or state.settled:
        return sites
    limits = np.maximum.accumulate(np.where(model.wanted, model.limits, FAR), axis=1)
    if model.soft:
        # Nearest first is the best order only where a point's ranks share one limit.
        limits = np.where(model.wanted, model.limits, 0.0).max(axis=1, keepdims=True) + 0 * model.limits
    looser = replace(model, capacities=None, limits=limits)
    options = options.for_bound(0.25, options.effort / 10)
    with state.phase("Bound without capacities"):
        loose = minimise(looser, options, [(sites, None)], state.purpose or "Solving without capacities")
        state.prove(loose.bound)
        if loose.found:
            state.offer(loose.sites)
    return loose.sites if loose.found else sites


def solve_by_weights_alone(state: SearchState, sites: Ints, minimise: Minimise) -> Ints:
    """Without zones, and with one chance of failure for all sites: on many points, or if that is all."""
    model = state.model
    is_large = model.weights.size >= parameters.MANY_ASSIGNMENTS / 3
    if model.capacities is not None or (model.zones is None and model.failures is None):
        return sites
    chances = np.zeros(1) if model.failures is None else model.failures.probabilities[model.allowed]
    is_same = model.zones is None and not np.ptp(chances)
    if not (is_large or is_same):
        return sites
    # A more reliable site lowers the cost only if losing demand is never the cheaper.
    dearest = model.distances.farthest + model.dearest
    is_looser = model.failures is None or not np.ptp(chances) or model.failures.loss >= dearest
    options = state.options.for_bound(0.4, state.options.effort if is_same and not is_large else 0.1)
    purpose = state.purpose or "Solving by weights alone"
    for chance in dict.fromkeys([float(np.median(chances)), *[float(chances.min())] * is_looser]):
        looser, lost = _by_weights(model, chance)
        if suits(looser):
            with state.phase("Bound by weights alone"):
                loose = minimise(looser, options, [(sites, None)], purpose)
                if is_looser and chance == chances.min():
                    state.prove(loose.bound + lost)
                if loose.found:
                    state.offer(loose.sites)
    return state.sites if state.found else sites


def _by_weights(model: Model, chance: float) -> tuple[Model, float]:
    """Without zones, where every site fails by this ``chance``; and the cost of the demand that is lost."""
    if model.failures is None:
        return replace(model, zones=None), 0.0
    _, loss, demands = model.failures
    weights = np.outer(demands, (1 - chance) * chance ** np.arange(model.wanted.shape[1])) * model.wanted
    lost = loss * float(demands @ chance**model.requirements)
    return replace(model, zones=None, failures=None, weights=weights), lost
