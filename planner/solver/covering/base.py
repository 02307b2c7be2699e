"""What the covering searches share: the rules that they support, and the work for an earlier plan."""

from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support

COVERING = Support("covering search", (SiteCount, Cutoffs, SoftCutoffs))
# A start that proves to be about as good as the best plan of a quick search has been searched before, and
# gets this share of the usual work.
WARM_EFFORT = 0.15
