"""What the world's gazetteer says of the country round an extract, and of places far from it."""

from functools import cache

import numpy as np

from planner.arrays import Ints
from planner.geocoding.gazetteer import zip_code
from planner.geocoding.name_search import NameSearch
from planner.geocoding.scopes import USES_CODES, Scopes
from planner.geocoding.spelling import name_key, packed
from planner.geocoding.streets.street_map import Plane
from planner.geocoding.towns import towns
from planner.network.network import Network

# A town this near may be followed by the name of a province that is also the extract's city.
NEIGHBOURHOOD_METRES = 60_000
_NEAREST = 3


class World:
    """``near`` are the towns in or round the extract, with their ``places`` and ``radii`` in metres."""

    def __init__(self, network: Network, plane: Plane) -> None:
        self._towns, self._search, self._scopes = towns(), NameSearch(), Scopes()
        self._plane = plane
        corner = abs(plane.places(np.array([network.bounds[:2]]))[0])
        places = plane.places(self._towns.lonlat)
        metres = abs(places)
        nearest = np.argpartition(metres, _NEAREST)[:_NEAREST]
        self._local = np.union1d(np.flatnonzero(metres <= corner), nearest)
        self.near: Ints = np.union1d(np.flatnonzero(metres <= corner + NEIGHBOURHOOD_METRES), nearest)
        self.places = places[self.near]
        # A village of 1,500 reaches about a kilometre, and a city of a million about eight.
        self.radii = 1200 * (np.maximum(self._towns.population[self.near], 500) / 1500) ** 0.3
        self._near_named = self._search.names_of(self.near)
        self.is_in, self.bearers = cache(self._is_in), cache(self._bearers)

    def name(self, at: int) -> str:
        return self._towns.label(int(self.near[at])).partition(",")[0]

    def near_named(self, name: str) -> list[int]:
        """Positions in ``near``."""
        return self._near_named.get(packed(name_key(name)), [])

    def _bearers(self, name: str) -> list[int]:
        key = name_key(name)
        return [town for town, _, _ in self._search.exactly(key) if town < len(self._towns)] if key else []

    def is_region(self, name: str) -> bool:
        return bool(self._scopes.named(name))

    def _is_in(self, state: str, country: str, either: str = "") -> bool:
        """Whether the extract may lie there. ``either`` is a state or a country."""
        inside = self._scopes.of(state, country, (either,) if either else ()).inside
        return bool(inside[self._towns.area[self._local]].any())

    def is_other_state(self, code: str) -> bool:
        """Of the extract's country, if its addresses give the state as a code."""
        country = self._towns.country(int(self._local[0]))
        return (
            country in USES_CODES
            and self._scopes.of(code, country).has_state
            and not self.is_in(code, country)
        )

    def has_town(self, region: str, name: str) -> bool:
        inside = self._scopes.of("", "", (region,)).inside
        return bool(inside[self._towns.area[self.bearers(name)]].any())

    def postcode(self, code: str) -> complex | None:
        """The middle of a ZIP code, for an extract in the United States."""
        found = zip_code(code) if len(code) >= 4 and self.is_in("", "US") else None
        return complex(self._plane.places(np.array([found.match[:2]]))[0]) if found else None
