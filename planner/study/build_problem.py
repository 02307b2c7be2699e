"""From a study's layers and settings to a Problem, and from its Plan back to a Result."""

from dataclasses import replace
from typing import Any

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InfeasibleError, InputError
from planner.network.network import Network
from planner.solver.plan import Plan
from planner.solver.problem import Problem
from planner.solver.validation import GREATEST_NUMBER, Names, check_distances
from planner.study.checks import Finding, reach_nobody, snap_findings
from planner.study.distance_cache import Measured
from planner.study.input_notes import input_notes
from planner.study.open_distances import keep_open_distances
from planner.study.plan_warnings import plan_warnings
from planner.study.requirements import requirements_of, weights_of
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.site_rules import closure_limit, failure_probabilities, regions_of
from planner.study.sites import Sites
from planner.study.zones import Zones
from planner.wording import counted, joint_credit, listing, number

MOST_SPARE_RANKS = 100
NONE_TO_ADD = (
    "Every site is open today, so there is none to add. List candidates among the sites, or let new ones be "
    "placed with --generate-sites anywhere."
)


def pose(measured: Measured, scenario: Scenario, zones: Zones, only: Ints | None = None) -> Problem:
    """The scenario as a Problem. With ``only``, exactly those sites are open, whatever the rules say.

    ``measured`` has the scenario's own layers, as ``assumed`` gives them.
    """
    demand, sites = measured.demand, measured.sites
    required, forbidden = np.flatnonzero(sites.having("required")), np.flatnonzero(sites.having("forbidden"))
    if only is not None:
        required = np.unique(only)
        forbidden = np.delete(np.arange(len(sites)), required)
        unlimited: dict[str, Any] = dict.fromkeys(("min_sites", "max_sites", "budget", "per_region"))
        scenario = replace(scenario, site_count=len(required), max_closed=None, **unlimited)
    _refuse_unattached(measured, scenario, required)
    if only is None:
        _refuse_unsupplied(measured, scenario)
        _refuse_adding_to_none(sites, scenario)
    requirements = requirements_of(demand, scenario)
    # A mistyped number must not take the memory for its ranks.
    if requirements.max() > len(sites) + MOST_SPARE_RANKS:
        raise InfeasibleError(
            f"A requirement of {requirements.max():,} is far above the {counted(len(sites), 'site')} "
            f"there are (demand point {demand.ids[requirements.argmax()]}). Lower it.",
            [int(requirements.argmax())],
        )
    zone_labels = zones.of(sites).labels
    if (distances := measured.distances).farthest > GREATEST_NUMBER:
        names = (Names(layer.NOUN, len(layer), layer.ids) for layer in (demand, sites))
        check_distances(distances.block(), *names)
    problem = Problem(
        distances,
        opening_costs=_opening_costs(sites, scenario),
        demands=demand.demand,
        requirements=requirements,
        weights=weights_of(demand, scenario, requirements),
        handling_costs=sites.handling_cost,
        site_count=scenario.site_count,
        required=required,
        forbidden=forbidden,
        cutoffs=scenario.cutoffs[0] if scenario.cutoffs and len(scenario.cutoffs) == 1 else scenario.cutoffs,
        capacities=sites.capacity if np.isfinite(sites.capacity).any() else None,
        cost_rate=scenario.cost_rate,
        allow_shortfall=scenario.allow_shortfall,
        objective=scenario.objective,
        budget=scenario.budget,
        min_sites=scenario.min_sites,
        max_sites=scenario.max_sites,
        capacity_rule=scenario.capacity_rule,
        zones=zone_labels if zones and scenario.keeps_zones_apart else None,
        regions=regions_of(sites, scenario),
        per_region=scenario.per_region,
        failure_probabilities=failure_probabilities(sites, scenario, forbidden),
        penalty=scenario.penalty,
        service_level=scenario.service_level,
        within=scenario.within,
        existing=np.flatnonzero(sites.existing),
        closing_costs=sites.closing_cost * sites.existing,
        max_closed=closure_limit(sites, scenario),
        point_names=demand.ids,
        site_names=sites.labels,
        unit=measured.unit,
    )
    if not problem.requirements.any():
        raise InfeasibleError(
            "No demand point can reach a site that may open, so a plan would serve nobody. "
            "Add or allow a site, or raise the cutoffs.",
            range(len(demand)),
        )
    return problem


def result_of(
    plan: Plan, problem: Problem, measured: Measured, scenario: Scenario, zones: Zones, credit: str
) -> Result:
    assigned = plan.assignments >= 0
    keep_open_distances(plan, measured.distances, problem.existing)
    travelled = measured.distances.pairs(np.arange(len(assigned))[:, None], np.maximum(plan.assignments, 0))
    inbound = measured.inbound
    layers = (measured.demand, measured.sites, *([inbound.suppliers] if inbound else []))
    return Result(
        scenario=scenario,
        demand=measured.demand,
        sites=measured.sites,
        base_demand=None if measured.base_demand is measured.demand else measured.base_demand,
        base_sites=None if measured.base_sites is measured.sites else measured.base_sites,
        suppliers=inbound.suppliers if inbound else None,
        supplied_by=inbound.nearest if inbound else None,
        inbound_distances=inbound.distances if inbound else None,
        network=measured.network,
        matrix=measured.matrix,
        plan=plan,
        distances=np.where(assigned, travelled, np.nan),
        weights=np.where(assigned, problem.weights, 0.0),
        opening_costs=np.array(problem.opening_costs),
        shortfall=np.array(problem.shortfall, dtype=np.int64),
        demand_snap=measured.demand_attachment.metres,
        site_snap=measured.site_attachment.metres,
        unit=measured.unit,
        credit=credit_for(measured.network, credit, *(layer.credit for layer in layers)),
        # The window shows the first few, and the reader has met those of the inputs before.
        warnings=(*plan_warnings(plan, problem, measured, scenario), *input_warnings(measured), *plan.notes),
    ).judged_by(zones)


