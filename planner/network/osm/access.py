"""OpenStreetMap's access tags and its limits on height and weight, as ways and barriers carry them."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

# From the most specific key to the most general: the first that is present decides.
MODES = {
    "drive": ("motorcar", "motor_vehicle", "vehicle"),
    "walk": ("foot",),
    "bike": ("bicycle", "vehicle"),
    "truck": ("hgv", "motorcar", "motor_vehicle", "vehicle"),
}
_GRANTED = {"yes", "designated", "permissive", "official", "public", "dismount"}
_DESTINATION = {"destination", "delivery", "customers"}
REFUSED = {"no", "private", "permit", "residents", "agricultural", "forestry", "emergency", "military"}
REFUSED |= {"psv", "bus", "minibus", "taxi", "share_taxi", "use_sidepath"}

_HEIGHT_KEYS = ("maxheight", "maxheight:physical", "maxheight:hgv")
_WEIGHT_KEYS = ("maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv")
ACCESS_KEYS = frozenset(
    {"access", *_HEIGHT_KEYS, *_WEIGHT_KEYS} | {mode for modes in MODES.values() for mode in modes}
)
_AMOUNT = re.compile(r"(\d{1,6}(?:[.,]\d{1,6})?)\s*([a-z]*)")
_FEET = re.compile(
    r"""(\d{1,3}(?:\.\d{1,6})?)\s*(?:['’′]|ft)\s*(?:(\d{1,2}(?:\.\d{1,6})?)\s*(?:["”″]|''|in)?)?"""
)
_METRES = {"": 1.0, "m": 1.0, "cm": 0.01}
_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.90718474, "lt": 1.0160469, "lbs": 0.00045359237}


class Permission(NamedTuple):
    """What the deciding access tag says to one profile."""

    key: str
    granted: bool
    destination_only: bool


def permission(tags: Mapping[str, str], profile: str) -> Permission | None:
    """None if no tag has a known value."""
    for key in (*MODES[profile], "access"):
        if key not in tags:
            continue
        values = {value.strip() for value in tags[key].split(";")}
        if values & (_GRANTED | _DESTINATION):
            return Permission(key, granted=True, destination_only=not values & _GRANTED)
        if values & REFUSED:
            return Permission(key, granted=False, destination_only=False)
    return None


def height_limit(tags: Mapping[str, str]) -> float:
    """Metres; inf for none."""
    return _least(tags, _HEIGHT_KEYS, _METRES)


def weight_limit(tags: Mapping[str, str]) -> float:
    """Tonnes; inf for none."""
    return _least(tags, _WEIGHT_KEYS, _TONNES)


def _least(tags: Mapping[str, str], keys: tuple[str, ...], units: Mapping[str, float]) -> float:
    parts = (part.strip() for key in keys if key in tags for part in tags[key].lower().split(";"))
    amounts = (_amount(part, units) for part in parts)
    return min((amount for amount in amounts if amount >= 0.1), default=math.inf)


def _amount(text: str, units: Mapping[str, float]) -> float:
    if units is _METRES and (found := _FEET.fullmatch(text)):
        return float(found[1]) * 0.3048 + float(found[2] or 0) * 0.0254
    if (found := _AMOUNT.fullmatch(text)) and found[2] in units:
        number = found[1].replace(",", "" if found[2] in ("kg", "lbs") else ".")
        return float(number) * units[found[2]]
    return math.inf
