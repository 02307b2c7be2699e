"""Demand points and candidate sites for a user who has none. The same seed gives the same places."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network.candidates.study_area import StudyArea
from planner.network.geometry.great_circle import METRES_PER_DEGREE, on_unit_sphere
from planner.network.network import Network
from planner.network.travel import Travel

MOST_GRID_CELLS = 1_000_000
SITES_PER_ISLAND = 3  # enough for a primary and two backups
K_MEANS_ROUNDS = 8


class Places(NamedTuple):
    lonlat: Floats
    weights: Floats
    names: tuple[str, ...] = ()  # the nodes' names, on a backbone


def demand_at_junctions(network: Network, travel: Travel, count: int = 1000, *, seed: int = 0) -> Places:
    """Up to ``count`` junctions, each weighted by the number of junctions that it stands for."""
    _check_count(count)
    if network.kind == "backbone":
        return _backbone_nodes(network, count, seed)
    lonlat, components = StudyArea(network, travel).junctions()
    return _aggregate(lonlat, np.ones(len(lonlat)), components, count, seed)


def demand_from_buildings(network: Network, travel: Travel, count: int = 1000, *, seed: int = 0) -> Places:
    """Up to ``count`` buildings, each weighted by the m² of floor in the buildings that it stands for."""
    _check_count(count)
    remedy = "Download its buildings, or make demand from junctions or a grid."
    rows, components = _reached(network.buildings, network, travel, "buildings", remedy)
    return _aggregate(rows[:, :2], np.ceil(rows[:, 2]), components, count, seed)


def demand_on_grid(
    network: Network, travel: Travel, count: int = 1000, *, spacing: float | None = None
) -> Places:
    """The centres of square cells that have a road: about ``count`` of them, or ``spacing`` metres apart."""
    _check_count(count)
    if spacing is not None and not 1 <= spacing < np.inf:
        raise InputError(f"The grid's spacing must be 1 metre or more, not {spacing!r}.")
    area = StudyArea(network, travel)
    metres = spacing or float(np.sqrt(area.area_m2 / count))
    lonlat = _grid(area, metres)
    for _ in range(0 if spacing else 4):
        metres = max(
            metres * float(np.sqrt(max(len(lonlat), 0.5) / count)),
            float(np.sqrt(2 * area.area_m2 / MOST_GRID_CELLS)),
        )
        lonlat = min(
            lonlat, _grid(area, metres), key=lambda grid: abs(len(grid) - count) if len(grid) else np.inf
        )
    if not len(lonlat):
        raise InputError(f"No cell of a {metres:,.0f} m grid has a road near its centre. Use a finer grid.")
    return Places(lonlat, np.ones(len(lonlat)))


def sites_spread(network: Network, travel: Travel, count: int = 100, *, seed: int = 0) -> Places:
    """Up to ``count`` junctions, spread out but closer where roads are dense, with some on each island."""
    _check_count(count)
    if network.kind == "backbone":
        return _backbone_nodes(network, count, seed)
    lonlat, components = StudyArea(network, travel).junctions()
    random = np.random.default_rng(seed)
    chosen = np.concatenate(
        [
            members[_k_means(lonlat[members], quota, random)]
            for members, quota in _quotas(components, count, SITES_PER_ISLAND)
        ]
    )
    return Places(lonlat[np.sort(chosen)], np.ones(len(chosen)))


def sites_from_land_use(network: Network, travel: Travel, count: int = 100) -> Places:
    """The ``count`` largest plots of industrial or commercial land, weighted by their m²."""
    _check_count(count)
    remedy = "Spread sites over the roads, or put them at the demand points."
    rows, components = _reached(network.land, network, travel, "industrial or commercial land", remedy)
    largest = [
        members[np.argsort(-rows[members, 2], kind="stable")[:quota]]
        for members, quota in _quotas(components, count, SITES_PER_ISLAND)
    ]
    rows = rows[np.sort(np.concatenate(largest))]
    return Places(rows[:, :2].copy(), np.ceil(rows[:, 2]))


def _check_count(count: int) -> None:
    if not isinstance(count, int | np.integer) or count < 1:
        raise InputError(f"The number of places must be a whole number of 1 or more, not {count!r}.")


def _reached(rows: Floats, network: Network, travel: Travel, what: str, remedy: str) -> tuple[Floats, Ints]:
    components = (
        StudyArea(network, travel).components_at(rows[:, :2]) if len(rows) else np.empty(0, dtype=int)
    )
    if not (components >= 0).any():
        raise InputError(f"{network.name} has no {what} within reach of its roads. {remedy}")
    return rows[components >= 0], components[components >= 0]


def _backbone_nodes(network: Network, count: int, seed: int) -> Places:
    nodes = np.unique(network.edge_nodes[network.edge_access > 0])
    nodes = np.sort(np.random.default_rng(seed).permutation(nodes)[:count])
    return Places(
        network.node_lonlat[nodes], np.ones(len(nodes)), tuple(network.node_names[n] for n in nodes)
    )


def _quotas(components: Ints, count: int, least: int) -> list[tuple[Ints, int]]:
    """Each component's members and its share of ``count``: by size, but ``least`` each if possible."""
    groups = sorted(
        (np.flatnonzero(components == one) for one in np.unique(components)), key=len, reverse=True
    )
    sizes = np.array([len(members) for members in groups])
    count = min(count, len(components))
    quotas = np.diff(np.minimum(np.cumsum(np.minimum(sizes, least)), count), prepend=0)
    room = np.cumsum(sizes - quotas)
    quotas += np.diff(room * (count - quotas.sum()) // max(room[-1], 1), prepend=0)
    return [(members, int(quota)) for members, quota in zip(groups, quotas, strict=True) if quota]


def _aggregate(lonlat: Floats, weights: Floats, components: Ints, count: int, seed: int) -> Places:
    """Demand aggregation: each place gives its weight to the nearest sampled one of its component."""
    random = np.random.default_rng(seed)
    # The fourth coordinate puts other islands farther away than anywhere on one's own.
    space = np.column_stack([on_unit_sphere(lonlat), 10.0 * components])
    samples = [
        random.choice(members, quota, replace=False, p=weights[members] / weights[members].sum())
        for members, quota in _quotas(components, count, 1)
    ]
    chosen = np.sort(np.concatenate(samples))
    nearest = KDTree(space[chosen]).query(space)[1]
    nearest[chosen] = np.arange(len(chosen))
    return Places(lonlat[chosen], np.bincount(nearest, weights).astype(float))


def _k_means(lonlat: Floats, count: int, random: np.random.Generator) -> Ints:
    """k-means in which each centre is one of the places, so that they stay distinct."""
    xyz = on_unit_sphere(lonlat)
    chosen: Ints = random.choice(len(xyz), count, replace=False)
    for _ in range(K_MEANS_ROUNDS):
        cluster = KDTree(xyz[chosen]).query(xyz)[1]
        cluster[chosen] = np.arange(count)
        sizes = np.bincount(cluster)
        middles = np.column_stack([np.bincount(cluster, axis) / sizes for axis in xyz.T])
        order = np.lexsort((np.linalg.norm(xyz - middles[cluster], axis=1), cluster))
        chosen = order[np.cumsum(sizes) - sizes]
    return chosen


def _grid(area: StudyArea, metres: float) -> Floats:
    west, south, east, north = area.bounds
    if area.area_m2 / metres**2 > MOST_GRID_CELLS:
        raise InputError(
            f"A {metres:,.0f} m grid would have more than {MOST_GRID_CELLS:,} cells here. Use a coarser one."
        )
    height = metres / METRES_PER_DEGREE
    width = height / np.cos(np.radians((south + north) / 2))
    lon, lat = np.meshgrid(_centres(west, east, width), _centres(south, north, height))
    lonlat = np.column_stack([lon.ravel(), lat.ravel()])
    return lonlat[area.components_at(lonlat, metres / np.sqrt(2)) >= 0]


def _centres(low: float, high: float, step: float) -> Floats:
    cells = max(1, int(np.ceil((high - low) / step)))
    return (low + high) / 2 + step * (np.arange(cells, dtype=float) - (cells - 1) / 2)
