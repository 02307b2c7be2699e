"""Durations and lengths that are written with their units: 0:12:30, 1 h 5 min, PT750S, 5.7 km."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


class Unit(NamedTuple):
    name: str
    is_time: bool
    size: float
    """In seconds or metres."""


DAYS, HOURS = Unit("days", True, 86400), Unit("hours", True, 3600)
MINUTES, SECONDS = Unit("minutes", True, 60), Unit("seconds", True, 1)
KILOMETRES, METRES = Unit("km", False, 1000), Unit("metres", False, 1)
MILES, _FEET = Unit("miles", False, 1609.344), Unit("feet", False, 0.3048)
# These are settled by the rest of the table.
_M = Unit("m", False, 1)
_BEFORE_COLON, _AFTER_COLON = Unit("before the colon", True, 0), Unit("after the colon", True, 0)

_SPELLINGS = {
    DAYS: "d|days?|tage?|jours?|d[ií]as?",
    HOURS: "h|hrs?|hours?|std|stunden?|heures?|horas?|or[ae]|uur|ч",
    MINUTES: "mins?|mn|minut(es?|en|os?|i)|['′]|мин",
    SECONDS: 's|se[ckg]s?|seconde?s?|sekunden?|segundos?|["″]',
    Unit("milliseconds", True, 0.001): "ms|msec|milliseconds?",
    KILOMETRES: "kms?|kilomet(er|re)s?|км",
    METRES: "met(er|re)s?|м",
    MILES: "mi|miles?",
    _FEET: "ft|feet|foot",
    _M: "m",
}
_UNITS = {unit: re.compile(spellings) for unit, spellings in _SPELLINGS.items()}
_TERM = re.compile(r"(\d(?:[\d.,]| (?=\d{3}))*) ?([^\W\d_]+|['′\"″])\.?(?:,? (?:and )?)?")
_CLOCK = re.compile(r"(?:(\d+)(?: ?days?,? \+?|\.))?(\d+):([0-5]\d(?::[0-5]\d)?(?:[.,]\d+)?) ?(h|[ap]m)?")
# Excel counts days from the end of 1899, so it takes 25 hours for one o'clock on 1 January 1900.
_EXCEL_DAY = re.compile(r"^(?:1899-12-3[01]|1900-01-(\d\d))(?:[t ]|$)")
_ISO_8601 = re.compile(r"p(\d+d)?t(.+)")

Terms = list[tuple[str, Unit]]
"""Numbers as they are written, which add up to one quantity."""


def unit_named(word: str) -> Unit | None:
    return next((unit for unit, spelling in _UNITS.items() if spelling.fullmatch(word)), None)


def terms_of(text: str) -> Terms | None:
    """None unless the text is a duration, or a number with its unit."""
    if len(text) > 80:
        return None
    text = " ".join(text.casefold().split()).partition(" (~")[0]  # R writes 750s (~12.5 minutes)
    if day := _EXCEL_DAY.match(text):
        text = f"{day[1] or 0} days {text[day.end() :] or '0:00:00'}"
    if clock := _CLOCK.fullmatch(text):
        return _clock_terms(*clock.groups())
    if iso := _ISO_8601.fullmatch(text):
        text = (iso[1] or "") + iso[2].replace("m", "min")
    terms: Terms = []
    at = 0
    while (term := _TERM.match(text, at)) and (unit := unit_named(term[2])):
        terms.append((term[1], unit))
        at = term.end()
    if terms and terms[-1][1] == HOURS and re.fullmatch(r"[0-5]\d", text[at:]):
        return [*terms, (text[at:], MINUTES)]  # 1h05
    return terms if terms and at == len(text) else None


def _clock_terms(days: str | None, first: str, rest: str, suffix: str | None) -> Terms:
    if suffix in ("am", "pm"):
        first = str(int(first) % 12 + (12 if suffix == "pm" else 0))
    if ":" in rest or days or suffix:
        return list(
            zip((days or "0", first, *rest.split(":")), (DAYS, HOURS, MINUTES, SECONDS), strict=False)
        )
    if not rest.isdigit():
        return [(first, MINUTES), (rest, SECONDS)]
    return [(first, _BEFORE_COLON), (rest, _AFTER_COLON)]


@dataclass(frozen=True)
class Scale:
    """The one unit in which a table is read, and what its doubtful spellings mean."""

    unit: Unit
    meanings: dict[Unit, Unit]
    is_stated: bool
    """Whether the column's title states the unit, which bare numbers then have."""

    @classmethod
    def of(cls, sample: Iterable[Terms], title: str) -> "Scale | None":
        """The title's unit, or the only one in use; else minutes, km or miles."""
        quantities = list(sample)
        written = {unit for terms in quantities for _, unit in terms}
        last_word = re.findall(r"[^\W\d_]+", title.casefold())[-1:]
        stated = unit_named(last_word[0]) if last_word else None
        is_time = any(unit.is_time for unit in written) or (written <= {_M} and stated == MINUTES)
        # Beside 1:02:10, a stopwatch writes 59:30.
        has_seconds = "ss" in last_word or stated == MINUTES or any(len(terms) > 3 for terms in quantities)
        meanings = {
            _M: MINUTES if is_time else METRES,
            _BEFORE_COLON: MINUTES if has_seconds else HOURS,
            _AFTER_COLON: SECONDS if has_seconds else MINUTES,
        }
        units = {meanings.get(unit, unit) for unit in written}
        if stated and (unit := meanings.get(stated, stated)) and (unit.is_time == is_time or not units):
            return cls(unit, meanings, True)
        if len(units) < 2:
            return cls(units.pop(), meanings, False) if units else None
        return cls(MINUTES if is_time else MILES if units <= {MILES, _FEET} else KILOMETRES, meanings, False)

    def size_of(self, written: Unit) -> float | None:
        """In the table's unit. None for a time among lengths, or a length among times."""
        unit = self.meanings.get(written, written)
        return unit.size / self.unit.size if unit.is_time == self.unit.is_time else None


def has_one_colon(terms: Terms) -> bool:
    return terms[0][1] == _BEFORE_COLON
