"""Which of the mapped names a typed one may mean."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache, reduce
from operator import or_

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from planner.arrays import Ints
from planner.geocoding.streets.vocabulary import (
    DIRECTIONS,
    KINDS,
    NUMBER_WORDS,
    PARTICLES,
    SHORT_FORMS,
    TITLES,
)
from planner.geocoding.streets.words import Name, Words, joined, name_of

# The cost of each difference. A name that costs DOUBTFUL or more is believed only if it has the house number.
SHORTENED, SLIP, DOUBTFUL = 1, 2, 5
_CORRECTABLE = sorted(
    word for word in {*KINDS, *DIRECTIONS, *TITLES, *SHORT_FORMS, *NUMBER_WORDS} if len(word) > 3
)
_DIGITS = re.compile(r"\d+")
_FEW = 50
_BITS = [1 << code % 32 for code in range(128)]

Costs = dict[int, int]


def slips_allowed(letters: int) -> int:
    return 0 if letters < 4 else 1 if letters < 14 else 2


class Spellings:
    """Texts, searched for those within a slip or two. Their digits must agree: 14th is no slip for 15th."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._alike: dict[tuple[int, Words], list[str]] = defaultdict(list)
        for text in texts:
            self._alike[len(text), _digits(text)].append(text)
        self._within, self.near = cache(self._of_about), cache(self._near)
        self._letters = cache(lambda shape: list(map(letters_of, self._alike.get(shape, ()))))

    def _near(self, text: str) -> list[tuple[str, int]]:
        most = slips_allowed(len(text) + 1)
        texts, letters = self._within(len(text), most, _digits(text))
        if len(texts) > _FEW:  # a slip drops at most one letter from a text, and brings in at most one
            is_close = np.bitwise_count(letters ^ letters_of(text)) <= 2 * most
            texts = [texts[at] for at in is_close.nonzero()[0].tolist()]
        if not texts:
            return []
        near = process.extract(text, texts, scorer=OSA.distance, score_cutoff=most, limit=None)
        return [(found, int(slips)) for found, slips, _ in near if slips <= slips_allowed(len(found))]

    def _of_about(self, size: int, most: int, digits: Words) -> tuple[list[str], Ints]:
        shapes = [(one, digits) for one in range(size - most, size + most + 1)]
        texts = [text for shape in shapes for text in self._alike.get(shape, ())]
        return texts, np.array([one for shape in shapes for one in self._letters(shape)], dtype=np.int64)


def letters_of(text: str) -> int:
    """A bit for each letter that it has."""
    return reduce(or_, map(_BITS.__getitem__, text.encode("ascii", "replace")), 0)


def _digits(text: str) -> Words:
    return () if text.isalpha() else tuple(_DIGITS.findall(text))


