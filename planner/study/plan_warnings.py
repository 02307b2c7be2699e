"""What a plan does that a reader of its headline would not expect."""

import numpy as np

from planner.arrays import Ints
from planner.network.geometry.great_circle import great_circle_metres
from planner.notes import Remark
from planner.solver.distances.base import Distances
from planner.solver.options import METHODS
from planner.solver.plan import Plan
from planner.solver.problem import Problem
from planner.study.demand import Demand
from planner.study.distance_cache import Measured
from planner.study.placed_sites import is_placed
from planner.study.scenario import Scenario
from planner.study.site_rules import keeps_to_regions, regions_of
from planner.study.sites import Sites
from planner.wording import counted, listing, number, percent

# Sites nearer than this, and than a tenth of the mean trip, are on much the same ground.
SIDE_BY_SIDE_METRES = 10_000
# With more of the demand than this, roads that are cut off are no flaw of the data.
ISLANDS_SHARE = 0.1


def short_of_sites(demand: Demand, shortfall: Ints) -> str:
    names = listing(demand.ids[point] for point in shortfall)
    return f"{counted(len(shortfall), 'demand point')} short of sites: {names}."


def plan_warnings(plan: Plan, problem: Problem, measured: Measured, scenario: Scenario) -> list[str]:
    warnings, sites = [], measured.sites
    if len(problem.shortfall):
        warnings.append(short_of_sites(measured.demand, np.asarray(problem.shortfall)))
    warnings += _separate_parts(plan, problem, measured) + _side_by_side(plan, measured)
    if plan.method not in METHODS and (broken := _rules_set_aside(plan, sites, scenario)):
        warnings.append(f"The sites were chosen by hand, and do not keep to {listing(broken)}.")
    if (regions := regions_of(sites, scenario)) and None in regions:
        names = listing(one for one, region in zip(sites.labels, regions, strict=True) if region is None)
        warnings.append(f"Site {names} has no region, so the number of sites per region does not count it.")
    # A candidate with no cost is refused, so these are required, or forbidden and chosen by hand.
    unpriced = np.isnan(sites.cost) & np.isin(np.arange(len(sites)), plan.open_sites) & ~sites.existing
    if scenario.opening_cost is None and unpriced.any() and np.isfinite(sites.cost).any():
        names = listing(sites.labels[site] for site in np.flatnonzero(unpriced))
        warnings.append(f"No opening cost is counted for site {names}, which states none.")
    if measured.inbound and len(cut_off := plan.open_sites[measured.inbound.nearest[plan.open_sites] < 0]):
        names = listing(sites.labels[site] for site in cut_off)
        warnings.append(f"No inbound cost is counted for site {names}, to which no supplier has a route.")
    return warnings + _on_closures(plan, sites, scenario) + _on_existing_sites(plan, sites, scenario)


def _on_closures(plan: Plan, sites: Sites, scenario: Scenario) -> list[str]:
    if sites.closing_cost.any() and not sites.closing_cost[sites.existing].any():
        marked = "no site that has one is" if sites.existing.any() else "no site is"
        return [f"The closing costs are not applied: {marked} marked as open today (--existing-column)."]
    barred = sites.existing & sites.having("forbidden")
    kept = np.flatnonzero(sites.existing & ~barred)
    could_keep = scenario.budget is None and (scenario.site_count or scenario.max_sites or np.inf) >= len(
        kept
    )
    is_free = scenario.max_closed is None and plan.method in METHODS
    if not (is_free and could_keep) or np.isin(kept, plan.open_sites).all():
        return []
    which = "all that may stay" if barred.any() else "them all"
    return [Remark(f"Today's sites may close. To keep {which} open, use --max-closed {barred.sum()}.")]


def _on_existing_sites(plan: Plan, sites: Sites, scenario: Scenario) -> list[str]:
    """What was assumed of those that state no cost, which decides whether closing one pays."""
    if not len(unpriced := np.flatnonzero(np.isnan(sites.cost) & sites.existing)):
        return []
    names = (
        f"{counted(len(unpriced), 'existing site')} ({listing((sites.labels[site] for site in unpriced), 4)})"
    )
    if scenario.opening_cost:
        note = (
            f"The cost of {number(scenario.opening_cost, 6)} for each open site also counts for {names}, "
            "as a running cost that closing saves. Where there is none, give the site a cost of 0."
        )
        return [Remark(note) if np.isin(unpriced, plan.open_sites).all() else note]
    if scenario.opening_cost is None and np.isfinite(sites.cost).any():
        note = (
            f"No opening cost is counted for {names}, as none is stated, so closing saves nothing. "
            "Where there is a running cost, give it as the site's cost."
        )
        may_close = scenario.max_closed != 0 and not sites.having("required")[unpriced].all()
        return [note if may_close else Remark(note)]
    return []


