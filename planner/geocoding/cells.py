"""The ways to read a cell that holds more than a town: ``12 Main St, Springfield IL 62701``."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from planner.geocoding.records import Query
from planner.geocoding.scopes import Scope, Scopes

_BLANKS = frozenset(["", "-", "--", "?", "0", "n/a", "#n/a", "null", "nan", "unknown", "(blank)", "tbd"])
_POSTCODE = re.compile(
    r"""(?<![\w#/-])(?:[A-Z]{1,2}-(?=\d{4}))?(
        [A-Z]{1,2}\d[A-Z\d]?\ ?\d[A-Z]{2} | [A-Z]\d[A-Z]\ ?\d[A-Z]\d | \d{4}\ ?(?-i:[A-Z]{2})(?=\ \w)
        | \d{5}-\d{3,4} | \d{2}-\d{3} | \d{3}-\d{4} | \d{4}-\d{3} | \d{3}\ \d{2,3} | \d{4,6}(?:\.0)?
    )(?![\w/-])""",
    re.VERBOSE | re.IGNORECASE,
)
_KINDS = (
    "st|street|ave?|avenue|rd|road|blvd|boulevard|dr|drive|ln|lane|way|ct|court|pl|place|pkwy|parkway|hwy"
    "|highway|cir|circle|ter|terrace|trl|trail|sq|square|close|crescent"
)
_STREET_FIRST = (
    "rue|avenue|boulevard|bd|chemin|allée|impasse|quai|calle|avenida|avda|av|paseo|plaza|carrer|carretera"
    "|rua|travessa|praça|via|viale|corso|piazza|ul|ulica|ул|улица|p\\.? ?o\\.? box"
)
_STREET_LAST = "stra(?:ss|ß)e|str|weg|platz|allee|gasse|straat|laan|gatan|vägen|vej|улица"
_STREET = re.compile(
    rf"""\d+[\w/-]*,?\ [^,;\n]+?\ (?:{_KINDS})\b\.?(?:\ [NS]?[EW]?(?=,))?
    | (?:\d+\w*,?\ )?(?:(?:{_STREET_FIRST.replace(" ", "[ ]")})\b|c/)
        [^,;\n\d]*(?:,?\ ?\d{{1,4}}[a-z]?(?=,|$))?(?=[,;\n]|$)
    | (?=[^,;\n\d]*+\d) [^,;\n\d]*(?:{_STREET_LAST})\.?\ ?\d{{1,3}}[a-z]?\b""",
    re.VERBOSE | re.IGNORECASE,
)
_STREET_WORD = re.compile(rf"\d|^(?:{_STREET_FIRST})\b|(?: (?:{_KINDS})|{_STREET_LAST})\.?$", re.IGNORECASE)
_SAINT_IN_TOWN = re.compile(r"\d{4,5} [^,\d]+ st\b\.? [^,\d]+", re.IGNORECASE)
_SEPARATORS = re.compile(r"[,;\n\t|()]| [-–/] |[-/](?=[A-Z]{2}$)")
# Apt is also a town in France.
_FLAT = re.compile(
    r"(?:apt|apto|flat|unit|suite|ste|piso|puerta|local|top|sala|casa)\.? ?#?\d{1,3}[a-z]?", re.I
)
_DIGIT = re.compile(r"\d")
# Marks where a street was taken off a cell.
STREET = "\x00"
_US_FORM = re.compile(rf"{STREET},? ([A-Za-z][A-Za-z ]*[A-Za-z]{{3}}),? ([A-Z]{{2}}) (\d{{5}})")


@dataclass(slots=True)
class Reading:
    town: str
    scope: Scope
    postcode: str
    must_be_large: bool = False
    """Whether the name is more likely something else, unless a large town bears it."""
    is_cut: bool = False
    """Whether it is only the last words of a part, which may all be a street's."""


# A row's town, state, postcode and country. The first may hold them all.
Cells = tuple[str, str, str, str]


def without_street(query: Query) -> Cells:
    """The part that many rows share."""
    address, city, state, postcode, country = query
    if not city or city.lower() in _BLANKS or city.isspace():
        city = address.strip()
    elif city.isalpha() or (address and not _DIGIT.search(city)):
        return query[1:]
    if (street := _STREET.match(city)) and ("," in city or not _SAINT_IN_TOWN.fullmatch(city)):
        city = STREET + city[street.end() :]
    return city, state, postcode, country


def from_postcode(cells: Cells) -> Cells:
    """For a cell whose street has been found: its postcode is all that could still tell against that."""
    cell, state, postcode, country = cells
    if STREET in cell:
        return cells
    codes = _postcodes(cell)
    end = cell[cell.rfind(",", 0, codes[-1].start()) + 1 :] if codes else ""
    return cells if end == cell else (f"{STREET},{end}", state, postcode, country)


def has_street(query: Query, shorter: Cells) -> bool:
    """``shorter`` is the query without its street."""
    if shorter[0][:1] == STREET:
        return True
    if not query.address or query.city.strip():
        return bool(query.address.strip())
    words = _POSTCODE.sub("", query.address)
    return bool(_DIGIT.search(words) or _STREET_WORD.search(words.partition(",")[0].strip()))


@lru_cache(maxsize=1024)
def _filled(cell: str) -> str:
    """Without the words by which exports say that there is nothing."""
    cell = cell.strip()
    return "" if cell.lower() in _BLANKS else cell


def readings(cells: Cells, scopes: Scopes) -> Iterator[Reading]:
    """The likeliest first, and at least one."""
    cell, state, postcode, country = cells
    cell, state, country = cell.strip(), state and _filled(state), country and _filled(country)
    if not postcode.isdigit() or postcode == "0":
        postcode = _filled(postcode)
    if cell.lower() in _BLANKS:
        yield Reading("", scopes.of(state, country), postcode)
    elif (usual := _US_FORM.fullmatch(cell)) and scopes.named(usual[2]):
        # The first reading is nearly always the last, so it is given without a search.
        yield Reading(usual[1].strip(), scopes.of(state, country, (usual[2],)), postcode or usual[3])
        yield from islice(_of_parts(cell, state, postcode, country, scopes), 1, None)
    elif STREET in cell or _postcodes(cell):
        some = _of_parts(cell, state, postcode, country, scopes)
        yield next(some, None) or Reading(
            "", scopes.of(state, country), postcode or "".join(one[1] for one in _postcodes(cell)[-1:])
        )
        yield from some
    else:
        yield Reading(cell, scopes.of(state, country), postcode)
        if not (cell.isalpha() and len(cell) > 3):
            yield from _of_parts(cell, state, postcode, country, scopes)


def _postcodes(cell: str) -> list[re.Match[str]]:
    """None starts more than three characters before a digit."""
    digit = _DIGIT.search(cell)
    return list(_POSTCODE.finditer(cell, max(0, digit.start() - 3))) if digit else []


def _of_parts(cell: str, state: str, postcode: str, country: str, scopes: Scopes) -> Iterator[Reading]:
    parts = _Parts(cell, scopes, is_anchored=bool(state or postcode))
    for town, ends, is_first, must_be_large, is_cut in parts.towns():
        # A number before the first of several parts is a house's.
        own = parts.postcode if is_first or not parts.is_number_first else ""
        if town != cell:
            yield Reading(town, scopes.of(state, country, ends), postcode or own, must_be_large, is_cut)


class _Split(NamedTuple):
    town: str
    ends: tuple[str, ...]
    """The regions that follow it."""
    is_first: bool
    must_be_large: bool = False
    is_cut: bool = False


class _Parts:
    """A cell, cut at its commas and its postcode, and read from the end backwards."""

    def __init__(self, cell: str, scopes: Scopes, *, is_anchored: bool) -> None:
        self._scopes, self.postcode, self.is_number_first = scopes, "", False
        for found in _postcodes(cell)[-1:]:
            self.postcode, self.is_number_first = found[1], found.start() == 0
            cell = f"{cell[: found.start()]},{cell[found.end() :]}"
        self._is_anchored = is_anchored or bool(self.postcode)
        self._parts = [
            part
            for one in _SEPARATORS.split(cell)
            if (part := one.strip(" .-")) and not _FLAT.fullmatch(part)
        ]

    def towns(self) -> Iterator[_Split]:
        return self._towns(self._parts, ())

    def _towns(self, parts: list[str], ends: tuple[str, ...]) -> Iterator[_Split]:
        if not parts or parts[-1] == STREET or len(ends) > 3:
            yield from [_Split("", ends, True)] * (0 < len(ends) <= 3)
            return
        *head, last = parts
        after_street, last = last.startswith(STREET), last.lstrip(STREET + " ")
        follows_name = bool(head) and head[-1] != STREET and not _STREET_WORD.search(head[-1])
        words = last.split()
        if len(words) > 1 and len(end := words[-1]) == 2 and end.isupper() and self._scopes.named(end):
            # The commonest case, "Springfield IL", spared the search.
            yield _Split(last[:-2].strip(), (end, *ends), not head)
        is_region, is_anchored = bool(self._scopes.named(last)), self._is_anchored or bool(ends)
        if is_region and (follows_name or (len(last) <= 3 and (is_anchored or head))):
            yield from self._towns(head, (last, *ends))
            if len(last) <= 3:
                return
        elif follows_name and not ends and self._scopes.resembling(last):
            yield from self._towns(head, (last, *ends))
        # "Madrid" after a village is its province, but "New York" before "NY" is the city.
        if (
            not (is_region and follows_name)
            or self.is_number_first
            or self._scopes.stated("", "", ends).has_state
        ):
            yield _Split(last, ends, not head, follows_name and not is_anchored)
        cuts = range(max(1, len(words) - 4), len(words))
        for at in cuts:
            if self._scopes.named(end := " ".join(words[at:])) and not end.isdigit():
                yield from self._towns([*head, STREET * after_street + " ".join(words[:at])], (end, *ends))
        if after_street or (is_anchored and _DIGIT.search(last)):  # "Apt 4 Springfield"
            yield from (_Split(" ".join(words[at:]), ends, False, is_cut=True) for at in cuts)
        if follows_name and not is_region:  # "Uxbridge, Middlesex"
            yield from self._towns(head, (last, *ends))
