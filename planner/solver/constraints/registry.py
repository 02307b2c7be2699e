"""Every constraint, in the order in which they are checked and loosened."""

from planner.solver.constraints.base import Constraint
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.closures import Closures
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.failures import SiteFailures
from planner.solver.constraints.outage_capacity import OutageCapacity
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.service_level import ServiceLevel
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.zones import Zones

CONSTRAINTS: list[type[Constraint]] = [
    Cutoffs,
    SoftCutoffs,
    ServiceLevel,
    SiteCount,
    Budget,
    Regions,
    Closures,
    Zones,
    Capacity,
    OutageCapacity,
    SiteFailures,
]
