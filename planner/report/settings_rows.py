"""The settings behind a result, in a planner's words. A rule that is not set has no row."""

import math
from typing import Any

import numpy as np

from planner.analysis.objective import is_hand_picked
from planner.network.travel import MOTOR_PROFILES
from planner.study.placed_sites import placing
from planner.study.plane_matrix import PlaneMatrix, rounds_down
from planner.study.requirements import requirements_of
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
    "worst": "the shortest worst trip",
    "expected": "the least expected cost",
}
CAPACITY_RULES = {
    "weighted": "each site holds its demand × weight",
    "outage": "each site holds its whole demand, with any one site or zone out",
}
TIMINGS = {"driven": "usual speeds, with delays at junctions", "posted": "posted limits, with no delays"}
DIRECTIONS = {"from-site": "from the site", "to-site": "to the site", "round-trip": "there and back"}
_TITLES = {one.name: one.title or one.label.capitalize() for one in SCENARIO_SETTINGS}
_ASSUMPTIONS = (
    "growth",
    "opening_cost_factor",
    "capacity_factor",
    "ignore_capacities",
    *SITE_VALUES.values(),
)
_RULES = (
    *("service_level", "cutoffs", "site_count", "min_sites", "max_sites", "budget", "max_closed"),
    *("must_open", "must_close", "per_region", "separate_zones"),
)


def goal_of(result: Result) -> str:
    goal = result.scenario.objective
    return "the least travel" if goal == "cost" and not result.has_money else GOALS[goal]


def question_rows(result: Result) -> list[tuple[str, str]]:
    """The settings without which a reader would misjudge the plan. No rule chose sites picked by hand."""
    titles = [*(_TITLES[name] for name in _ASSUMPTIONS), "Barriers"]
    if not is_hand_picked(result):
        titles += [*(_TITLES[name] for name in _RULES), "Required sites"]
        titles += [_TITLES["capacity_rule"]] * (result.scenario.capacity_rule == "outage")
    rows = dict(settings_rows(result))
    return [(title, rows[title]) for title in titles if title in rows]


def settings_rows(result: Result) -> list[tuple[str, str]]:
    scenario, demand, sites = result.scenario, result.demand, result.sites
    total = result.of_demand(demand.demand.sum())
    rows = {
        "Goal": goal_of(result),
        "Demand": f"{total} at {counted(len(demand), 'point')}{_source(demand.name)}",
        "Sites to choose from": sites.name if placing(sites) else f"{len(sites):,}{_source(sites.name)}",
        "Suppliers": f"{len(result.suppliers):,}{_source(result.suppliers.name)}" if result.suppliers else "",
        "Distances": _distances(result),
        **_road_rules(result),
        "Barriers": _barriers(result),
        "Zones": _zones(result.zones),
        "Backups for each point": _backups(result),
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
        rows.setdefault(_TITLES[name], text)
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


def _backups(result: Result) -> str:
    counts = requirements_of(result.demand, result.scenario) - 1
    return " to ".join(dict.fromkeys(f"{count:,}" for count in (counts.min(), counts.max())))


def _weights(result: Result) -> str:
    used = np.where(result.plan.assignments >= 0, result.weights, -1)[~result.unserved]
    distinct, points = np.unique(used, axis=0, return_counts=True)
    texts = [", ".join(f"{weight:g}" for weight in row if weight >= 0) for row in distinct]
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
