"""Tables of postcodes and places: the user's own, and the ZIP codes of the United States."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from planner.arrays import Floats
from planner.errors import InputError
from planner.geocoding.index_file import index
from planner.geocoding.records import Match
from planner.geocoding.spelling import name_key, other_keys, transliterated
from planner.network.geometry.great_circle import great_circle_metres
from planner.network.longitudes import middle_longitude

# Rows of one name, or of one postcode, are one place within these distances.
NAME_METRES, POSTCODE_METRES = 30_000, 100_000

_ZIP = re.compile(r"(?:US-?)?(?:(\d{3,5})(?:\.0*|[ -]+\d{4})?|(\d{4,5})\d{4}(?:\.0*)?)")


class Entry(NamedTuple):
    match: Match
    state: str
    country: str
    keys: Collection[str]
    """Of the names that it goes by."""
    is_built_in: bool = False


class Gazetteer:
    """Places to look among before the built-in ones. Each column is empty, or has a cell for each row.

    Args:
        lonlat: WGS 84 degrees, rows × 2. Rows with NaN are passed over.
        names: The town, or whatever else the rows call the place.
        postcodes: Rows that share one are placed at their middle.
        states: Names or codes.
        countries: Names or ISO codes.
        source: The file's name, for notes.
        credit: Whom to credit for the data, if anyone.
    """

    def __init__(
        self,
        lonlat: Floats,
        *,
        names: Sequence[str] = (),
        postcodes: Sequence[str] = (),
        states: Sequence[str] = (),
        countries: Sequence[str] = (),
        source: str = "the gazetteer",
        credit: str = "",
    ) -> None:
        self.lonlat, self.source, self.credit = np.asarray(lonlat, dtype=float), source, credit
        columns = [list(column) or [""] * len(lonlat) for column in (names, postcodes, states, countries)]
        if any(len(column) != len(lonlat) for column in columns):
            raise InputError(
                f"{source}: each column must have a cell for each of the {len(lonlat):,} places."
            )
        self.names, self.postcodes, self.states, self.countries = columns
        self._placed: list[int] = np.flatnonzero(np.isfinite(self.lonlat).all(axis=-1)).tolist()

    def coded(self, postcode: str) -> list[Entry]:
        """The places with this postcode, or else with its first part."""
        for key in _postcode_keys(postcode):
            if rows := self._by_postcode.get(key):
                return list(self._entries(rows, "postcode", POSTCODE_METRES))
        return []

    def named(self, name: str) -> list[Entry]:
        if self._by_name:
            for key in _name_keys(name):
                if rows := self._by_name.get(key):
                    return list(
                        self._entries(rows, "town" if self.has_postcodes else "gazetteer", NAME_METRES)
                    )
        return []

    @property
    def has_postcodes(self) -> bool:
        return bool(self._by_postcode)

    @cached_property
    def _by_postcode(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row in self._placed:
            if key := next(_postcode_keys(self.postcodes[row])):
                rows[key].append(row)
        return rows

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        rows, keys = defaultdict(list), cache(_own_keys)
        for row in self._placed:
            for key in keys(self.names[row]):
                rows[key].append(row)
        return rows

    def _entries(self, rows: list[int], located_by: str, reach: float) -> Iterator[Entry]:
        if len(rows) == 1:
            yield self._entry(rows, located_by, *self.lonlat[rows[0]].tolist())
            return
        # A table of single places has each once, so two rows of one name are two places.
        reach = reach if self.has_postcodes else 100
        left = np.array(sorted(rows, key=lambda row: (*self.lonlat[row].tolist(), self.names[row])))
        while len(left):
            is_near = great_circle_metres(self.lonlat[left], self.lonlat[left[0]]) <= 2 * reach
            is_near &= [self.countries[row] == self.countries[left[0]] for row in left]
            if located_by != "postcode":
                is_near &= [self.states[row] == self.states[left[0]] for row in left]
            (lon, lat), near, left = self.lonlat[left[is_near]].T, left[is_near], left[~is_near]
            yield self._entry(near.tolist(), located_by, middle_longitude(lon), float(lat.mean()))

    def _entry(self, rows: list[int], located_by: str, lon: float, lat: float) -> Entry:
        name, state, country = self.names[rows[0]], self.states[rows[0]], self.countries[rows[0]]
        if located_by == "postcode":
            name = f"{self.postcodes[rows[0]]} {name}".strip()
        match = Match(lon, lat, located_by, ", ".join(filter(None, (name, state, country))))
        return Entry(match, state, country, {key for row in rows for key in _own_keys(self.names[row])})


def _own_keys(name: str) -> set[str]:
    return ({name_key(name)} if name.isascii() else {name_key(name), transliterated(name)}) - {""}


def _name_keys(name: str) -> Iterator[str]:
    yield name_key(name)
    if not re.search(r"\d", name):  # "Depot 2" is not "Depot"
        yield from other_keys(name)


def _postcode_keys(postcode: str) -> Iterator[str]:
    """In full, and then the part that GeoNames lists for Britain, Canada, the Netherlands and Brazil."""
    text = re.sub(r"^[A-Z]{1,2}-(?=\d{4})|\.0*$| CEDEX.*", "", postcode.strip().upper())
    bare = re.sub(r"\W", "", text)
    yield bare.lstrip("0")  # spreadsheets drop them
    if len(bare) >= 5 and not bare.isdigit():
        yield (
            bare[:4]
            if bare[:4].isdigit()
            else bare[:3]
            if len(bare) == 7 and bare[-1].isdigit()
            else bare[:-3]
        )
    elif len(bare) >= 7:
        yield (bare[:-4] if len(bare) == 9 or text[-5] == "-" else f"{bare[:-3]}000").lstrip("0")


def zip_code(postcode: str) -> Entry | None:
    """Also without its leading zeros, with four more digits, or as a decimal number."""
    line = _zips().get(postcode)
    if not line and (digits := _ZIP.fullmatch(postcode)):
        line = _zips().get((digits[1] or digits[2]).zfill(5))
    if not line:
        return None
    code, lon, lat, city, state, *keys = line.split("\t")
    match = Match(float(lon), float(lat), "postcode", f"{city}, {state} {code}, United States")
    return Entry(match, state, "US", keys, True)


@cache
def _zips() -> dict[str, str]:
    return {line[:5]: line for line in index()["zips"].tobytes().decode().split("\n")}
