"""Every constraint, in the order in which they are checked and loosened."""

from planner.solver.constraints.base import Constraint
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.site_count import SiteCount

CONSTRAINTS: list[type[Constraint]] = [Cutoffs, SoftCutoffs, SiteCount, Budget, Capacity]
