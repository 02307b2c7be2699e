"""Posted speed limits, as OpenStreetMap writes them, in km/h."""

import math
import re
from statistics import fmean

MPH = 1.609344
WALKING_PACE = 6.0
PLAUSIBLE = (1.0, 300.0)

_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?)\s*(km/?h|kph|mph|knots)?")
_NUMBERED_ZONE = re.compile(r"([a-z]{2})[\w-]*:(?:zone:?)?(\d+)")
_NAMED_ZONE = re.compile(r"(([a-z]{2})[\w-]*):(\w+)")
_FACTORS = {"mph": MPH, "knots": 1.852}
_MPH_COUNTRIES = {"gb", "uk", "us"}

# The limit that most countries set for a zone, then the countries and regions that differ.
_ZONES = {"urban": 50, "rural": 90, "trunk": 100, "motorway": 130, "living_street": 20, "bicycle_road": 30}
_BRITISH_ZONES = {
    "urban": 30 * MPH,
    "nsl_restricted": 30 * MPH,
    "rural": 60 * MPH,
    "nsl_single": 60 * MPH,
    "nsl_dual": 70 * MPH,
    "motorway": 70 * MPH,
}
_COUNTRY_ZONES: dict[str, dict[str, float]] = {
    "at": {"rural": 100, "living_street": WALKING_PACE},
    "be": {"rural": 70, "motorway": 120},
    "be-bru": {"urban": 30},
    "be-wal": {"rural": 90},
    "by": {"urban": 60, "motorway": 110},
    "ch": {"rural": 80, "motorway": 120},
    "de": {"rural": 100, "living_street": WALKING_PACE},
    "dk": {"rural": 80},
    "es": {"motorway": 120},
    "fi": {"rural": 80, "motorway": 120},
    "fr": {"rural": 80},
    "gb": _BRITISH_ZONES,
    "nl": {"rural": 80},
    "no": {"rural": 80, "motorway": 110},
    "pl": {"motorway": 140},
    "pt": {"motorway": 120},
    "ru": {"urban": 60, "motorway": 110},
    "se": {"rural": 70, "motorway": 110},
    "uk": _BRITISH_ZONES,
}


def posted_speed(text: str) -> float:
    """The mean of the limits in ``text``; NaN if it sets none, as with ``none``, ``signals`` or 0."""
    limits = [_one_limit(part.strip()) for part in re.split(r"[;|]|, |(?<=\d),(?=\d\d)", text.lower())]
    limits = [limit for limit in limits if PLAUSIBLE[0] <= limit <= PLAUSIBLE[1]]
    return fmean(limits) if limits else math.nan


def _one_limit(text: str) -> float:
    if found := _AMOUNT.fullmatch(text):
        return float(found[1].replace(",", ".")) * _FACTORS.get(found[2], 1)
    if found := _NUMBERED_ZONE.fullmatch(text):
        return float(found[2]) * (MPH if found[1] in _MPH_COUNTRIES else 1)
    if found := _NAMED_ZONE.fullmatch(text):
        region, country, zone = found.groups()
        return (_ZONES | _COUNTRY_ZONES.get(country, {}) | _COUNTRY_ZONES.get(region, {})).get(zone, math.nan)
    return WALKING_PACE if text == "walk" else math.nan


def crossing_hours(text: str) -> float:
    """A ferry's ``duration``: minutes, h:mm, h:mm:ss or ISO 8601. NaN if it is none of these."""
    text = text.strip().upper()
    found = (
        re.fullmatch(r"()(\d{1,4})()", text)
        or re.fullmatch(r"(\d{1,3}):(\d\d?)(?::(\d\d?))?", text)
        or re.fullmatch(r"PT(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,6})S)?", text)
    )
    if not found:
        return math.nan
    hours, minutes, seconds = (int(part or 0) for part in found.groups())
    return (hours + minutes / 60 + seconds / 3600) or math.nan
