"""House numbers: as they are written, and where they are along a street."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from planner.geocoding.streets.vocabulary import NUMBER_PARTS
from planner.geocoding.streets.words import BREAK, Words, words_of

# A place is a complex number: metres east, and metres north.
SAME_HOUSE_METRES = 150
# Between neighbours that are further apart, a number is only known to be on the street.
NEIGHBOUR_METRES = 150
_LONGEST_RANGE = 40


def number_at(words: Words, start: int) -> tuple[Words, int]:
    """The number there, with its letter or building, as in 12-B or 9 корп. 3; and where it ends."""
    number, end = [words[start].lstrip("0") or "0"], start + 1
    while end < len(words):
        ahead = end + (words[end] == BREAK)
        word, after = (*words[ahead : ahead + 2], "", "")[:2]
        if word in NUMBER_PARTS and after.isdigit() and len(after) < 4:
            number += [NUMBER_PARTS[word], after]
            end = ahead + 2
        elif ahead == end and _extends_number(word, number[0]):
            number.append(word)
            end += 1
        else:
            break
    return tuple(number), end


def _extends_number(word: str, first: str) -> bool:
    if word.isdigit():
        return len(word) <= max(3, len(first))
    return word in ("bis", "ter") or (len(word) == 1 and word.isalpha())


@lru_cache(maxsize=1 << 14)
def mapped_numbers(text: str) -> tuple[tuple[Words, ...], tuple[Words, ...]]:
    """The numbers that a tag states, as in 12 or 12, 14; and those that it implies, as 12-16 does 14."""
    words, stated, implied = words_of(text), [], []
    start = 0
    while start < len(words) and words[start].isdigit():
        number, end = number_at(words, start)
        stated.append(number)
        if len(number) == 2 and number[1].isdigit():
            low, high = map(int, number)
            if 0 < high - low <= (_LONGEST_RANGE if "/" not in text else 2):
                implied += [(str(one),) for one in range(low, high + 1, 2 - (high - low) % 2)]
        start = end + 1
    # 12 stands for 12A if there is no plain 12.
    return tuple(stated), (*implied, *(one[:size] for one in stated for size in range(1, len(one))))


class Position(NamedTuple):
    place: complex
    is_exact: bool
    """Whether it is at the house, or within a few doors of it."""
    text: str


class Numbers:
    """The mapped houses of one stretch of street."""

    def __init__(self, houses: Iterable[tuple[str, complex]]) -> None:
        stated: dict[Words, list[Position]] = defaultdict(list)
        implied: dict[Words, list[Position]] = defaultdict(list)
        for text, place in houses:
            house, (own, others) = Position(place, True, text), mapped_numbers(text)
            for number in own:
                stated[number].append(house)
            for number in others:
                implied[number].append(house)
        self._houses = {number: _distinct(found) for number, found in (implied | stated).items()}
        self.values = sorted(int(number[0]) for number in self._houses if len(number) == 1)
        self._sides = [[value for value in self.values if value % 2 == side] for side in (0, 1)]

    def mapped(self, number: Words) -> list[Position]:
        """The house that agrees with most of the number; several if they are far apart."""
        for size in range(len(number), 0, -1):
            if found := self._houses.get(number[:size]):
                return found
        return []

    def estimated(self, value: int) -> Position | None:
        """Between the neighbours on its own side; else beside the nearest number."""
        side = self._sides[value % 2]
        for values in (side, self.values):
            if 0 < (above := bisect_left(values, value)) < len(values):
                low, high = values[above - 1 : above + 1]
                pairs = [(one.place, other.place) for one in self._at(low) for other in self._at(high)]
                first, last = min(pairs, key=lambda pair: abs(pair[0] - pair[1]))
                is_exact = values is side and len(pairs) == 1 and abs(last - first) <= NEIGHBOUR_METRES
                place = first + (last - first) * (value - low) / (high - low)
                return Position(place, is_exact, f"between {low} and {high}")
        if not self.values:
            return None
        nearest = min(side or self.values, key=lambda one: abs(one - value))
        # A lone mapped house says little of a number far from its own.
        if len(self.values) < 3 and abs(nearest - value) > _LONGEST_RANGE:
            return None
        return Position(self._at(nearest)[0].place, False, f"near {nearest}")

    def _at(self, value: int) -> list[Position]:
        return self._houses[(str(value),)]


def _distinct(houses: list[Position]) -> list[Position]:
    """A building and the shops in it are one house."""
    if len(houses) == 1:
        return houses
    groups: list[list[Position]] = []
    for house in houses:
        group = next((one for one in groups if abs(one[0].place - house.place) <= SAME_HOUSE_METRES), None)
        if group is None:
            groups.append(group := [])
        group.append(house)
    return [group[0]._replace(place=sum(one.place for one in group) / len(group)) for group in groups]
