"""The time model: speeds along edges, and delays at signals, junctions and turns. docs/roads.md states it."""

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.network.flags import DISMOUNT, GATE, TIMED
from planner.network.network import FERRY, ROAD_CLASSES, Network
from planner.network.travel import MOTOR_PROFILES, Travel

RAMP_SPEED_SHARE = 0.6
USUAL_SHARE_OF_LIMIT = 0.9
# Seconds, beyond what the usual speeds allow for. `python -m tests.benchmarks engines` tries any change.
SIGNAL_DELAY = 2.0
GIVE_WAY_DELAY = 2.0
RIGHT_ANGLE_DELAY = 3.0
U_TURN_DELAY = 20.0
GATE_DELAY = 30.0
TRUCK_DELAY_FACTOR = 1.5
GREATEST_DELAY = 100.0  # no turn's delays add up to more


def has_delays(network: Network, travel: Travel) -> bool:
    is_driven = travel.timing == "driven" and travel.profile in MOTOR_PROFILES
    return network.kind == "roads" and is_driven and travel.needs_times


def edge_minutes(network: Network, travel: Travel) -> tuple[Floats, Bools]:
    """For each edge and direction, with its signals; and where the speed is a default for want of a limit."""
    speeds, ashore = travel.all_speeds, network.edge_class != FERRY
    default = np.array([speeds[name] for name in ROAD_CLASSES])[network.edge_class]
    default[network.edge_ramp] *= RAMP_SPEED_SHARE
    guessed = np.isnan(network.edge_speed)
    is_limit = ashore & (network.edge_flags & TIMED == 0)
    share = np.where(is_limit & has_delays(network, travel), USUAL_SHARE_OF_LIMIT, 1)
    speed = np.where(guessed, default[:, None], network.edge_speed * share[:, None])
    if travel.profile == "truck":
        top_speed = np.minimum(network.truck_limits[:, 2] * share, speeds["truck"])
        speed[ashore] = np.minimum(speed, top_speed[:, None])[ashore]
    elif travel.profile != "drive":
        speed[ashore], guessed[ashore] = speeds[travel.profile], False
        speed[ashore & (network.edge_flags & DISMOUNT > 0)] = speeds["walk"]
    minutes = network.edge_length[:, None] / 1000 / speed * 60 / travel.speed_factor
    if has_delays(network, travel):
        minutes += _in_minutes(SIGNAL_DELAY * network.edge_signals.astype(float), travel)
    return minutes, guessed


def turn_minutes(network: Network, travel: Travel, allowed: Bools, arriving: Ints, leaving: Ints) -> Floats:
    """The delay of each turn from an edge side onto another. ``allowed`` is edges × (forward, backward)."""
    used, size = allowed.any(axis=1), len(network.node_lonlat)
    ends, node = network.edge_nodes[used].ravel(), network.edge_nodes.ravel()[leaving]
    best_class = np.full(size, FERRY, dtype=np.uint8)
    np.minimum.at(best_class, ends, np.repeat(network.edge_class[used], 2))
    gives_way = network.edge_class[arriving // 2] > best_class[node]
    bearings = _bearings(network)
    right_angles = np.abs((bearings[leaving] - bearings[arriving ^ 1]) % 4 - 2)
    seconds = GIVE_WAY_DELAY * gives_way + RIGHT_ANGLE_DELAY * right_angles
    seconds *= np.bincount(ends, minlength=size)[node] > 2
    seconds *= network.edge_flags[arriving // 2] & TIMED == 0
    seconds += GATE_DELAY * (network.node_flags[node] & GATE > 0)
    return _in_minutes(np.where(leaving == arriving ^ 1, U_TURN_DELAY, seconds), travel)


def _in_minutes(seconds: Floats, travel: Travel) -> Floats:
    return seconds * ((TRUCK_DELAY_FACTOR if travel.profile == "truck" else 1) / 60 / travel.speed_factor)


def _bearings(network: Network) -> Floats:
    """The direction in which each edge side sets out, in right angles."""
    first, last = network.edge_offsets[:-1], network.edge_offsets[1:] - 1
    start = network.vertices[np.column_stack([first, last]).ravel()]
    east, north = (network.vertices[np.column_stack([first + 1, last - 1]).ravel()] - start).T
    east = ((east + 180) % 360 - 180) * np.cos(np.radians(start[:, 1]))
    return np.asarray(np.arctan2(east, north) / (np.pi / 2))
