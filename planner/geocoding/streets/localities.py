"""The towns, districts and postcodes of an extract, and how well a place fits each."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.geocoding.streets.names import Spellings
from planner.geocoding.streets.street_map import Places, StreetMap, middle, rows_by_value
from planner.geocoding.streets.vocabulary import PARTICLES
from planner.geocoding.streets.words import Words, core_of, joined, without_breaks, words_of
from planner.geocoding.streets.world import World
from planner.network.network import Network

# How a place fits a town or postcode.
FAR, NEAR, LIKELY, INSIDE = -1, 0, 1, 2
NEAR_METRES = 3000
# How far each kind of place reaches from its node, in metres.
TOWN_RADII = {"city": 6000, "town": 2500, "village": 1200, "hamlet": 500}
DISTRICT_RADII = {"borough": 2500, "suburb": 1000, "quarter": 600, "neighbourhood": 500, "locality": 400}
CITY_METRES = 4000
# From the middle of a postcode that the extract lacks.
POSTCODE_METRES = (3000, 8000, 20_000)
_FEW_PAIRS = 4000


def _xy(places: Places) -> Floats:
    return np.column_stack([places.real, places.imag])


class Scatter:
    """Places, to find the nearest of."""

    def __init__(self, places: Places) -> None:
        self.places = places

    @cached_property
    def _tree(self) -> Any:
        return KDTree(_xy(self.places))

    def nearest(self, places: Places, count: int = 1) -> tuple[Floats, Ints]:
        """The metres to each of the nearest, and their positions: places × count."""
        if len(places) * len(self.places) < _FEW_PAIRS:
            metres = abs(places[:, None] - self.places)
            near = metres.argmin(axis=1)[:, None] if count == 1 else metres.argsort(axis=1)[:, :count]
            return metres[np.arange(len(places))[:, None], near], near
        found: tuple[Floats, Ints] = self._tree.query(_xy(places), range(1, min(count, len(self.places)) + 1))
        return found

    def fit(self, places: Places, limits: tuple[float, float, float]) -> Ints:
        """``INSIDE`` up to the first limit, ``LIKELY`` up to the second, and ``NEAR`` up to the third."""
        return INSIDE - np.searchsorted(limits, self.nearest(places)[0][:, 0])


@dataclass(eq=False)
class Locality:
    """All that bears one name: nodes, boundaries, and the houses that give it as their town."""

    centres: list[int] = field(default_factory=list)
    rings: list[Any] = field(default_factory=list)
    houses: list[Scatter] = field(default_factory=list)
    is_district: bool = False
    is_misspelt: bool = False


@dataclass(eq=False)
class Postcode:
    text: str
    places: Scatter
    is_mapped: bool = True

    @cached_property
    def middle(self) -> complex:
        return middle(self.places.places)


class Localities:
    def __init__(self, network: Network, streets: StreetMap) -> None:
        addresses, plane, texts = streets.addresses, streets.plane, streets.addresses.texts
        self.world = World(network, plane)
        self._roads = Scatter(plane.places(network.node_lonlat))
        kinds = [texts[kind] for kind in addresses.places[:, 1]]
        self.names = [texts[name] for name in addresses.places[:, 0]]
        self._first_town = len(self.names)
        self.names += map(self.world.name, range(len(self.world.near)))
        self.centres = np.concatenate([plane.places(addresses.place_lonlat), self.world.places])
        radii = [TOWN_RADII.get(kind) or DISTRICT_RADII.get(kind, 400) for kind in kinds]
        self._radii = np.concatenate([radii, self.world.radii])
        self.is_district = np.array(
            [kind not in TOWN_RADII for kind in kinds] + [False] * len(self.world.near)
        )
        # Cities are searched apart from towns, as many villages may be nearer than a place's own city.
        classes = np.where(self.is_district, 1, np.where(self._radii < CITY_METRES, 2, 3))
        self._classes = {
            one: (rows, Scatter(self.centres[rows])) for one, rows in rows_by_value(classes).items()
        }

        others = defaultdict(list)
        for name, other in addresses.other_names.tolist():
            others[texts[name]].append(texts[other])
        self._named: dict[str, Locality] = defaultdict(Locality)

        def bearing(name: str) -> list[Locality]:
            return [self._named[key] for key in {key for one in (name, *others[name]) for key in _keys(one)}]

        for centre, name in enumerate(self.names):
            for locality in bearing(name):
                locality.centres.append(centre)
        rings = np.split(_xy(plane.places(addresses.boundary_vertices)), addresses.boundary_offsets[1:-1])
        self._rings = [
            (texts[name], shapely.Polygon(ring))
            for name, ring in zip(addresses.boundaries, rings, strict=False)
        ]
        self._polygons = np.array([ring for _, ring in self._rings], dtype=object)
        shapely.prepare(self._polygons)
        for name, ring in self._rings:
            for locality in bearing(name):
                locality.rings.append(ring)
        for column in (3, 4):
            for name, rows in rows_by_value(addresses.houses[:, column]).items():
                houses = Scatter(streets.house_places[rows])
                for locality in bearing(texts[name]):
                    locality.houses.append(houses)
                    locality.is_district |= column == 4
        self._named = dict(self._named)
        for locality in self._named.values():
            locality.is_district |= bool(self.is_district[locality.centres].any())
        self._spellings = Spellings(self._named)

        coded = defaultdict(list)
        for text, rows in rows_by_value(addresses.houses[:, 2]).items():
            words = without_breaks(words_of(texts[text]))
            for size in {len(words), 1} if words and len(words[0]) >= 4 else {len(words)}:
                label = texts[text] if size == len(words) else words[0].upper()
                coded[postcode_key(words[:size])].append((label, streets.house_places[rows]))
        self.postcodes = {
            key: Postcode(found[0][0], Scatter(np.concatenate([places for _, places in found])))
            for key, found in coded.items()
            if key
        }
        self.named, self.similar = cache(self._exactly), cache(self._similar)
        self._united, self._misspelt = cache(_united), cache(lambda one: replace(one, is_misspelt=True))
        self._is_covered = cache(self._has_roads_round)

    def _exactly(self, words: Words) -> Locality | None:
        """The extract's own, with the towns round it that have the name in any language."""
        own = self._named.get(_key(words))
        towns = self.world.near_named(" ".join(words)) if len("".join(words)) > 3 else []
        if not towns:
            return own
        found = [self._named.get(_key(words_of(self.names[self._first_town + town]))) for town in towns]
        return self._united(tuple(dict.fromkeys(one for one in (own, *found) if one)))

    def _similar(self, words: Words) -> Locality | None:
        near = self._spellings.near(_key(words))
        found = self._united(tuple(self._named[key] for key, _ in near if len(key) > 4))
        return found and self._misspelt(found)

    def mapped(self, locality: Locality) -> list[int]:
        """Those of its centres that are the extract's own, one for each place."""
        kept: list[int] = []
        for centre in locality.centres:
            metres = abs(self.centres[kept] - self.centres[centre])
            if centre < self._first_town and (metres > NEAR_METRES / 2).all():
                kept.append(centre)
        return kept

    def fit(self, area: Locality | Postcode, places: Places) -> Ints:
        if isinstance(area, Postcode):
            return area.places.fit(places, (100, 1500, 6000) if area.is_mapped else POSTCODE_METRES)
        fit = np.full(len(places), FAR)
        for ring in area.rings:
            fit[shapely.contains_xy(ring, places.real, places.imag)] = INSIDE
        for ring in area.rings:
            rest = np.flatnonzero(fit < INSIDE)
            points = shapely.points(_xy(places[rest]))
            near = sum(shapely.dwithin(ring, points, metres).astype(int) for metres in (100, NEAR_METRES))
            fit[rest] = np.maximum(fit[rest], FAR + near)
        for centre in area.centres:
            rest = np.flatnonzero(
                (fit < INSIDE) & (abs(places - self.centres[centre]) < 8 * self._radii[centre])
            )
            if len(rest):
                found = self._fit_centre(centre, places[rest], has_boundary=bool(area.rings))
                fit[rest] = np.maximum(fit[rest], np.minimum(found, LIKELY if area.rings else INSIDE))
        limits = (60, 60, 60) if area.rings else (150, 500 if area.centres else 2000, NEAR_METRES)
        for houses in area.houses:
            if len(rest := np.flatnonzero(fit < INSIDE)):
                fit[rest] = np.maximum(fit[rest], houses.fit(places[rest], limits))
        return fit

    def _fit_centre(self, centre: int, places: Places, *, has_boundary: bool) -> Ints:
        metres = abs(places - self.centres[centre])
        reach = metres / self._radii[centre]
        least = self._least_reach(places, (1,) if self.is_district[centre] else (2, 3))[0]
        inside = likely = reach <= np.minimum(1.3 * least + 0.1, 4)
        if self._radii[centre] >= CITY_METRES and not has_boundary:
            # Its suburbs are towns too.
            inside, likely = inside | (reach <= 1), reach <= 2.5 * self._is_covered(centre)
        elif self._is_covered(centre) and not has_boundary:
            likely = reach <= np.maximum(2 * least + 0.3, 1)
        return np.select([inside, likely, metres <= NEAR_METRES], [INSIDE, LIKELY, NEAR], FAR)

    def _has_roads_round(self, centre: int) -> bool:
        return bool(self._roads.nearest(self.centres[[centre]])[0].item() < 500)

    def _least_reach(self, places: Places, classes: tuple[int, ...]) -> tuple[Floats, Ints]:
        """The distance to the centre that is nearest for its size, in its radii; and which it is."""
        found = [
            (self._classes[one][0], self._classes[one][1].nearest(places, 4))
            for one in classes
            if one in self._classes
        ]
        centres = np.hstack([rows[near] for rows, (_, near) in found])
        reach = np.hstack([metres for _, (metres, _) in found]) / self._radii[centres]
        return reach.min(axis=1), centres[np.arange(len(places)), reach.argmin(axis=1)]

    def label(self, place: complex) -> str:
        """The district and the town there, to tell like-named streets apart."""
        places, names = np.array([place]), []
        if 1 in self._classes and (found := self._least_reach(places, (1,)))[0][0] <= 2:
            names.append(self.names[found[1][0]])
        holding = [
            (self._rings[at][1].area, self._rings[at][0])
            for at in shapely.contains_xy(self._polygons, place.real, place.imag).nonzero()[0].tolist()
        ]
        names.append(max(holding)[1] if holding else self.names[self._least_reach(places, (2, 3))[1][0]])
        return ", ".join(dict.fromkeys(names))


def postcode_key(words: Words) -> str:
    """A spreadsheet drops a leading zero."""
    return "".join(words).lstrip("0")


def _key(words: Words) -> str:
    return joined(core_of(without_breaks(words)))


def _keys(name: str) -> set[str]:
    """In full, in each of two languages, and for short: Las Palmas, for Las Palmas de Gran Canaria."""
    keys = set()
    for part in {name, *re.split(r" ?/ ?| - ", name)}:
        words = without_breaks(words_of(part))
        cuts = [at for at in range(1, len(words)) if words[at] in _LINKS and words[at - 1] not in PARTICLES]
        keys |= {_key(words[:at]) for at in (*cuts[:1], len(words))}
    return {key for key in keys if len(key) > 1}


_LINKS = {"de", "del", "da", "do", "am", "an", "im", "bei", "sur", "upon", "on"}


def _united(found: tuple[Locality, ...]) -> Locality | None:
    if len(found) < 2:
        return found[0] if found else None
    return Locality(
        sorted({centre for one in found for centre in one.centres}),
        [*{id(ring): ring for one in found for ring in one.rings}.values()],
        [*{id(houses): houses for one in found for houses in one.houses}.values()],
        all(one.is_district for one in found),
    )
