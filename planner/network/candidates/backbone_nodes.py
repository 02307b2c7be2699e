"""Demand points and candidate sites on a backbone, chosen by the costs of its links."""

import numpy as np

from planner.arrays import Ints
from planner.network.candidates.places import Places
from planner.network.candidates.selection import along, select
from planner.network.network import Network
from planner.network.routing.router import Router
from planner.network.travel import Travel

CELLS_PER_BLOCK = 1 << 22


def as_sites(network: Network, travel: Travel, count: int, demand: Places | None = None) -> Places:
    """Up to ``count`` nodes that represent the ``demand``, or without any the nodes themselves."""
    nodes = _nodes(network)
    if count >= len(nodes.weights):
        return nodes
    router = Router(network, travel)
    served = nodes if demand is None or not len(rows := _attached(router, demand)) else demand.take(rows)
    return nodes.take(select(served, nodes, count, measure=along(router)))


def as_demand(network: Network, travel: Travel, count: int) -> Places:
    """Up to ``count`` nodes, each weighted by the number of nodes that it is the nearest to."""
    chosen = as_sites(network, travel, count)
    if chosen.is_complete:
        return chosen
    router, nodes, weights = Router(network, travel), _nodes(network), np.ones(count)
    others = np.flatnonzero(~np.isin(nodes.names, chosen.names))
    for block in np.array_split(others, len(others) * count // CELLS_PER_BLOCK + 1):
        table = along(router)(nodes.take(block), chosen)
        weights += np.bincount(table.argmin(axis=1), np.isfinite(table).any(axis=1), count)
    return chosen._replace(weights=weights)


def rows_for_sites(demand: Places, network: Network, travel: Travel, count: int) -> Ints:
    router = Router(network, travel)
    # Where none is on the network, measuring will say why.
    rows = attached if len(attached := _attached(router, demand)) else np.arange(len(demand.weights))
    usable = demand.take(rows)
    return rows[select(usable, usable, count, measure=along(router))]


def _nodes(network: Network) -> Places:
    linked = np.unique(network.edge_nodes[network.edge_access > 0])
    names = tuple(network.node_names[node] for node in linked)
    return Places(network.node_lonlat[linked], np.ones(len(linked)), names, is_complete=True)


def _attached(router: Router, places: Places) -> Ints:
    return np.flatnonzero(router.snap(places.lonlat, places.names or None).attached)
