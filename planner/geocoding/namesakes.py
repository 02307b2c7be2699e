"""Which of the towns of one name a row means, judged by their size and by the other rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.geocoding.bulk import numbered
from planner.geocoding.candidates import LARGE, Candidates
from planner.geocoding.regions import regions
from planner.geocoding.towns import towns_and_post_offices
from planner.network.geometry.great_circle import METRES_PER_DEGREE, great_circle_metres
from planner.network.network import Network

# The likeliest town is taken at these odds against all the rest together, and at these is beyond doubt.
LIKELY, CERTAIN = 10, 100
# GeoNames often lists a town twice, or beside its municipality.
SAME_PLACE_METRES = 10_000
# A town and a postcode agree within this distance, and a town this near the network is of the study.
NEAR_METRES = 30_000
# What each piece of evidence multiplies a town's odds by.
HAS_POST, NEAR_POSTCODE, OTHER_POSTCODES, ON_NETWORK, LIKE_POSTCODES = 10, 1e4, 0.001, 1e4, 30
# GeoNames gives many villages no population.
LEAST_POPULATION = 500
# In a list of large towns small ones are unlikely. No list counts as one of larger towns than this.
LARGEST_USUAL = 200_000
ROUNDS = 4


@dataclass(frozen=True)
class Ranking:
    """The rows' candidates, one row after another, each with its likeliest first."""

    offsets: Ints
    towns: Ints
    odds: Floats
    """For each row, those of its likeliest town; 0 if it has none."""
    is_stray: Bools
    """Whether that town is in a country that the row does not state, and that the other rows are not in."""
    is_small: Bools
    """Whether it is far smaller than the towns of the other rows."""
    rows_in: dict[str, int]
    """For each country, the rows that are settled there."""


def is_on_network(lonlat: Floats, network: Network | None) -> Bools:
    if network is None or network.kind != "roads":
        return np.zeros(len(lonlat), dtype=bool)
    west, south, east, north = network.bounds
    margin = NEAR_METRES / METRES_PER_DEGREE
    wide = margin / max(0.1, np.cos(np.radians(south)))
    is_between = (lonlat[:, 0] - west + wide) % 360 <= east - west + 2 * wide
    return is_between & (lonlat[:, 1] >= south - margin) & (lonlat[:, 1] <= north + margin)


def rank(rows: Sequence[Candidates], network: Network | None) -> Ranking:
    pairs = _Pairs(rows)
    weights = scores = pairs.weights(network)
    for _ in range(ROUNDS):
        scores = weights * pairs.context(scores)
    best, odds = pairs.best(scores)
    settled = best[odds >= LIKELY]
    counts = np.bincount(pairs.country[settled], minlength=len(regions().all))
    # An unlisted village may have a listed namesake abroad. Large towns there are no accident.
    firm = settled[(pairs.size[settled] >= LARGE) | pairs.has_country[settled]]
    is_home = np.bincount(pairs.country[firm], minlength=len(counts)) >= max(2, 0.01 * len(settled))
    is_home |= counts >= max(3, 0.25 * len(settled))
    is_stray = ~is_home[pairs.country[best]] & ~pairs.has_country[best]
    is_stray &= counts[is_home].sum() >= max(3, 0.7 * len(settled))
    is_small = ~pairs.has_state[best] & (20 * pairs.size[best] < pairs.usual_size(best))
    order = np.lexsort((pairs.town, -scores, pairs.row))
    return Ranking(
        pairs.offsets,
        pairs.town[order],
        pairs.for_each_row(odds),
        pairs.for_each_row(is_stray),
        pairs.for_each_row(is_small),
        {regions().all[land].code: int(counts[land]) for land in np.flatnonzero(counts)},
    )