def input_warnings(measured: Measured) -> list[str]:
    """Warnings from reading the files, from snapping to the network, and on sites that are cut off."""
    warnings, findings = input_notes(measured, measured.travel, measured.notes), snap_findings(measured)
    for layer, noun in (("demand", measured.demand.NOUN), ("sites", measured.sites.NOUN)):
        for kind, state in (
            ("unattached", "past the snap limit and not attached"),
            ("far", "far from the network"),
        ):
            if group := [one for one in findings if (one.layer, one.kind) == (layer, kind)]:
                warnings.append(f"{counted(len(group), noun)} {state}: {_named(measured, group)}.")
    usable = measured.site_attachment.attached & ~measured.sites.having("forbidden")
    if idle := [measured.sites.labels[site] for site in np.flatnonzero(usable & reach_nobody(measured))]:
        warnings.append(f"{counted(len(idle), 'site')} can reach no demand point: {listing(idle)}.")
    return warnings


def _named(measured: Measured, findings: list[Finding]) -> str:
    return listing(f"{getattr(measured, one.layer).labels[one.position]} ({one.message})" for one in findings)


def _refuse_unattached(measured: Measured, scenario: Scenario, required: Ints) -> None:
    lost = [one for one in snap_findings(measured) if one.kind == "unattached"]
    limit = f"the snap limit of {number(measured.demand_attachment.limit)} m"
    if sites := [one for one in lost if one.layer == "sites" and one.position in required]:
        names = _named(measured, sites)
        raise InputError(f"Required site {names} is past {limit}. Move it, or raise the limit.")
    if (points := [one for one in lost if one.layer == "demand"]) and not scenario.allow_shortfall:
        raise InfeasibleError(
            f"No site can reach {counted(len(points), 'demand point')} past {limit}: "
            f"{_named(measured, points)}. "
            "Move or remove them, raise the limit (--snap-limit), or allow a shortfall (--allow-shortfall).",
            [one.position for one in points],
        )


def _refuse_adding_to_none(sites: Sites, scenario: Scenario) -> None:
    if sites.existing.all() and (wanted := scenario.site_count or scenario.min_sites or 0) > len(sites):
        raise InfeasibleError(f"{wanted:,} sites cannot open. {NONE_TO_ADD}")


def _refuse_unsupplied(measured: Measured, scenario: Scenario) -> None:
    if measured.inbound is None:
        return
    sites, cut_off = measured.sites, measured.inbound.nearest < 0
    if cut_off.all():
        raise InfeasibleError(
            "No supplier has a route to any site, so none can open. Check where the suppliers are."
        )
    if len(required := np.flatnonzero(cut_off & sites.having("required"))):
        raise InfeasibleError(
            f"Site {listing(sites.labels[site] for site in required)} must open, but no supplier has a route "
            "to it. Add a supplier that reaches it, or let it close."
        )
    lost = np.flatnonzero(cut_off & sites.existing)
    if scenario.max_closed is not None and len(lost) > scenario.max_closed:
        raise InfeasibleError(
            f"No supplier has a route to today's site {listing(sites.labels[site] for site in lost)}, so it "
            f"cannot stay open. Add a supplier that reaches it, or let {len(lost):,} close (--max-closed)."
        )


def _opening_costs(sites: Sites, scenario: Scenario) -> Floats:
    unstated = np.isnan(sites.cost)
    if scenario.opening_cost is not None:
        return np.where(unstated, scenario.opening_cost, sites.cost)
    unpriced = unstated & sites.having("candidate")
    is_limited = bool(scenario.site_count or scenario.max_sites) or scenario.objective not in (
        "cost",
        "expected",
    )
    if not unstated.all():
        # Beside priced candidates, an existing site with no cost is one that has been paid for.
        unpriced &= ~sites.existing
    if unpriced.any() and not unstated.all():
        names = listing(sites.labels[site] for site in np.flatnonzero(unpriced))
        raise InputError(
            f"Site {names} has no opening cost, though others do. "
            "Fill it in, or give a cost for sites that state none (--opening-cost)."
        )
    if unpriced.any() and (scenario.budget is not None or not is_limited):
        raise InputError(
            "No site has an opening cost, so every site would open. Give the sites a cost column "
            "(--cost-column), one cost for all (--opening-cost)"
            + ("." if scenario.budget is not None else ", or the number of sites to open (--site-count).")
        )
    return np.nan_to_num(sites.cost)


def credit_for(network: Network | None, *layers_credits: str) -> str:
    return joint_credit(network.credit if network else "", *layers_credits)
