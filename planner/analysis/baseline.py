"""The existing sites as a plan: evaluated under a result's assumptions, whatever rules they break."""

from dataclasses import replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InfeasibleError
from planner.progress import SILENT, Monitor
from planner.solver.plan import Plan, gap_between
from planner.solver.problem import Problem, model_of
from planner.study.failover import ROUNDING
from planner.study.open_distances import OpenDistances, distances_to, keep_measured
from planner.study.plan_warnings import short_of_sites
from planner.study.requirements import requirements_of, weights_of
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.study import Study

TODAY = "Today"
# Past so many pairs, the search for an assignment that keeps the rules stops at this gap or effort.
MOST_PROVEN_PAIRS, LARGE_GAP, LARGE_EFFORT = 2_000, 0.001, 0.1
# Any sites have a plan under these, which then lends its layers to today.
NO_RULES = {
    "objective": "cost",
    "cutoffs": None,
    "service_level": None,
    "allow_shortfall": True,
    "separate_zones": False,
    "capacity": None,
    "ignore_capacities": True,
    "site_capacities": (),
}


def baseline_of(result: Result, to_sites: OpenDistances) -> Result:
    """Today, on the layers of ``result``. The distances are to just the existing sites."""
    existing = to_sites.sites
    if np.array_equal(existing, result.plan.open_sites):
        return _as_today(result, _without_bound(result.plan), result.distances, result.weights)
    return _evaluated(result, to_sites)


def baseline_without_plan(study: Study, monitor: Monitor = SILENT) -> Result:
    """Today under the active scenario, which need not have a plan."""
    existing, sites = np.flatnonzero(study.sites.existing), study.scenario_sites
    unruled = study.with_settings(**NO_RULES).evaluate(
        (study.sites.ids[row] for row in existing), monitor=monitor
    )
    ruled = replace(unruled, scenario=study.scenario, sites=replace(unruled.sites, capacity=sites.capacity))
    return _evaluated(ruled, distances_to(unruled, existing))


def _evaluated(result: Result, to_sites: OpenDistances) -> Result:
    existing, problem = to_sites.sites, _posed(result, to_sites)
    columns = _assigned(problem, result.scenario)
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


def _assigned(problem: Problem, scenario: Scenario) -> Ints:
    """The cheapest sites that keep the capacities and the service level; failing that one, or neither."""
    sites = np.arange(problem.site_names.count)
    cheapest = (model := model_of(problem)).assign(sites)
    tries = [problem]
    if scenario.service_level and scenario.within is not None:
        near = model.nearest_distances[:, 0] <= scenario.within
        if problem.demands[near].sum() * ROUNDING >= scenario.service_level * problem.demands.sum():
            levelled = problem.changed(service_level=scenario.service_level, within=scenario.within)
            tries = [levelled, *[problem, levelled.changed(capacities=None)] * (model.capacities is not None)]
    for tried in tries:
        if np.isfinite(model_of(tried).value(sites, cheapest)):
            break
        if (found := _searched(tried)) is not None:
            return found
    return cheapest


def _searched(problem: Problem) -> Ints | None:
    from planner.solver.auto.minimise import minimise
    from planner.solver.infeasibility.prechecks import check_plain_conflicts
    from planner.solver.polish import polished
    from planner.solver.state import SearchOptions

    try:
        check_plain_conflicts(problem)
    except InfeasibleError:
        return None
    is_large = problem.nearest.size > MOST_PROVEN_PAIRS
    options = (
        SearchOptions(SILENT, target_gap=LARGE_GAP, effort=LARGE_EFFORT)
        if is_large
        else SearchOptions(SILENT)
    )
    if not (state := minimise(model_of(problem), options)).found:
        return None
    if problem.capacities is None:
        return state.assignments
    return polished(problem, state.model, state.sites, state.assignments)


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
