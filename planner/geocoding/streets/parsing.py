"""Finds the street and the house number among the words of an address, whatever their order."""

from collections.abc import Iterator
from functools import cache
from itertools import compress, count
from operator import itemgetter
from typing import NamedTuple

from planner.geocoding.streets.names import DOUBTFUL, SHORTENED, SLIP, Costs, StreetNames
from planner.geocoding.streets.numbers import number_at
from planner.geocoding.streets.vocabulary import (
    DIRECTIONS,
    ENGLISH_KINDS,
    FILLERS,
    FIRST_KINDS,
    JOINED_KINDS,
    KINDS,
    NUMBER_MARKS,
    PARTICLES,
    UNITS,
)
from planner.geocoding.streets.whereabouts import WhereaboutsReader
from planner.geocoding.streets.words import BREAK, Words, joined_kind

_LEADING_KINDS = KINDS.keys() - ENGLISH_KINDS - {*JOINED_KINDS, "ul", "ulitsa"}
_ANY_NUMBER = "000"
MOST_NAME_WORDS = 10
POSTCODE_DIGITS = 5  # after a street, so long a number is no house's


# Pairs of a cost and a street, the cheapest first.
Streets = tuple[tuple[int, int], ...]


class Reading(NamedTuple):
    streets: Streets
    number: Words
    before: Words
    after: Words
    """The words that are neither street nor number: a firm or a flat, a postcode, a town."""


class _Span(NamedTuple):
    streets: Streets
    start: int
    end: int
    may_be_town: bool


