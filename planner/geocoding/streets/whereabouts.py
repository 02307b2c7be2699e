"""What a row says beside its street and number: its town, district, postcode, state and country."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby, takewhile
from typing import NamedTuple

import numpy as np

from planner.arrays import Ints
from planner.geocoding.streets.localities import (
    INSIDE,
    LIKELY,
    NEAR,
    Localities,
    Locality,
    Postcode,
    Scatter,
    postcode_key,
)
from planner.geocoding.streets.vocabulary import FILLERS, PARTICLES, UNITS
from planner.geocoding.streets.words import BREAK, Words

MOST_TOWN_WORDS = 7


class Whereabouts(NamedTuple):
    """``towns`` has the one that must fit first. The others only help to choose."""

    towns: tuple[Locality, ...] = ()
    postcode: Postcode | None = None


class _Named(NamedTuple):
    towns: tuple[Locality, ...]
    is_abroad: bool
    has_unknown: bool
    has_far_town: bool


class WhereaboutsReader:
    def __init__(self, localities: Localities) -> None:
        self._localities, self._world = localities, localities.world
        self._postal_areas = {key[:2] for key in localities.postcodes if key.isdigit()}
        self._begins_with_town = cache(self._has_town_first)
        self.read, self._named = cache(self._read), cache(self._names_in)
        self._postcode = cache(self._postcode_of)

    def names_place(self, words: Words) -> bool:
        """Whether the words begin with a town or a postcode of the extract."""
        name = tuple(takewhile(str.isalpha, words[:MOST_TOWN_WORDS]))
        if len(name) == 1 and len(name[0]) <= 3 and len(words) > 1:  # VLT 1117, OH 43215, M1 1AA
            return any(self.is_postcode(postcode_key(words[:size])) for size in range(2, 7))
        return self._begins_with_town(name)

    def _has_town_first(self, name: Words) -> bool:
        localities = self._localities
        return any(localities.named(name[: size + 1]) for size in range(len(name))) or bool(
            localities.similar(name)
        )

    def is_town(self, name: Words) -> bool:
        """Anywhere in the world."""
        text = " ".join(name)
        return bool(self._localities.named(name) or self._world.bearers(text) or self._world.is_region(text))

    def is_postcode(self, key: str) -> bool:
        return key in self._localities.postcodes

    def _read(
        self, before: Words, after: Words, city: Words, code: Words, state: str, country: str
    ) -> Whereabouts | None:
        """None if the row is not in the extract, or may not be."""
        if (state or country) and not self._world.is_in(state, country):
            return None
        postcode, is_foreign_code = self._postcode_among(code, city, after, before)
        first, last, stated = (self._named(_names(words)) for words in (before, after, city))
        deciding = stated if _names(city) else last
        towns = sorted(last.towns + first.towns, key=lambda town: town.is_district)
        towns = sorted(stated.towns, key=lambda town: town.is_district) + towns
        if deciding.is_abroad or (is_foreign_code and not towns):
            return None
        if not deciding.towns:
            if deciding.has_far_town or (deciding.has_unknown and not postcode):
                return None
            # Before the street stands a firm or a house, but in Russia or Hungary the town.
            if first.has_far_town and not (towns or postcode):
                return None
        elif deciding.has_far_town and all(town.is_district for town in deciding.towns):
            return None  # San José, Madrid
        return Whereabouts(tuple(dict.fromkeys(towns)), postcode)

    def _postcode_among(self, code: Words, *others: Words) -> tuple[Postcode | None, bool]:
        """The postcode, if it is known; and whether it is unlike all of the extract's."""
        unknown = [postcode_key(code)] if any(map(str.isdigit, code)) else []
        for words in (code, *others):
            for start, word in enumerate(words):
                if start and words[start - 1] in UNITS:
                    continue
                for end in range(min(start + 6, len(words)), start, -1):
                    if len(key := postcode_key(words[start:end])) > 2 and (found := self._postcode(key)):
                        return found, False
                unknown += [postcode_key((word,))] * (word.isdigit() and len(word) >= 4)
        areas = self._postal_areas
        return None, bool(unknown and unknown[0] and areas) and unknown[0][:2] not in areas

    def _postcode_of(self, key: str) -> Postcode | None:
        if (found := self._localities.postcodes.get(key)) or not key.isdigit():
            return found
        place = self._world.postcode(key)
        return None if place is None else Postcode(key, Scatter(np.array([place])), is_mapped=False)

    def _names_in(self, phrases: tuple[Words, ...]) -> _Named:
        towns: list[Locality] = []
        town_name, is_abroad, has_unknown, has_far_town = "", False, False, False
        for phrase in phrases:
            for run, town in self._runs(phrase):
                text = " ".join(run)
                if town:
                    towns.append(town)
                    town_name = text
                elif self._adds_nothing(text, is_whole=run == phrase):
                    continue
                elif len(text) <= 3:  # a code, or part of a number or a postcode
                    is_abroad |= self._world.is_region(text) and (
                        self._world.is_other_state(text) or self._world.has_town(text, town_name)
                    )
                else:
                    is_abroad |= bool(towns) and run == phrase[-len(run) :] and self._world.is_region(text)
                    has_far_town |= run == phrase and bool(self._world.bearers(text))
                    has_unknown = True
        return _Named(tuple(towns), is_abroad, has_unknown, has_far_town)

    def _adds_nothing(self, text: str, *, is_whole: bool) -> bool:
        if len(text) < 2 or (text in PARTICLES and not is_whole):
            return True
        return self._world.is_region(text) and self._world.is_in("", "", text)

    def _runs(self, phrase: Words) -> Iterator[tuple[Words, Locality | None]]:
        """The longest name at each step, so that Porto Alegre is not Porto, nor New Albany Albany."""
        start = 0
        while start < len(phrase):
            runs = [phrase[start:end] for end in range(min(start + MOST_TOWN_WORDS, len(phrase)), start, -1)]
            found: tuple[Words, Locality | None] = (runs[-1], None)
            for run in runs:
                town, text = self._localities.named(run), " ".join(run)
                if town or (len(text) > 3 and self._world.bearers(text)) or self._world.is_region(text):
                    found = (run, town)
                    break
                if town := self._localities.similar(run):
                    found = (run, town)
                    break
            yield found
            start += len(found[0])


def scores(towns: Sequence[Ints], postcode: Ints) -> Ints:
    """Higher for places that fit a row's towns and postcode better, and -1 for those that cannot."""
    if not towns:
        return postcode
    first, others = towns[0], [np.maximum(fit, NEAR) for fit in towns[1:]]
    # A postal town reaches past its boundary, and a district's reach is only guessed.
    is_vouched = (first >= NEAR) & ((sum(others) > 0) | (postcode == INSIDE))
    score = 3 * (np.maximum(first, LIKELY) + 2 * (postcode + 1)) + sum(others)
    return np.where((first >= LIKELY) | is_vouched, score, -1)


def _names(words: Words) -> tuple[Words, ...]:
    """The runs of words that may be names: not numbers, nor what follows a word such as Flat."""
    phrases = []
    for is_name, run in groupby(words, lambda word: word.isalpha() and word not in FILLERS):
        phrase = tuple(run)
        if is_name and phrase[0] != BREAK and len("".join(phrase)) > 1:
            units = next((at for at, word in enumerate(phrase) if word not in UNITS), len(phrase))
            phrases += [phrase[units:]] * (units < len(phrase))
    return tuple(phrases)
