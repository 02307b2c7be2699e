"""The multipliers by which column generation judges sites that are not yet in the problem.

A site's profit is Σ_j Σ_k drop_jk · max(0, threshold_jk − distance − surcharge), over the layers in whose
reach it is. Whoever can bound that for all other sites gets a bound that covers them too.
"""

from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.progress import Monitor
from planner.solver.branching import VariableFixings
from planner.solver.lagrangian.augmented import WARM_PENALTY, AugmentedLagrangian, first_thresholds, suits
from planner.solver.lagrangian.base import ROUNDING
from planner.solver.model import Model
from planner.solver.parameters import PRICING_SWEEPS
from planner.solver.problem import Problem, model_of
from planner.solver.state import SearchOptions, SearchState, Stopped


@dataclass(frozen=True, eq=False)
class Prices:
    model: Model
    thresholds: Floats
    """Points × ranks, like ``drops``."""
    drops: Floats
    offered: float
    """The points' part of the bound, and the model's constant."""
    net_costs: Floats
    """Each site's opening cost less its profit."""
    opened: Floats
    """How far the relaxation opens each site."""
    work: int

    def bound(self, own: Ints, others: Floats, most: int | None) -> float:
        """For plans of at ``most`` so many of the ``own`` sites and ``others``, given by their net costs."""
        model = self.model
        required = self.net_costs[own][model.required[own]]
        free = np.sort(np.append(self.net_costs[own][model.allowed[own] & ~model.required[own]], others))
        count = max(len(required) + int((free < 0).sum()), model.least)
        net = float(required.sum() + free[: min(count, most or count) - len(required)].sum())
        return self.offered + net - ROUNDING * (abs(self.offered) + abs(net))


def can_price(problem: Problem) -> bool:
    """Whether the cost is the goal, under no rule but the number of sites, cutoffs and closures."""
    if problem.objective != "cost":
        return False
    model = model_of(problem)
    return suits(model) and model.budget == np.inf and problem.per_region is None and model.level is None


def prices_of(
    problem: Problem, sites: Ints, earlier: tuple[Floats, Floats] | None, monitor: Monitor
) -> Prices | None:
    """From a plan's ``sites``, or ``earlier`` thresholds and the first sites' y. None on Cancel."""
    state = SearchState(model := model_of(problem), SearchOptions(Monitor(cancelled=monitor.cancelled)))
    try:
        state.offer(sites)
        method, (thresholds, radius) = AugmentedLagrangian(state), first_thresholds(model, state.sites)
        opened = np.zeros(len(model.opening))
        if earlier is None:
            opened[sites] = 1
            iterate = method.start(thresholds, radius, opened)
        else:
            opened[: len(earlier[1])] = earlier[1]
            iterate = method.start(earlier[0], radius, opened, WARM_PENALTY)
        found = method.advance(iterate, VariableFixings.of(model), PRICING_SWEEPS, whole_space=False)
    except Stopped:
        return None
    thresholds = method.iterate(found.best.multipliers).thresholds
    offered, net_costs = model.constant + method.offered(thresholds), found.best.net_costs
    if (quotas := model.quotas) is not None:
        # Whatever other sites there are, the existing ones that must stay are the best at these multipliers.
        stay = quotas.cheapest(net_costs, model.required, model.allowed, 0, 0)
        model = replace(model, required=stay, quotas=None)
    return Prices(model, thresholds, method.drops, offered, net_costs, found.opened, state.work)