class Parser:
    def __init__(self, names: StreetNames, whereabouts: WhereaboutsReader) -> None:
        self._names, self._whereabouts = names, whereabouts
        self._is_kind, self._street = cache(self._looks_like_kind), cache(self._street_in)
        self._rank = cache(self._rank_of)

    def read(self, words: Words, *, has_town: bool) -> Reading:
        """``has_town`` if another cell holds the town."""
        best, masked = None, self._masked(words)
        for first, last in self._likely_parts(masked):
            if not (span := self._street(masked[first:last])):
                continue
            streets, (number, start, end) = (
                span.streets,
                self._number(words, first + span.start, first + span.end),
            )
            # Chicago and Chicago 60601 are a town. Chicago 12 is a street; 1010 Wien may be either.
            if span.may_be_town and not has_town:
                if not number or streets[0][0] or self._starts_postcode(number):
                    continue
                if len(number[0]) > 3:
                    streets = tuple((DOUBTFUL, street) for cost, street in streets if not cost)
            if not best or streets[0][0] < best.streets[0][0]:
                best = Reading(streets, number, words[:start], words[end:])
            if streets[0][0] < DOUBTFUL:
                break
        return best or Reading((), (), (), words)

    def _masked(self, words: Words) -> Words:
        """So that rows that differ only in their house numbers share one search for the street."""
        masked, names = list(words), self._names
        for at in compress(count(), map(str.isdigit, words)):
            if len(word := words[at]) < 4:
                is_last = at + 1 == len(words) or words[at + 1] == BREAK
                if word not in (names.last_numbers if is_last else names.numbers):
                    masked[at] = _ANY_NUMBER
        return tuple(masked)

    def _looks_like_kind(self, word: str) -> bool:
        return word in FIRST_KINDS or self._names.corrected(word) in KINDS or bool(joined_kind(word))

    def _likely_parts(self, words: Words) -> list[tuple[int, int]]:
        """The parts between commas that may hold the street. Towns and buildings have such names too."""
        if BREAK not in words:
            return [(0, len(words))]
        ranked, last, ended = [], -1, (*words, BREAK)
        while (first := last + 1) < len(words):
            last = ended.index(BREAK, first)
            if (rank := self._rank(words[first:last], not first)) is not None:
                # A number may stand on its own, on either side.
                is_beside = _is_house_number(words[0] if first == 2 else "".join(words[last + 1 : last + 2]))
                ranked.append((-(rank | is_beside), first, last))
        ranked.sort()
        return [(first, last) for at, (rank, first, last) in enumerate(ranked[:3]) if rank or not at]

    def _rank_of(self, part: Words, is_first: bool) -> int | None:
        """2 for a kind of street, and 1 more for a number. None if the part is no street."""
        name = tuple(filter(str.isalpha, part))
        has_kind = any(map(self._is_kind, name))
        if not has_kind and (
            not name or name[0] in UNITS or (not is_first and self._whereabouts.names_place(name))
        ):
            return None
        return 2 * has_kind + any(map(_is_house_number, part))

    def _street_in(self, part: Words) -> _Span | None:
        if not (found := self._searched(part)):
            return None
        least, start, end, costs = min(found, key=itemgetter(0))
        # Where the very name is mapped in another town, a merely similar one here is another street.
        most = min(min(costs.values()) + SHORTENED, DOUBTFUL)
        streets = tuple(sorted([(cost, street) for street, cost in costs.items() if cost <= most]))
        may_be_town = not any(map(self._is_kind, name := part[start:end])) and self._whereabouts.is_town(name)
        return _Span(streets, start, end, may_be_town) if least <= DOUBTFUL else None

    def _searched(self, part: Words) -> list[tuple[int, int, int, Costs]]:
        """The longest run of words that is a street's name, and those like one, with their costs."""
        spans = sorted(self._spans(part), key=lambda span: span[0] - span[1])
        found: list[tuple[int, int, int, Costs]] = []
        for tried, (start, end) in enumerate(spans):
            if costs := self._names.exact(part[start:end]):
                if (least := min(costs.values())) >= DOUBTFUL:
                    found.append((least, start, end, costs))
                    continue
                # It may be only the beginning of a misspelt name.
                found = [(SLIP + SHORTENED + 1, start, end, costs)]
                spans = [span for span in spans[:tried] if span[0] == start and part[span[1] - 1].isalpha()]
                break
        for start, end in spans:
            if costs := self._names.similar(part[start:end]):
                found.append((min(costs.values()), start, end, costs))
        return found

    def _spans(self, part: Words) -> Iterator[tuple[int, int]]:
        """A name cannot end just anywhere, or Calle León would be found in Calle León y Castillo."""
        for start in _starts(part):
            for end in range(start + 1, min(start + MOST_NAME_WORDS, len(part)) + 1):
                if part[end - 1] == _ANY_NUMBER:
                    break
                if (end > start + 1 or _may_be_name(part[start])) and (
                    end == len(part) or self._may_end(part, end)
                ):
                    yield start, end

    def _may_end(self, words: Words, end: int) -> bool:
        word, previous = words[end], words[end - 1]
        if word[0].isdigit():
            return True
        if word in NUMBER_MARKS and end + 1 < len(words) and words[end + 1].isdigit():
            return True
        if (previous in PARTICLES and previous not in DIRECTIONS) or previous in _LEADING_KINDS:
            return False
        return word in UNITS or word in FILLERS or self._whereabouts.names_place(words[end:])

    def _number(self, words: Words, start: int, end: int) -> tuple[Words, int, int]:
        """The number beside the street at ``start:end``, and the span of the two together."""
        ahead = end
        while ahead < len(words) and (words[ahead] == BREAK or words[ahead] in NUMBER_MARKS):
            ahead += 1
        following: tuple[Words, int, int] = ((), start, end)
        if ahead < len(words) and words[ahead].isdigit() and not self._starts_postcode(words[ahead:]):
            number, past = number_at(words, ahead)
            following = (number, start, past)

        if not start:
            return following
        last = start - (words[start - 1] == BREAK)
        for first in range(max(0, last - 6), last):
            if words[first].isdigit() and (found := number_at(words[:last], first))[1] == last:
                is_flat = first > 0 and words[first - 1] in UNITS - {"#"}
                if is_flat and first + 1 < last:
                    continue
                is_postcode = len(words[first]) >= POSTCODE_DIGITS and (last < start or following[0])
                if not (is_flat or is_postcode or (last < start and following[0])):
                    number = found[0]
                    # In 3/12 High Street, the flat comes first.
                    is_range = (
                        len(number) < 2 or not number[1].isdigit() or 0 < int(number[1]) - int(number[0]) < 5
                    )
                    return (number if is_range else number[1:]), first, end
        return following

    def _starts_postcode(self, words: Words) -> bool:
        if len(words[0]) < 4:
            return False
        sizes = [len(word) * word.isdigit() for word in words[:2]]
        return (
            sizes[0] >= POSTCODE_DIGITS
            or sizes == [4, 3]
            or (sizes[0] == 4 and self._whereabouts.is_postcode(words[0]))
        )


def _is_house_number(word: str) -> bool:
    return word.isdigit() and len(word) < POSTCODE_DIGITS


def _may_be_name(word: str) -> bool:
    return word.isalpha() and word not in KINDS and len(word) > 1


def _starts(part: Words) -> Iterator[int]:
    """The first word, one after a number, or a kind after a firm's name: Hotel Sol Calle Mayor 5."""
    yield 0
    for start in range(1, len(part)):
        word, previous = part[start], part[start - 1]
        # Past a street's kind, only its own name goes on, and then its number and town.
        if previous in KINDS or (start == 1 and previous in FIRST_KINDS):
            return
        follows_letter = (
            start > 1 and part[start - 2].isdigit() and number_at(part[:start], start - 2)[1] == start
        )
        if (
            previous[0].isdigit()
            or (follows_letter and previous not in DIRECTIONS)
            or (
                word in KINDS and word not in ENGLISH_KINDS and "".join(part[start + 1 : start + 2]).isalpha()
            )
        ) and (part[0][0].isdigit() or part[0] in UNITS or any(one in KINDS for one in part[start:])):
            yield start
