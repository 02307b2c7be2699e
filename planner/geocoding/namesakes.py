"""Which of the towns of one name a row means, judged by their size and by the other rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, compress
from typing import Any

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.geocoding.bulk import distinct_of, numbered
from planner.geocoding.candidates import LARGE, NEAR_METRES, Candidates
from planner.geocoding.regions import regions
from planner.geocoding.towns import towns_and_post_offices
from planner.network.geometry.great_circle import METRES_PER_DEGREE, great_circle_metres
from planner.network.network import Network

# The likeliest town is taken at these odds against all the rest together, and at these is beyond doubt.
LIKELY, CERTAIN = 10, 100
# GeoNames often lists a town twice, or beside its municipality.
SAME_PLACE_METRES = 10_000
# What each piece of evidence multiplies a town's odds by.
HAS_POST, NEAR_POSTCODE, OTHER_POSTCODES, ON_NETWORK, LIKE_POSTCODES = 10, 1e4, 0.001, 1e4, 30
# GeoNames gives many villages no population.
LEAST_POPULATION = 500
# In a list of large towns small ones are unlikely. No list counts as one of larger towns than this.
LARGEST_USUAL = 200_000
ROUNDS = 4


@dataclass(frozen=True)
class Ranking:
    """The rows' candidates, one row after another."""

    offsets: Ints
    towns: Ints
    scores: Floats
    odds: Floats
    """For each row, those of its likeliest town; 0 if it has none."""
    is_stray: Bools
    """Whether that town is in a country that the row does not state, and that the other rows are not in."""
    is_small: Bools
    """Whether it is far smaller than the towns of the other rows."""
    rows_in: dict[str, int]
    """For each country, the rows that are settled there."""

    def ordered(self) -> Ints:
        """``towns``, with each row's likeliest first."""
        rows = np.repeat(np.arange(len(self.odds)), np.diff(self.offsets))
        return self.towns[np.lexsort((self.towns, -self.scores, rows))]


def is_on_network(lonlat: Floats, network: Network | None) -> Bools:
    if network is None or network.kind != "roads":
        return np.zeros(len(lonlat), dtype=bool)
    west, south, east, north = network.bounds
    margin = NEAR_METRES / METRES_PER_DEGREE
    wide = margin / max(0.1, np.cos(np.radians(south)))
    is_between = (lonlat[:, 0] - west + wide) % 360 <= east - west + 2 * wide
    return is_between & (lonlat[:, 1] >= south - margin) & (lonlat[:, 1] <= north + margin)


class Ranker:
    """Rows may gain candidates between one ranking and the next, unless they had none."""

    def __init__(self, rows: Sequence[Candidates], network: Network | None) -> None:
        self._has_any = np.array([bool(one.towns) for one in rows], dtype=bool)
        self._rows, self._network = _Rows(list(compress(rows, self._has_any.tolist()))), network

    def rank(self) -> Ranking:
        pairs = _Pairs(self._rows)
        weights = scores = pairs.weights(self._network)
        for _ in range(ROUNDS):
            scores = weights * pairs.context(scores)
        best, odds = pairs.best(scores)
        settled = best[odds >= LIKELY]
        counts = np.bincount(pairs.country[settled], minlength=len(regions().all))
        # An unlisted village may have a listed namesake abroad. Large towns there are no accident.
        firm = settled[(pairs.size[settled] >= LARGE) | pairs.has_country[settled]]
        is_home = np.bincount(pairs.country[firm], minlength=len(counts)) >= max(2, 0.01 * len(settled))
        # One town with many postcodes is still one accident.
        towns = firm[np.unique(pairs.town[firm], return_index=True)[1]]
        is_home &= np.bincount(pairs.country[towns], 1 + pairs.has_country[towns], len(counts)) >= 2
        is_home |= counts >= max(3, 0.25 * len(settled))
        is_stray = ~is_home[pairs.country[best]] & ~pairs.has_country[best]
        is_stray &= counts[is_home].sum() >= max(3, 0.7 * len(settled))
        is_small = ~pairs.has_state[best] & (20 * pairs.size[best] < pairs.usual_size(best))
        return Ranking(
            np.append(0, self._for_each_row(pairs.counts).cumsum()),
            pairs.town,
            scores,
            self._for_each_row(odds),
            self._for_each_row(is_stray),
            self._for_each_row(is_small),
            {regions().all[land].code: int(counts[land]) for land in np.flatnonzero(counts)},
        )

    def _for_each_row(self, values: Floats | Ints | Bools) -> Any:
        spread = np.zeros(len(self._has_any), dtype=values.dtype)
        spread[self._has_any] = values
        return spread


