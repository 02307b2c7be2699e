"""Where each row is placed by its town, postcode or state, or why it is not."""

from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.geocoding.candidates import LARGE, NEAR_METRES, Candidates, Finder
from planner.geocoding.cells import Cells
from planner.geocoding.choices import has_like_labels, towns_told_apart
from planner.geocoding.gazetteer import Entry, Gazetteer
from planner.geocoding.namesakes import CERTAIN, LIKELY, Ranker, is_on_network
from planner.geocoding.records import Match
from planner.geocoding.region_centres import centres
from planner.geocoding.scopes import Scopes
from planner.geocoding.towns import towns_and_post_offices
from planner.network.geometry.great_circle import short_metres
from planner.network.network import Network
from planner.progress import Monitor

MOST_CHOICES = 12
# At these odds not even a large namesake is worth a remark.
NEGLIGIBLE = 10_000
# Four numbers in ten are a ZIP code, so another country's postcodes seldom reach this share.
ZIP_SHARE = 0.8
# With no state to narrow it, a name is corrected only to a town of this many people, by the count of slips.
CORRECTED_TO = (0, 5_000, 50_000)
_FINENESS = {"town": 1, "postcode": 2, "street": 3, "address": 4}
_GIVE_POSTCODES = "postcodes outside the United States need a GeoNames postcode file as the gazetteer"


class Guess(Enum):
    """What a placing rests on, besides the row's own words."""

    FOREMOST = auto()
    NAMESAKE = auto()
    SPELLING = auto()
    ABROAD = auto()
    UNKNOWN_STATE = auto()
    UNKNOWN_TOWN = auto()
    ZIP = auto()


class Verdict(NamedTuple):
    match: Match | None
    guess: Guess | None = None
    reason: str = ""
    """If there is one, the row is a doubt."""
    choices: tuple[Match, ...] = ()


def verdicts(
    queries: Sequence[Cells],
    scopes: Scopes,
    gazetteer: Gazetteer | None,
    network: Network | None,
    monitor: Monitor,
) -> list[Verdict]:
    finder, rows = Finder(scopes, gazetteer), []
    finder.expect(queries)
    for at, query in enumerate(queries):
        if at % 1000 == 0:
            monitor.raise_if_cancelled()
            monitor.report("Locating rows", at / len(queries))
        rows.append(finder.find(query))
    return _Judge(rows, finder, gazetteer, network).verdicts()


def refined(verdict: Verdict, matches: tuple[Match, ...], *, checks_town: bool = False) -> Verdict:
    """With what a search of street addresses found. A street of that name in another town does not count.

    A search that ``checks_town`` itself knows better which words of a cell are the town.
    """
    town = None if checks_town and verdict.match and verdict.match.located_by == "town" else verdict.match
    if not town and len(matches) == 1 and matches[0].located_by == "address":
        return Verdict(matches[0])
    if town and verdict.guess in (None, Guess.FOREMOST):
        matches = tuple(match for match in matches if _metres(match, town) < 2 * NEAR_METRES)
    # A search may find less than is known, and a postcode is better than a choice of streets with no number.
    known = [verdict.match] if verdict.match else [one for one in verdict.choices if one.located_by != "town"]
    if known and verdict.guess not in (Guess.SPELLING, Guess.ABROAD):
        finest = max((_FINENESS.get(one.located_by, 0) for one in matches), default=0)
        least = _FINENESS.get(known[-1].located_by, 0) + (
            known[-1].located_by == "postcode" and len(matches) > 1
        )
        if finest <= least - (verdict.match is None and len(matches) == 1):
            return verdict
    if len(matches) > 1:
        return Verdict(None, None, f"it fits {len(matches)} places", matches[:MOST_CHOICES])
    return Verdict(matches[0]) if matches else verdict


