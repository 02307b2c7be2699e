"""The settings behind a result, in a planner's words. A rule that is not set has no row."""

import math
from typing import Any

import numpy as np

from planner.network.travel import MOTOR_PROFILES
from planner.study.plane_matrix import PlaneMatrix, rounds_down
from planner.study.result import Result, rank_name
from planner.study.scenario import Scenario
from planner.study.settings import SCENARIO_SETTINGS, SITE_VALUES, STATUS_LISTS
from planner.study.site_rules import USUAL_REGION_COLUMN
from planner.study.sites import Sites
from planner.study.zones import Zones
from planner.wording import counted, listing, number

GOALS = {
    "cost": "the least cost",
    "coverage": "the most demand within the cutoff",
    "fewest": "the fewest sites",
    "worst": "the least greatest distance",
    "expected": "the least expected cost",
}
CAPACITY_RULES = {
    "weighted": "each site holds its demand × weight",
    "outage": "each site holds its whole demand, with any one site or zone out",
}
TIMINGS = {"driven": "usual speeds, with delays at junctions", "posted": "posted limits, with no delays"}
DIRECTIONS = {"from-site": "from the site", "to-site": "to the site", "round-trip": "there and back"}


def settings_rows(result: Result) -> list[tuple[str, str]]:
    scenario, demand, sites = result.scenario, result.demand, result.sites
    rows = {
        "Goal": GOALS[scenario.objective],
        "Demand": f"{number(demand.demand.sum())} at {counted(len(demand), 'point')}{_source(demand.name)}",
        "Sites to choose from": f"{len(sites):,}{_source(sites.name)}",
        "Suppliers": f"{len(result.suppliers):,}{_source(result.suppliers.name)}" if result.suppliers else "",
        "Distances": _distances(result),
        **_road_rules(result),
        "Barriers": _barriers(result),
        "Zones": _zones(result.zones),
    }
    short = counted(len(result.shortfall), "point")
    worded = {
        # Other rows tell these.
        **dict.fromkeys(("name", "objective", "requirement", "seed", "region_column", "service_areas"), ""),
        "cost_rate": _plain(scenario.cost_rate) if scenario.has_cost_rate else "not given" * result.has_money,
        **_assumptions(result),
        "penalty": _plain(scenario.penalty) if scenario.objective == "expected" else "",
        "capacity_rule": CAPACITY_RULES[scenario.capacity_rule] if np.isfinite(sites.capacity).any() else "",
        "separate_zones": ("yes" if scenario.keeps_zones_apart else "no") if result.zones else "",
        "per_region": _per_region(scenario),
        "weights": _weights(result),
        "cutoffs": _cutoffs(result),
        **_service_level(result),
        "allow_shortfall": f"allowed: {short}" if scenario.allow_shortfall else "",
        "method": f"{result.plan.method}, seed {scenario.seed}",
    }
    for setting in SCENARIO_SETTINGS:
        name = setting.name
        text = worded[name] if name in worded else _plain(getattr(scenario, name))
        rows.setdefault(setting.title or setting.label.capitalize(), text)
        if name == "cutoffs":
            rows |= _site_rules(sites, scenario)
    return [(title, text) for title, text in rows.items() if text]


def _assumptions(result: Result) -> dict[str, str]:
    scenario, sites = result.scenario, result.sites
    factors = {name: getattr(scenario, name) for name in ("growth", "capacity_factor", "opening_cost_factor")}
    rows = {name: "" if factor == 1 else f"× {_plain(factor)}" for name, factor in factors.items()}
    for name in STATUS_LISTS.values():
        rows[name] = listing(sites.labels_of(getattr(scenario, name)), 20)
    for name in SITE_VALUES.values():
        amounts = (
            _plain(amount) if amount < math.inf else "no limit" for _, amount in getattr(scenario, name)
        )
        labels = sites.labels_of(scenario.sites_in(name))
        rows[name] = listing((f"{one}: {amount}" for one, amount in zip(labels, amounts, strict=True)), 20)
    rate = _plain(scenario.inbound_rate_used) + ", as for deliveries" * (scenario.inbound_rate is None)
    return rows | {"pinned_sites": "", "inbound_rate": rate if result.suppliers else ""}


