"""The distances from a plan's points to all its open sites, where a result holds only the assigned ones."""

from weakref import WeakKeyDictionary

from planner.arrays import Floats
from planner.solver.plan import Plan
from planner.study.distance_cache import straight_lines
from planner.study.result import Result
from planner.study.routing import router_for, snaps_for

# Every plan on the undo stack may keep this many, so a larger table is measured again when it is needed.
MOST_KEPT_PAIRS = 2_000_000
_kept: WeakKeyDictionary[Plan, Floats] = WeakKeyDictionary()


def keep_open_distances(plan: Plan, table: Floats) -> None:
    """``table`` is the one that the plan was solved on."""
    if len(table) * len(plan.open_sites) <= MOST_KEPT_PAIRS:
        _kept[plan] = table[:, plan.open_sites]


def open_distances(result: Result) -> Floats:
    """Points × open sites, in the result's unit; inf where unreachable."""
    if (table := _kept.get(result.plan)) is not None:
        return table
    network, travel, opened = result.network, result.scenario.travel, result.plan.open_sites
    if network is not None:
        points, sites = (snaps_for(network, travel, layer) for layer in (result.demand, result.sites))
        table = router_for(network, travel).table(points, sites.take(opened))
    elif result.matrix is not None:
        table = result.matrix.between(result.demand.ids, result.open_ids)
    else:
        table = straight_lines(result.demand.lonlat, result.sites.lonlat[opened], travel)
    if table.size <= MOST_KEPT_PAIRS:
        _kept[result.plan] = table
    return table
