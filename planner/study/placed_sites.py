"""A greenfield study's layer of sites: the user's own, and the placed ones, which each solve replaces.

A note says that the layer is one, and the column ``generated`` marks the placed rows. So an exported layer
that is imported again is a plain list of candidates.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Bools, Floats
from planner.network.network import Network
from planner.notes import Remark
from planner.study.sites import GENERATED_COLUMN, GENERATED_NOTE, PLACE_COLUMN, Sites
from planner.wording import joint_credit

NOTES = {
    "anywhere": Remark("The sites are placed freely, and each solve places them again."),
    "towns": Remark("The sites are placed at towns, and each solve places them again."),
}
NAMES = {"anywhere": "placed freely", "towns": "placed at towns"}
AND_OTHERS = ", and others "
AMONG_THOSE_TRIED = (
    f"{GENERATED_NOTE}, and refined round the chosen sites until that no longer paid. "
    "A proof holds only among the places that were tried."
)
TERMS = ("cost", "handling_cost", "capacity", "failure_probability")


def placing(sites: Sites) -> str:
    """``anywhere`` or ``towns`` if each solve places sites in this layer; else empty."""
    return next((source for source, note in NOTES.items() if note in sites.notes), "")


def is_placed(sites: Sites) -> Bools:
    """For each site, whether a solve put it there."""
    return _is_marked(sites) if placing(sites) else np.zeros(len(sites), dtype=bool)


def _is_marked(sites: Sites) -> Bools:
    marks = sites.columns.get(GENERATED_COLUMN, (None,) * len(sites))
    return np.array([mark in NOTES for mark in marks], dtype=bool)


def beside(own: Sites, placed: Sites) -> Sites:
    """The user's ``own`` sites and then the ``placed`` ones, which give way if they have the same id."""
    taken = set(own.ids)
    return own.joined(replace(placed, ids=tuple(unused_name(one, taken) for one in placed.ids)))


@dataclass(frozen=True, eq=False)
class Greenfield:
    """What a layer asks of a solve."""

    source: str
    kept: Sites
    """The user's own sites, and placed ones that the user has required, forbidden or given other terms."""
    kept_rows: tuple[int, ...]
    terms: dict[str, float]
    """The cost, capacity and so on of a new site: those that most placed sites have."""
    fixed_ids: Collection[str] = ()
    """Those by which a scenario knows its sites, so a solve does not name them again."""

    @classmethod
    def of(cls, sites: Sites, named: Collection[str] = ()) -> "Greenfield":
        """A placed site is kept too if it is ``named``, by a scenario's assumptions."""
        placed = is_placed(sites)
        # As bytes, since an unstated value is NaN, which equals nothing.
        terms = [row.tobytes() for row in np.column_stack([getattr(sites, one) for one in TERMS])]
        free = placed & sites.having("candidate") & ~sites.existing & ~np.isin(sites.ids, list(named))
        voters = Counter(terms[row] for row in np.flatnonzero(free if free.any() else placed))
        usual = max(voters, key=voters.__getitem__, default=b"")
        rows = [row for row in range(len(sites)) if not (free[row] and terms[row] == usual)]
        notes = [note for note in sites.notes if note not in (*NOTES.values(), AMONG_THOSE_TRIED)]
        kept = replace(sites.take(rows), notes=tuple(notes) if rows else ())
        values = np.frombuffer(usual).tolist()
        return cls(
            placing(sites) or "anywhere", kept, tuple(rows), dict(zip(TERMS, values, strict=False)), named
        )

    @property
    def forbidden_places(self) -> Floats:
        """Of the placed sites that the user has ruled out."""
        return self.kept.lonlat[self.kept.having("forbidden") & _is_marked(self.kept)]

    def with_places(self, ids: list[str], lonlat: Floats) -> Sites:
        """The kept sites, and then new ones."""
        columns = {GENERATED_COLUMN: [self.source] * len(ids)}
        new = Sites(ids, lonlat, columns=columns, **self.terms)  # type: ignore[arg-type]
        return self.kept.joined(new)

    def named(self, lonlat: Floats, network: Network | None, *, is_proven: bool) -> Sites:
        """As ``with_places``, with each placed site's name as its id. ``is_proven`` for every place."""
        from planner.geocoding.towns import CREDIT

        taken = set(self.kept.ids)
        sites = self.with_places([unused_name("new", taken) for _ in lonlat], lonlat)
        notes = (*sites.notes, NOTES[self.source], *[AMONG_THOSE_TRIED] * (not is_proven))
        sites = replace(sites, notes=notes, name=self._layer_name)
        rows = [
            row for row in np.flatnonzero(is_placed(sites)).tolist() if sites.ids[row] not in self.fixed_ids
        ]
        ids, places = list(sites.ids), list(sites.columns.get(PLACE_COLUMN, (None,) * len(sites)))
        taken = set(ids) - {ids[row] for row in rows}
        for row, place in zip(rows, _names(sites.lonlat[rows], self.source, network), strict=True):
            ids[row] = places[row] = unused_name(place, taken)
        credit = joint_credit(sites.credit, CREDIT)
        return replace(
            sites, ids=tuple(ids), columns={**sites.columns, PLACE_COLUMN: tuple(places)}, credit=credit
        )

    @property
    def _layer_name(self) -> str:
        own = self.kept.name if len(self.kept) else ""
        for name in NAMES.values():
            own = "" if own == name else own.removesuffix(AND_OTHERS + name)
        return own + AND_OTHERS * bool(own) + NAMES[self.source]


def _names(lonlat: Floats, source: str, network: Network | None) -> list[str]:
    from planner.geocoding.at_towns import town_names
    from planner.geocoding.naming import place_names

    names = place_names(lonlat, network)
    if source != "towns":
        return names
    return [town or name for town, name in zip(town_names(lonlat), names, strict=True)]


def unused_name(name: str, taken: set[str]) -> str:
    """The name, numbered if need be. It is added to ``taken``."""
    found, copy = name, 1
    while found in taken:
        found = f"{name} {(copy := copy + 1)}"
    taken.add(found)
    return found
