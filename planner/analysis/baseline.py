"""The existing sites as a plan: evaluated under a result's assumptions, whatever rules they break."""

from dataclasses import replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.progress import SILENT
from planner.solver.plan import Plan, gap_between
from planner.solver.problem import Problem, model_of
from planner.study.open_distances import OpenDistances, distances_to, keep_measured
from planner.study.plan_warnings import short_of_sites
from planner.study.requirements import requirements_of, weights_of
from planner.study.result import Result

TODAY = "Today"
# Past so many pairs, the search for an assignment that fits the capacities stops at this gap.
MOST_PROVEN_PAIRS, CAPACITY_GAP = 2_000, 0.001


def baseline_of(result: Result) -> Result:
    """Today, on the layers of ``result``, some of whose sites must be existing ones."""
    existing = np.flatnonzero(result.sites.existing)
    if np.array_equal(existing, result.plan.open_sites):
        return _as_today(result, _without_bound(result.plan), result.distances, result.weights)
    to_sites = distances_to(result, existing)
    problem = _posed(result, to_sites)
    columns = _assigned(problem)
    plan = _plan(problem, columns, existing, result)
    travelled = to_sites.distances.pairs(np.arange(len(columns))[:, None], np.maximum(columns, 0))
    keep_measured(plan, to_sites)
    return _as_today(result, plan, np.where(columns >= 0, travelled, np.nan), problem.weights)


def _posed(result: Result, to_sites: OpenDistances) -> Problem:
    """Among the existing sites alone, with the rules on which site may serve whom."""
    scenario, sites, existing = result.scenario, result.sites, to_sites.sites
    requirements = requirements_of(result.demand, scenario)
    cutoffs = None if scenario.objective == "coverage" else scenario.cutoffs
    capacities, zones = sites.capacity[existing], [result.zoning.labels[site] for site in existing]
    problem = Problem(
        to_sites.distances,
        opening_costs=result.opening_costs[existing],
        demands=result.demand.demand,
        requirements=requirements,
        weights=weights_of(result.demand, scenario, requirements),
        handling_costs=sites.handling_cost[existing],
        required=range(len(existing)),
        cutoffs=cutoffs[0] if cutoffs and len(cutoffs) == 1 else cutoffs,
        capacities=capacities if np.isfinite(capacities).any() else None,
        capacity_rule=scenario.capacity_rule,
        cost_rate=scenario.cost_rate,
        allow_shortfall=True,
        zones=zones if scenario.keeps_zones_apart else None,
    )
    # Unless the scenario gives up on a point that is too far, today serves it as it does in life.
    if scenario.allow_shortfall and problem.requirements.any():
        return problem
    return _loosened(problem)


def _loosened(problem: Problem) -> Problem:
    """Without the cutoffs, and then the zones, if they leave some point with fewer sites."""
    for rule in ("cutoffs", "zones"):
        if len(problem.shortfall) and getattr(problem, rule) is not None:
            looser = problem.changed(**{rule: None})
            problem = looser if (looser.requirements > problem.requirements).any() else problem
    return problem


def _assigned(problem: Problem) -> Ints:
    """Each point's cheapest sites; or, where those overload some, the cheapest that fit, if any do."""
    model, sites = model_of(problem), np.arange(problem.site_names.count)
    cheapest = model.assign(sites)
    if model.capacities is None or np.isfinite(model.value(sites, cheapest)):
        return cheapest
    from planner.solver.auto.minimise import minimise
    from planner.solver.polish import polished
    from planner.solver.state import SearchOptions

    is_large = problem.nearest.size > MOST_PROVEN_PAIRS
    state = minimise(model, SearchOptions(SILENT, target_gap=CAPACITY_GAP * is_large), [(sites, None)])
    return polished(problem, model, sites, state.assignments) if state.found else cheapest


def _plan(problem: Problem, columns: Ints, existing: Ints, result: Result) -> Plan:
    model = model_of(problem)
    travelled, opening = model.travelled(columns), float(problem.opening_costs.sum())
    service = float((model.weights * (travelled + model.surcharges[columns]))[columns >= 0].sum())
    plan = replace(
        result.plan,
        open_sites=existing,
        assignments=np.append(existing, -1)[columns],
        cost=opening + service,
        opening_cost=opening,
        service_cost=service,
        closing_cost=0.0,
    )
    return _without_bound(plan)


def _without_bound(plan: Plan) -> Plan:
    """Today pursues no goal, so its figures are those of cost."""
    gap = gap_between(plan.cost, 0.0)
    return replace(
        plan,
        method="chosen",
        status="feasible",
        objective="cost",
        objective_value=plan.cost,
        lower_bound=0.0,
        objective_bound=0.0,
        gap=gap,
        objective_gap=gap,
        fractional_sites=None,
        factor=None,
        notes=(),
    )


def _as_today(result: Result, plan: Plan, distances: Floats, weights: Floats) -> Result:
    assigned = plan.assignments >= 0
    short = np.flatnonzero(assigned.sum(axis=1) < requirements_of(result.demand, result.scenario))
    ids = tuple(result.sites.ids[site] for site in plan.open_sites)
    return replace(
        result,
        scenario=replace(result.scenario, name=TODAY, hand_picked=ids),
        plan=plan,
        distances=distances,
        weights=np.where(assigned, weights, 0.0),
        shortfall=short,
        warnings=(short_of_sites(result.demand, short),) if len(short) else (),
    )