def _site_rules(sites: Sites, scenario: Scenario) -> dict[str, str]:
    """The study's own statuses. The scenario's have rows of their own."""
    own = {one for name in STATUS_LISTS.values() for one in getattr(scenario, name)}

    def having(status: str) -> str:
        return listing(
            (sites.labels[at] for at in np.flatnonzero(sites.having(status)) if sites.ids[at] not in own), 20
        )

    limited = int(np.isfinite(sites.capacity).sum())
    return {
        "Capacities": f"at {counted(limited, 'site')}" if limited else "",
        "Required sites": having("required"),
        "Forbidden sites": having("forbidden"),
    }


def _zones(zones: Zones) -> str:
    by_column = [f"by the column {zones.column}"] if zones.column else []
    return listing([*(f"the hazard {hazard.name}" for hazard in zones.hazards), *by_column], 20)


def _per_region(scenario: Scenario) -> str:
    least, most = scenario.per_region or (None, None)
    ends = [f"at {side} {end:,}" for side, end in (("least", least), ("most", most)) if end is not None]
    return f"{listing(ends)}, by the column {scenario.region_column or USUAL_REGION_COLUMN}" if ends else ""


def _source(name: str) -> str:
    return f" ({name})" if name else ""


def _plain(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, tuple):
        return ", ".join(map(_plain, value))
    return value if isinstance(value, str) else number(value, 6)


def _distances(result: Result) -> str:
    travel, network = result.scenario.travel, result.network
    if isinstance(result.matrix, PlaneMatrix):
        rounded = ", rounded down" * rounds_down(result.scenario.objective)
        return f"Euclidean{rounded}{_source(result.matrix.name)}"
    if result.matrix is not None:
        return f"as given{_source(result.matrix.name)}"
    parts = ["straight lines" if network is None else f"along the network of {network.name}", result.unit]
    if network is None:
        parts += [f"lengthened by a detour of {travel.detour:g}"] * (travel.detour != 1)
        if travel.metric == "time" and travel.average_speed:
            parts.append(f"at {travel.average_speed * travel.speed_factor:g} km/h")
    elif network.kind == "roads":
        parts += [travel.profile, "main roads only" * travel.main_roads_only, "with ferries" * travel.ferries]
        parts += [f"{name} at {speed:g} km/h" for name, speed in dict(travel.speeds).items()]
    return ", ".join(filter(None, [*parts, DIRECTIONS[travel.direction]]))


def _road_rules(result: Result) -> dict[str, str]:
    travel, network = result.scenario.travel, result.network
    if network is None or network.kind != "roads":
        return {}
    is_timed = travel.metric == "time"
    is_ignored = travel.ignore_restrictions or network.predates_restrictions
    return {
        "Truck": "{:g} m high, {:g} t".format(*travel.truck_size) * (travel.profile == "truck"),
        "Route": "fastest" if is_timed else travel.route,
        "Timing": TIMINGS[travel.timing] * (travel.needs_times and travel.profile in MOTOR_PROFILES),
        "Speed factor": f"{travel.speed_factor:g}" * (is_timed and travel.speed_factor != 1),
        "Banned turns, bollards and gates": "ignored" if is_ignored else "obeyed, where the roads have them",
    }


def _barriers(result: Result) -> str:
    travel = result.scenario.travel
    closed = ((travel.closed_edges, "closed road"), (travel.closed_areas, "closed area"))
    return listing(counted(len(things), noun) for things, noun in closed if things)


def _weights(result: Result) -> str:
    distinct, points = np.unique(
        np.where(result.plan.assignments >= 0, result.weights, -1), axis=0, return_counts=True
    )
    texts = [", ".join(f"{weight:g}" for weight in row if weight >= 0) or "none" for row in distinct]
    if len(texts) == 1:
        return texts[0]
    commonest = np.argsort(-points)
    shown = [f"{texts[one]} for {counted(int(points[one]), 'point')}" for one in commonest[:4]]
    return "; ".join(shown + ["others for the rest"] * (len(texts) > 4))


def _service_level(result: Result) -> dict[str, str]:
    share, within = result.scenario.service_level, result.scenario.within
    near = "" if within is None else f"within {result.in_unit(within)}"
    if share is None:
        return {"within": near}
    return {"service_level": f"{number(100 * share, 6)} % of demand has its primary {near}", "within": ""}


def _cutoffs(result: Result) -> str:
    cutoffs = result.scenario.cutoffs or ()
    return "; ".join(
        f"{'every rank' if len(cutoffs) == 1 else rank_name(rank).lower()} within {result.in_unit(cutoff)}"
        for rank, cutoff in enumerate(cutoffs, 1)
        if math.isfinite(cutoff)
    )