class _Rows:
    """Arrays with an entry for each row that has candidates."""

    def __init__(self, rows: list[Candidates]) -> None:
        self.towns, self.coded = [one.towns for one in rows], [one.coded for one in rows]
        scopes, scope = distinct_of([one.reading.scope for one in rows])
        self.has_state = np.array([one.has_state for one in scopes], dtype=bool)[scope]
        self.has_country = np.array([bool(one.country) for one in scopes], dtype=bool)[scope]
        self.name = numbered([one.key for one in rows])
        # A name that comes with many postcodes is still one witness.
        kinds = _together(self.name, scope)
        self.votes = 1 / np.bincount(kinds)[kinds]
        self.is_zip = np.array([bool(one) and one[0].is_built_in for one in self.coded], dtype=bool)
        codes, code = distinct_of([one.reading.postcode for one in rows])
        self.district = numbered(["", *(one and one.zfill(5)[:2].upper() for one in codes)])[1:][code]
        self.district[self.has_state & np.fromiter(map(bool, self.coded), bool)] = 0
        forms, form = distinct_of([one.upper().removesuffix(".0").translate(_FORM) for one in codes])
        self.form = form[code]
        self.could_use = np.ones((len(forms), len(regions().area_country)), dtype=bool)
        """For each form of postcode, the areas where it is in use."""
        for at, one in enumerate(forms):
            if one:
                self.could_use[at] = regions().could_use(one)


