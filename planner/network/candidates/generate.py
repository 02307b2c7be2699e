"""Demand points and candidate sites for a user who has none. The same seed gives the same places."""

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network.candidates import backbone_nodes
from planner.network.candidates.clustering import in_space
from planner.network.candidates.places import Places
from planner.network.candidates.selection import Measure, along, select
from planner.network.candidates.study_area import StudyArea, without_minor_parts
from planner.network.candidates.unmapped import filled_in
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, METRES_PER_DEGREE
from planner.network.network import Network
from planner.network.routing.router import Router
from planner.network.travel import Travel

MOST_GRID_CELLS = 1_000_000
LARGER_PLOT_REACH = 1 / EARTH_RADIUS_KM  # a candidate gives way to a larger plot within a kilometre


def demand_at_junctions(network: Network, travel: Travel, count: int = 1000, *, seed: int = 0) -> Places:
    """Up to ``count`` junctions, each weighted by the number of junctions that it stands for."""
    check_count(count)
    if network.kind == "backbone":
        return backbone_nodes.as_demand(network, travel, count)
    lonlat, components = StudyArea(network, travel).junctions()
    return _aggregate(lonlat, np.ones(len(lonlat)), components, count, seed)


def demand_from_buildings(network: Network, travel: Travel, count: int = 1000, *, seed: int = 0) -> Places:
    """Up to ``count`` places, each weighted by the m² of floor, mapped or estimated, that it stands for."""
    check_count(count)
    area = StudyArea(network, travel)
    remedy = "Download its buildings, or make demand from junctions or a grid."
    rows, components = _reached(network.buildings, area, f"{network.name} has no buildings", remedy)
    rows, components, notes = filled_in(rows, components, network, area)
    places = _aggregate(rows[:, :2], np.ceil(rows[:, 2]), components, count, seed)
    return places._replace(notes=(*notes, *places.notes))


def demand_on_grid(
    network: Network, travel: Travel, count: int = 1000, *, spacing: float | None = None
) -> Places:
    """The centres of square cells that have a road: about ``count`` of them, or ``spacing`` metres apart."""
    check_count(count)
    if spacing is not None and not 1 <= spacing < np.inf:
        raise InputError(f"The grid's spacing must be 1 metre or more, not {spacing!r}.")
    area = StudyArea(network, travel)
    metres = spacing or float(np.sqrt(area.area_m2 / count))
    lonlat, components = _grid(area, metres)
    for _ in range(0 if spacing else 4):
        metres = max(
            metres * float(np.sqrt(max(len(lonlat), 0.5) / count)),
            float(np.sqrt(2 * area.area_m2 / MOST_GRID_CELLS)),
        )
        lonlat, components = min(
            (lonlat, components),
            _grid(area, metres),
            key=lambda grid: abs(len(grid[0]) - count) if len(grid[0]) else np.inf,
        )
    if not len(lonlat):
        raise InputError(f"No cell of a {metres:,.0f} m grid has a road near its centre. Use a finer grid.")
    kept, notes = without_minor_parts(np.ones(len(lonlat)), components)
    return Places(lonlat[kept], np.ones(kept.sum()), notes=notes)


def sites_spread(
    network: Network,
    travel: Travel,
    count: int = 100,
    *,
    demand: Places | None = None,
    measure: Measure | None = None,
) -> Places:
    """Up to ``count`` junctions that represent the ``demand``, or without any the junctions themselves."""
    check_count(count)
    if network.kind == "backbone":
        return backbone_nodes.as_sites(network, travel, count, demand)
    area = StudyArea(network, travel, demand)
    lonlat, components = area.junctions()
    junctions = Places(lonlat, np.ones(len(lonlat)))
    demand, under = _attached(demand, area) or (junctions, components)
    measure = measure or along(Router(network, travel))
    return junctions.take(select(demand, junctions, count, components=(under, components), measure=measure))


def sites_from_land_use(
    network: Network,
    travel: Travel,
    count: int = 100,
    *,
    demand: Places | None = None,
    measure: Measure | None = None,
) -> Places:
    """Up to ``count`` plots of industrial or commercial land, weighted by their m².

    Each is the largest in its neighbourhood, and together they represent the ``demand``.
    """
    check_count(count)
    area = StudyArea(network, travel, demand)
    remedy = "Spread sites over the roads, or put them at the demand points."
    rows, components = _reached(
        network.land, area, f"{network.name} has no industrial or commercial land", remedy
    )
    plots = Places(rows[:, :2], np.ceil(rows[:, 2]))
    demand, under = _attached(demand, area) or (plots, components)
    measure = measure or along(Router(network, travel))
    chosen = select(demand, plots, count, components=(under, components), measure=measure)
    if len(chosen) < len(rows):
        space = in_space(plots.lonlat, components)
        # Under half the way to the next candidate, so that no two give way to the same plot.
        reach = np.minimum(KDTree(space[chosen]).query(space[chosen], 2)[0][:, 1] / 3, LARGER_PLOT_REACH)
        nearby = KDTree(space).query_ball_point(space[chosen], reach)
        chosen = np.unique([members[plots.weights[members].argmax()] for members in nearby])
    return plots.take(chosen)


