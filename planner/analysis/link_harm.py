"""What the closure of each single edge does to each point, by the rule of ``outage``."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.sparse import csr_array

from planner.arrays import Bools, Floats, Ints
from planner.network.network import Network
from planner.network.routing.od_matrix import MOST_THREADS
from planner.network.routing.single_closures import SiteRoutes
from planner.progress import Monitor
from planner.study.result import Result
from planner.study.routing import router_for, snaps_for

STAGE = "Closing each link in turn"
Found = TypeVar("Found")


class LinkHarm(NamedTuple):
    """Edges × points. Copies of one street, which close as one, are in the row of the first."""

    stranded: csr_array  # demand
    extra_travel: csr_array  # demand × added distance
    detoured: csr_array  # demand that is still served, by another route or another site
    primary_lost: csr_array  # demand that is cut off from its primary
    open_edges: Ints


def link_harm(result: Result, network: Network, monitor: Monitor) -> LinkHarm:
    """A closure touches only the points whose route to their primary it cuts: none other changes site."""
    travel, assigned = result.scenario.travel, result.plan.assignments
    closures = router_for(network, travel).single_closures()
    point_snaps, site_snaps = (snaps_for(network, travel, layer) for layer in (result.demand, result.sites))

    def detours_to_primary(site: int) -> tuple[Ints, Ints, Floats]:
        own = np.flatnonzero((assigned[:, 0] == site) & (result.demand.demand > 0))
        routes = SiteRoutes(closures, site_snaps.take([site]), point_snaps.take(own))
        edges, users = routes.used()
        found = routes.distances(edges, users, monitor)
        longer = ~np.isclose(found, result.distances[own[users], 0], rtol=1e-9, atol=1e-12)
        return edges[longer], own[users[longer]], found[longer]

    parts = _for_each(result.plan.open_sites, detours_to_primary, monitor, 0.0, 0.7)
    edges, points, to_primary = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(edges, kind="stable")
    edges, points = edges[order], points[order]
    distances = np.full((len(edges), assigned.shape[1]), np.inf)
    distances[:, 0] = to_primary[order]

    def detours_to_backup(site: int) -> None:
        serves = assigned == site
        pairs = np.flatnonzero(serves[:, 1:].any(axis=1)[points])
        own, users = np.unique(points[pairs], return_inverse=True)
        routes = SiteRoutes(closures, site_snaps.take([site]), point_snaps.take(own))
        distances[pairs, serves[own].argmax(axis=1)[users]] = routes.distances(edges[pairs], users, monitor)

    _for_each(np.intersect1d(assigned[:, 1:], result.plan.open_sites), detours_to_backup, monitor, 0.7, 1.0)

    left = np.isfinite(distances)
    unit_costs = result.scenario.cost_rate * np.where(left, distances, 0)
    unit_costs += result.sites.handling_cost[assigned][points]
    taken = distances[np.arange(len(edges)), np.where(left, unit_costs, np.inf).argmin(axis=1)]
    served, demand = left.any(axis=1), result.demand.demand[points]
    extra = demand * np.where(served, taken - result.distances[points, 0], 0)
    shape = len(network.edge_nodes), len(result.demand)

    def table(amounts: Floats, kept: Bools) -> csr_array:
        return csr_array((amounts[kept], (edges[kept], points[kept])), shape=shape)

    return LinkHarm(
        stranded=table(demand, ~served),
        extra_travel=table(extra, served),
        detoured=table(demand, served),
        primary_lost=table(demand, ~left[:, 0]),
        open_edges=closures.open_edges,
    )


def _for_each(
    sites: Ints, work: Callable[[int], Found], monitor: Monitor, start: float, end: float
) -> list[Found]:
    """On every core, with progress from the share ``start`` to ``end``."""
    found = []
    monitor.report(STAGE, start)
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS))
    try:
        for one in pool.map(work, sites.tolist()):
            monitor.raise_if_cancelled()
            found.append(one)
            monitor.report(STAGE, start + (end - start) * len(found) / len(sites))
    finally:
        pool.shutdown(cancel_futures=True)
    return found
