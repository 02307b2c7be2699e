"""Service areas on roads.

The router that makes the distance table measures samples along every road. A point has the distance of the
place that it snaps to, so an area is the union of the Voronoi cells of the samples within the limit.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import shapely

from planner.analysis.outage import Outage, travel_past
from planner.analysis.reach.nearest import RANKS, ROUNDING, NearestTwo, Outlines
from planner.arrays import Bools, Floats, Ints
from planner.network.geometry.antimeridian import polygons_within_180
from planner.network.geometry.mercator import Plane, plane_units
from planner.network.geometry.voronoi import NO_LABEL, Voronoi, are_near, surrounding, thinned
from planner.network.network import Network
from planner.network.routing.open_roads import open_directions
from planner.network.routing.road_samples import RoadSamples
from planner.progress import Monitor
from planner.study.result import Result
from planner.study.routing import router_for, snaps_for

STAGE = "Finding the service areas"
# An area runs this far from its roads, or as far as this share of the demand points lie from theirs.
LEAST_MARGIN_METRES, MARGIN_QUANTILE = 150, 0.995
# Samples any farther apart are taken again, near the sites' reach alone.
COARSE_METRES = 35


def road_outlines(
    result: Result, network: Network, limits: Sequence[float], outage: Outage | None, monitor: Monitor
) -> dict[tuple[int, float], Outlines]:
    """By rank and limit."""
    travel, plane = result.scenario.travel, Plane(network)
    joinable = router_for(network, travel).joinable_edges()
    samples = RoadSamples(network, np.flatnonzero(open_directions(network, travel).any(axis=1)), joinable)
    usual, now = _measure(result, network, samples, limits[-1], outage, monitor)
    # Points lie off the middle of a sample, and samples are thinned, so the margin has some to spare.
    margin = max(_margin(result) * 1.15, 2 * samples.spacing)
    metre = float(plane_units(1, np.abs(network.bounds[1::2]).max()))
    if samples.spacing > COARSE_METRES:
        reached = np.vstack([samples.lonlat[_reached(usual, now)], _site_places(result, network)])
        near = are_near(plane.project(samples.lonlat), plane.project(reached), 4 * margin * metre)
        edges = np.unique(samples.snaps.edge[near & (samples.snaps.edge >= 0)])
        if 0 < network.edge_length[edges].sum() < 0.7 * network.edge_length[samples.edges].sum():
            samples = RoadSamples(network, edges, joinable)
            usual, now = _measure(result, network, samples, limits[-1], outage, monitor)
            margin = max(_margin(result) * 1.15, 2 * samples.spacing)

    outlines = {key: Outlines() for key in product(RANKS, limits)}
    for rank in RANKS:
        bands = (np.isfinite(now.distances[rank - 1]) * len(limits)) - _limits_met(now, rank, limits)
        labels = np.where(now.sites[rank - 1] >= 0, now.sites[rank - 1] * len(limits) + bands, -1)
        for label, lines in samples.streets(labels).items():
            outlines[rank, limits[label % len(limits)]].streets[label // len(limits)] = lines
    if not (_reached(usual, now) & samples.joinable).any():
        return outlines
    monitor.raise_if_cancelled()
    monitor.report(f"{STAGE}: outlines")
    # Points beyond the snap limit are known to have no site, even in a gap that the areas would close over.
    adrift = result.demand.lonlat[~snaps_for(network, travel, result.demand).attached]
    seeds, rows = _seeds(plane, samples, usual, now, limits, margin * metre, samples.spacing * metre, adrift)
    diagram = Voronoi(seeds / metre, 0.02)

    def regions(labels: Ints) -> dict[int, Any]:
        monitor.raise_if_cancelled()
        found = diagram.regions(np.append(labels, NO_LABEL)[rows])
        return {label: _on_globe(shape, plane, metre, samples) for label, shape in found.items()}

    for (rank, limit), outline in outlines.items():
        sites = now.within(rank, limit)
        outline.polygons = regions(sites)
        states = regions(np.select([sites >= 0, usual.within(rank, limit) >= 0], [0, 1], NO_LABEL))
        outline.whole, outline.lost = states.get(0), states.get(1)
    return outlines


def _measure(
    result: Result,
    network: Network,
    samples: RoadSamples,
    limit: float,
    outage: Outage | None,
    monitor: Monitor,
) -> tuple[NearestTwo, NearestTwo]:
    """The samples' sites on a usual day, and during the outage."""
    travel, opened = result.scenario.travel, result.plan.open_sites
    usual = now = NearestTwo(len(samples.lonlat), result.zone_numbers, limit)
    takers = {travel: [(usual, opened)]}
    if outage is not None:
        now = NearestTwo(len(samples.lonlat), result.zone_numbers, limit)
        past = travel_past(travel, outage.closed_edges, outage.closed_areas)
        takers.setdefault(past, []).append((now, np.setdiff1d(opened, outage.failed)))
    sites = snaps_for(network, travel, result.sites).take(opened)
    for way, own in takers.items():
        columns = router_for(network, way).columns_within(samples.snaps, sites, limit * ROUNDING)
        for done, (site, distances) in enumerate(zip(opened.tolist(), columns, strict=True)):
            monitor.raise_if_cancelled()
            monitor.report(STAGE, done / len(opened))
            for nearest, up in own:
                if site in up:
                    nearest.add(site, distances)
    return usual, now


