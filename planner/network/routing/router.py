"""Snapping, distances and routes on one network under one ``Travel``."""

import threading
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.network.network import Network
from planner.network.routing.bounded_search import columns_within
from planner.network.routing.distance_index import DistanceIndex
from planner.network.routing.graph import TravelGraph
from planner.network.routing.hub_labels import LabelGraph, label_graph
from planner.network.routing.od_matrix import MatrixBuilder
from planner.network.routing.paths import RouteFinder
from planner.network.routing.single_closures import SingleClosures
from planner.network.routing.snapping import NodeSnapper, RoadSnapper, Snaps, nearest_edge
from planner.network.travel import Travel
from planner.progress import SILENT, Monitor

__all__ = ["Router", "Snaps", "nearest_edge"]

# A backbone has a node for each city or country, so the default limit for roads would attach almost nobody.
BACKBONE_SNAP_LIMIT = 500_000.0
_LEGS_FROM_SITE = {"from-site": (True,), "to-site": (False,), "round-trip": (True, False)}


class Router:
    """Snaps points, and gives origin-destination matrices and shortest paths between them.

    It may be used from several threads at once. Snaps stay valid for a router that differs only in metric,
    direction, unit, route, timing, speeds or closures.
    """

    def __init__(self, network: Network, travel: Travel) -> None:
        self.network, self.travel = network, travel
        self._graph = TravelGraph(network, travel)
        self._tables = MatrixBuilder(self._graph)
        self._lock = threading.Lock()
        self._labelled: LabelGraph | None = None
        costs = self._graph.costs
        self.unit = costs.unit
        #: Of the open roads' length, the share that has its class's default speed and no posted one.
        self.guessed_speed_share = costs.guessed_speed_share
        #: The limit in force, in metres.
        self.snap_limit = travel.snap_limit
        if network.kind == "backbone" and travel.snap_limit == Travel().snap_limit:
            self.snap_limit = BACKBONE_SNAP_LIMIT

    @cached_property
    def _snapper(self) -> RoadSnapper | NodeSnapper:
        if self.network.kind == "backbone":
            return NodeSnapper(self.network)
        return RoadSnapper(self.network, self.travel)

    @cached_property
    def _routes(self) -> RouteFinder:
        return RouteFinder(self._graph)

    def snap(self, lonlat: ArrayLike, names: Sequence[str] | None = None) -> Snaps:
        """The nearest usable place for each point. On a backbone, a node's name comes before coordinates."""
        places = np.asarray(lonlat, dtype=float).reshape(-1, 2)
        if names is not None and len(names) != len(places):
            raise InputError(f"There are {len(names):,} names for {len(places):,} points. Give one each.")
        if isinstance(self._snapper, NodeSnapper):
            return self._snapper.snap(places, self.snap_limit, () if names is None else names)
        return self._snapper.snap(places, self.snap_limit)

    def joinable_edges(self) -> Ints:
        """The roads that points may snap to. On a backbone they snap to nodes, so there are none."""
        return self._snapper.roads.edges if isinstance(self._snapper, RoadSnapper) else np.empty(0, dtype=int)

    def table(self, points: Snaps, sites: Snaps, monitor: Monitor = SILENT) -> Floats:
        """Points × sites in ``unit``, without the snap distances; inf where unreachable or unattached."""
        legs, repeats = self._distinct_legs()
        table = self._tables.table(points, sites, legs, monitor)
        if repeats > 1:
            table *= repeats
        return table

    def _distinct_legs(self) -> tuple[tuple[bool, ...], int]:
        """The legs to measure, and how often each counts: the way back may be the same as the way out."""
        legs = _LEGS_FROM_SITE[self.travel.direction]
        if len(legs) == 2 and not self._graph.has_turns and np.array_equal(*self._graph.costs.edges.T):
            return legs[:1], 2
        return legs, 1

    def index(self, points: Snaps, sites: Snaps, monitor: Monitor = SILENT) -> DistanceIndex:
        """The means to measure any part of ``table`` without the rest."""
        legs, repeats = self._distinct_legs()
        with self._lock:
            if self._labelled is None:
                self._labelled = label_graph(self._graph.arcs, self._graph.size, legs, monitor)
        return DistanceIndex(self._graph, self._labelled, points, sites, legs, repeats)

    def columns_within(self, points: Snaps, sites: Snaps, limit: float) -> Iterator[Floats]:
        """The columns of ``table`` in turn, with inf beyond ``limit``. Each search stops about there."""
        return columns_within(self._graph, points, sites, _LEGS_FROM_SITE[self.travel.direction], limit)

    def single_closures(self) -> SingleClosures:
        """The graph, prepared for closing one edge at a time."""
        return SingleClosures(self._graph, _LEGS_FROM_SITE[self.travel.direction])

    def routes(
        self, points: Snaps, sites: Snaps, pairs: ArrayLike, monitor: Monitor = SILENT
    ) -> list[Floats]:
        """A polyline for each (point, site) pair, in the order of travel; an empty one where unreachable.

        A round trip runs from the site to the point and back.
        """
        positions = np.asarray(pairs, dtype=np.intp).reshape(-1, 2)
        if not len(positions):
            return []
        points, sites = points.take(positions[:, 0]), sites.take(positions[:, 1])
        legs = [
            self._routes.routes(*((sites, points) if from_site else (points, sites)), monitor)
            for from_site in _LEGS_FROM_SITE[self.travel.direction]
        ]
        if len(legs) == 1:
            return legs[0]
        return [
            np.vstack([out, back[1:]]) if len(out) and len(back) else np.empty((0, 2))
            for out, back in zip(*legs, strict=True)
        ]
