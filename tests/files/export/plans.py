"""Results to export, with the plan worked out here by brute force."""

import numpy as np

from planner.solver.plan import Plan
from planner.study.demand import Demand
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.sites import Sites

WEIGHTS = (1.0, 0.3)
RATE = 1.7


def demand_layer(ids=("007", "b", "c", "d"), **fields):
    places = [(-8.61 + at / 70, 41.15 + at / 300) for at in range(len(ids))]
    return Demand(ids, **{"lonlat": places, "demand": np.arange(1, len(ids) + 1) * 1000 / 7} | fields)


def site_layer(ids=("north", "south", "spare"), **fields):
    places = [(-8.6 + at / 90, 41.2 - at / 30) for at in range(len(ids))]
    return Sites(
        ids, **{"lonlat": places, "cost": 1e5 / 3, "handling_cost": np.arange(len(ids)) / 9} | fields
    )


def result_for(demand=None, sites=None, *, scale=1.0, credit="", unreachable=()):
    """The first two sites are open, and each point uses both."""
    demand, sites = demand or demand_layer(), sites or site_layer()
    table = np.random.default_rng(1).random((len(demand), 2)) * scale
    assignments = np.argsort(RATE * table + sites.handling_cost[:2], axis=1)
    distances = np.take_along_axis(table, assignments, axis=1)
    weights = np.tile(WEIGHTS, (len(demand), 1))
    for point in unreachable:
        assignments[point], distances[point], weights[point] = -1, np.nan, 0
    unit_costs = RATE * distances + sites.handling_cost[assignments]
    opening, service = sites.cost[:2].sum(), np.nansum(demand.demand[:, None] * weights * unit_costs)
    cost = opening + service
    plan = Plan(
        open_sites=np.arange(2),
        assignments=assignments,
        cost=cost,
        opening_cost=opening,
        service_cost=service,
        lower_bound=cost,
        gap=0.0,
        status="optimal",
        method="exact",
        objective="cost",
        objective_value=cost,
        objective_bound=cost,
        objective_gap=0.0,
    )
    return Result(
        scenario=Scenario(weights=WEIGHTS, cost_rate=RATE),
        demand=demand,
        sites=sites,
        network=None,
        matrix=None,
        plan=plan,
        distances=distances,
        weights=weights,
        opening_costs=sites.cost,
        shortfall=np.array(unreachable, dtype=int),
        demand_snap=np.full(len(demand), np.nan),
        site_snap=np.full(len(sites), np.nan),
        unit="km",
        credit=credit,
        warnings=(),
    )
