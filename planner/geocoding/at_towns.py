"""Towns as places for sites."""

from functools import cache

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Floats
from planner.geocoding.towns import towns
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere

AT_TOWN = 0.01 / EARTH_RADIUS_KM


def town_names(lonlat: Floats) -> list[str]:
    """The town that is at each place, with no commas, or an empty name."""
    chords, rows = _tree().query(on_unit_sphere(lonlat))
    return [
        " ".join(towns().name(row).replace(",", " ").split()) if chord < AT_TOWN else ""
        for chord, row in zip(chords.tolist(), rows.tolist(), strict=True)
    ]


def towns_in_countries_of(lonlat: Floats) -> Floats:
    table = towns()
    countries = {table.country(row) for row in np.unique(_tree().query(on_unit_sphere(lonlat))[1])}
    return table.lonlat[[table.country(row) in countries for row in range(len(table))]]


@cache
def _tree() -> KDTree:
    return KDTree(on_unit_sphere(towns().lonlat), balanced_tree=False)
