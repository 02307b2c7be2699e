"""Where a backbone's nodes are: as the file states, or estimated from their neighbours."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra, laplacian
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere
from planner.network.geometry.sphere import lonlat_of
from planner.network.readers.graph_attributes import as_number

_DEGREE_KEYS = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
_DEGREES = re.compile(r"([-+]?\d+(?:[.,]\d+)?)\s*°?\s*([NSEW]?)")
_SAME_PLACE = 1e-7  # in Earth radii: under a metre
_FAN_RADIANS = 0.5


def stated_places(nodes: Sequence[Mapping[str, Any]]) -> tuple[Floats, bool]:
    """Each node's lon/lat or NaN, from attributes in lower case; and whether they were not degrees at all."""
    lonlat = np.array([_pair([(one.get(x), one.get(y)) for x, y in _DEGREE_KEYS]) for one in nodes])
    plain = np.array([_pair([(one.get("x"), one.get("y")), one.get("pos")]) for one in nodes])
    lonlat[:, 0] -= 360 * ((lonlat[:, 0] > 180) & (lonlat[:, 0] <= 360))
    outside = (np.abs(lonlat) > (180, 90)).any(axis=1)
    # A lone 999 stands for "unknown". Many are another kind of coordinates, as is any in x and y.
    is_foreign = len(np.unique(lonlat[outside], axis=0)) > 1
    is_drawing = (np.abs(plain) > (180, 90)).any()
    lonlat[outside | is_foreign] = np.nan
    if not is_drawing:
        lonlat = np.where(np.isnan(lonlat), plain, lonlat)
    if _zero_is_unknown(lonlat):
        lonlat[(lonlat == 0).all(axis=1)] = np.nan
    return lonlat, bool((is_foreign or is_drawing) and np.isnan(lonlat).all())


def estimated_places(lonlat: Floats, edge_nodes: Ints) -> Floats:
    """Each node without a place is put at the mean of its neighbours (Tutte's barycentric embedding).

    A node stays NaN if no path leads from it to a placed node, or no two placed nodes give a scale.
    """
    known = np.isfinite(lonlat[:, 0])
    if known.all() or len(np.unique(lonlat[known], axis=0)) < 2:
        return lonlat
    tails, heads = edge_nodes[edge_nodes[:, 0] != edge_nodes[:, 1]].T
    once = coo_array((np.ones(len(tails)), (tails, heads)), shape=(len(lonlat),) * 2)
    links = csr_array((once + once.T) > 0, dtype=float)
    parts = connected_components(links)[1]
    if not len(free := np.flatnonzero(~known & np.isin(parts, parts[known]))):
        return lonlat
    xyz = on_unit_sphere(lonlat)
    pull = links[free][:, known] @ xyz[known]
    xyz[free] = spsolve(csr_array(laplacian(links))[free][:, free].tocsc(), pull).reshape(-1, 3)
    xyz[free] = on_unit_sphere(lonlat_of(xyz[free]))
    return np.where(known[:, None], lonlat, lonlat_of(_with_spurs(xyz, links, np.flatnonzero(known))))


def _with_spurs(xyz: Floats, links: Any, known: Ints) -> Floats:
    """A dead end falls on its neighbour, where it would be a backup at no distance. Move it outwards.

    Its link becomes as long as the shortest other link of that neighbour.
    """
    hops, parents, _ = dijkstra(links, indices=known, min_only=True, return_predecessors=True)
    tails, heads = links.nonzero()
    chords = np.linalg.norm(xyz[tails] - xyz[heads], axis=1)
    steps = np.full(len(xyz), np.inf)
    np.minimum.at(steps, tails[chords > _SAME_PLACE], chords[chords > _SAME_PLACE])
    distinct = np.unique(xyz[known], axis=0)
    usual = np.median(KDTree(distinct).query(distinct, 2)[0][:, 1])
    moved, centre = xyz.copy(), distinct.mean(axis=0)
    siblings: Counter[int] = Counter()
    for node in np.argsort(hops, kind="stable"):
        if (parent := parents[node]) < 0 or np.linalg.norm(xyz[node] - xyz[parent]) > _SAME_PLACE:
            continue
        steps[node] = min(steps[parent] if np.isfinite(steps[parent]) else usual, 1)
        lon = math.atan2(moved[parent, 1], moved[parent, 0])
        east = np.array([-math.sin(lon), math.cos(lon), 0])
        north = np.cross(moved[parent], east)
        turn = _FAN_RADIANS * ((siblings[parent] + 1) // 2) * (-1) ** siblings[parent]
        bearing, arc = math.atan2(-centre @ east, -centre @ north) + turn, 2 * math.asin(steps[node] / 2)
        outwards = math.sin(bearing) * east + math.cos(bearing) * north
        moved[node] = math.cos(arc) * moved[parent] + math.sin(arc) * outwards
        siblings[parent] += 1
    return moved


def _zero_is_unknown(lonlat: Floats) -> bool:
    """0, 0 is open sea, and what many programs write for no place, unless the other nodes lead up to it."""
    others = np.unique(lonlat[np.isfinite(lonlat[:, 0]) & (lonlat != 0).any(axis=1)], axis=0)
    if len(others) < 2:
        return False
    tree = KDTree(on_unit_sphere(others))
    spacing = np.median(tree.query(tree.data, 2)[0][:, 1])
    return bool(tree.query([1, 0, 0])[0] > max(3 * spacing, 500 / EARTH_RADIUS_KM))


def _pair(pairs: Sequence[Any]) -> tuple[float, float]:
    for pair in pairs:
        if isinstance(pair, list | tuple | np.ndarray) and len(pair) == 2:
            lon, lat = map(_degrees, pair)
            if math.isfinite(lon) and math.isfinite(lat):
                return lon, lat
    return math.nan, math.nan


def _degrees(value: Any) -> float:
    if isinstance(value, str) and (written := _DEGREES.fullmatch(value.strip().upper().replace("−", "-"))):
        degrees = float(written[1].replace(",", "."))
        return -abs(degrees) if written[2] in ("S", "W") else degrees
    return as_number(value)
