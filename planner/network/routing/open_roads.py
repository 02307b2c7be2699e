"""The edges that a ``Travel`` may use, and in which directions, before closures."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from planner.arrays import Bools
from planner.network.flags import BACKWARD, BOARDING_SHIFTS, FORWARD
from planner.network.network import FERRY, LAST_MAIN_CLASS, Network
from planner.network.travel import Travel

APPROACH_METRES = 2000


def open_directions(network: Network, travel: Travel) -> Bools:
    """Edges × (forward, backward)."""
    profile, access = travel.profile, network.edge_access[:, None]
    if profile == "truck":
        access = access * (network.truck_limits[:, :2] >= travel.truck_size).all(axis=1, keepdims=True)
        profile = "drive" if network.predates_restrictions or network.kind == "backbone" else profile
    bits = np.array([FORWARD[profile], BACKWARD[profile]])
    allowed: Bools = access & bits > 0
    if network.kind == "backbone":
        return allowed
    ferry = network.edge_class == FERRY
    kept = (network.edge_class <= LAST_MAIN_CLASS) | (not travel.main_roads_only)
    if not travel.ferries:
        allowed[ferry | ~kept] = False
        return allowed
    boarding = allowed | (access & (bits << BOARDING_SHIFTS.get(profile, 0)) > 0)
    aboard = ferry | _ferry_approaches(network, boarding.any(axis=1))
    return np.where(aboard[:, None], boarding, allowed & kept[:, None])


def _ferry_approaches(network: Network, passable: Bools) -> Bools:
    """The minor roads and waiting lanes round each landing, without which no road would lead aboard."""
    landings = np.unique(network.edge_nodes[passable & (network.edge_class == FERRY)])
    minor: Bools = passable & (network.edge_class > LAST_MAIN_CLASS)
    if not len(landings):
        return np.zeros_like(minor)
    size = len(network.node_lonlat)
    roads = csr_array((network.edge_length[minor], network.edge_nodes[minor].T), shape=(size, size))
    metres = dijkstra(roads, directed=False, indices=landings, min_only=True, limit=APPROACH_METRES)
    near: Bools = np.isfinite(metres)[network.edge_nodes].any(axis=1)
    return minor & near
