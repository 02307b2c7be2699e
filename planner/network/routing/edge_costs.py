"""What each edge costs in each direction under a ``Travel``, before closures."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from planner.arrays import Bools, Floats
from planner.errors import InputError
from planner.network.network import (
    BACKWARD,
    BOARDING_SHIFT,
    FERRY,
    FORWARD,
    LAST_MAIN_CLASS,
    ROAD_CLASSES,
    Network,
)
from planner.network.travel import METRES_PER_UNIT, Travel

RAMP_SPEED_SHARE = 0.6
APPROACH_METRES = 2000


@dataclass(frozen=True)
class Costs:
    """Edge weights: ``edges`` is edges × (forward, backward), inf where barred.

    Every cost is a multiple of ``quantum``, a power of two near 10⁻¹⁵ of their total. Sums are then exact, so
    a distance is the same to the last bit from whichever side, and in whichever batch, it is found.
    """

    edges: Floats
    quantum: float
    unit: str
    guessed_speed_share: float


def quantize(costs: Floats, quantum: float) -> Floats:
    return np.rint(costs / quantum) * quantum


def open_directions(network: Network, travel: Travel) -> Bools:
    """Edges × (forward, backward)."""
    bits = np.array([FORWARD[travel.profile], BACKWARD[travel.profile]])
    allowed: Bools = network.edge_access[:, None] & bits > 0
    if network.kind == "backbone":
        return allowed
    ferry = network.edge_class == FERRY
    kept = (network.edge_class <= LAST_MAIN_CLASS) | (not travel.main_roads_only)
    if not travel.ferries:
        allowed[ferry | ~kept] = False
        return allowed
    boarding = allowed | (network.edge_access[:, None] & (bits << BOARDING_SHIFT) > 0)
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


def edge_costs(network: Network, travel: Travel) -> Costs:
    allowed = open_directions(network, travel)
    length = np.repeat(network.edge_length[:, None], 2, axis=1)
    guessed_share = 0.0
    if network.kind == "roads":
        speed, guessed = _speeds(network, travel)
        guessed_share = float(length[allowed & guessed].sum() / (length[allowed].sum() or 1))

    if network.cost_attribute:
        costs, unit = length, network.cost_attribute
    elif travel.metric == "distance":
        costs, unit = length / METRES_PER_UNIT[travel.unit], travel.unit
    elif network.kind == "roads":
        costs, unit = length / 1000 / speed * 60, "min"
    else:
        raise InputError(
            f"{network.name} is a backbone and has no travel times. Choose the metric 'distance', "
            "or open it again with a link attribute such as latency."
        )
    # No shortest path uses an edge twice; the factor leaves room for its two ends and for a round trip.
    quantum = math.ldexp(1, math.frexp(4 * costs[allowed].sum() + 1e-200)[1] - 53)
    return Costs(np.where(allowed, quantize(costs, quantum), np.inf), quantum, unit, guessed_share)


def _speeds(network: Network, travel: Travel) -> tuple[Floats, Bools]:
    """km/h for each edge and direction, and where that is a default for want of a posted limit."""
    speeds = travel.all_speeds
    default = np.array([speeds[name] for name in ROAD_CLASSES])[network.edge_class]
    default[network.edge_ramp] *= RAMP_SPEED_SHARE
    guessed = np.isnan(network.edge_speed)
    speed = np.where(guessed, default[:, None], network.edge_speed)
    if travel.profile != "drive":
        ashore = network.edge_class != FERRY
        speed[ashore], guessed[ashore] = speeds[travel.profile], False
    return speed, guessed