class _Pairs:
    """Arrays with an entry for each candidate of each row that has any."""

    def __init__(self, rows: Sequence[Candidates]) -> None:
        counts, table = np.array([len(one.towns) for one in rows], dtype=int), towns_and_post_offices()
        self.offsets, self._has_any = np.append(0, counts.cumsum()), counts > 0
        self._rows = rows = [one for one in rows if one.towns]
        self.row = np.repeat(np.arange(len(rows)), counts[self._has_any])
        self._starts = self.offsets[:-1][self._has_any]
        self.town = np.array([town for one in rows for town in one.towns], dtype=int)
        self.lonlat, self._area = table.lonlat[self.town], table.area[self.town]
        self.size = np.maximum(table.population[self.town], LEAST_POPULATION)
        self.country, self._state = regions().area_country[self._area], regions().area_state[self._area]
        self.has_state = np.array([one.reading.scope.has_state for one in rows], dtype=bool)[self.row]
        self.has_country = np.array([bool(one.reading.scope.country) for one in rows], dtype=bool)[self.row]
        self._name = numbered([one.key for one in rows])[self.row]
        # A name that comes with many postcodes is still one witness.
        kinds = numbered([(one.key, one.reading.scope) for one in rows])
        self._votes = 1 / np.bincount(kinds)[kinds][self.row]
        codes = [one.reading.postcode * (not (one.coded and one.reading.scope.has_state)) for one in rows]
        district = numbered(["", *(code and code.zfill(5)[:2].upper() for code in codes)])[1:][self.row]
        self._has_district = district > 0
        self._in_country, self._in_state, self._in_district = (
            _Groups(groups, self._name)
            for groups in (self.country, self._state, _together(district, self._state))
        )

    def for_each_row(self, values: Floats | Bools) -> Any:
        spread = np.zeros(len(self._has_any), dtype=values.dtype)
        spread[self._has_any] = values
        return spread

    def weights(self, network: Network | None) -> Floats:
        """By each row's own cells."""
        fits = np.array([fit for one in self._rows for fit in one.towns.values()])
        weights: Floats = fits * self.size * np.where(is_on_network(self.lonlat, network), ON_NETWORK, 1)
        # Only the United States has post towns here, so they must not count against other countries' towns.
        has_post = towns_and_post_offices().has_post[self.town]
        weights /= np.where(~has_post & (self.country == _united_states()), HAS_POST, 1)
        codes = [one.reading.postcode for one in self._rows]
        if any(codes):
            forms = [code.upper().removesuffix(".0").translate(_FORM) for code in codes]
            distinct = list(dict.fromkeys(forms))
            could_use = np.array([regions().could_use(form) | (not form) for form in distinct])
            weights *= np.where(could_use[numbered(forms)[self.row], self._area], 1, OTHER_POSTCODES)
        is_near = np.zeros(len(weights), dtype=bool)
        for at in range(max((len(one.coded) for one in self._rows), default=0)):
            places = [
                one.coded[at].match[:2] if at < len(one.coded) else (np.nan, np.nan) for one in self._rows
            ]
            is_near |= great_circle_metres(np.array(places)[self.row], self.lonlat) < NEAR_METRES
        is_zip = np.array([bool(one.coded) and one.coded[0].is_built_in for one in self._rows], dtype=bool)
        is_against = is_zip[self.row] & (self.country == _united_states()) & ~self.has_state
        return weights * np.where(is_near, NEAR_POSTCODE, np.where(is_against, 1 / LIKELY, 1))

    def best(self, scores: Floats) -> tuple[Ints, Floats]:
        """For each row that has candidates, the likeliest pair and its odds."""
        if not len(scores):
            return np.empty(0, dtype=int), np.empty(0)
        is_top = scores == np.maximum.reduceat(scores, self._starts)[self.row]
        first = np.minimum.reduceat(np.where(is_top, self.town, self.town.max()), self._starts)
        best = np.flatnonzero(self.town == first[self.row])
        rivals = np.flatnonzero(self.town != first[self.row])
        leaders = best[self.row[rivals]]
        is_far = great_circle_metres(self.lonlat[rivals], self.lonlat[leaders]) > SAME_PLACE_METRES
        # Twin towns on a border are one place to a planner, but the choice is still worth telling.
        is_twin = ~is_far & (self._state[rivals] != self._state[leaders])
        against = np.where(is_far, scores[rivals], is_twin * scores[rivals] / (2 * LIKELY))
        return best, scores[best] / np.maximum(np.bincount(self.row[rivals], against, len(best)), 1e-30)

    def usual_size(self, best: Ints) -> float:
        """Nine rows in ten name a larger town."""
        return min(float(np.quantile(self.size[best], 0.1)), LARGEST_USUAL) if len(best) > 1 else 1.0

    def context(self, scores: Floats) -> Floats:
        """How much likelier the other rows make each town."""
        best, odds = self.best(scores)
        shares = self._votes * scores / np.bincount(self.row, scores)[self.row]
        sure = np.zeros(len(scores))
        sure[best] = self._votes[best] * (odds >= LIKELY)
        country_share, state_share = _population_shares()
        # A list that already spans many countries, or many states of one, may well reach another.
        countries = np.minimum(np.bincount(self.country, shares), 1).sum()
        lift: Floats = 2 * countries + self._in_country.others(shares) / country_share[self.country]
        states = np.unique(self._state[sure > 0], return_index=True)[1]
        spread = 2 * np.maximum(1, np.bincount(self.country[sure > 0][states], minlength=len(country_share)))
        expected = state_share[self._state] / country_share[self.country]
        lift *= spread[self.country] + self._in_state.others(sure) / expected
        lift /= spread[self.country] + self._in_country.others(sure)
        lift *= 1 + np.minimum(LIKELY * self._in_district.others(sure) * self._has_district, LIKE_POSTCODES)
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
