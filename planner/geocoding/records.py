"""What a row says of its place, and what was found for it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from planner.arrays import Floats, Ints


class Query(NamedTuple):
    """One row's cells, as typed. Any may be empty, and ``address`` or ``city`` may hold them all."""

    address: str = ""
    city: str = ""
    state: str = ""
    postcode: str = ""
    country: str = ""


class Match(NamedTuple):
    """A place that a query may mean."""

    lon: float
    lat: float
    located_by: str
    """How exact it is, as exports give it: ``address``, ``street``, ``postcode``, ``town`` and so on."""
    label: str
    """Enough to tell it from others of its name, as in ``Springfield, Illinois, United States``."""


class Doubt(NamedTuple):
    """A query that was not placed, or was placed by a guess that the user should see."""

    query: Query
    rows: Ints
    reason: str
    """A clause, such as ``there are 3 towns of that name``."""
    choices: tuple[Match, ...]
    """The likeliest first; empty if nothing is like it."""


@dataclass(frozen=True)
class Locations:
    """For each row: WGS 84 degrees, or NaN if it was not placed; how it was placed; and at what."""

    lonlat: Floats
    located_by: list[str]
    labels: list[str]
    doubts: tuple[Doubt, ...]
    notes: tuple[str, ...]
    credit: str
    notes_on: Callable[[Ints], tuple[str, ...]]
    """The notes for some of the rows alone, as when the user has settled the others."""
