"""For one row, the towns and postcodes that it may mean."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from planner.geocoding.cells import Cells, Reading, readings
from planner.geocoding.gazetteer import Entry, Gazetteer, zip_code
from planner.geocoding.name_search import Bearer, NameSearch, is_like
from planner.geocoding.scopes import LIKELY, Scope, Scopes
from planner.geocoding.spelling import OWN, REMOTE, first_keys, name_key, other_keys
from planner.geocoding.towns import towns_and_post_offices
from planner.network.geometry.great_circle import great_circle_metres

# A town of this many people has districts, and is known without its state.
LARGE = 30_000
# The odds of each slip in a name.
SLIP = 0.01
# A row that its postcode places needs its town only to settle other rows. This many in a state will do.
ENOUGH_WITNESSES = 50
# A town and a postcode agree within this distance, and a town this near the network is of the study.
NEAR_METRES = 30_000
_CODE = re.compile("[A-Z]+|[a-z]+")
_NUMBERED = re.compile(r"(?!.*cedex).*\d\.?", re.IGNORECASE)


@dataclass(slots=True)
class Candidates:
    reading: Reading
    key: str
    towns: dict[int, float]
    """How well the name and the scope fit each, from 0 to 1."""
    slips: dict[int, int] | None = None
    """For the towns whose name is not as typed, the letters that differ; 0 if one name begins the other."""
    coded: Sequence[Entry] = ()
    """The places with its postcode, in its scope or not."""
    listed: Sequence[Entry] = ()
    """The places of its name in the gazetteer."""
    is_other_form: bool = False
    """Whether words were taken off the name, or changed, to find its towns."""


class Finder:
    def __init__(self, scopes: Scopes, gazetteer: Gazetteer | None) -> None:
        self._scopes = scopes
        self._names, self._population = NameSearch(), towns_and_post_offices().population.data
        self._key, self._nearly, self._coded = (
            cache(name_key),
            cache(self._names.nearly),
            cache(partial(_with_postcode, gazetteer)),
        )
        self._witnesses: dict[Scope, int] = defaultdict(int)
        self._named = cache(gazetteer.named) if gazetteer else None

    def expect(self, rows: Sequence[Cells]) -> None:
        """Cells that are likely to be just a town's name are looked up together, which is quicker."""
        names = dict.fromkeys([cell for cell, _, postcode, _ in rows if not postcode and "," not in cell])
        self._names.fetch(map(self._key, names))

    def find(self, cells: Cells) -> Candidates:
        """Readings are all tried as spelt before any is corrected, unless a postcode bears one out."""
        tried = []
        for reading in readings(cells, self._scopes):
            found = Candidates(reading, self._key(reading.town), {})
            if reading.postcode:
                found.coded = self._coded(reading.postcode)
            if self._named and found.key:
                found.listed = [one for one in self._named(reading.town) if self.allows(reading.scope, one)]
            is_agreed = bool(found.coded) and found.key in found.coded[0].keys
            if is_agreed and reading.scope.has_state and self.allows(reading.scope, found.coded[0]):
                self._witnesses[reading.scope] += 1
                if self._witnesses[reading.scope] > ENOUGH_WITNESSES:
                    return found
            if found.key:
                self._add(found, self._as_spelt(found))
            if found.listed or (found.towns and max(found.towns.values()) > REMOTE / OWN):
                return found
            if is_agreed or (found.coded[1:] and any(found.key in one.keys for one in found.coded)):
                return found
            if (
                reading.scope.has_state
                and not found.towns
                and any(is_like(found.key, one.keys) for one in found.coded)
            ):
                return found
            tried.append(found)
        return self._widened(tried) if found.key or tried[1:] else found

    def _as_spelt(self, found: Candidates) -> list[Bearer]:
        bearers, reading = self._names.exactly(found.key), found.reading
        if (
            len(found.key) > 3
            or not reading.postcode
            or reading.scope.text
            or not _CODE.fullmatch(reading.town)
        ):
            return bearers
        # In Malta's "SGN 2416" the letters are the postcode's, not Saigon's. "NYC 10001" bears itself out.
        lonlat = towns_and_post_offices().lonlat
        return [
            (town, area, fit)
            for town, area, fit in bearers
            if fit == OWN
            or any(
                great_circle_metres(lonlat[town], np.array(one.match[:2])) < NEAR_METRES
                for one in found.coded
            )
        ]

    def _widened(self, tried: list[Candidates]) -> Candidates:
        for found in tried:  # "Pueblo Colorado" is an old name of Ganado, but that is the last resort
            if found.towns:
                return found
        if (whole := tried[0].reading).town and not whole.scope.text and self._scopes.is_country(whole.town):
            scope = self._scopes.of("", whole.town)  # France is no misspelling of Franca
            return Candidates(Reading("", scope, whole.postcode), "", {}, coded=tried[0].coded)
        # "Chicago, TX" is no misspelling of Chicago.
        rest = tried[any(_cuts_off_region(tried[0].reading, other.reading) for other in tried[1:]) :]
        for widen, some in (
            (self._add_other_forms, tried),
            (self.add_misspelt, rest),
            (self._add_first_part, rest),
        ):
            for found in some:
                if found.key and not found.reading.scope.fault:
                    widen(found)
                    if found.towns:
                        return found
        # The reading that accounts for the most of the cell.
        return max(
            rest, key=lambda one: (bool(one.coded), _is_clear(one.reading), bool(one.reading.postcode))
        )

    def allows(self, scope: Scope, entry: Entry) -> bool:
        return not scope.text or self._scopes.allows(scope, entry.state, entry.country)

    def scope_of(self, entry: Entry) -> Scope:
        return self._scopes.stated(entry.state, entry.country)

    def anywhere(self, found: Candidates) -> list[int]:
        """The towns of its name, whatever its scope, the largest first."""
        return sorted({town for town, _, fit in self._names.exactly(found.key) if fit > REMOTE})

    def add_misspelt(self, found: Candidates) -> None:
        for slips, bearers in self._spellings(found):
            self._add(found, bearers, slips=slips)

    def _spellings(self, found: Candidates) -> Iterator[tuple[int, list[Bearer]]]:
        town = found.reading.town
        if not any(letter.isdigit() for letter in town):
            yield from self._nearly(found.key)
        last = town.replace("/", " ").replace(".", " ").split()
        if len(found.key) > 5 and len(last) > 1 and (town.endswith((".", ".)")) or len(last[-1]) == 1):
            yield 0, self._names.starting(found.key)  # "Neustadt a. d. Weinstr."

    def _add_other_forms(self, found: Candidates) -> None:
        reading = found.reading
        if reading.is_cut and not reading.scope.text:
            return
        # Only a large town has numbered districts. "No. 37" and "Palia 59" are houses.
        is_numbered = not reading.scope.text and bool(_NUMBERED.fullmatch(reading.town))
        for key in other_keys(reading.town):
            if not found.towns and key != found.key and (len(key) > 3 or not is_numbered):
                self._add(found, self._names.exactly(key), least=LARGE * is_numbered)
        found.is_other_form = bool(found.towns)

    def _add_first_part(self, found: Candidates) -> None:
        for key in first_keys(found.reading.town):
            if not found.towns:
                self._add(found, self._names.exactly(key), slips=0, least=LARGE)

    def _add(
        self, found: Candidates, bearers: list[Bearer], slips: int | None = None, least: int = 0
    ) -> None:
        odds, towns = found.reading.scope.odds, found.towns
        least, factor = LARGE if found.reading.must_be_large else least, SLIP ** (slips or 0) / (LIKELY * OWN)
        for town, area, fit in bearers:
            if not odds[area] or (least and self._population[town] < least):
                continue
            if fit <= REMOTE and (
                least
                or slips is not None
                or (self._population[town] < LARGE and not found.reading.scope.has_state)
            ):
                continue
            if (fitness := odds[area] * fit * factor) > towns.get(town, 0):
                towns[town] = fitness
                if slips is not None:
                    found.slips = (found.slips or {}) | {town: slips}


def _with_postcode(gazetteer: Gazetteer | None, postcode: str) -> list[Entry]:
    if gazetteer and (entries := gazetteer.coded(postcode)):
        return entries
    return [entry] if (entry := zip_code(postcode)) else []


def _cuts_off_region(whole: Reading, part: Reading) -> bool:
    if part.scope is whole.scope or part.scope.unknown or not whole.town.startswith(part.town):
        return False
    end = whole.town.removeprefix(part.town).strip()
    return len(end.replace(".", "")) <= 3 or not end[0].isalnum()


def _is_clear(reading: Reading) -> tuple[bool, bool, bool]:
    scope = reading.scope
    return not (scope.unknown or scope.fault), scope.has_state, bool(scope.text)
