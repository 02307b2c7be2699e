"""Names by which a person can find a place: its town, or in a city its street."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Floats
from planner.geocoding.nearest_streets import nearest_streets
from planner.geocoding.nearest_towns import nearest_towns
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, great_circle_metres, on_unit_sphere
from planner.network.network import Network

CITY_KM = 100
"""Across a larger network, a town says more than a street."""
MAIN_TOWN_SHARE = 1 / 3
NODES_SAMPLED = 500
AT_NODE_KM = 1


def place_names(lonlat: Floats, network: Network | None = None) -> list[str]:
    """A short name for each place, with no commas; empty where it has no coordinates.

    Places that would share a name take a more exact one, which does not depend on the order of the rows.
    Some may still be alike.
    """
    places = np.asarray(lonlat, dtype=float).reshape(-1, 2)
    rows = np.flatnonzero(np.isfinite(places).all(axis=1))
    names = [""] * len(places)
    if len(rows):
        for row, name in zip(rows.tolist(), _names(places[rows], network), strict=True):
            names[row] = " ".join(name.replace(",", " ").split())
    return names


def _names(lonlat: Floats, network: Network | None) -> list[str]:
    if network is not None and network.kind == "backbone" and (nodes := _node_names(lonlat, network)):
        return nodes
    towns = nearest_towns(lonlat)
    choices = [towns.names, towns.districts, towns.bearings, towns.exact_bearings]
    if network is not None and network.kind == "roads":
        streets = nearest_streets(lonlat, network)
        corners = _joined(streets.names, " / ", streets.others)
        if not _is_city(network):
            choices.insert(2, _joined(streets.names, " - ", towns.districts))
        else:
            is_main = (towns.rows == _main_town(network)).tolist()
            for plain in (corners, streets.names):
                full = _joined(plain, " - ", towns.districts)
                choices.insert(0, [pair[short] for *pair, short in zip(full, plain, is_main, strict=True)])
    return _distinct(choices, np.lexsort((*lonlat.T, towns.km)).tolist())


def _distinct(choices: Sequence[Sequence[str]], order: list[int]) -> list[str]:
    """In that order, each place takes the first of its choices that is still free, or else its first."""
    names, taken = [""] * len(order), {""}
    for row in order:
        own = [choice[row] for choice in choices]
        names[row] = next((name for name in own if name not in taken), "") or next(filter(None, own))
        taken.add(names[row])
    return names


def _joined(firsts: Sequence[str], joint: str, seconds: Sequence[str]) -> list[str]:
    pairs = zip(firsts, seconds, strict=True)
    return [
        first and second and (first + joint + second).replace(" - near ", " near ") for first, second in pairs
    ]


def _node_names(lonlat: Floats, network: Network) -> list[str]:
    """Empty if no node has coordinates."""
    placed = np.flatnonzero(np.isfinite(network.node_lonlat).all(axis=1))
    if not len(placed):
        return []
    chords, nearest = KDTree(on_unit_sphere(network.node_lonlat[placed])).query(on_unit_sphere(lonlat))
    return [
        ("" if chord * EARTH_RADIUS_KM < AT_NODE_KM else "near ") + network.node_names[node]
        for chord, node in zip(chords.tolist(), placed[nearest].tolist(), strict=True)
    ]


def _is_city(network: Network) -> bool:
    corners = np.reshape(network.bounds, (2, 2))
    return bool(great_circle_metres(*corners) < 1000 * CITY_KM)


@lru_cache(maxsize=1)
def _main_town(network: Network) -> int:
    """The town that goes without saying, or -1. The network decides, so a site added later is named alike."""
    nodes = network.node_lonlat[:: 1 + len(network.node_lonlat) // NODES_SAMPLED]
    (town, count), *others = Counter(nearest_towns(nodes).rows.tolist()).most_common(2)
    leads = all(count >= 2 * other for _, other in others)
    return int(town) if leads and count > MAIN_TOWN_SHARE * len(nodes) else -1
