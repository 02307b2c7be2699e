"""The named streets nearest to a place."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere
from planner.network.geometry.polylines import owners, spans
from planner.network.network import Network

RADIUS_METRES = 1000 * EARTH_RADIUS_KM
REACH_METRES = 400
STEP_METRES = 20
MOST_SAMPLES = 1_000_000
SAMPLES_TRIED = 24
# Such as "A 20", "GC-1" or "I 70 / US 40".
ROAD_NUMBER = re.compile(r"(?:[A-ZА-Я]{0,4}[ -]?\d[\dA-ZА-Я.-]*(?: / |$))+")


class NearestStreets(NamedTuple):
    """For each place; empty where there is none within reach."""

    names: list[str]
    others: list[str]
    """The next nearest, which mostly crosses it."""


def nearest_streets(lonlat: Floats, network: Network) -> NearestStreets:
    names, streets, tree = _samples(network)
    _, nearest = tree.query(
        on_unit_sphere(lonlat), SAMPLES_TRIED, distance_upper_bound=REACH_METRES / RADIUS_METRES
    )
    # The tree gives one past its last sample for those that are out of reach.
    found = np.append(streets, 0)[nearest]
    differs = found != found[:, :1]
    others = found[np.arange(len(found)), differs.argmax(axis=1)] * differs.any(axis=1)
    return NearestStreets(*([names[one] for one in column.tolist()] for column in (found[:, 0], others)))


@lru_cache(maxsize=1)
def _samples(network: Network) -> tuple[list[str], Ints, KDTree]:
    """The names, the first of them empty; and for points along the streets, a name's position and a tree."""
    numbers = {"": 0}
    numbered = np.array([numbers.setdefault(_name(one), len(numbers)) for one in network.street_names], int)
    edge_name = numbered[network.edge_street] if network.street_names else 0
    # Nobody stops on a motorway, in a tunnel or on a ferry.
    edge_name = edge_name * ~(network.edge_sealed | network.edge_ramp)
    edges = owners(network.edge_offsets)
    firsts = np.flatnonzero((edges[:-1] == edges[1:]) & (edge_name[edges[:-1]] > 0))
    starts = on_unit_sphere(network.vertices[firsts])
    steps = on_unit_sphere(network.vertices[firsts + 1]) - starts
    metres = np.linalg.norm(steps, axis=1) * RADIUS_METRES
    counts = np.ceil(metres / max(STEP_METRES, metres.sum() / MOST_SAMPLES)).astype(np.int64)
    segment = np.repeat(np.arange(len(counts)), counts)
    along = (spans(np.zeros_like(counts), counts) + 0.5) / counts[segment]
    tree = KDTree(starts[segment] + along[:, None] * steps[segment], balanced_tree=False)
    return list(numbers), edge_name[edges[firsts]][segment], tree


def _name(street: str) -> str:
    """Without the road's number, which follows a comma or stands alone."""
    name = street.partition(", ")[0]
    return "" if ROAD_NUMBER.fullmatch(name) else name
