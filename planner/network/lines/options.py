"""Options that override what is detected in a layer of lines."""

from collections.abc import Mapping
from typing import Any, TypedDict

from planner.errors import InputError
from planner.network.travel import ROAD_SPEEDS
from planner.wording import listing

NO_COLUMN = "none"
ALL_ROWS = "all"
"""In place of an edge list's column of one-way links: every row runs one way."""
TEXT_OPTIONS = ("encoding", "delimiter", "decimal")
FILE_OPTIONS = ("layer", "crs", *TEXT_OPTIONS)

# What the column of each role gives.
ROLES = {
    "oneway": "one-way streets",
    "road_class": "road classes",
    "speed": "speeds or travel times",
    "reverse_speed": "speeds or travel times against the line",
    "access": "closed or private roads",
    "level": "levels",
    "start_level": "levels at the start of each line",
    "end_level": "levels at the end of each line",
    "bridge": "bridges",
    "tunnel": "tunnels",
    "start_node": "nodes at the start of each line",
    "end_node": "nodes at the end of each line",
}
LINK_ROLES = ("start_node", "end_node", "oneway", "access")
"""The roles that an edge list has too."""
# For the roles whose column holds codes, what a code can mean.
MEANINGS = {
    "oneway": ("along", "against", "both", "closed", "north", "south", "east", "west"),
    "road_class": (*ROAD_SPEEDS, "footway", "cycleway", "steps", "none"),
    "access": ("open", "no-cars", "closed"),
}
SPEED_UNITS = ("km/h", "mph", "m/s", "hours", "minutes", "seconds")


class LineOptions(TypedDict, total=False):
    """The keywords of ``open_network`` for lines or a table. None leaves a choice to the reader."""

    layer: str | None
    crs: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    oneway_column: str | None
    oneway_codes: Mapping[Any, str] | None
    road_class_column: str | None
    road_class_codes: Mapping[Any, str] | None
    speed_column: str | None
    reverse_speed_column: str | None
    speed_unit: str | None
    access_column: str | None
    access_codes: Mapping[Any, str] | None
    level_column: str | None
    start_level_column: str | None
    end_level_column: str | None
    bridge_column: str | None
    tunnel_column: str | None
    start_node_column: str | None
    end_node_column: str | None


LINE_OPTIONS = tuple(LineOptions.__annotations__)


def line_flag(option: str) -> str:
    return f"--roads-{option}" if option in FILE_OPTIONS else f"--{option.replace('_', '-')}"


def checked(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are given."""
    if unknown := options.keys() - set(LINE_OPTIONS):
        raise TypeError(f"open_network() got an unexpected keyword argument {min(unknown)!r}")
    given = {name: value for name, value in options.items() if value not in (None, "", {})}
    for name, value in given.items():
        is_codes = name.endswith("_codes")
        if not isinstance(value, Mapping if is_codes else str):
            raise InputError(f"{name} cannot be {value!r}. Give {'a dict' if is_codes else 'a text'}.")
        if isinstance(value, Mapping):
            _check_among(name, list(value.values()), MEANINGS[name.removesuffix("_codes")])
        elif name == "speed_unit":
            _check_among(name, [value], SPEED_UNITS)
    return given


def _check_among(option: str, words: list[object], known: tuple[str, ...]) -> None:
    if odd := [word for word in words if word not in known]:
        choices = listing(known, most=len(known))
        raise InputError(f"{line_flag(option)} does not know {odd[0]!r}. Its choices are {choices}.")
