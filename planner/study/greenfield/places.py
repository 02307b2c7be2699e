"""Where a placed site may stand: on any land, at a junction, or at a town."""

from typing import Protocol

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Bools, Floats
from planner.errors import InputError
from planner.geocoding.at_towns import towns_in_countries_of
from planner.geocoding.towns import towns
from planner.network.candidates.places import Places
from planner.network.candidates.study_area import StudyArea
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere
from planner.network.geometry.land import on_land
from planner.network.geometry.sphere import rings_round
from planner.network.network import Network
from planner.network.travel import Travel

# As shares of the demand's spread: between sites at one point, and round a forbidden site.
BESIDE, KEPT_CLEAR = 1e-3, 0.05
LEAST_SPREAD = 0.1 / EARTH_RADIUS_KM
MARGIN = 0.1  # degrees round a network, in which a town may still be near a road


class Ground(Protocol):
    listed: Floats | None
    """All the places, if they can be listed."""

    def near(self, lonlat: Floats, count: int = 1) -> Floats:
        """Up to ``count`` places at or near each of these."""


def spread_of(lonlat: Floats) -> float:
    """The mean distance of these places from their middle, as an angle."""
    space = on_unit_sphere(lonlat)
    return max(float(np.linalg.norm(space - space.mean(axis=0), axis=1).mean()), LEAST_SPREAD)


def ground_for(
    source: str, demand: Places, network: Network | None, travel: Travel, barred: Floats
) -> Ground:
    """No place is near a ``barred`` one. Raises InputError if there is none."""
    if source == "anywhere" and network is None:
        return AnyLand(demand.lonlat, barred)
    if network is None:
        # A warehouse across a border is another question.
        places = towns_in_countries_of(demand.lonlat)
    elif source == "towns":
        places = towns().lonlat[_within(towns().lonlat, network)]
        places = places[StudyArea(network, travel, demand).components_at(places) >= 0]
    else:
        area = StudyArea(network, travel, demand)
        places = np.vstack([area.junctions()[0], demand.lonlat[area.demand_components >= 0]])
    places = places[_is_clear(places, barred, spread_of(demand.lonlat))]
    if not len(places):
        raise InputError(
            "There is no town within reach of the demand. Place the sites freely (--generate-sites anywhere)."
            if source == "towns"
            else "No place is left for a site. Allow some of the sites that are forbidden."
        )
    return ListedPlaces(np.unique(places, axis=0))


class AnyLand:
    listed: Floats | None = None

    def __init__(self, demand: Floats, barred: Floats) -> None:
        self._demand, self._barred, self._spread = KDTree(on_unit_sphere(demand)), barred, spread_of(demand)
        # The built-in coast lacks small islands, and says nothing of demand that is at sea.
        self._keeps_ashore = on_land(demand[:: len(demand) // 1000 + 1]).mean() > 0.5

    def near(self, lonlat: Floats, count: int = 1) -> Floats:
        beside = rings_round(lonlat, np.full(len(lonlat), BESIDE * self._spread), count - 1)
        places = np.vstack([lonlat, beside])
        places = places[_is_clear(places, self._barred, self._spread)]
        if not (self._keeps_ashore and len(places)):
            return places
        by_a_point = self._demand.query(on_unit_sphere(places))[0] < 1.5 * BESIDE * self._spread
        return np.asarray(places[by_a_point | on_land(places)])


class ListedPlaces:
    def __init__(self, lonlat: Floats) -> None:
        self.listed: Floats | None = lonlat
        self._lonlat, self._tree = lonlat, KDTree(on_unit_sphere(lonlat))

    def near(self, lonlat: Floats, count: int = 1) -> Floats:
        nearest = self._tree.query(on_unit_sphere(lonlat), min(count, len(self._lonlat)))[1]
        return self._lonlat[np.ravel(nearest)]


def _within(lonlat: Floats, network: Network) -> Bools:
    west, south, east, north = network.bounds
    offsets = (lonlat - (west - MARGIN, south - MARGIN)) % 360
    return np.asarray((offsets < np.array([east - west, north - south]) + 2 * MARGIN).all(axis=1))


def _is_clear(lonlat: Floats, barred: Floats, spread: float) -> Bools:
    if not (len(barred) and len(lonlat)):
        return np.ones(len(lonlat), dtype=bool)
    return np.asarray(KDTree(on_unit_sphere(barred)).query(on_unit_sphere(lonlat))[0] > KEPT_CLEAR * spread)
