"""The JSON that the command prints. Its keys are public: add to them, never change them."""

import math
from dataclasses import asdict
from typing import Any

from planner.analysis.comparison import Comparison
from planner.analysis.criticality import WeakestPoints
from planner.analysis.outage import Outage
from planner.analysis.plan_metrics import Standing
from planner.analysis.reach.areas import ServiceAreas
from planner.cli.answer import Answer
from planner.cli.today_output import added_json, today_json
from planner.report.tables import FIGURES
from planner.study.result import Result

Json = dict[str, Any]


def figures_json(result: Result) -> Json:
    plan = result.plan
    return {
        "status": plan.status,
        "method": plan.method,
        "objective": plan.objective,
        **{name: float(getattr(plan, name)) for name in FIGURES},
        "everyday_cost": result.everyday_cost,
        "has_money": result.has_money,
        "has_cost_rate": result.scenario.has_cost_rate,
        "currency": result.scenario.currency,
        "demand_unit": result.scenario.demand_unit,
        "unserved_share": result.unserved_share,
        "share_within": result.share_within,
        "closing_cost": plan.closing_cost,
        "unit": result.unit,
        "open_sites": list(result.open_ids),
    } | _places_json(result)


def _places_json(result: Result) -> Json:
    sites = result.sites
    places = {sites.ids[site]: sites.places[site] for site in result.plan.open_sites if sites.places[site]}
    return {"place": places, "credit": result.credit} if places else {}


def _inbound_json(result: Result) -> Json:
    suppliers, distances = result.suppliers, result.inbound_distances
    if suppliers is None or distances is None:
        return {}
    sites = {
        result.sites.ids[site]: {"supplier": suppliers.ids[supplier], "distance": float(distances[site])}
        for site, supplier in result.inbound_legs
    }
    rate = result.scenario.inbound_rate_used
    return {"inbound": {"rate": rate, "cost": result.everyday_inbound_cost, "sites": sites}}


def answer_json(answer: Answer) -> Json:
    result = answer.result
    points, sites = result.demand.ids, result.sites.ids
    links = zip(*(column.tolist() for column in result.links), strict=True)
    document = figures_json(result) | {
        "assignments": [
            {"demand": points[j], "rank": r + 1, "site": sites[i], "distance": float(result.distances[j, r])}
            for j, r, i in links
        ],
        "shortfall": [points[point] for point in result.shortfall],
        "warnings": answer.warnings,
        "caveats": list(result.caveats),
    }
    document |= _inbound_json(result)
    document |= today_json(result)
    if curve := answer.added_curve:
        document["added_sweep"] = added_json(curve, [_standing_json(point) for point in curve.points])
    if answer.beside_best:
        document["beside_best"] = {
            "best": figures_json(answer.beside_best.before),
            **comparison_json(answer.beside_best),
        }
    if answer.outage:
        document["outage"] = _outage_json(answer.outage)
    if answer.areas:
        document["service_areas"] = _bands_json(answer.areas)
    if answer.outage_areas:
        document["outage_service_areas"] = _bands_json(answer.outage_areas)
    if answer.weakest:
        document["weakest"] = _weakest_json(answer.weakest)
    if answer.weakest_links is not None:
        document["weakest_links"] = [asdict(link) for link in answer.weakest_links]
    if answer.expected:
        document["expected"] = asdict(answer.expected)
    if answer.price:
        document["price"] = {
            "sentence": answer.price.sentence,
            "extra_cost": answer.price.extra_cost,
            "plan": _standing_json(answer.price.plan),
            "without_backups": _standing_json(answer.price.without_backups),
        }
    if answer.safety:
        document["safety"] = {
            "sentence": answer.safety.sentence,
            "extra_cost": answer.safety.extra_cost,
            "without_rules": figures_json(answer.safety.without_rules),
        }
    if result.zones:
        document["zones"] = {
            site: zone for site, zone in zip(sites, result.zoning.labels, strict=True) if zone
        }
    for key, curve in (("backups_sweep", answer.backups_curve), ("sites_sweep", answer.sites_curve)):
        if curve:
            document[key] = [_standing_json(point) for point in curve.points]
    return document


def comparison_json(comparison: Comparison) -> Json:
    names = ("extra_everyday_cost", "extra_cost", "gained", "lost", "moved", "sentence")
    return {name: getattr(comparison, name) for name in names}


def _outage_json(outage: Outage) -> Json:
    points, sites = outage.result.demand.ids, outage.result.sites.ids
    return {
        "mean_distance": outage.mean_distance,
        "worst_distance": outage.worst_distance,
        "stranded_demand": outage.newly_stranded_demand,
        "stranded": [points[point] for point in outage.newly_stranded.nonzero()[0]],
        "stranded_share": outage.stranded_share,
        "extra_cost": outage.extra_cost,
        "fallbacks": [
            {"demand": points[j], "site": sites[i], "distance": float(outage.fallback_distances[j])}
            for j, i in enumerate(outage.fallback_sites.tolist())
            if i >= 0
        ],
        "never_served": [points[point] for point in outage.result.unserved.nonzero()[0]],
        "moved": [
            {"demand": points[j], "site": sites[outage.sites[j]], "distance": float(outage.distances[j])}
            for j in outage.moved.nonzero()[0]
        ],
        "loads": {sites[site]: float(load) for site, load in enumerate(outage.loads) if load > 0},
        "overloaded": [sites[site] for site in outage.overloaded],
    }


def _weakest_json(weakest: WeakestPoints) -> Json:
    return {
        "singles": [asdict(harm) for harm in weakest.singles],
        "worst_pair": weakest.worst_pair and asdict(weakest.worst_pair),
        "peak_loads": [
            asdict(load) | {"capacity": load.capacity if math.isfinite(load.capacity) else None}
            for load in weakest.peak_loads
        ],
    }


def _standing_json(standing: Standing) -> Json:
    return {
        "label": standing.label,
        "mean_distance": standing.mean_distance,
        "worst_outage": asdict(standing.worst_outage),
        **figures_json(standing.result),
    }


def _bands_json(areas: ServiceAreas) -> list[Json]:
    keys = ("rank", "limit", "points", "demand", "share")
    return [{key: getattr(band, key) for key in keys} for band in areas.bands]