def rows_for_sites(network: Network, travel: Travel, count: int, *, demand: Places, measure: Measure) -> Ints:
    """The rows of up to ``count`` demand points that represent them all. Those off the network are no use."""
    if network.kind == "backbone":
        return backbone_nodes.rows_for_sites(demand, network, travel, count)
    components = StudyArea(network, travel, demand).demand_components
    # Where none is on the network, the solve will say why.
    rows = np.flatnonzero(components >= min(components.max(), 0))
    usable, under = demand.take(rows), components[rows]
    return rows[select(usable, usable, count, components=(under, under), measure=measure)]


def check_count(count: int) -> None:
    if not isinstance(count, int | np.integer) or count < 1:
        raise InputError(f"The number of places must be a whole number of 1 or more, not {count!r}.")


def _attached(demand: Places | None, area: StudyArea) -> tuple[Places, Ints] | None:
    """The demand that is on the network, if any, and its components."""
    rows = np.flatnonzero(area.demand_components >= 0)
    return (demand.take(rows), area.demand_components[rows]) if demand is not None and len(rows) else None


def _reached(rows: Floats, area: StudyArea, lack: str, remedy: str) -> tuple[Floats, Ints]:
    components = area.components_at(rows[:, :2])
    if not (components >= 0).any():
        raise InputError(f"{lack} within reach of its roads. {remedy}")
    return rows[components >= 0], components[components >= 0]


def _quotas(components: Ints, count: int) -> list[tuple[Ints, int]]:
    """Each component's members and its share of ``count``: by size, but one each if possible."""
    groups = sorted(
        (np.flatnonzero(components == one) for one in np.unique(components)), key=len, reverse=True
    )
    sizes = np.array([len(members) for members in groups])
    count = min(count, len(components))
    quotas = np.diff(np.minimum(np.arange(1, len(sizes) + 1), count), prepend=0)
    room = np.cumsum(sizes - quotas)
    quotas += np.diff(room * (count - quotas.sum()) // max(room[-1], 1), prepend=0)
    return [(members, int(quota)) for members, quota in zip(groups, quotas, strict=True) if quota]


def _aggregate(lonlat: Floats, weights: Floats, components: Ints, count: int, seed: int) -> Places:
    """Demand aggregation: each place gives its weight to the nearest sampled one of its component."""
    random, (kept, notes) = np.random.default_rng(seed), without_minor_parts(weights, components)
    lonlat, weights, components = lonlat[kept], weights[kept], components[kept]
    space = in_space(lonlat, components)
    samples = [
        random.choice(members, quota, replace=False, p=weights[members] / weights[members].sum())
        for members, quota in _quotas(components, count)
    ]
    chosen = np.sort(np.concatenate(samples))
    nearest = KDTree(space[chosen]).query(space)[1]
    nearest[chosen] = np.arange(len(chosen))
    gathered = np.bincount(nearest, weights).astype(float)
    return Places(lonlat[chosen], gathered, is_complete=len(chosen) == len(space), notes=notes)


def _grid(area: StudyArea, metres: float) -> tuple[Floats, Ints]:
    """The centres of the cells that have a road, and its component."""
    west, south, east, north = area.bounds
    if area.area_m2 / metres**2 > MOST_GRID_CELLS:
        raise InputError(
            f"A {metres:,.0f} m grid would have more than {MOST_GRID_CELLS:,} cells here. Use a coarser one."
        )
    height = metres / METRES_PER_DEGREE
    width = height / np.cos(np.radians((south + north) / 2))
    lon, lat = np.meshgrid(_centres(west, east, width), _centres(south, north, height))
    lonlat = np.column_stack([np.where(lon > 180, lon - 360, lon).ravel(), lat.ravel()])
    components = area.components_at(lonlat, metres / np.sqrt(2))
    return lonlat[components >= 0], components[components >= 0]


def _centres(low: float, high: float, step: float) -> Floats:
    cells = max(1, int(np.ceil((high - low) / step)))
    return (low + high) / 2 + step * (np.arange(cells, dtype=float) - (cells - 1) / 2)
