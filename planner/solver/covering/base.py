"""What the covering searches share: the rules that they support, and what they make of an earlier plan."""

import numpy as np

from planner.arrays import Ints
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.model import Model

COVERING = Support("covering search", (SiteCount, Cutoffs, SoftCutoffs))
# An earlier plan that makes up this share of the best one after a quick search has been searched before, and
# gets this share of the usual work.
KEPT_SHARE, WARM_EFFORT = 0.7, 0.15


def effort_from(start: Ints, best: Ints) -> float:
    return WARM_EFFORT if len(start) and np.isin(best, start).mean() >= KEPT_SHARE else 1.0


def nearest_first(model: Model, sites: Ints) -> Ints:
    """The assignments to these sites that meet the most limits."""
    nearest = model.distances.cheapest(model.limits.shape[1], sites, np.zeros(len(model.opening)))[0]
    return np.where(model.wanted, nearest, -1)
