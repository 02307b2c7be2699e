"""Columns of speeds, or of the time that each line takes."""

import math
from collections.abc import Sequence

from planner.arrays import Floats
from planner.network.lines.columns import Column, Fit, number_of
from planner.network.osm.speeds import MPH, posted_speed

_UNITS = {
    "mph": r"\w*mph|miles? (per )?h\w*",
    "km/h": r"\w*(kmh|kph|kmph)|km (per )?h\w*",
    "m/s": r"mps|m s",
    "minutes": r"\w*minut\w*|mins?",
    "seconds": r"\w*seconds?|secs?|(time|cost) s",
    "hours": r"hours?|hrs?",
}
_KMH = {"km/h": 1.0, "mph": MPH, "m/s": 3.6}
_HOURS = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600}
_TIME = r"\w*minut\w*|seconds|(travel|trav|drive|driving|flow|ff) ?tim\w*|^time( \w+)?$|^mins?$|fahrzeit"

SAYS = (
    rf"\w*speed\w*|\w*spd\w*|{_UNITS['mph']}|{_UNITS['km/h']}|v ?max"
    r"|vitesse|vit|veloci\w*|\w*geschw\w*|\w*snelh\w*"
)
COST = "cost|impedance"
HINTS = rf"{_TIME}|tempo\w*|limit|posted|{COST}|duration"
BACKWARD = r"tf\w*|ba|rev|reverse|back|backward|bwd?|^to|^t"
_LIMITS = set(map(str, range(5, 135, 5)))
_NO_SPEEDS = r"humps?|bumps?|cam\w*|source|src|units?|type|date|signs?"


def unit_of(column: Column) -> str | None:
    """The unit that the column's name gives."""
    is_speed = column.is_called(SAYS)
    units = (unit for unit in _UNITS if column.is_called(_UNITS[unit]) and (unit in _KMH) == is_speed)
    return next(units, None)


def is_time(column: Column) -> bool:
    return not column.is_called(SAYS) and column.is_called(f"{_TIME}|{COST}|duration")


def holds_times(column: Column, unit: str | None) -> bool:
    """``unit`` is the one that the user gave."""
    return (unit or unit_of(column)) in _HOURS


def are_like_limits(column: Column) -> bool:
    """Whether a sample of the values are such as speed limits have, under a name in any language."""
    sample = column.sampled.keys() - {"", "0"}
    return len(sample) > 1 and sample <= _LIMITS and not sample.isdisjoint({"45", "50", "55", "60"})


def fit(column: Column) -> Fit:
    read = [code for code in column.found if not math.isnan(posted_speed(code))]
    if column.is_called(_NO_SPEEDS) or column.found <= {"0", "-1"}:
        return Fit.OTHER
    if is_time(column):
        return Fit.UNKNOWN if all(number_of(code) is not None for code in column.found) else Fit.OTHER
    if any(code.endswith(("mph", "km/h", "kmh", "kph")) for code in read):
        return Fit.TELLING
    if not column.is_called(f"{SAYS}|{HINTS}") and are_like_limits(column):
        return Fit.TELLING_IN_PART
    # Bands of speed are numbered from 1.
    is_band = column.is_called(r"cat\w*|class|band|code|factor") or all(
        posted_speed(one) < 10 for one in read
    )
    if not read and not column.is_called(SAYS):
        return Fit.OTHER
    return Fit.UNKNOWN if is_band else Fit.READABLE


def as_maxspeed(codes: Sequence[str], unit: str, metres: Floats) -> list[str]:
    """Each row's value as an OpenStreetMap ``maxspeed``. A value that states its own unit keeps it."""
    numbers = {code: number for code in set(codes) if (number := number_of(code)) and number > 0}
    if unit in _HOURS:
        return [
            f"{length / 1000 / (numbers[code] * _HOURS[unit]):.9f}" if code in numbers else ""
            for code, length in zip(codes, metres.tolist(), strict=True)
        ]
    stated = {code: f"{number * _KMH[unit]:.9f}" for code, number in numbers.items() if not _is_list(code)}
    suffix = " mph" if unit == "mph" else ""
    return [stated.get(code) or (code + suffix if code[-1:].isdigit() else code) for code in codes]


def _is_list(code: str) -> bool:
    """As 50,70 is."""
    return len(code.partition(",")[2]) == 2 and not code.endswith(",00")
