"""A place for a row that names only its state or country."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from planner.geocoding.records import Match
from planner.geocoding.regions import regions
from planner.geocoding.scopes import Scope
from planner.geocoding.towns import towns
from planner.network.geometry.great_circle import on_unit_sphere


def centres(scopes: Sequence[Scope]) -> list[tuple[Match, ...]]:
    """For each, the town nearest to its centre of population; several if the name fits several countries."""
    found = [_centres(scope) for scope in scopes]
    counts = Counter(country for one in found for country in one)
    for one in found:
        # "Georgia" and "WA" go with the other rows.
        first, second, *_ = [*sorted(one, key=lambda country: -counts[country]), "", ""]
        if counts[first] >= counts[second] + 2 and (second or counts[first] > 1):
            for country in set(one) - {first}:
                del one[country]
    return [tuple(one.values()) for one in found]


def _centres(scope: Scope) -> dict[str, Match]:
    table, found = towns(), {}
    if scope.unknown and not scope.has_state:
        return {}
    inside = np.flatnonzero(scope.inside[table.area])
    countries = regions().area_country[table.area[inside]]
    for country in _without_territories(list(dict.fromkeys(countries.tolist())), scope):
        rows, land = inside[countries == country], regions().all[country]
        if scope.country and land.code != scope.country:
            continue
        xyz = on_unit_sphere(table.lonlat[rows])
        lon, lat = table.lonlat[rows[(xyz @ ((table.population[rows] + 1) @ xyz)).argmax()]].tolist()
        is_state = scope.has_state and len(rows) < (regions().area_country[table.area] == country).sum()
        label = f"{scope.text.partition(', ')[0]}, {land.name}" if is_state else land.name
        found[land.code] = Match(lon, lat, "state" if is_state else "country", label)
    return found


def _without_territories(countries: list[int], scope: Scope) -> list[int]:
    """France holds Réunion, but is not a name for it, as Georgia is for a part of the United States."""
    if len(countries) < 2:
        return countries
    known = regions()
    named = [row for part in scope.text.split(", ") for row in known.named(part) or known.resembling(part)]
    homes = {known.all[row].country for row in named}
    return [country for country in countries if known.all[country].code in homes] or countries
