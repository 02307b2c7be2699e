"""What the covering searches share: the rules that they support, and the work for an earlier plan."""

from dataclasses import replace

import numpy as np

from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.model import Model

COVERING = Support("covering search", (SiteCount, Cutoffs, SoftCutoffs))
# A start that proves to be about as good as the best plan of a quick search has been searched before, and
# gets this share of the usual work.
WARM_EFFORT = 0.15
# Each step of the search takes time in proportion to the most sites that any row needs.
MOST_NEEDED = 4


def is_set_cover(model: Model) -> bool:
    """A least count for a group of sites, such as a limit on closures, is one more row to cover."""
    if (quotas := model.quotas) is None:
        return COVERING.covers(model)
    return bool(
        COVERING.covers(replace(model, quotas=None))
        and (quotas.most >= np.minimum(quotas.counts(model.allowed), model.most)).all()
        and (quotas.least - quotas.counts(model.required)).max() <= MOST_NEEDED
        and quotas.possible(model.required, model.allowed, model.least, model.most)
    )
