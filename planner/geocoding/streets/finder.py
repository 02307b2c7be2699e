"""Puts a row's street, number and whereabouts together."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import dropwhile, groupby
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Ints
from planner.geocoding.records import Match, Query
from planner.geocoding.streets.localities import FAR, NEAR, Localities, Locality, Postcode, Scatter
from planner.geocoding.streets.names import DOUBTFUL
from planner.geocoding.streets.numbers import SAME_HOUSE_METRES, Numbers, Position
from planner.geocoding.streets.parsing import Parser, Streets
from planner.geocoding.streets.street_map import SQUARE_METRES, Points, StreetMap, middle, stretches
from planner.geocoding.streets.whereabouts import Whereabouts, WhereaboutsReader, scores
from planner.geocoding.streets.words import Words, words_of
from planner.network.network import Network

MOST_CHOICES = 12
# Between places on one street that are this near, a question is not worth the user's time.
SAME_STREET_METRES = 1000
LEAST_METRES_PER_NUMBER = 2


class Stretch:
    """A street, or one of several of a name."""

    def __init__(self, name: str, points: Points, texts: tuple[str, ...], localities: Localities) -> None:
        self.name, self.places, self._localities = name, points.places, localities
        self.adjoins = cache(self._adjoins)
        self.middle = cache(lambda chosen: middle(self.places[np.frombuffer(chosen, dtype=bool)]))
        numbered = zip(points.numbers.tolist(), points.places.tolist(), strict=True)
        self.numbers = Numbers((texts[number], place) for number, place in numbered if number)

    def _adjoins(self, other: "Stretch") -> bool:
        """Then they are one street with a gap, or a lane and the street that it leaves."""
        gap = Scatter(self.places).nearest(other.places)[0].min()
        return bool(gap < (3 * SQUARE_METRES if self.name == other.name else SQUARE_METRES / 2))

    @cached_property
    def highest_number(self) -> float:
        """That it has room for, if its houses are counted from 1."""
        return float(np.ptp(self.places.real) + np.ptp(self.places.imag)) / LEAST_METRES_PER_NUMBER + 10

    @cached_property
    def locality(self) -> str:
        return self._localities.label(middle(self.places))


class Candidate(NamedTuple):
    stretch: Stretch
    score: int
    is_best: Bools
    """For each of its places, whether it has that score."""
    fits_postcode: bool


# A row's streets, house number and whereabouts.
Row = tuple[Streets, Words, Whereabouts | None]


class Finder:
    def __init__(self, network: Network) -> None:
        self._map = StreetMap(network)
        self._localities = Localities(network, self._map)
        self._reader = WhereaboutsReader(self._localities)
        self._parser = Parser(self._map.names, self._reader)
        self._fits: dict[tuple[Locality | Postcode, int], Ints] = {}
        self._words, self._candidates = cache(words_of), cache(self._candidates_on)
        self._located, self._by_town = cache(self._locate), cache(self._town_matches)
        self._measured: set[tuple[Streets, Whereabouts | None]] = set()
        self._match = cache(self._match_at)
        self._stretches, self._by_postcode = cache(self._stretches_of), cache(self._postcode_match)

    def find(self, queries: Sequence[Query]) -> list[tuple[Match, ...]]:
        rows = [self._read(query) for query in queries]
        self._measure_fits(rows)
        return [self._located(*row) for row in rows]

    def _locate(self, streets: Streets, number: Words, where: Whereabouts | None) -> tuple[Match, ...]:
        if where is None:
            return ()
        return self._by_street(streets, number, where) or self._by_postcode(where) or self._by_town(where)

    def _read(self, query: Query) -> Row:
        words, city = words_of(query.address), self._words(query.city)
        if not words and any(word.isdigit() for word in city):  # all in one cell
            words, city = city, ()
        streets, number, before, after = self._parser.read(words, has_town=bool(city))
        if not streets:  # an unknown street is no unknown town
            after = tuple(dropwhile(str.isalpha, words))
        code = self._words(query.postcode)
        where = self._reader.read(before, after, city, code, query.state.strip(), query.country.strip())
        return streets, number, where

    def _measure_fits(self, rows: list[Row]) -> None:
        """All the streets of a town at once, which is many times quicker than each alone."""
        wanted: dict[Locality | Postcode, dict[int, None]] = defaultdict(dict)
        distinct = {(streets, where) for streets, _, where in rows} - self._measured
        self._measured |= distinct
        pairs = {(where, street) for streets, where in distinct if where for _, street in streets}
        self._map.lay_out({street for _, street in pairs})
        for where, street in pairs:
            for area in filter(None, (*where.towns, where.postcode)):
                if (area, street) not in self._fits:
                    wanted[area][street] = None
        for area, streets in wanted.items():
            places = [self._map.points[street].places for street in streets]
            fits = self._localities.fit(area, np.concatenate(places)).astype(np.int8)
            parts = np.split(fits, np.cumsum([len(one) for one in places]))
            self._fits |= {(area, street): part for street, part in zip(streets, parts, strict=False)}

    def _by_street(self, streets: Streets, number: Words, where: Whereabouts) -> tuple[Match, ...]:
        if len(streets) == 1 and len(only := self._candidates(streets[0][1], where)) == 1:
            # The commonest case: one street, with one such house.
            stretch = only[0].stretch
            if len(own := stretch.numbers.mapped(number)) == 1:
                return (self._match(stretch, own[0].place, "address", f"{stretch.name} {own[0].text}"),)
        for cost, alike in groupby(streets, key=lambda pair: pair[0]):
            found = [one for _, street in alike for one in self._candidates(street, where)]
            houses = [one.stretch.numbers.mapped(number) for one in found]
            kept = [
                (one, own)
                for one, own in zip(found, houses, strict=True)
                if own or (cost < DOUBTFUL and one.fits_postcode)
            ]
            if kept:
                best = max(one.score for one, _ in kept)
                return self._matches([pair for pair in kept if pair[0].score == best], number)
        return ()

    def _matches(self, found: list[tuple[Candidate, list[Position]]], number: Words) -> tuple[Match, ...]:
        housed = [(one, house) for one, houses in found for house in houses]
        others = [one for one, houses in found if not houses]
        if len(housed) == 1:
            others = [one for one in others if _is_rival(one.stretch, housed[0][0].stretch, int(number[0]))]
        matches = [(one, house.place, "address", f"{one.stretch.name} {house.text}") for one, house in housed]
        for one in sorted(others, key=lambda one: not one.stretch.numbers.values):
            if number and (guess := one.stretch.numbers.estimated(int(number[0]))):
                kind = "address" if guess.is_exact else "street"
                matches.append((one, guess.place, kind, f"{one.stretch.name} {number[0]} ({guess.text})"))
            else:
                matches.append((one, one.stretch.middle(one.is_best.tobytes()), "street", one.stretch.name))
        first, place, _, name = matches[0]
        if (spread := max(abs(other[1] - place) for other in matches)) <= SAME_HOUSE_METRES:
            del matches[1:]
        elif (spread <= SAME_STREET_METRES or not housed) and _are_one(
            [one.stretch for one, *_ in matches], spread
        ):
            matches = [(first, place, "street", name)]
        return tuple(
            self._match(one.stretch, place, kind, name) for one, place, kind, name in matches[:MOST_CHOICES]
        )

    def _match_at(self, stretch: Stretch, place: complex, kind: str, name: str) -> Match:
        return Match(*self._map.plane.lonlat(place), kind, f"{name}, {stretch.locality}")

    def _candidates_on(self, street: int, where: Whereabouts) -> list[Candidate]:
        places = self._map.points[street].places
        coded = self._fits[where.postcode, street] if where.postcode else np.full(len(places), NEAR)
        score, found = scores([self._fits[town, street] for town in where.towns], coded), []
        for rows, stretch in self._stretches(street, (score >= 0).tobytes()):
            best = int(score[rows].max())
            found.append(Candidate(stretch, best, score[rows] == best, bool(coded[rows].max() > FAR)))
        return found

    def _stretches_of(self, street: int, is_allowed: bytes) -> list[tuple[Ints, Stretch]]:
        (places, numbers), texts = self._map.points[street], self._map.addresses.texts
        allowed = np.flatnonzero(np.frombuffer(is_allowed, dtype=bool))
        parts = [allowed[part] for part in stretches(places[allowed])]
        name = self._map.labels[street]
        return [
            (rows, Stretch(name, Points(places[rows], numbers[rows]), texts, self._localities))
            for rows in parts
        ]

    def _postcode_match(self, where: Whereabouts) -> tuple[Match, ...]:
        postcode = where.postcode
        # The table of ZIP codes knows their middles better than the part of one that an extract holds.
        if not postcode or self._localities.world.postcode(postcode.text) is not None:
            return ()
        if where.towns and self._localities.fit(where.towns[0], np.array([postcode.middle]))[0] == FAR:
            return ()
        label = f"{postcode.text}, {self._localities.label(postcode.middle)}"
        return (Match(*self._map.plane.lonlat(postcode.middle), "postcode", label),)

    def _town_matches(self, where: Whereabouts) -> tuple[Match, ...]:
        """For villages and districts that are too small for the world's gazetteer."""
        if not where.towns or where.towns[0].is_misspelt:
            return ()
        localities, found = self._localities, []
        for centre in localities.mapped(where.towns[0]):
            place = complex(localities.centres[centre])
            if all(localities.fit(other, np.array([place]))[0] > FAR for other in where.towns[1:]):
                label = ", ".join(
                    dict.fromkeys([localities.names[centre], *localities.label(place).split(", ")])
                )
                found.append(Match(*self._map.plane.lonlat(place), "town", label))
        return tuple(found[:MOST_CHOICES])


def _are_one(found: list[Stretch], spread: float) -> bool:
    """Whether they hang together. Long streets of two names may only cross."""
    if spread > 2 * SAME_STREET_METRES and len({one.name for one in found}) > 1:
        return False
    reached = found[:1]
    for stretch in reached:
        reached += [one for one in dict.fromkeys(found) if one not in reached and stretch.adjoins(one)]
    return len(reached) == len(set(found))


def _is_rival(other: Stretch, found: Stretch, value: int) -> bool:
    """Whether a like-named street may have the number too, though it is not mapped there."""
    values = other.numbers.values
    if len(values) >= 5 and not 0.7 * values[0] - 10 <= value <= 1.3 * values[-1] + 10:
        return False
    if not values and other.highest_number < value <= found.numbers.values[-1] <= found.highest_number:
        return False
    return not found.adjoins(other)
