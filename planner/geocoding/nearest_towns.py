"""The town by which a person would describe a place.

A town is a point and a population, so it is taken to cover a disc that grows with its population. GeoNames
lists neighbourhoods as towns; they are known by lying in the disc of a much larger town, unless a
border parts them or US addresses name them.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.geocoding.towns import WITH_STATE, towns
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere

# A radius of 1.6 km for 10,000 people, and 15 km for Chicago.
RADIUS_KM, RADIUS_POWER = 0.04, 0.4
LEAST_POPULATION = 500
MUCH_LARGER = 5
NEAR_KM = 5
COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
SIZE_CLASSES = (5_000, 30_000, 200_000, 1_000_000)
TRIED_PER_CLASS = 3


class NearestTowns(NamedTuple):
    """For each place."""

    rows: Ints
    """Its town's row in ``towns()``."""
    km: Floats
    """From that town's centre."""
    names: list[str]
    """``Chicago IL``, ``near Elko NV`` or ``40 km NE of Elko NV``."""
    districts: list[str]
    """The same, but a suburb or neighbourhood stands in place of its city."""
    bearings: list[str]
    """``8 km SW of Chicago IL``; empty at the centre."""
    exact_bearings: list[str]
    """``8.4 km SW of Chicago IL``."""


def nearest_towns(lonlat: Floats) -> NearestTowns:
    rows, km = _candidates(lonlat)
    population = np.maximum(towns().population[rows], LEAST_POPULATION).astype(float)
    radius = RADIUS_KM * population**RADIUS_POWER
    regions, each = _regions()[towns().area[rows]], np.arange(len(rows))
    km = np.where(regions == regions[each, km.argmin(axis=1), None], km, np.inf)
    covers = km <= radius
    is_in_town = covers.any(axis=1)
    # Size counts for less than distance, or a city far away would win over the town down the road.
    district = np.argmin(np.where(covers | ~is_in_town[:, None], km / np.sqrt(radius), np.inf), axis=1)
    is_near = km <= radius + NEAR_KM
    # Between towns, the largest of those near is the one that people know.
    known = np.where(is_near.any(axis=1) & ~is_in_town, np.argmax(population * is_near, axis=1), district)
    covers &= population * MUCH_LARGER > (population * covers).max(axis=1, keepdims=True)
    has_city = is_in_town & ~towns().has_post[rows[each, district]]
    town = np.where(has_city, np.argmin(np.where(covers, km / radius, np.inf), axis=1), known)

    found, far, beyond = rows[each, town], km[each, town], (km - radius)[each, town]
    plain, points = _names_of(found), _compass_points(towns().lonlat[found], lonlat)
    bearings, exact = (
        [
            f"{length:g} km {point} of {name}" if length else ""
            for length, point, name in zip(far.round(decimals).tolist(), points, plain, strict=True)
        ]
        for decimals in (0, 1)
    )
    names = [
        name if outside <= 0 else f"near {name}" if outside <= NEAR_KM else bearing
        for name, outside, bearing in zip(plain, beyond.tolist(), bearings, strict=True)
    ]
    local = zip(_names_of(rows[each, district]), is_in_town, is_near[each, district], names, strict=True)
    districts = [own if is_in else f"near {own}" if is_by else name for own, is_in, is_by, name in local]
    return NearestTowns(found, far, names, districts, bearings, exact)


@cache
def _trees() -> list[tuple[Ints, KDTree]]:
    """One for each class of size, so that the villages round a place cannot hide its city."""
    classes = np.digitize(towns().population, SIZE_CLASSES)
    groups = (np.flatnonzero(classes == one) for one in np.unique(classes))
    return [(rows, KDTree(on_unit_sphere(towns().lonlat[rows]), balanced_tree=False)) for rows in groups]


def _candidates(lonlat: Floats) -> tuple[Ints, Floats]:
    """Places × candidates: rows of towns, and kilometres."""
    xyz, rows, chords = on_unit_sphere(lonlat), [], []
    for members, tree in _trees():
        chord, nearest = tree.query(xyz, list(range(1, 1 + min(TRIED_PER_CLASS, len(members)))))
        rows.append(members[nearest])
        chords.append(chord)
    return np.hstack(rows), 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.hstack(chords) / 2, 1))


@cache
def _regions() -> Ints:
    """For each area of ``towns()``, a number for its country, and for its state where names give that."""
    table = towns()
    areas, rows = np.unique(table.area, return_index=True)
    keys = [
        table.country(row) + table.name(row).split()[-1] * (table.country(row) in WITH_STATE)
        for row in rows.tolist()
    ]
    regions = np.zeros(areas.max() + 1, dtype=np.int64)
    regions[areas] = np.unique(keys, return_inverse=True)[1]
    return regions


def _names_of(rows: Ints) -> list[str]:
    names = {row: towns().name(row) for row in np.unique(rows).tolist()}
    return [names[row] for row in rows.tolist()]


def _compass_points(origins: Floats, targets: Floats) -> list[str]:
    (lon, lat), (to_lon, to_lat) = np.radians(origins).T, np.radians(targets).T
    east = np.sin(to_lon - lon) * np.cos(to_lat)
    north = np.cos(lat) * np.sin(to_lat) - np.sin(lat) * np.cos(to_lat) * np.cos(to_lon - lon)
    eighths = np.rint(np.arctan2(east, north) / (np.pi / 4)).astype(int) % len(COMPASS)
    return [COMPASS[one] for one in eighths.tolist()]
