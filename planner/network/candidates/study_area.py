"""The area, and the strongly connected components of its roads, in which places are generated."""

import numpy as np
import shapely

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.candidates.places import Places
from planner.network.geometry.great_circle import METRES_PER_DEGREE
from planner.network.longitudes import bounds_of
from planner.network.network import Network
from planner.network.osm.areas import study_area
from planner.network.routing.components import FRAGMENT_METRES, FRAGMENT_RATIO
from planner.network.routing.snapping import RoadSnapper
from planner.network.travel import Travel
from planner.wording import counted, percent

# A candidate on an island must open to serve it, and so must its backup. Little demand is not worth that.
LEAST_DEMAND_SHARE = 0.02


class StudyArea:
    """The strongly connected components within a network's area that are large, or have much ``demand``.

    ``demand_components`` has the component of each demand point, or -1 where it is on none of them.
    """

    def __init__(self, network: Network, travel: Travel, demand: Places | None = None) -> None:
        if network.kind == "backbone":
            raise InputError(f"{network.name} is a backbone, with no roads. Put the points at its nodes.")
        self._network, self._limit = network, travel.snap_limit
        self._snapper = RoadSnapper(network, travel)
        self._area = study_area(network) if len(network.area) else None
        roads = self._snapper.roads
        metres = np.bincount(roads.components, network.edge_length[roads.edges])[roads.components]
        large = (metres >= FRAGMENT_METRES) | (metres * FRAGMENT_RATIO >= metres.max())
        self._node_components = np.full(len(network.node_lonlat), -1)
        self._node_components[network.edge_nodes[roads.edges]] = roads.components[:, None]
        demand = Places(np.empty((0, 2)), np.empty(0)) if demand is None else demand
        under = self._snapped(demand.lonlat, self._limit)
        held = np.bincount(under + 1, demand.weights, roads.components.max() + 2)[1:]
        kept = large | (held > LEAST_DEMAND_SHARE * held.sum())[roads.components]
        self.demand_components = np.where(np.isin(under, roads.components[kept]), under, -1)
        self._edges = roads.edges[kept]
        self._node_components[network.edge_nodes[roads.edges[~kept]]] = -1

        self.bounds = network.bounds if self._area is None else bounds_of(shapely.get_coordinates(self._area))
        west, south, east, north = self.bounds
        width = (east - west) * np.cos(np.radians((south + north) / 2)) * METRES_PER_DEGREE
        self.area_m2 = float(max(width, 1) * max((north - south) * METRES_PER_DEGREE, 1))

    def junctions(self) -> tuple[Floats, Ints]:
        """Their lon/lat and component. A node where one road merely continues as another is no junction."""
        lonlat = self._network.node_lonlat
        degree = np.bincount(self._network.edge_nodes[self._edges].ravel(), minlength=len(lonlat))
        usable = (degree > 0) & self.inside(lonlat)
        if not usable.any():
            raise InputError(f"{self._network.name} has no junction inside its area. Choose a larger area.")
        components = self._node_components
        ring_only = ~np.isin(components, components[usable & (degree != 2)])
        nodes = np.flatnonzero(usable & ((degree != 2) | ring_only))
        return lonlat[nodes], components[nodes]

    def components_at(self, lonlat: Floats, within: float = np.inf) -> Ints:
        """The component that each place snaps to; -1 if it is outside the area or too far from a road."""
        components, inside = np.full(len(lonlat), -1), self.inside(lonlat)
        components[inside] = self._snapped(lonlat[inside], min(within, self._limit))
        return components

    def _snapped(self, lonlat: Floats, limit: float) -> Ints:
        snaps = self._snapper.snap(lonlat, limit)
        nodes = np.where(snaps.node >= 0, snaps.node, self._network.edge_nodes[snaps.edge, 0])
        return np.where(snaps.attached, self._node_components[nodes], -1)

    def inside(self, lonlat: Floats) -> Bools:
        if self._area is None:
            return np.ones(len(lonlat), dtype=bool)
        shapely.prepare(self._area)
        inside: Bools = shapely.intersects_xy(self._area, *lonlat.T)
        return inside


def without_minor_parts(weights: Floats, components: Ints) -> tuple[Bools, tuple[str, ...]]:
    """Which places of generated demand to keep, and a note of the others.

    Roads that leave an extract and come back can be long, and yet serve next to nobody.
    """
    held = np.bincount(components, weights)
    kept = (held > LEAST_DEMAND_SHARE * held.max())[components]
    if kept.all():
        return kept, ()
    parts, share = len(np.unique(components[~kept])), weights[~kept].sum() / weights.sum()
    return kept, (
        f"The demand leaves out {counted(parts, 'minor part')} of the roads with no route to the rest, "
        f"{percent(share)} of it all. Such a part needs sites of its own: plan it as a study of its own.",
    )
