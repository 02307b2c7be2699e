"""Where a row's state and country allow its place to be."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from planner.arrays import Bools, Ints
from planner.errors import InputError
from planner.geocoding.regions import regions

# Where addresses give the state as a code. Elsewhere an ISO code seldom is what was meant.
USES_CODES = ("US", "CA", "AU", "BR", "IT", "IN", "MX", "CH", "DE")
US_TERRITORIES = ("AS", "GU", "MP", "PR", "VI")
LIKELY, UNLIKELY = 100, 2


@dataclass(frozen=True, eq=False)
class Scope:
    """What one combination of a state and a country comes to."""

    odds: bytes
    """For each area, how well it fits in per cent; 0 where it is ruled out."""
    text: str = ""
    """As typed, for messages."""
    has_state: bool = False
    country: str = ""
    """The ISO code, if only one country is possible."""
    unknown: str = ""
    """A state that was passed over, as no region has that name."""
    fault: str = ""
    """Why no place can fit."""

    @property
    def inside(self) -> Bools:
        return np.frombuffer(self.odds, dtype=np.uint8) > 0


class Scopes:
    """Each scope is worked out once, however many rows share it."""

    def __init__(self, default_country: str | None = None) -> None:
        self._regions = regions()
        self._is_country = np.array([region.is_country for region in self._regions.all])
        self._default = (default_country or "").strip()
        if self._default and not self.countries(self._default):
            raise InputError(
                f"There is no country {default_country!r}. Give its name, or its ISO code, such as US or DE."
            )
        self.of, self.allows = cache(self._scope), cache(self._allows)
        self.stated = cache(partial(self._scope, default=False))
        self.named, self.resembling = cache(self._regions.named), cache(self._regions.resembling)

    def countries(self, text: str) -> list[int]:
        """Or parts of one, such as Scotland."""
        for rows in (self._regions.named(text), self._regions.resembling(text)):
            if found := [row for row in rows if self._is_country[row]] or (rows if len(text) > 3 else []):
                return found
        return []

    def is_country(self, text: str) -> bool:
        """By its name, as a code may be anything."""
        return len(text) > 3 and any(self._is_country[row] for row in self.named(text))

    def _scope(
        self, state: str, country: str, either: tuple[str, ...] = (), *, default: bool = True
    ) -> Scope:
        """``either`` are the ends of a cell, each of which may be a state or a country."""
        text = ", ".join(filter(None, (*either, state, country)))
        odds = np.full(len(self._regions.area_country), LIKELY, dtype=np.uint8)
        named = [(one, self.named(one) or self.resembling(one)) for one in (*either, state) if one]
        if default and not country and not self._names_other_country(named):
            country, text = self._default, ", ".join(filter(None, (text, self._default)))
        if country:
            if not (rows := self.countries(country)):
                return Scope(bytes(len(odds)), text, fault=f"no country is called {country!r}")
            odds *= self._regions.areas_in(rows)
        has_state, unknown = False, ""
        for name, rows in named:
            if not rows:
                unknown = name
                continue
            narrower = np.minimum(odds, self._odds(name, rows, is_state=name == state))
            if narrower.any():
                odds, has_state = narrower, has_state or not self._is_country[rows].all()
            elif self.named(name) and (len(name) > 3 or self._only_country(odds) in USES_CODES):
                return Scope(bytes(len(odds)), text, fault=f"{name!r} is not in {country or 'that region'}")
            else:
                unknown = name
        return Scope(odds.tobytes(), text, has_state, self._only_country(odds), unknown)

    def _names_other_country(self, named: list[tuple[str, list[int]]]) -> bool:
        if not self._default:
            return False
        home = self._regions.areas_in(self.countries(self._default))
        return any(
            self._is_country[rows].any() and not (home & self._regions.areas_in(rows)).any()
            for _, rows in named
        )

    def _odds(self, name: str, rows: list[int], *, is_state: bool) -> Ints:
        likely = rows
        if len(name.replace(".", "")) <= 3:
            states = [row for row in rows if not self._is_country[row]]
            usual = [row for row in states if self._regions.all[row].country in USES_CODES]
            if usual and is_state:  # CA is California, but PR is also Puerto Rico
                rows = [row for row in rows if row in states or self._is_territory(row)]
            likely = [row for row in rows if row in usual or self._is_territory(row)] if usual else rows
        inside = self._regions.areas_in
        return np.where(inside(likely), LIKELY, UNLIKELY * inside(rows)).astype(np.uint8)

    def _is_territory(self, row: int) -> bool:
        return self._regions.all[row].code in US_TERRITORIES

    def _only_country(self, odds: Ints) -> str:
        codes = {
            self._regions.all[row].code
            for row in np.bincount(self._regions.area_country[odds > 0]).nonzero()[0].tolist()
        }
        if "US" in codes:
            codes -= set(US_TERRITORIES)
        return codes.pop() if len(codes) == 1 else ""

    def _allows(self, scope: Scope, state: str, country: str) -> bool:
        """Whether a place that a table puts in this state and country may be in the scope."""
        own = self.stated(state, country)
        return bool(own.fault) or bool((scope.inside & own.inside).any())
