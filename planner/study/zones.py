"""Zones: sites that fail together, because they share a value in a column or lie in one hazard."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools
from planner.errors import InputError
from planner.network.travel import Ring, checked_rings
from planner.notes import Remark
from planner.study.site_labels import Labels, labels_in
from planner.study.sites import Sites
from planner.wording import counted, folded, listing


@dataclass(frozen=True, eq=False, repr=False)
class Hazard:
    """An area whose sites fail together, such as a flood. It is one zone, however many parts it has.

    Attributes:
        name: The zone's name.
        areas: Its parts, each a ring of (longitude, latitude) corners in degrees.
        notes: Warnings from reading.

    Raises:
        InputError: The name is empty, there is no area, or a corner is not a place.
    """

    name: str
    areas: tuple[Ring, ...]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "areas", checked_rings(self.areas, "hazard area"))
        object.__setattr__(self, "notes", tuple(self.notes))
        if not (self.name.strip() and self.areas):
            raise InputError("A hazard needs a name and at least one area.")

    def __repr__(self) -> str:
        return f"<Hazard {self.name!r}: {counted(len(self.areas), 'area')}>"

    def holds(self, sites: Sites) -> Bools:
        """For each of the ``sites``, whether it is inside. Raises InputError if one has no coordinates."""
        from planner.network.geometry.areas import are_inside

        if lost := [sites.labels[site] for site in np.flatnonzero(~sites.located)]:
            raise InputError(
                f"Site {listing(lost)} has no coordinates, so it may or may not be in the hazard "
                f"{self.name!r}. Give it lon and lat, or take the zones from a column (--zone-column)."
            )
        return are_inside(sites.lonlat, self.areas)


class Zoning(NamedTuple):
    """Each site's zone, or None where it fails alone; each hazard's zone, after merging; and the notes."""

    labels: Labels
    of_hazards: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Zones:
    """Where a study's zones come from. Zones that share a site are merged, and a note says so.

    Attributes:
        column: One of the sites' own columns. Sites with the same value are a zone; an empty cell is none.
        hazards: Each is a zone. A name that is taken gets a number.
    """

    column: str | None = None
    hazards: tuple[Hazard, ...] = ()

    def __post_init__(self) -> None:
        named: list[Hazard] = []
        for hazard in self.hazards:
            name = _unused(hazard.name, (one.name for one in named))
            named.append(hazard if name == hazard.name else replace(hazard, name=name))
        object.__setattr__(self, "hazards", tuple(named))

    def __bool__(self) -> bool:
        return bool(self.column or self.hazards)

    def of(self, sites: Sites) -> Zoning:
        """The zones of these ``sites``. Raises InputError if they lack the column, or coordinates."""
        labels: list[str | None] = [None] * len(sites)
        notes = [note for hazard in self.hazards for note in hazard.notes]
        if self.column:
            labels = list(labels_in(sites, self.column, "--zone-column"))
            if max(Counter(filter(None, labels)).values(), default=0) < 2:
                notes.append(
                    f"No two sites have the same value in column {self.column!r}, so it makes none fail "
                    "together. Check --zone-column."
                )
        of_hazards: list[str] = []
        for hazard in self.hazards:
            inside = hazard.holds(sites)
            shared = list(dict.fromkeys(filter(None, (labels[site] for site in np.flatnonzero(inside)))))
            others = {*filter(None, labels), *of_hazards}
            name = _unused(" + ".join([*shared, hazard.name]), others)
            if shared:
                notes.append(
                    f"The zones {listing(map(repr, [*shared, hazard.name]))} share sites, so they were "
                    "merged, and all their sites count as failing together."
                )
            elif not inside.any():
                notes.append(f"No site lies in the hazard {hazard.name!r}, so it makes none fail.")
            labels = [
                name if here or old in shared else old for here, old in zip(inside, labels, strict=True)
            ]
            of_hazards = [*(name if old in shared else old for old in of_hazards), name]
        if sizes := Counter(filter(None, labels)):
            zones = listing(f"{name!r} ({counted(size, 'site')})" for name, size in sizes.most_common())
            notes.append(Remark(f"Sites that fail together: {zones}."))
        return Zoning(tuple(labels), tuple(of_hazards), tuple(notes))


def _unused(name: str, taken: Iterable[str]) -> str:
    keys = set(map(folded, taken))
    names = (name if copy == 1 else f"{name} ({copy})" for copy in count(1))
    return next(one for one in names if folded(one) not in keys)
