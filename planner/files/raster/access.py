"""Which of a raster's people can reach the roads, and where the others are counted."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from planner.arrays import Bools, Floats, Ints
from planner.network.candidates.clustering import in_space
from planner.network.candidates.study_area import LEAST_DEMAND_SHARE
from planner.network.geometry.great_circle import (
    EARTH_RADIUS_KM,
    METRES_PER_DEGREE,
    great_circle_metres,
    on_unit_sphere,
)
from planner.network.network import Network
from planner.network.osm.areas import study_area
from planner.network.routing.snapping import RoadSnapper
from planner.network.travel import Travel
from planner.study.placement import FAR_METRES
from planner.wording import number, percent

MOST_MOVED_METRES = 10_000
CUT_OFF = -1


class Access(NamedTuple):
    hosts: Ints
    """For each place, where it is counted: itself, or a place nearer the roads."""
    parts: Ints
    """Its strongly connected component of the roads, or ``CUT_OFF``."""
    is_by_road: Bools
    notes: list[str]

    @staticmethod
    def without_roads(count: int) -> "Access":
        return Access(np.arange(count), np.zeros(count, dtype=int), np.ones(count, dtype=bool), [])


def covered_by(network: Network, lonlat: Floats, metres: float) -> Bools:
    """Whether each place is within about ``metres`` of a download's area, or else of the roads' bounds."""
    degrees = metres / METRES_PER_DEGREE
    west, south, east, north = network.bounds
    across = degrees / max(np.cos(np.radians(max(-south, north))), 0.05)
    if len(network.area):
        area = study_area(network).buffer(across)
        shapely.prepare(area)
        return np.asarray(shapely.intersects_xy(area, *lonlat.T))
    lon, lat = lonlat.T
    is_between = (lon - west + across) % 360 <= east - west + 2 * across
    return np.asarray(is_between & (lat >= south - degrees) & (lat <= north + degrees))


def road_access(
    network: Network, travel: Travel, lonlat: Floats, amounts: Floats, *, to_roadside: bool
) -> Access:
    """``to_roadside`` also moves the places that are attached but far from their road."""
    snapper = RoadSnapper(network, travel)
    snaps, roads = snapper.snap(lonlat, travel.snap_limit), snapper.roads
    if not snaps.attached.any():
        return Access.without_roads(len(lonlat))  # the study says why, and names the likely slip
    of_node, of_edge = np.full(len(network.node_lonlat), CUT_OFF), np.full(len(network.edge_nodes), CUT_OFF)
    of_node[network.edge_nodes[roads.edges]], of_edge[roads.edges] = (
        roads.components[:, None],
        roads.components,
    )
    parts = np.where(
        snaps.attached, np.where(snaps.node >= 0, of_node[snaps.node], of_edge[snaps.edge]), CUT_OFF
    )
    # A scrap of road with few people would need sites of its own, for the primary and for each backup.
    held = np.bincount(parts[snaps.attached], amounts[snaps.attached], roads.components.max() + 1)
    is_main = held >= min(LEAST_DEMAND_SHARE * amounts.sum(), held.max())
    parts[~is_main[parts]] = CUT_OFF
    hosts: Ints = np.arange(len(lonlat))
    served, stranded = np.flatnonzero(parts >= 0), np.flatnonzero(parts < 0)
    hosts[stranded] = served[
        KDTree(on_unit_sphere(lonlat[served])).query(on_unit_sphere(lonlat[stranded]))[1]
    ]
    moved = great_circle_metres(lonlat, lonlat[hosts])
    is_remote = moved > MOST_MOVED_METRES
    hosts[is_remote] = np.flatnonzero(is_remote)
    is_by_road = snaps.metres <= FAR_METRES
    if to_roadside:
        hosts = _roadside_hosts(lonlat, snaps.lonlat, parts, is_by_road)[hosts]
        moved = great_circle_metres(lonlat, lonlat[hosts])

    def share(chosen: Bools) -> str:
        return f"{number(amounts[chosen].sum())} ({percent(amounts[chosen].sum() / amounts.sum())})"

    said = []
    if (is_far := ~is_by_road & ~is_remote).any():
        said.append(
            f"a demand of {share(is_far)} lies more than {FAR_METRES:g} m from a road, and up to "
            f"{number(snaps.metres[is_far].max() / 1000, 2)} km; no distance counts that stretch"
        )
    if (is_moved := (parts < 0) & ~is_remote).any():
        said.append(
            f"a demand of {share(is_moved)} lies past the snap limit of {number(travel.snap_limit)} m or by "
            "a road that is cut off, and is counted at a cell that can reach the roads, up to "
            f"{number(moved[is_moved].max() / 1000, 2)} km away"
        )
    notes = [f"{'. In all, '.join(said)}."] if said else []
    if is_remote.any():
        notes.append(
            f"a demand of {share(is_remote)} cannot reach the roads, and lies more than "
            f"{MOST_MOVED_METRES / 1000:g} km from any cell that can. It has points of its own: give them "
            "sites, remove them, or allow a shortfall (--allow-shortfall)."
        )
    return Access(hosts, parts, is_by_road, notes)


def _roadside_hosts(lonlat: Floats, joins_at: Floats, parts: Ints, is_by_road: Bools) -> Ints:
    """For a place far from its road, the nearest to where it joins that road, if there is one close by.

    Its distances are measured from there anyway, so points are not spent where they would make no difference.
    """
    hosts = np.arange(len(lonlat))
    near, far = np.flatnonzero(is_by_road & (parts >= 0)), np.flatnonzero(~is_by_road & (parts >= 0))
    if len(near) and len(far):
        chords, nearest = KDTree(in_space(lonlat[near], parts[near])).query(
            in_space(joins_at[far], parts[far])
        )
        hosts[far] = np.where(chords * 1000 * EARTH_RADIUS_KM <= FAR_METRES, near[nearest], far)
    return hosts
