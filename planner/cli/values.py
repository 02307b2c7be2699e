"""Parsers for the text of options. Ranges are checked where the value is used."""

import csv
import math
import re
from argparse import ArgumentTypeError
from collections.abc import Sequence
from pathlib import Path

from planner.study.settings import id_list, least_and_most, typed_share


def numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a list of numbers. Write it as in 1,0.3") from None


def cutoffs(text: str) -> tuple[float, ...]:
    """A rank left empty has no cutoff, as in ``,15``."""
    return numbers(",".join(part.strip() or str(math.inf) for part in text.split(",")))


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a number. Write it as in 1500.5") from None


def factor(text: str) -> float:
    if "%" in text:
        raise ArgumentTypeError(f"{text!r} is not a factor. For 20 % more, write 1.2")
    return number(text)


def whole(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a whole number") from None


def wholes(text: str) -> tuple[int, ...]:
    return tuple(whole(part) for part in text.split(","))


def share(text: str) -> float:
    if (typed := typed_share(text)) is None:
        raise ArgumentTypeError(f"{text!r} is not a share of the demand, such as 0.9 or 90%")
    return typed


def counts(text: str) -> tuple[int | None, int | None]:
    if (ends := least_and_most(text)) is None:
        raise ArgumentTypeError(f"{text!r} is not a least and a greatest number. Write it as in 1,3 or ,3")
    return ends


def ids(text: str) -> list[str]:
    """An id that holds a comma goes in double quotes, as in a CSV file."""
    found = [one.strip() for one in next(csv.reader([text], skipinitialspace=True), []) if one.strip()]
    if not found:
        raise ArgumentTypeError("give at least one site id")
    return found


def place(text: str) -> tuple[float, ...]:
    if len(found := numbers(text)) != 2 or not (abs(found[0]) <= 180 and abs(found[1]) <= 90):
        raise ArgumentTypeError(f"{text!r} is not a place. Write it as LON,LAT in degrees")
    return found


def box(text: str) -> tuple[float, ...]:
    if len(found := numbers(text)) != 4:
        raise ArgumentTypeError(f"{text!r} is not a box. Write it as WEST,SOUTH,EAST,NORTH in degrees")
    return found


def area(text: str) -> tuple[tuple[float, float], ...]:
    """A box, or the corners of a polygon."""
    found = numbers(text)
    if len(found) == 4:
        west, south, east, north = found
        return ((west, south), (east, south), (east, north), (west, north))
    if len(found) < 6 or len(found) % 2:
        raise ArgumentTypeError(
            f"{text!r} is not an area. Give WEST,SOUTH,EAST,NORTH or three or more LON,LAT"
        )
    return tuple(zip(found[::2], found[1::2], strict=True))


def area_or_file(text: str) -> tuple[tuple[float, float], ...] | Path:
    return Path(text) if Path(text).suffix[1:].isalpha() else area(text)


def speeds(text: str) -> dict[str, float]:
    pairs = [part.partition("=") for part in text.split(",")]
    if not all(equals for _, equals, _ in pairs):
        raise ArgumentTypeError(f"{text!r} is not a list of speeds. Write it as in primary=50,residential=25")
    return {name.strip(): number(speed) for name, _, speed in pairs}


def by_site(text: str) -> dict[str, float]:
    pairs = [part.rpartition("=") for part in id_list(text)]
    if not all(site for site, _, _ in pairs):
        raise ArgumentTypeError(f"{text!r} is not a value for each site. Write it as in North=500,South=800")
    return {site.strip(): number(amount) for site, _, amount in pairs}


def attach_negatives(arguments: Sequence[str]) -> list[str]:
    """argparse takes ``-51.2,-30.1`` for an option unless it is joined to its own with ``=``."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.match(r"-(\.?\d|inf)", argument) and re.fullmatch(r"--[a-z-]+", joined[-1]):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined
