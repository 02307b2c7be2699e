"""Settings and plans in a planner's words."""

import numpy as np

from planner.analysis.objective import is_everyday, is_hand_picked, objective_name
from planner.controls import METHODS
from planner.network.travel import MOTOR_PROFILES
from planner.study.assumed_values import assumed_values
from planner.study.placed_sites import NAMES, Greenfield, placing
from planner.study.requirements import requirements_of
from planner.study.result import Result, rank_name
from planner.study.scenario import Scenario
from planner.study.settings import GOALS
from planner.study.study import Study
from planner.wording import counted, listing, money, number

PROFILES = {"drive": "Driving", "truck": "Truck", "walk": "Walking", "bike": "Cycling"}
METRICS = {"distance": "Distance", "time": "Travel time"}
ROUTES = {"fastest": "Fastest, as driven", "shortest": "Shortest"}
TIMINGS = {"driven": "As driven", "posted": "Posted limits"}
DIRECTIONS = {"from-site": "From the site", "to-site": "To the site", "round-trip": "Round trip"}
UNITS = {"km": "Kilometres", "mi": "Miles"}
TIME_UNITS = {"min": "Minutes", "h": "Hours"}


def unit_of(study: Study) -> str:
    """The unit of the distances that a solve would give; empty for the user's own table."""
    travel = study.scenario.travel
    if study.matrix is not None:
        return ""
    if study.network is not None and study.network.cost_attribute:
        return study.network.cost_attribute
    return travel.measured_in


def titled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def compact(value: float) -> str:
    """A number in about eight characters, to fit a tile."""
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M")):
        if abs(value) >= size:
            return f"{number(value / size)} {suffix}"
    return number(value)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def proof_of(result: Result) -> str:
    """It names what is proven, unless that is the everyday cost."""
    if is_hand_picked(result):
        return "Chosen by hand"
    return sentence(result.proof if is_everyday(result) else f"{objective_name(result)} {result.proof}")


def with_caveats(proof: str, result: Result) -> str:
    """No claim about a plan stands alone while it has caveats."""
    return f"{proof}, with {counted(len(result.caveats), 'caveat')}" if result.caveats else proof


def signed_percent(share: float) -> str:
    return f"{'−' if share < 0 else '+'}{number(abs(share) * 100, 2)} %"


def load_help(result: Result) -> str:
    return "The most under any one outage" if result.keeps_room else "Demand × weight over all ranks"


def network_summary(study: Study) -> str:
    if study.network is not None:
        noun = "road segment" if study.network.kind == "roads" else "link"
        old = ". Reload the roads here to obey turn restrictions" * study.network.predates_restrictions
        return f"{study.network.name[:60]}, {counted(len(study.network.edge_nodes), noun)}{old}"
    if (table := study.matrix) is None:
        return "Straight lines"
    return f"Your own distance table, {len(table.demand_ids):,} × {len(table.site_ids):,}"


def demand_summary(study: Study) -> str:
    demand, unit = study.demand, study.scenario.demand_unit
    if not len(demand):
        return "None yet"
    return f"{counted(len(demand), 'point')}, total demand {number(demand.demand.sum())} {unit}".strip()


def sites_summary(study: Study) -> str:
    source = placing(study.sites)
    own = Greenfield.of(study.sites).kept if source else study.sites
    statuses, existing = own.status, int(own.existing.sum())
    candidates = int((own.having("candidate") & ~own.existing).sum())
    parts = [f"{counted(existing, 'site')} open today"] * bool(existing)
    parts += [f"others {NAMES[source]}" if existing else sentence(NAMES[source])] if source else []
    parts += [counted(candidates, "candidate")] * bool(candidates or not parts)
    parts += [
        f"{statuses.count(status):,} {status}" for status in ("required", "forbidden") if status in statuses
    ]
    return ", ".join(parts) if len(study.sites) else "None yet"


def suppliers_summary(study: Study) -> str:
    """Empty with none."""
    if study.suppliers is None:
        return ""
    rate = study.scenario.inbound_rate
    cost = "at the rate of deliveries" if rate is None else f"at a rate of {number(rate, 6)}"
    return f"{counted(len(study.suppliers), 'supplier')}, {cost}"


def assumptions_summary(study: Study) -> str:
    """Empty if a lone scenario has none."""
    scenario, values = study.scenario, assumed_values(study.scenario)
    factors = {
        "demand": scenario.growth,
        "opening costs": scenario.opening_cost_factor,
        "capacities": scenario.capacity_factor,
    }
    parts = [f"{name} × {number(factor, 6)}" for name, factor in factors.items() if factor != 1]
    parts += [one.text.lower() for one in values if one.site is None]
    for name, verb in (("must_open", "must open"), ("must_close", "must close")):
        if labels := study.scenario_sites.labels_of(getattr(scenario, name)):
            parts.append(f"{labels[0][:40] if len(labels) == 1 else counted(len(labels), 'site')} {verb}")
    if others := {one.site for one in values if one.setting not in ("capacity", "must_open", "must_close")}:
        parts.append(f"own values at {counted(len(others), 'site')}")
    return sentence(", ".join(parts)) or "None of its own" * (len(study.scenarios) > 1)


