"""What the tags of a node say to the traffic that passes it: barriers, gates and signals."""

from collections.abc import Mapping
from typing import NamedTuple

from planner.network.flags import GATE, PROFILE_BIT
from planner.network.osm.access import height_limit, permission, weight_limit
from planner.network.osm.tags import destination_flags
from planner.network.travel import MOTOR_PROFILES, PROFILES

# Where no access tag decides, motor vehicles pass these, and no other barrier.
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "hampshire_gate", "bump_gate"}
_GATES |= {"toll_booth", "border_control", "checkpoint"}
_OPENINGS = {"no", "entrance", "cattle_grid", "height_restrictor", "sally_port", "arch", "coupure", "kerb"}
_NO_BICYCLES = {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}


class Obstacle(NamedTuple):
    """A barrier, signal or stop sign. Its limits and ``edge_flags`` hold on the edges that meet at it."""

    node_flags: int
    edge_flags: int
    truck_height: float
    truck_weight: float
    forward_signal: bool
    backward_signal: bool


def obstacle_from_tags(tags: Mapping[str, str]) -> Obstacle | None:
    """None for a node that is neither."""
    barrier, signal = tags.get("barrier", ""), tags.get("highway") in ("traffic_signals", "stop")
    if not (barrier or signal):
        return None
    facing = tags.get("traffic_signals:direction", tags.get("direction"))
    rules = tags if barrier else {}
    stopped = sum(PROFILE_BIT[profile] for profile in PROFILES if barrier and _stops(tags, profile))
    return Obstacle(
        node_flags=stopped | GATE * (barrier in _GATES),
        edge_flags=destination_flags(rules),
        truck_height=height_limit(rules),
        truck_weight=weight_limit(rules),
        forward_signal=signal and facing != "backward",
        backward_signal=signal and facing != "forward",
    )


def _stops(tags: Mapping[str, str], profile: str) -> bool:
    if said := permission(tags, profile):
        return not said.granted
    if tags.get("locked") == "yes":
        return True
    if profile in MOTOR_PROFILES:
        return tags["barrier"] not in _GATES | _OPENINGS or tags.get("kerb") == "raised"
    return profile == "bike" and tags["barrier"] in _NO_BICYCLES