class _Pairs:
    """Arrays with an entry for each candidate of each row."""

    def __init__(self, rows: _Rows) -> None:
        self._rows, table = rows, towns_and_post_offices()
        self.counts = np.fromiter(map(len, rows.towns), int)
        self.row = np.repeat(np.arange(len(self.counts)), self.counts)
        self._starts = self.counts.cumsum() - self.counts
        self.town = np.fromiter(chain.from_iterable(rows.towns), int)
        self.lonlat, self._area = table.lonlat.take(self.town, axis=0), table.area[self.town].astype(int)
        self.size = np.maximum(table.population[self.town], LEAST_POPULATION)
        self.country, self._state = regions().area_country[self._area], regions().area_state[self._area]
        self.has_state, self.has_country = rows.has_state[self.row], rows.has_country[self.row]
        self._votes, name, district = rows.votes[self.row], rows.name[self.row], rows.district[self.row]
        self._in_country, self._in_state = _Groups(self.country, name), _Groups(self._state, name)
        self._coded = np.flatnonzero(district)
        self._in_district = _Groups(
            _together(district[self._coded], self._state[self._coded]), name[self._coded]
        )
        country_share, state_share = _population_shares()
        self._country_share = country_share[self.country]
        self._share_in_country = state_share[self._state] / self._country_share
        self._leaders, self._rivalry = np.full(len(self.town), -1), np.zeros(len(self.town))

    def weights(self, network: Network | None) -> Floats:
        """By each row's own cells."""
        rows, is_american = self._rows, self.country == _united_states()
        fits = np.fromiter(chain.from_iterable(map(dict.values, rows.towns)), float)
        weights: Floats = fits * self.size * np.where(is_on_network(self.lonlat, network), ON_NETWORK, 1)
        # Only the United States has post towns here, so they must not count against other countries' towns.
        weights /= np.where(~towns_and_post_offices().has_post[self.town] & is_american, HAS_POST, 1)
        weights *= np.where(rows.could_use[rows.form[self.row], self._area], 1, OTHER_POSTCODES)
        is_near = np.zeros(len(weights), dtype=bool)
        for at in range(max(map(len, rows.coded), default=0)):
            places = [one[at].match[:2] if at < len(one) else (np.nan, np.nan) for one in rows.coded]
            is_near |= great_circle_metres(np.array(places)[self.row], self.lonlat) < NEAR_METRES
        is_against = rows.is_zip[self.row] & is_american & ~self.has_state
        return weights * np.where(is_near, NEAR_POSTCODE, np.where(is_against, 1 / LIKELY, 1))

    def best(self, scores: Floats) -> tuple[Ints, Floats]:
        """For each row that has candidates, the likeliest pair and its odds."""
        if not len(scores):
            return np.empty(0, dtype=int), np.empty(0)
        is_top = scores == np.maximum.reduceat(scores, self._starts)[self.row]
        first = np.minimum.reduceat(np.where(is_top, self.town, self.town.max()), self._starts)
        best = np.flatnonzero(self.town == first[self.row])
        # Few rows change their likeliest town from one round to the next.
        new = np.flatnonzero((leaders := best[self.row]) != self._leaders)
        self._leaders, leaders = leaders, leaders[new]
        metres = great_circle_metres(self.lonlat.take(new, axis=0), self.lonlat.take(leaders, axis=0))
        # Twin towns on a border are one place to a planner, but the choice is still worth telling.
        is_twin = self._state[new] != self._state[leaders]
        self._rivalry[new] = np.where(metres > SAME_PLACE_METRES, 1, is_twin / (2 * LIKELY))
        return best, scores[best] / np.maximum(np.bincount(self.row, scores * self._rivalry), 1e-30)

    def usual_size(self, best: Ints) -> float:
        """Nine rows in ten name a larger town."""
        return min(float(np.quantile(self.size[best], 0.1)), LARGEST_USUAL) if len(best) > 1 else 1.0

    def context(self, scores: Floats) -> Floats:
        """How much likelier the other rows make each town."""
        best, odds = self.best(scores)
        shares = self._votes * scores / np.bincount(self.row, scores)[self.row]
        sure = np.zeros(len(scores))
        sure[best] = self._votes[best] * (odds >= LIKELY)
        # A list that already spans many countries, or many states of one, may well reach another.
        countries = np.minimum(np.bincount(self.country, shares), 1).sum()
        lift: Floats = 2 * countries + self._in_country.others(shares) / self._country_share
        homes, settled = np.full(len(regions().all), -1), np.flatnonzero(sure)
        homes[self._state[settled]] = self.country[settled]
        spread = 2 * np.maximum(1, np.bincount(homes[homes >= 0], minlength=len(homes)))[self.country]
        lift *= spread + self._in_state.others(sure) / self._share_in_country
        lift /= spread + self._in_country.others(sure)
        lift[self._coded] *= 1 + np.minimum(
            LIKELY * self._in_district.others(sure[self._coded]), LIKE_POSTCODES
        )
        lift *= np.where(self.has_state, 1, np.minimum(1, self.size / self.usual_size(best)))
        return lift


class _Groups:
    def __init__(self, groups: Ints, names: Ints) -> None:
        self._groups, self._own = groups, _together(names, groups)

    def others(self, votes: Floats) -> Floats:
        """For each pair, the votes for its group by rows of other names."""
        others = np.bincount(self._groups, votes)[self._groups] - np.bincount(self._own, votes)[self._own]
        return np.asarray(others.clip(0), dtype=float)


_FORM = str.maketrans("0123456789BCDEFGHIJKLMNOPQRSTUVWXYZ", "1" * 10 + "A" * 25)


def _together(first: Ints, second: Ints) -> Ints:
    return np.unique(first * (second.max(initial=0) + 1) + second, return_inverse=True)[1]


def _united_states() -> int:
    return next(row for row, region in enumerate(regions().all) if region.code == "US")


@cache
def _population_shares() -> tuple[Floats, Floats]:
    """Of the world's townspeople, by country and by state."""
    table = towns_and_post_offices()
    people = np.maximum(table.population, LEAST_POPULATION)
    country, state = (
        np.bincount(region[table.area], people, len(regions().all)) / people.sum()
        for region in (regions().area_country, regions().area_state)
    )
    return country, state