def _reached(usual: NearestTwo, now: NearestTwo) -> Bools:
    return np.asarray((usual.sites[0] >= 0) | (now.sites[0] >= 0))


def _limits_met(nearest: NearestTwo, rank: int, limits: Sequence[float]) -> Ints:
    return np.asarray(sum(nearest.within(rank, limit) >= 0 for limit in limits))


def _site_places(result: Result, network: Network) -> Floats:
    snaps = snaps_for(network, result.scenario.travel, result.sites).take(result.plan.open_sites)
    return snaps.lonlat[snaps.attached]


def _margin(result: Result) -> float:
    limit = result.scenario.travel.snap_limit
    metres = np.append(result.demand_snap[result.demand_snap <= limit], 0)
    return min(limit, max(LEAST_MARGIN_METRES, float(np.quantile(metres, MARGIN_QUANTILE, method="higher"))))


def _seeds(
    plane: Plane,
    samples: RoadSamples,
    usual: NearestTwo,
    now: NearestTwo,
    limits: Sequence[float],
    margin: float,
    spacing: float,
    adrift: Floats,
) -> tuple[Floats, Ints]:
    """Their places, and each one's sample. Those with -1 end the areas midway, ``margin`` off the roads."""
    rows, kinds = np.flatnonzero(samples.joinable), np.zeros(len(samples.lonlat), dtype=np.int64)
    for rank in RANKS:
        for column in (now.sites[rank - 1] + 1, *(_limits_met(one, rank, limits) for one in (usual, now))):
            kinds = kinds * (column.max() + 1) + column
    xy = plane.project(samples.lonlat[rows])
    outside = np.vstack([surrounding(xy, kinds[rows] > 0, 2 * margin), plane.project(adrift)])
    outside = outside[np.isfinite(outside).all(axis=1)]
    xy, rows = np.vstack([xy, outside]), np.append(rows, np.full(len(outside), -1))
    kept = thinned(xy, np.append(kinds, 0)[rows], spacing)
    frame = list(product(*np.column_stack([xy.min(axis=0) - 4 * margin, xy.max(axis=0) + 4 * margin])))
    return np.vstack([xy[kept], frame]), np.append(rows[kept], [-1] * len(frame))


def _on_globe(shape: Any, plane: Plane, metre: float, samples: RoadSamples) -> shapely.MultiPolygon:
    lonlat = shapely.transform(shape, lambda xy: samples.unwrapped(plane.unproject(xy * metre)))
    return polygons_within_180(lonlat)
