"""What each edge costs in each direction under a ``Travel``, before closures."""

import math
from dataclasses import dataclass

import numpy as np

from planner.arrays import Bools, Floats
from planner.errors import InputError
from planner.network.model import BACKWARD, FERRY, FORWARD, LAST_MAIN_CLASS, ROAD_CLASSES, Network
from planner.network.travel import METRES_PER_UNIT, Travel

RAMP_SPEED_SHARE = 0.6
APPROACH_EDGES = 12


@dataclass(frozen=True)
class Costs:
    """``edges`` is forward and backward, inf where barred.

    Every cost is a multiple of ``grain``, a power of two near 10⁻¹⁵ of their total. Sums are then exact,
    so a distance is the same to the last bit from whichever side, and in whichever batch, it is found.
    """

    edges: Floats
    grain: float
    unit: str
    guessed_speed_share: float


def to_grain(costs: Floats, grain: float) -> Floats:
    return np.rint(costs / grain) * grain


def open_directions(network: Network, travel: Travel) -> Bools:
    """Edges × (forward, backward)."""
    allowed: Bools = network.edge_access[:, None] & [FORWARD[travel.profile], BACKWARD[travel.profile]] > 0
    if network.kind == "backbone":
        return allowed
    ferry = network.edge_class == FERRY
    if travel.main_roads_only:
        kept = (network.edge_class <= LAST_MAIN_CLASS) | ferry
        if travel.ferries:
            kept |= _ferry_approaches(network, allowed.any(axis=1))
        allowed &= kept[:, None]
    if not travel.ferries:
        allowed[ferry] = False
    return allowed


def _ferry_approaches(network: Network, passable: Bools) -> Bools:
    """The minor roads round each ferry's landings, without which no main road would lead aboard."""
    near = np.zeros(len(network.node_lonlat), dtype=bool)
    near[network.edge_nodes[passable & (network.edge_class == FERRY)]] = True
    minor = passable & (network.edge_class > LAST_MAIN_CLASS)
    for _ in range(APPROACH_EDGES):
        approach: Bools = minor & near[network.edge_nodes].any(axis=1)
        near[network.edge_nodes[approach]] = True
    return approach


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
    grain = math.ldexp(1, math.frexp(4 * costs[allowed].sum() + 1e-200)[1] - 53)
    return Costs(np.where(allowed, to_grain(costs, grain), np.inf), grain, unit, guessed_share)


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
