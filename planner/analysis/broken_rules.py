"""The rules of its scenario that today does not keep."""

import numpy as np

from planner.arrays import Bools
from planner.solver.sentences import share_at_most
from planner.study.failover import ROUNDING
from planner.study.open_distances import OpenDistances
from planner.study.requirements import requirements_of
from planner.study.result import Result
from planner.study.site_rules import keeps_to_regions
from planner.wording import counted, listing, percent

UNSERVED, CUT_OFF, UNSUPPLIED = "unserved demand", "sites that are cut off", "sites with no supplier"


def broken_rules(today: Result, distances: OpenDistances) -> dict[str, str]:
    """By the rule's name, a sentence. The number of sites and the required ones are the change asked for."""
    found = {
        UNSERVED: _unserved(today),
        CUT_OFF: _cut_off(today, distances),
        UNSUPPLIED: _unsupplied(today),
        "the number of backups": _short_of_backups(today),
        "the cutoffs": _past_cutoffs(today),
        "the service level": _below_level(today),
        "the capacities": _overloaded(today),
        "separate zones": _sharing_zones(today),
        "the list of sites that must close": _forbidden(today),
        "the budget": _over_budget(today),
        "the number of sites per region": _outside_regions(today),
    }
    return {rule: sentence for rule, sentence in found.items() if sentence}


def _points(today: Result, chosen: Bools) -> str:
    """``2 demand points (A and B; 4 % of the demand)``."""
    demand, points = today.demand, np.flatnonzero(chosen)
    names = listing((demand.ids[point] for point in points), 3)
    share = percent(demand.demand[points].sum() / (demand.demand.sum() or 1))
    return f"{counted(len(points), 'demand point')} ({names}; {share} of the demand)"


def _unserved(today: Result) -> str:
    return f"Today no site serves {_points(today, today.unserved)}." if today.unserved.any() else ""


def _cut_off(today: Result, distances: OpenDistances) -> str:
    """Such a site may well serve in life, so today may be better than it seems."""
    idle = np.setdiff1d(today.plan.open_sites, today.plan.assignments)
    points = np.arange(len(today.demand))
    lost = [site for site in idle if np.isinf(distances.pairs(points, np.array(site))).all()]
    names = listing(today.sites.labels[site] for site in lost)
    return f"Today's site {names} has no route to any demand point, so it counts as serving none." * bool(
        lost
    )


def _has_no_supplier(today: Result) -> Bools:
    return np.zeros_like(today.is_open) if today.supplied_by is None else today.supplied_by < 0


def _unsupplied(today: Result) -> str:
    names = listing(
        today.sites.labels[site] for site in np.flatnonzero(today.is_open & _has_no_supplier(today))
    )
    return f"No supplier has a route to today's site {names}, so it counts with no inbound cost." * bool(
        names
    )


def _short_of_backups(today: Result) -> str:
    wanted, count = requirements_of(today.demand, today.scenario), len(today.plan.open_sites)
    if not (short := ~today.unserved & ((today.plan.assignments >= 0).sum(axis=1) < wanted)).any():
        return ""
    cause = f", as it has only {counted(count, 'site')}" * bool(count < wanted[short].min())
    return f"Today has too few backups for {_points(today, short)}{cause}."


def _past_cutoffs(today: Result) -> str:
    cutoffs, ranks = today.scenario.cutoffs, today.distances.shape[1]
    if cutoffs is None or today.scenario.objective == "coverage":
        return ""
    limits = (cutoffs * ranks if len(cutoffs) == 1 else cutoffs + (np.inf,) * ranks)[:ranks]
    if not (past := today.distances > np.array(limits)).any():
        return ""
    farthest, points = today.in_unit(today.distances[past].max()), np.asarray(past.any(axis=1))
    return f"Today a site is past the cutoff for {_points(today, points)}, up to {farthest} away."


def _below_level(today: Result) -> str:
    level, within, share = today.scenario.service_level, today.scenario.within, today.share_within
    if not level or within is None or share is None or share * ROUNDING >= level:
        return ""
    return (
        f"Today {share_at_most(share)} of the demand is within {today.in_unit(within)}, against a service "
        f"level of {percent(level)}."
    )


def _overloaded(today: Result) -> str:
    sites, loads = today.sites, today.loads
    if not len(over := np.flatnonzero(loads > sites.capacity * ROUNDING)):
        return ""
    worst = over[(loads - sites.capacity)[over].argmax()]
    load = "peak load" if today.keeps_room else "load" if today.distances.shape[1] == 1 else "weighted load"
    return (
        f"Today overloads {counted(len(over), 'site')}, with each point at its cheapest: the {load} of "
        f"{sites.labels[worst]} is {today.of_demand(loads[worst])}, against a capacity of "
        f"{today.of_demand(sites.capacity[worst])}."
    )


def _sharing_zones(today: Result) -> str:
    if not (today.zones and today.scenario.keeps_zones_apart):
        return ""
    assigned = today.plan.assignments
    zones = np.sort(np.where(assigned >= 0, today.zone_numbers[assigned], -1), axis=1)
    if not (sharing := ((zones[:, 1:] == zones[:, :-1]) & (zones[:, 1:] >= 0)).any(axis=1)).any():
        return ""
    return f"Today two sites in one zone serve {_points(today, sharing)}."


def _forbidden(today: Result) -> str:
    barred = np.flatnonzero(today.is_open & today.sites.having("forbidden") & ~_has_no_supplier(today))
    names = listing(today.sites.labels[site] for site in barred)
    return f"Today uses {names}, which must close." if names else ""


def _over_budget(today: Result) -> str:
    budget, spent = today.scenario.budget, today.plan.opening_cost
    if budget is None or spent <= budget * ROUNDING:
        return ""
    return f"Today's sites cost {today.money(spent)}, against a budget of {today.money(budget)}."


def _outside_regions(today: Result) -> str:
    if keeps_to_regions(today.sites, today.scenario, today.plan.open_sites):
        return ""
    return "Today has too few or too many sites in some region."