def _separate_parts(plan: Plan, problem: Problem, measured: Measured) -> list[str]:
    """An island, or a road cut off by the extract's edge, needs sites of its own however small it is."""
    demand = measured.demand
    if problem.nearest.complete:
        return []
    of_points, of_sites = _parts(problem.nearest, plan)
    served = np.flatnonzero(of_points >= 0)
    main = np.bincount(of_points[served], demand.demand[served] + 1e-300).argmax()
    if not len(apart := served[of_points[served] != main]):
        return []
    taken = np.isin(of_sites, of_points[apart]).sum()
    share = percent(part := demand.demand[apart].sum() / (demand.demand.sum() or 1))
    if part > ISLANDS_SHARE and measured.network is not None and measured.network.kind == "roads":
        remedy = " If ferries should join them, use --ferries." * (not measured.travel.ferries)
        return [
            f"{share} of the demand has no route to the rest, as on islands, and takes {taken:,} of the "
            f"{counted(len(of_sites), 'open site')}.{remedy}"
        ]
    return [
        f"{taken:,} of the {counted(len(of_sites), 'open site')} can serve only "
        f"{counted(len(apart), 'point')} with no route to the rest, {share} of the demand: "
        f"{listing((demand.ids[point] for point in apart), 3)}. If those need no sites of their own, remove "
        "them, or give distances that join them."
    ]


def _side_by_side(plan: Plan, measured: Measured) -> list[str]:
    """Nothing in the model keeps a placed backup away from its primary, though one event could take both."""
    sites, demand = measured.sites, measured.demand
    if plan.assignments.shape[1] < 2 or not (placed := is_placed(sites)).any():
        return []
    points = np.flatnonzero(plan.assignments[:, 1] >= 0)
    pairs = np.sort(plan.assignments[points, :2], axis=1)
    apart = great_circle_metres(*sites.lonlat[pairs.T])
    trips = great_circle_metres(demand.lonlat[points], sites.lonlat[plan.assignments[points, 0]])
    near = min(SIDE_BY_SIDE_METRES, max(trips.mean() / 10, 500)) if len(points) else 0
    if not (is_near := (apart < near) & placed[pairs].any(axis=1)).any():
        return []
    names = listing(
        (
            f"{sites.labels[first]} with {sites.labels[second]}"
            for first, second in np.unique(pairs[is_near], axis=0)
        ),
        3,
    )
    share = percent(demand.demand[points[is_near]].sum() / (demand.demand.sum() or 1))
    return [
        f"For {share} of the demand, the primary and its backup stand side by side: {names}. One flood or "
        "power cut could take both. To part them, draw a hazard round them (--hazard), or forbid one."
    ]


def _parts(distances: Distances, plan: Plan) -> tuple[Ints, Ints]:
    """The connected component of each point and each open site; -1 for a point that reaches none.

    The open sites that one point reaches are in one component, so one search for the nearest does for all.
    """
    opened, free = plan.open_sites, np.zeros(distances.shape[1])
    of_points, of_sites = np.full(distances.shape[0], -1), np.full(len(opened), -1)
    for part in range(len(opened)):
        if of_sites[part] >= 0:
            continue
        users = np.flatnonzero(plan.assignments[:, 0] == opened[part])[:1]
        group = (of_sites < 0) & np.isfinite(distances.block(users, opened)).any(axis=0)
        group[part] = True
        reached = distances.cheapest(1, opened[group], free)[0][:, 0] >= 0
        joined = np.setdiff1d(of_points[reached], -1)
        of_points[reached | np.isin(of_points, joined)] = part
        of_sites[group | np.isin(of_sites, joined)] = part
    return of_points, of_sites


def _rules_set_aside(plan: Plan, sites: Sites, scenario: Scenario) -> list[str]:
    """The rules that hand-picked sites break, by which they may seem to beat the best plan."""
    count, is_open = len(plan.open_sites), np.isin(np.arange(len(sites)), plan.open_sites)
    least, most = (scenario.site_count or limit for limit in (scenario.min_sites, scenario.max_sites))
    broken = {
        "the number of sites": not (least or 0) <= count <= (most or count),
        "the budget": scenario.budget is not None and plan.opening_cost > scenario.budget * (1 + 1e-12),
        "the limit on closures": scenario.max_closed is not None
        and (sites.existing & ~is_open).sum() > scenario.max_closed,
        "the number of sites per region": not keeps_to_regions(sites, scenario, plan.open_sites),
        "the required sites": (sites.having("required") & ~is_open).any(),
        "the forbidden sites": (sites.having("forbidden") & is_open).any(),
    }
    return [rule for rule, is_broken in broken.items() if is_broken]
