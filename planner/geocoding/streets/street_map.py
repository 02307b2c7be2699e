"""A network's streets and houses on a plane, where a place is a complex number of metres east and north."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from planner.arrays import Floats, Ints
from planner.geocoding.streets.names import StreetNames
from planner.geocoding.streets.vocabulary import ORDINARY_KIND
from planner.geocoding.streets.words import Words, name_of, without_breaks, words_of
from planner.network.addresses import Addresses
from planner.network.geometry.great_circle import METRES_PER_DEGREE
from planner.network.geometry.polylines import offsets_of, owners, spans
from planner.network.longitudes import wrapped
from planner.network.network import Network

Places: TypeAlias = NDArray[np.complex128]
STEP_METRES = 50
# Places in squares that touch are on one stretch, so a gap of twice this always parts two streets.
SQUARE_METRES = 200
_ROUND = [complex(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]
# A road's name may be followed by its number, or by its name in another language.
_PARTS = re.compile(r", | / | - ")


class Plane:
    def __init__(self, network: Network) -> None:
        west, south, east, north = map(float, network.bounds)
        self._lon, self._lat = (west + east) / 2, (south + north) / 2
        self._east = METRES_PER_DEGREE * max(math.cos(math.radians(self._lat)), 0.01)

    def places(self, lonlat: Floats) -> Places:
        east, north = wrapped(lonlat[:, 0] - self._lon), lonlat[:, 1] - self._lat
        return np.asarray(east * self._east + 1j * north * METRES_PER_DEGREE)

    def lonlat(self, place: complex) -> tuple[float, float]:
        lon = (self._lon + place.real / self._east + 180) % 360 - 180
        return round(lon, 7), round(self._lat + place.imag / METRES_PER_DEGREE, 7)


class Points(NamedTuple):
    """Of all the streets of one name: their houses, and points along their roads."""

    places: Places
    numbers: Ints
    """For each, its house number in ``Addresses.texts``; 0 for a point on a road."""


class StreetMap:
    """Streets go by their number. Like-named streets are one, until they are parted into ``stretches``."""

    def __init__(self, network: Network) -> None:
        self.addresses = addresses = network.addresses or Addresses()
        self.plane, self._network = Plane(network), network
        self.house_places = self.plane.places(addresses.house_lonlat)
        self.labels: list[str] = []
        self._numbers: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
        self._houses: dict[int, list[Ints]] = defaultdict(list)
        self._edges: dict[int, list[Ints]] = defaultdict(list)
        self._named: dict[str, tuple[Words, int]] = {}
        for found, texts, column in (
            (self._edges, network.street_names, network.edge_street),
            (self._houses, addresses.texts, addresses.houses[:, 0]),
        ):
            for text, rows in rows_by_value(column).items():
                for part in dict.fromkeys([*_PARTS.split(texts[text]), texts[text]]):
                    if not part.isdigit():  # a road's number is too like a house's
                        found[self._number(part)].append(rows)
        names = [(words, street) for words, street in self._named.values() if words]
        for name, other in addresses.other_names.tolist():
            if named := self._named.get(addresses.texts[name]):
                names.append((without_breaks(words_of(addresses.texts[other])), named[1]))
        self.names = StreetNames(names)
        self.points: dict[int, Points] = {}
        """Of the streets that have been laid out."""

    def _number(self, text: str) -> int:
        if text not in self._named:
            name = name_of(words := without_breaks(words_of(text)))
            # Mappers leave out the kind too. Roads come first, and mostly have it.
            kinds = self._numbers[name.direction, name.key]
            kind = name.kind or (next(iter(kinds)) if len(kinds) == 1 else ORDINARY_KIND)
            if (street := kinds.setdefault(kind, len(self.labels))) == len(self.labels):
                self.labels.append(text)
            elif name.kind and not name_of(words_of(self.labels[street])).kind:
                self.labels[street] = text
            self._named[text] = (words, street)
        return self._named[text][1]

    def lay_out(self, streets: Iterable[int]) -> None:
        """Many at once, which is many times quicker than each alone."""
        if not (new := [street for street in streets if street not in self.points]):
            return
        none = np.empty(0, dtype=np.int64)
        edges = [np.concatenate([none, *self._edges.get(street, ())]) for street in new]
        along, edge_offsets = self._along(np.concatenate(edges))
        ends = edge_offsets[offsets_of(np.array([len(one) for one in edges]))].tolist()
        for street, (start, end) in zip(new, pairwise(ends), strict=True):
            rows = np.concatenate([none, *self._houses.get(street, ())])
            numbers = self.addresses.houses[rows, 1]
            self.points[street] = Points(
                np.concatenate([self.house_places[rows], along[start:end]]),
                np.concatenate([numbers, np.zeros(end - start, dtype=numbers.dtype)]),
            )

    def _along(self, edges: Ints) -> tuple[Places, Ints]:
        """The middles of short pieces of the edges, and where those of each edge start."""
        offsets = self._network.edge_offsets
        starts = spans(offsets[edges], segments := offsets[edges + 1] - offsets[edges] - 1)
        first, last = (self.plane.places(self._network.vertices[starts + end]) for end in (0, 1))
        pieces = (abs(last - first) // STEP_METRES).astype(np.int64) + 1
        segment = owners(piece_offsets := offsets_of(pieces))
        share = (spans(np.zeros_like(pieces), pieces) + 0.5) / pieces[segment]
        return first[segment] + (last - first)[segment] * share, piece_offsets[offsets_of(segments)]


def rows_by_value(values: Ints) -> dict[int, Ints]:
    """The positions of each value but 0."""
    order = np.argsort(values, kind="stable")
    distinct, starts = np.unique(values[order], return_index=True)
    ends = [*starts[1:].tolist(), len(order)]
    spanned = zip(distinct.tolist(), starts.tolist(), ends, strict=False)
    return {value: order[start:end] for value, start, end in spanned if value}


def stretches(places: Places) -> list[Ints]:
    """The positions of each group of places that hang together."""
    squares = np.round(places / SQUARE_METRES).tolist()
    groups: dict[complex, int] = dict.fromkeys(squares, 0)
    count = 0
    for start in groups:
        if not groups[start]:
            groups[start] = count = count + 1
            reached = [start]
            for square in reached:
                for step in _ROUND:
                    if groups.get(square + step) == 0:
                        groups[square + step] = count
                        reached.append(square + step)
    if count == 1:
        return [np.arange(len(places))]
    return list(rows_by_value(np.array([groups[square] for square in squares], dtype=np.int64)).values())


def middle(places: Places) -> complex:
    """The one nearest to their mean, which on a bend is off the street."""
    return complex(places[abs(places - places.mean()).argmin()])
