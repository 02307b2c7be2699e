"""The settings behind a result, in a planner's words. A rule that is not set has no row."""

import math

import numpy as np

from planner.study.result import Result, rank_name
from planner.wording import counted, listing, number

GOALS = {
    "cost": "the least cost",
    "coverage": "the most demand within the cutoff",
    "fewest": "the fewest sites",
    "worst": "the least greatest distance",
}
DIRECTIONS = {"from-site": "from the site", "to-site": "to the site", "round-trip": "there and back"}


def settings_rows(result: Result) -> list[tuple[str, str]]:
    scenario, demand, sites = result.scenario, result.demand, result.sites
    limited = int(np.isfinite(sites.capacity).sum())
    rows = {
        "Goal": GOALS[scenario.objective],
        "Demand": f"{number(demand.demand.sum())} at {counted(len(demand), 'point')}{_source(demand.name)}",
        "Sites to choose from": f"{len(sites):,}{_source(sites.name)}",
        "Distances": _distances(result),
        "Barriers": _barriers(result),
        "Weights, primary first": _weights(result),
        "Cost per unit of demand and distance": number(scenario.cost_rate, 6),
        "Opening cost where unstated": _optional(scenario.opening_cost),
        "Number of sites": _optional(scenario.site_count),
        "Least number of sites": _optional(scenario.min_sites),
        "Greatest number of sites": _optional(scenario.max_sites),
        "Budget": _optional(scenario.budget),
        "Cutoffs": _cutoffs(result),
        "Capacities": f"at {counted(limited, 'site')}" if limited else "",
        "Required sites": listing((sites.ids[one] for one in np.flatnonzero(sites.having("required"))), 20),
        "Forbidden sites": listing((sites.ids[one] for one in np.flatnonzero(sites.having("forbidden"))), 20),
        "Shortfall": f"allowed: {counted(len(result.shortfall), 'point')}"
        if scenario.allow_shortfall
        else "",
        "Failure probability": _optional(scenario.failure_probability),
        "Method": f"{result.plan.method}, seed {scenario.seed}",
        "Time limit in seconds": _optional(scenario.time_limit),
    }
    return [(name, text) for name, text in rows.items() if text]


def _source(name: str) -> str:
    return f" ({name})" if name else ""


def _optional(value: float | None) -> str:
    return "" if value is None else number(value, 6)


def _distances(result: Result) -> str:
    travel, network = result.scenario.travel, result.network
    if result.matrix is not None:
        return f"as given{_source(result.matrix.name)}"
    parts = ["straight lines" if network is None else f"along the network of {network.name}", result.unit]
    if network is not None and network.kind == "roads":
        parts += [travel.profile, "main roads only" * travel.main_roads_only, "with ferries" * travel.ferries]
        parts += [f"{name} at {speed:g} km/h" for name, speed in dict(travel.speeds).items()]
    return ", ".join(filter(None, [*parts, DIRECTIONS[travel.direction]]))


def _barriers(result: Result) -> str:
    travel = result.scenario.travel
    closed = ((travel.closed_edges, "closed road"), (travel.closed_areas, "closed area"))
    return listing(counted(len(things), noun) for things, noun in closed if things)


def _weights(result: Result) -> str:
    ladders, points = np.unique(
        np.where(result.plan.assignments >= 0, result.weights, -1), axis=0, return_counts=True
    )
    texts = [", ".join(f"{weight:g}" for weight in ladder if weight >= 0) or "none" for ladder in ladders]
    if len(texts) == 1:
        return texts[0]
    commonest = np.argsort(-points)
    shown = [f"{texts[one]} for {counted(int(points[one]), 'point')}" for one in commonest[:4]]
    return "; ".join(shown + ["others for the rest"] * (len(texts) > 4))


def _cutoffs(result: Result) -> str:
    cutoffs = result.scenario.cutoffs or ()
    return "; ".join(
        f"{'every rank' if len(cutoffs) == 1 else rank_name(rank).lower()} within {result.in_unit(cutoff)}"
        for rank, cutoff in enumerate(cutoffs, 1)
        if math.isfinite(cutoff)
    )
