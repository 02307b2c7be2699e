"""Labels by which a person can choose between places of one name."""

from collections import Counter
from collections.abc import Sequence

from planner.geocoding.namesakes import SAME_PLACE_METRES
from planner.geocoding.records import Match
from planner.network.geometry.great_circle import short_metres


def has_like_labels(choices: Sequence[Match]) -> bool:
    return len({one.label for one in choices}) < len(choices)


def towns_told_apart(towns: Sequence[Match], people: Sequence[int]) -> tuple[Match, ...]:
    """Of those with one label, close ones are one place, and the rest give their population or place."""
    kept: dict[Match, int] = {}
    for town, size in zip(towns, people, strict=True):
        if not any(
            one.label == town.label and short_metres(*one[:2], *town[:2]) < SAME_PLACE_METRES for one in kept
        ):
            kept[town] = size
    times = Counter(town.label for town in kept)
    return tuple(
        town if times[town.label] == 1 else _with(town, f"population {size:,}" if size else _degrees(town, 2))
        for town, size in kept.items()
    )


def told_apart(choices: tuple[Match, ...]) -> tuple[Match, ...]:
    """Any that still share a label give their coordinates."""
    if not has_like_labels(choices):
        return choices
    choices = tuple(dict.fromkeys(choices))
    times = Counter(one.label for one in choices)
    return tuple(one if times[one.label] == 1 else _with(one, _degrees(one, 4)) for one in choices)


def _with(match: Match, detail: str) -> Match:
    return match._replace(label=f"{match.label} ({detail})")


def _degrees(match: Match, digits: int) -> str:
    north, east = "NS"[match.lat < 0], "EW"[match.lon < 0]
    return f"{abs(match.lat):.{digits}f}° {north}, {abs(match.lon):.{digits}f}° {east}"