class StreetNames:
    """Streets go by their number. One street may have several names."""

    def __init__(self, names: Iterable[tuple[Words, int]]) -> None:
        self._keys: dict[str, list[tuple[Name, int, int]]] = defaultdict(list)
        self._with_word: dict[str, list[tuple[Name, int]]] = defaultdict(list)
        self._words: Counter[str] = Counter()
        self._whole: dict[str, set[int]] = defaultdict(set)
        self.last_numbers: set[str] = set()
        """Those that end some name, as in Highway 12."""
        for words, street in names:
            self._whole["".join(words)].add(street)
            name = name_of(words)
            self._words.update(words)
            costs = dict.fromkeys((joined(name.untitled), joined(tuple(sorted(name.core)))), SHORTENED)
            for key, cost in (costs | {name.key: 0, name.spelling: 0}).items():
                self._keys[key].append((name, street, cost))
            self.last_numbers.update(filter(str.isdigit, name.core[-1:]))
            for word in set(name.core):
                self._with_word[word].append((name, street))
        self._spellings, self._whole_spellings = Spellings(self._keys), Spellings(self._whole)
        self.numbers = {word for word in self._with_word if word.isdigit()}
        """Those that are part of some name."""
        self._common = [word for word in _CORRECTABLE if self._words[word]]
        self.exact, self.similar = cache(self._exact), cache(self._similar)
        self.corrected = cache(self._corrected)

    def _exact(self, words: Words) -> Costs:
        """The streets of that name, however it is abbreviated."""
        typed = name_of(words)
        keys = {joined(tuple(sorted(typed.core))): SHORTENED, typed.key: 0, typed.spelling: 0}
        costs = self._costs(typed, keys.items())
        # What looks like a kind or a direction may be part of the name: Calle La Rambla, West Park Street.
        if (whole := "".join(words)) in self._keys:
            self._costs(Name("", "", words, whole, whole), [(whole, 0)], costs)
        return costs

    def _similar(self, words: Words) -> Costs:
        """The streets whose names differ by slips, or by words that were left out or cut short."""
        costs: Costs = {}
        for reading in dict.fromkeys((words, tuple(map(self.corrected, words)))):
            typed, corrections = name_of(reading), SLIP * (reading != words)
            for key in dict.fromkeys((typed.key, typed.spelling)):
                near = [
                    (found, corrections + _slip_cost(key, found, slips))
                    for found, slips in self._spellings.near(key)
                ]
                self._costs(typed, near, costs)
        typed = name_of(words)
        if not (typed.kind or costs):  # the slip may be in the kind
            for found, slips in self._whole_spellings.near("".join(words)):
                costs |= dict.fromkeys(self._whole[found], SLIP * slips + SHORTENED)
        if typed.untitled != typed.core:
            self._costs(
                typed, [(joined(typed.untitled), 2 * SLIP if typed.untitled[1:] else DOUBTFUL)], costs
            )
        for name, street in self._with_word.get(max(typed.core, key=len, default=""), ()):
            if cost := _shortening(typed.core, name.core):
                cost += _difference(typed, name)
                costs[street] = min(cost, costs.get(street, cost))
        return costs

    def _corrected(self, word: str) -> str:
        """A rare word, read as the common kind, title or number that it is one slip from."""
        if len(word) < 3 or word in KINDS or word in TITLES or word in PARTICLES:
            return word
        near = process.extract(word, self._common, scorer=OSA.distance, score_cutoff=1, limit=None)
        commonest = max((found for found, _, _ in near), key=self._words.__getitem__, default=word)
        return commonest if self._words[commonest] > 200 * self._words[word] else word

    def _costs(self, typed: Name, keys: Iterable[tuple[str, int]], costs: Costs | None = None) -> Costs:
        costs = {} if costs is None else costs
        for key, typed_cost in keys:
            for name, street, key_cost in self._keys.get(key, ()):
                cost = typed_cost + key_cost + _difference(typed, name)
                costs[street] = min(cost, costs.get(street, cost))
        return costs


def _slip_cost(typed: str, mapped: str, slips: int) -> int:
    """Too many short names are one letter apart, but seldom by a letter that is swapped or doubled."""
    return DOUBTFUL if len(mapped) < 7 and set(typed) != set(mapped) else SLIP * slips


def _difference(typed: Name, mapped: Name) -> int:
    """What is left out costs nothing, so Oak means Oak Street and Oak Avenue equally."""
    cost = 0
    if typed.kind and typed.kind != mapped.kind:
        cost += DOUBTFUL if mapped.kind else SHORTENED
    if typed.direction != mapped.direction:
        cost += 100 * DOUBTFUL if typed.direction and mapped.direction else SHORTENED
    return cost


def _shortening(typed: Words, mapped: Words) -> int:
    """The cost of reading J. Mesa López or Mesa López as José Mesa López; 0 if it cannot be."""
    rest = iter(mapped)
    if not all(
        any(word == one or (word.isalpha() and one.startswith(word)) for one in rest) for word in typed
    ):
        return 0
    if any(map(str.isdigit, mapped)) or (len(typed) == 1 and typed[0] != mapped[-1]):
        return 0
    return 2 * SLIP if len(typed) > 1 and typed[-1] == mapped[-1] else DOUBTFUL