def zones_summary(study: Study) -> str:
    zones = study.zones
    if not zones:
        return "Each site fails alone"
    names = [*(hazard.name[:40] for hazard in zones.hazards), *[f"by {zones.column}"] * bool(zones.column)]
    rule = "outside" if study.scenario.keeps_zones_apart else "may be inside"
    return f"{sentence(listing(names, 2))}; backups {rule}"


def backups_summary(study: Study) -> str:
    scenario = study.scenario
    if not len(study.demand):
        return "Set once there is demand"
    needed = requirements_of(study.demand, scenario) - 1
    least, most = int(needed.min()), int(needed.max())
    if least != most:
        return f"{least} to {most} backups, by point"
    text = counted(most, "backup") if most else "No backup"
    if scenario.objective == "expected":
        return f"{text}, by how often sites fail"
    if any(study.demand.weights):
        return f"{text}, weights by point"
    if most and scenario.weights:
        return f"{text}, weights {', '.join(number(weight, 2) for weight in scenario.weights[: most + 1])}"
    return text


def site_count_summary(scenario: Scenario) -> str:
    if scenario.site_count:
        return counted(scenario.site_count, "site")
    if scenario.min_sites and scenario.max_sites:
        return f"{scenario.min_sites} to {scenario.max_sites} sites"
    if scenario.max_sites:
        return f"at most {counted(scenario.max_sites, 'site')}"
    return f"at least {counted(scenario.min_sites, 'site')}" if scenario.min_sites else ""


def cutoff_summary(study: Study) -> str:
    cutoffs = study.scenario.cutoffs or ()
    names = [rank_name(rank + 1).lower() if len(cutoffs) > 1 else "" for rank in range(len(cutoffs))]
    return ", ".join(
        f"{name} within {number(one, 6)} {unit_of(study)}".strip()
        for name, one in zip(names, cutoffs, strict=True)
        if np.isfinite(one)
    )


def level_summary(study: Study) -> str:
    share, within = study.scenario.service_level, study.scenario.within
    if share is None or within is None:
        return ""
    return f"{number(100 * share, 6)} % within {number(within, 6)} {unit_of(study)}".strip()


def goal_summary(study: Study) -> str:
    scenario = study.scenario
    parts = (
        GOALS[scenario.objective][0],
        f"{counted(len(scenario.hand_picked), 'site')} picked by hand"
        if scenario.hand_picked
        else site_count_summary(scenario),
        scenario.max_closed is not None
        and (f"at most {scenario.max_closed:,} may close" if scenario.max_closed else "none closes"),
        cutoff_summary(study),
        level_summary(study),
        scenario.budget is not None and f"budget {money(scenario.budget, scenario.currency)}",
        scenario.per_region and "sites per region",
        np.isfinite(study.scenario_sites.capacity).any()
        and ("room for any one outage" if scenario.capacity_rule == "outage" else "capacities"),
    )
    return ", ".join(str(part) for part in parts if part)


def travel_summary(study: Study) -> str:
    travel = study.scenario.travel
    if study.matrix is not None:
        return "As the table gives it"
    is_on_roads = study.network is not None and study.network.kind == "roads"
    how = f"{PROFILES[travel.profile]} {travel.metric}" if is_on_roads else METRICS[travel.metric]
    parts = [titled(how, unit_of(study)), DIRECTIONS[travel.direction].lower()]
    if is_on_roads:
        is_motor, is_timed = travel.profile in MOTOR_PROFILES, travel.metric == "time"
        parts += [f"{travel.route} route"] * (is_motor and not is_timed)
        parts += ["posted limits"] * (is_motor and travel.needs_times and travel.timing == "posted")
        parts += [f"speeds × {travel.speed_factor:g}"] * (is_timed and travel.speed_factor != 1)
        parts += ["no restrictions"] * travel.ignore_restrictions
    if study.network is None:
        parts += [f"detour × {travel.detour:g}"] * (travel.detour != 1)
        parts += (
            [f"{travel.average_speed:g} km/h"] if travel.metric == "time" and travel.average_speed else []
        )
    if barriers := len(travel.closed_edges) + len(travel.closed_areas):
        parts.append(counted(barriers, "barrier"))
    return ", ".join(parts)


def method_summary(study: Study) -> str:
    scenario = study.scenario
    limit = f", up to {number(scenario.time_limit)} s" if scenario.time_limit else ""
    return METHODS[scenario.method][0] + limit