class _Judge:
    def __init__(
        self, rows: list[Candidates], finder: Finder, gazetteer: Gazetteer | None, network: Network | None
    ) -> None:
        self._rows, self._finder, self._gazetteer, self._network = rows, finder, gazetteer, network
        self._table = towns_and_post_offices()
        self._population = self._table.population.data
        ranker = Ranker(rows, network)
        ranking = ranker.rank()
        # A slip may spell the name of a village on the other side of the world.
        odd = [
            rows[at]
            for at in np.flatnonzero(ranking.is_stray | ranking.is_small)
            if rows[at].slips is None and not rows[at].reading.scope.has_state
        ]
        for row in odd:
            finder.add_misspelt(row)
        if any(row.slips for row in odd):
            ranking = ranker.rank()
        self._rows_in, self._offsets, towns = ranking.rows_in, ranking.offsets.tolist(), ranking.ordered()
        self._towns = towns.data
        self._lons, self._lats = self._table.lonlat.take(towns, axis=0).T.tolist()
        self._odds, self._is_stray = ranking.odds.tolist(), ranking.is_stray.tolist()

    def verdicts(self) -> list[Verdict]:
        found = [self._verdict(at, row) for at, row in enumerate(self._rows)]
        bare = [at for at, row in enumerate(self._rows) if not (row.key or row.reading.postcode)]
        bare = [
            at for at in bare if self._rows[at].reading.scope.text and not self._rows[at].reading.scope.fault
        ]
        scopes = [self._rows[at].reading.scope for at in bare]
        for at, matches in zip(bare, centres(scopes), strict=True):
            # Among towns, a row with only its state has lost something.
            if len(matches) == 1 and len(bare) > len(found) / 2:
                found[at] = Verdict(matches[0])
            elif matches:
                found[at] = Verdict(None, None, "it names no town or postcode", matches)
        return found

    def _verdict(self, at: int, row: Candidates) -> Verdict:
        scope = row.reading.scope
        if scope.fault:
            return Verdict(None, None, scope.fault, self._choices(self._finder.anywhere(row)))
        if not row.coded:
            return self._by_name(at, row)
        coded = [one for one in row.coded if self._finder.allows(scope, one)] if scope.text else row.coded
        if row.key:
            if len(agreed := [one for one in coded if row.key in one.keys]) == 1:
                return Verdict(agreed[0].match)
        elif len(coded) == 1:
            if not coded[0].is_built_in or scope.country == "US":
                return Verdict(coded[0].match)
            if not scope.has_state and self._bare_zips is not None:
                return Verdict(coded[0].match, None if self._bare_zips else Guess.ZIP)
        return self._by_postcode(at, row, coded, self._by_name(at, row))

    def _by_name(self, at: int, row: Candidates) -> Verdict:
        if row.towns and not row.listed:
            return self._by_town(at, row)
        if len(row.listed) == 1 and row.listed[0].match.located_by == "gazetteer":
            return Verdict(row.listed[0].match)
        town = self._by_town(at, row) if row.towns else self._no_town(row)
        if not row.listed:
            return town
        places = tuple(one.match for one in row.listed)
        if town.match and any(_metres(town.match, place) < NEAR_METRES for place in places):
            if self._gazetteer and self._gazetteer.has_postcodes and (len(places) == 1 or self._is_large(at)):
                return town
        elif len(places) == 1 and not (town.match and self._is_large(at)):
            return Verdict(places[0])
        choices = (*places[:MOST_CHOICES], *filter(None, [town.match]))
        return Verdict(None, None, f"there are {max(len(places), 2)} places of that name", choices)

    def _by_town(self, at: int, row: Candidates) -> Verdict:
        first, odds, scope = self._offsets[at], self._odds[at], row.reading.scope
        town, match = self._towns[first], self._ranked(first)
        slips = row.slips.get(town) if row.slips else None
        is_sure = odds >= LIKELY
        if slips is not None:
            least = CORRECTED_TO[slips + (len(row.key) < 6) - scope.has_state if slips else 0]
            is_sure &= self._population[town] >= least and not (self._is_stray[at] or scope.unknown)
            guess, reason = Guess.SPELLING, "no town has just that name"
        elif self._is_stray[at]:
            is_sure &= self._is_large(at) and not row.is_other_form
            guess, reason = (
                Guess.ABROAD,
                "the likeliest town of that name is not in the country of the other rows",
            )
        elif scope.unknown:
            is_sure = odds >= CERTAIN
            guess, reason = Guess.UNKNOWN_STATE, f"no state or province is called {scope.unknown!r}"
        elif odds >= (LIKELY if scope.has_state else CERTAIN):
            return Verdict(
                match, Guess.FOREMOST if odds < CERTAIN or self._has_large_namesake(at, row) else None
            )
        else:
            guess, reason = Guess.NAMESAKE, f"there are {len(row.towns)} towns of that name"
        end = first + min(len(row.towns), MOST_CHOICES)
        choices = self._told_apart([match, *map(self._ranked, range(first + 1, end))], self._towns[first:end])
        return Verdict(match if is_sure else None, guess if is_sure else None, reason, choices)

    def _no_town(self, row: Candidates) -> Verdict:
        scope, postcode = row.reading.scope, row.reading.postcode
        if row.key:
            others = self._choices(self._finder.anywhere(row))
            where = f" in {scope.text}" if scope.text else ""
            return Verdict(None, None, f"no town{where} has that name", others)
        if not postcode:
            return Verdict(None, None, "it names no town or postcode")
        if self._gazetteer and self._gazetteer.has_postcodes:
            return Verdict(None, None, f"{self._gazetteer.source} has no such postcode")
        unknown = "there is no such ZIP code"
        return Verdict(None, None, unknown if scope.country == "US" else f"{unknown}, and {_GIVE_POSTCODES}")

    def _by_postcode(self, at: int, row: Candidates, coded: Sequence[Entry], town: Verdict) -> Verdict:
        """For a row whose postcode is in a table, under another name than the row gives."""
        scope, is_zip = row.reading.scope, row.coded[0].is_built_in
        named = town.match or (town.choices[0] if row.towns or row.listed else None)
        near = [one for one in coded if named and _metres(one.match, named) < NEAR_METRES]
        if len(near) == 1 and (town.match or not is_zip or scope.country == "US"):
            is_own = named is not None and named.located_by == "gazetteer"
            return town if is_own and is_zip else Verdict(near[0].match, town.guess if row.slips else None)
        choices = (*(one.match for one in row.coded), *(town.choices or filter(None, [town.match])))
        choices = tuple(dict.fromkeys(choices))[:MOST_CHOICES]
        elsewhere = Verdict(None, None, f"its postcode is that of {row.coded[0].match.label}", choices)
        lands = {self._finder.scope_of(one).country or scope.country for one in row.coded}
        is_spelt = bool(row.listed) or any(one not in (row.slips or ()) for one in row.towns)
        land = self._table.country(self._towns[self._offsets[at]]) if row.towns else ""
        if not coded:  # another country's postcode says nothing against the row
            return (
                elsewhere
                if (land or scope.country) in lands - {""} or not (row.key or scope.country)
                else town
            )
        is_believed = not is_zip or scope.country == "US" or scope.has_state
        if is_spelt and (row.listed or land in lands or "" in lands):
            return town if row.listed and is_zip and town.match else elsewhere
        if town.match and not is_believed and land != "US":
            return town
        if (is_spelt and self._is_large(at)) or any(
            self._is_city_in(one, lands) for one in self._finder.anywhere(row)
        ):
            return elsewhere
        if len(coded) > 1:
            return Verdict(None, None, f"there are {len(coded)} places with that postcode", choices)
        if is_believed:
            return Verdict(coded[0].match, Guess.UNKNOWN_TOWN if row.key else None)
        if (verdict := self._bare_zips) is None:
            reason = f"it may not be a US ZIP code: give the country ({_GIVE_POSTCODES})"
            return Verdict(
                None, None, town.reason if row.towns else reason, town.choices if row.towns else choices
            )
        return Verdict(coded[0].match, Guess.UNKNOWN_TOWN if verdict else Guess.ZIP)

    @cached_property
    def _bare_zips(self) -> bool | None:
        """Whether postcodes with no country are surely ZIP codes; False if probably, and None if not."""
        rows = [row for row in self._rows if row.reading.postcode and not row.reading.scope.country]
        zips = {row.reading.postcode: row.coded[0] for row in rows if row.coded and row.coded[0].is_built_in}
        if self._network is not None and self._network.kind == "roads":
            inside = is_on_network(np.array([one.match[:2] for one in zips.values()]), self._network)
            return True if inside.mean() >= 0.5 else None
        is_known = Counter(
            bool(row.coded) and row.coded[0].is_built_in and (not row.key or row.key in row.coded[0].keys)
            for row in rows
        )
        at_home, settled = self._rows_in.get("US", 0), sum(self._rows_in.values())
        if is_known[True] < ZIP_SHARE * len(rows) or at_home < ZIP_SHARE * settled:
            return None
        return at_home == settled >= sum(not row.key for row in rows)

    def _has_large_namesake(self, at: int, row: Candidates) -> bool:
        """One that has the name as its own, and that the other rows do not rule out."""
        if self._odds[at] >= NEGLIGIBLE:
            return False
        first = self._offsets[at]
        return any(
            self._population[town := self._towns[other]] >= LARGE
            and row.towns[town] >= row.towns[self._towns[first]]
            and _metres(self._ranked(first), self._ranked(other)) > NEAR_METRES
            for other in range(first + 1, self._offsets[at + 1])
        )

    def _is_large(self, at: int) -> bool:
        return bool(self._rows[at].towns) and self._population[self._towns[self._offsets[at]]] >= LARGE

    def _is_city_in(self, town: int, countries: set[str]) -> bool:
        return self._population[town] >= LARGE and self._table.country(town) in countries

    def _choices(self, towns: list[int]) -> tuple[Match, ...]:
        towns = towns[:MOST_CHOICES]
        place, label = self._table.lonlat.item, self._table.label
        return self._told_apart(
            [Match(place(one, 0), place(one, 1), "town", label(one)) for one in towns], towns
        )

    def _told_apart(self, matches: list[Match], towns: Sequence[int]) -> tuple[Match, ...]:
        if has_like_labels(matches):
            return towns_told_apart(matches, [self._population[town] for town in towns])
        return tuple(matches)

    def _ranked(self, at: int) -> Match:
        return Match(self._lons[at], self._lats[at], "town", self._table.label(self._towns[at]))


def _metres(first: Match, second: Match) -> float:
    return short_metres(first.lon, first.lat, second.lon, second.lat)
