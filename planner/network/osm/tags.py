"""What OpenStreetMap's tags say about a way. Every source of roads goes through these rules."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from planner.network.network import BACKWARD, BOARDING_SHIFT, FORWARD, ROAD_CLASSES
from planner.network.osm.speeds import crossing_hours, posted_speed
from planner.network.osm.streets import Street, street_from_tags

_EVERYONE = ("drive", "walk", "bike")
_UNMOTORISED = ("walk", "bike")
MAIN_HIGHWAYS = ("motorway", "trunk", "primary", "secondary", "tertiary")

# highway value: its class, and who may use it unless a tag says otherwise.
HIGHWAYS: dict[str, tuple[str, tuple[str, ...]]] = {
    **{
        name + suffix: (name, ("drive",) if name == "motorway" else _EVERYONE)
        for name in MAIN_HIGHWAYS
        for suffix in ("", "_link")
    },
    **{name: (name, _EVERYONE) for name in ("unclassified", "residential", "living_street", "service")},
    "road": ("unclassified", _EVERYONE),
    "track": ("track", _UNMOTORISED),
    "path": ("path", _UNMOTORISED),
    "cycleway": ("path", _UNMOTORISED),
    "pedestrian": ("path", _UNMOTORISED),
    "bridleway": ("path", ("walk",)),
    "footway": ("path", ("walk",)),
    "steps": ("path", ("walk",)),
    "corridor": ("path", ("walk",)),
}

# From the most specific key to the most general: the first that is present decides.
_ACCESS_KEYS = {
    "drive": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "walk": ("foot", "access"),
    "bike": ("bicycle", "vehicle", "access"),
}
_GRANTED = {"yes", "designated", "permissive", "destination", "delivery", "customers", "official", "dismount"}
REFUSED = {"no", "private", "agricultural", "forestry", "emergency", "military", "permit", "psv", "bus"}
_NOT_THROUGH_ROADS = {"driveway", "parking", "parking_aisle", "drive-through", "emergency_access"}
_ZONE_KEYS = ("maxspeed:type", "zone:maxspeed", "source:maxspeed")
_ALONG, _AGAINST, _BOTH = (
    {"yes", "true", "1", "F"},
    {"-1", "reverse", "T"},
    {"no", "false", "0", "alternating"},
)

ROAD_KEYS = frozenset(
    {"highway", "route", "area", "service", "motorroad", "tunnel", "junction", "cycleway", "duration"}
    | {"oneway", "oneway:bicycle", "oneway:foot", "maxspeed", "maxspeed:forward", "maxspeed:backward"}
    | set(_ZONE_KEYS)
    | {key for keys in _ACCESS_KEYS.values() for key in keys}
)


class Road(NamedTuple):
    """The attributes that a way's tags give to each of its edges."""

    road_class: int
    access: int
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
        users = ("drive",)
    elif tags.get("area") == "yes":
        users = ("walk",)
    elif tags.get("service") in _NOT_THROUGH_ROADS:
        boarding = _directions(tags, "drive") << BOARDING_SHIFT if _admits(tags, "drive", users) else 0
        users = _UNMOTORISED

    access = sum(_directions(tags, profile) for profile in _EVERYONE if _admits(tags, profile, users))
    if not access or tags.get("service") == "private":
        return None
    return Road(
        road_class=ROAD_CLASSES.index(road_class),
        access=access | boarding,
        forward_speed=_speed(tags, "maxspeed:forward"),
        backward_speed=_speed(tags, "maxspeed:backward"),
        ramp=highway.endswith("_link"),
        sealed=ferry or motorway or tags.get("tunnel", "no") not in ("no", "building_passage"),
        hours=crossing_hours(tags.get("duration", "")) if ferry else math.nan,
        street=street_from_tags(tags),
    )


def _admits(tags: Mapping[str, str], profile: str, users: tuple[str, ...]) -> bool:
    if profile == "drive" and tags.get("highway") == "steps":
        return False
    for key in _ACCESS_KEYS[profile]:
        values = {value.strip() for value in tags.get(key, "").split(";")}
        if values & _GRANTED:
            # access=yes does not open a footpath to cars; motorcar=yes does.
            return profile in users or key not in ("access", "vehicle")
        if values & REFUSED:
            return False
    return profile in users


def _directions(tags: Mapping[str, str], profile: str) -> int:
    oneway = tags.get("oneway", "")
    if profile == "walk":
        oneway = tags.get("oneway:foot", "no")
    elif profile == "bike":
        contraflow = tags.get("cycleway", "").startswith("opposite")
        oneway = tags.get("oneway:bicycle", "no" if contraflow else oneway)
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
