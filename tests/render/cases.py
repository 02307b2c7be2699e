"""Plans made without the solver: the given sites are open, and each point takes the nearest."""

import numpy as np

from planner.network.flags import ALL_BACKWARD, ALL_FORWARD
from planner.network.network import ROAD_CLASSES, Network
from planner.solver.plan import Plan
from planner.study.demand import Demand
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.sites import Sites

KM_PER_DEGREE = 111.2


def planned(demand, sites, opened, *, network=None, ranks=2, shares=None, credit=""):
    opened = np.sort(opened)
    squeeze = (np.cos(np.radians(np.nanmean(demand.lonlat[:, 1]) if demand.located.any() else 0)), 1)
    steps = (demand.lonlat[:, None] - sites.lonlat[opened]) * squeeze
    table = np.nan_to_num(np.linalg.norm(steps, axis=2) * KM_PER_DEGREE, nan=1)
    nearest = np.argsort(table, axis=1, kind="stable")[:, :ranks]
    costs = ("cost", "opening_cost", "service_cost", "lower_bound", "objective_value", "objective_bound")
    plan = Plan(
        open_sites=opened,
        assignments=opened[nearest],
        status="feasible",
        method="auto",
        objective="cost",
        gap=0,
        objective_gap=0,
        fractional_sites=shares,
        **dict.fromkeys(costs, 1.0),
    )
    return Result(
        scenario=Scenario(),
        demand=demand,
        sites=sites,
        network=network,
        matrix=None,
        plan=plan,
        distances=np.take_along_axis(table, nearest, axis=1),
        weights=np.ones(nearest.shape),
        opening_costs=np.nan_to_num(sites.cost),
        shortfall=np.empty(0, dtype=int),
        demand_snap=np.zeros(len(demand)),
        site_snap=np.zeros(len(sites)),
        unit="km",
        credit=credit,
        warnings=(),
    )


def town(opened=(0, 1, 2), **how):
    """Three sites in a row with two points near each, and a candidate to the north, on three roads."""
    places = [(0.00, 0.010), (0.00, -0.010), (0.04, 0.012), (0.04, -0.012), (0.10, 0.010), (0.10, -0.010)]
    demand = Demand(list("abcdef"), np.add(places, (8, 50)), demand=[10, 20, 30, 40, 50, 60])
    places = np.add([(0.01, 0), (0.05, 0), (0.11, 0), (0.05, 0.03)], (8, 50))
    sites = Sites(["West", "Middle", "East", "North"], places, cost=1500)
    return planned(demand, sites, opened, network=roads(places, [(0, 1), (1, 2), (1, 3)]), **how)


def roads(nodes, edges, *, road_class="primary"):
    edges = np.array(edges)
    return Network(
        kind="roads",
        name="Town",
        credit="© OpenStreetMap contributors, ODbL",
        node_lonlat=nodes,
        edge_nodes=edges,
        edge_class=np.full(len(edges), ROAD_CLASSES.index(road_class)),
        edge_access=np.full(len(edges), ALL_FORWARD + ALL_BACKWARD),
        edge_length=np.full(len(edges), 1000.0),
        edge_speed=np.full((len(edges), 2), np.nan),
        edge_ramp=np.zeros(len(edges), dtype=bool),
        edge_sealed=np.zeros(len(edges), dtype=bool),
        edge_offsets=np.arange(len(edges) + 1) * 2,
        vertices=nodes[edges.ravel()],
    )


def crowd(network, points, sites, opened):
    """Seeded points and sites at a network's junctions."""
    random = np.random.default_rng(0)
    nodes = network.node_lonlat
    demand = Demand(
        range(points), random.choice(nodes, points), demand=random.lognormal(3, 0.8, points).round()
    )
    candidates = Sites([f"S{site + 1}" for site in range(sites)], random.choice(nodes, sites))
    return planned(demand, candidates, np.arange(opened), network=network)
