"""What OpenStreetMap's tags say about a way. Every source of roads goes through these rules."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from planner.network.flags import BACKWARD, BOARDING_SHIFTS, DISMOUNT, FORWARD, PROFILE_BIT
from planner.network.network import ROAD_CLASSES
from planner.network.osm.access import ACCESS_KEYS, MODES, height_limit, permission, weight_limit
from planner.network.osm.speeds import crossing_hours, posted_speed
from planner.network.osm.streets import Street, street_from_tags
from planner.network.travel import MOTOR_PROFILES, PROFILES

_UNMOTORISED = ("walk", "bike")
MAIN_HIGHWAYS = ("motorway", "trunk", "primary", "secondary", "tertiary")

# highway value: its class, and who may use it unless a tag says otherwise.
HIGHWAYS: dict[str, tuple[str, tuple[str, ...]]] = {
    **{
        name + suffix: (name, MOTOR_PROFILES if name == "motorway" else PROFILES)
        for name in MAIN_HIGHWAYS
        for suffix in ("", "_link")
    },
    **{name: (name, PROFILES) for name in ("unclassified", "residential", "living_street", "service")},
    "road": ("unclassified", PROFILES),
    "track": ("track", _UNMOTORISED),
    "path": ("path", _UNMOTORISED),
    "cycleway": ("path", _UNMOTORISED),
    "pedestrian": ("path", _UNMOTORISED),
    "bridleway": ("path", ("walk",)),
    "footway": ("path", ("walk",)),
    "steps": ("path", ("walk",)),
    "corridor": ("path", ("walk",)),
}

_NOT_THROUGH_ROADS = {"driveway", "parking", "parking_aisle", "drive-through", "emergency_access"}
_ZONE_KEYS = ("maxspeed:type", "zone:maxspeed", "source:maxspeed")
_ALONG, _AGAINST, _BOTH = (
    {"yes", "true", "1", "F"},
    {"-1", "reverse", "T"},
    {"no", "false", "0", "alternating"},
)

ROAD_KEYS = frozenset(
    {"highway", "route", "area", "service", "motorroad", "tunnel", "junction", "cycleway", "duration"}
    | {"oneway", "maxspeed", "maxspeed:forward", "maxspeed:backward", "maxspeed:hgv"}
    | set(_ZONE_KEYS)
    | {f"oneway:{mode}" for modes in MODES.values() for mode in modes}
    | ACCESS_KEYS
)


class Road(NamedTuple):
    """The attributes that a way's tags give to each of its edges."""

    road_class: int
    access: int
    flags: int
    truck_height: float
    truck_weight: float
    truck_speed: float
    forward_speed: float
    backward_speed: float
    ramp: bool
    sealed: bool
    hours: float  # a ferry's crossing time, NaN if unknown
    street: Street  # last, as the only field that is not a number


def road_from_tags(tags: Mapping[str, str]) -> Road | None:
    """None for a way that nobody may travel: a building, a private drive, a road not yet built."""
    highway = tags.get("highway", "")
    ferry = tags.get("route") == "ferry"
    if ferry:
        # An untagged ferry is a passenger boat as often as not, so cars need a tag that admits them.
        road_class, users = "ferry", tuple(_UNMOTORISED)
    elif highway in HIGHWAYS:
        road_class, users = HIGHWAYS[highway]
    else:
        return None
    boarding = 0
    motorway = road_class == "motorway" or tags.get("motorroad") == "yes"
    if motorway:
        users = MOTOR_PROFILES
    elif tags.get("area") == "yes":
        users = ("walk",)
    elif tags.get("service") in _NOT_THROUGH_ROADS:
        admitted = (profile for profile in MOTOR_PROFILES if _admits(tags, profile, users))
        boarding = sum(_directions(tags, profile) << BOARDING_SHIFTS[profile] for profile in admitted)
        users = _UNMOTORISED

    access = sum(_directions(tags, profile) for profile in PROFILES if _admits(tags, profile, users))
    if not access or tags.get("service") == "private":
        return None
    truck_speed = posted_speed(tags["maxspeed:hgv"]) if "maxspeed:hgv" in tags else math.nan
    return Road(
        road_class=ROAD_CLASSES.index(road_class),
        access=access | boarding,
        flags=destination_flags(tags) | DISMOUNT * (tags.get("bicycle") == "dismount"),
        truck_height=height_limit(tags),
        truck_weight=weight_limit(tags),
        truck_speed=math.inf if math.isnan(truck_speed) else truck_speed,
        forward_speed=_speed(tags, "maxspeed:forward"),
        backward_speed=_speed(tags, "maxspeed:backward"),
        ramp=highway.endswith("_link"),
        sealed=ferry or motorway or tags.get("tunnel", "no") not in ("no", "building_passage"),
        hours=crossing_hours(tags.get("duration", "")) if ferry else math.nan,
        street=street_from_tags(tags),
    )


def destination_flags(tags: Mapping[str, str]) -> int:
    """The vehicles that may come here only to start or end a trip."""
    said = {profile: permission(tags, profile) for profile in PROFILES if profile != "walk"}
    return sum(PROFILE_BIT[profile] for profile, one in said.items() if one and one.destination_only)


def _admits(tags: Mapping[str, str], profile: str, users: tuple[str, ...]) -> bool:
    if profile in MOTOR_PROFILES and tags.get("highway") == "steps":
        return False
    if (said := permission(tags, profile)) is None:
        return profile in users
    # access=yes does not open a footpath to cars; motorcar=yes does.
    return said.granted and (profile in users or said.key not in ("access", "vehicle"))


def _directions(tags: Mapping[str, str], profile: str) -> int:
    if profile == "bike" and tags.get("cycleway", "").startswith("opposite"):
        tags = {"oneway:bicycle": "no", **tags}
    general = "no" if profile == "walk" else tags.get("oneway", "")
    oneway = next((tags[key] for mode in MODES[profile] if (key := f"oneway:{mode}") in tags), general)
    if oneway in _AGAINST:
        return BACKWARD[profile]
    if oneway == "reversible":
        return 0  # which way it runs depends on the hour, so no plan can count on it
    implied = tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular")
    if oneway in _ALONG or (implied and oneway not in _BOTH):
        return FORWARD[profile]
    return FORWARD[profile] | BACKWARD[profile]


def _speed(tags: Mapping[str, str], directed_key: str) -> float:
    speeds = (posted_speed(tags[key]) for key in (directed_key, "maxspeed", *_ZONE_KEYS) if key in tags)
    return next((speed for speed in speeds if not math.isnan(speed)), math.nan)
