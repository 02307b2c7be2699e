"""Shortest paths as polylines."""

from typing import Any, NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.network.geometry.polylines import vertex_fractions
from planner.network.routing.contraction_hierarchy import adjacency
from planner.network.routing.dijkstra import Ends, dijkstra, direct_cost
from planner.network.routing.graph import TravelGraph
from planner.network.routing.snapping import Snaps
from planner.progress import Monitor


class EdgeGeometry(NamedTuple):
    offsets: Ints
    fractions: Floats


class RouteFinder:
    """Dijkstra's algorithm on the uncontracted graph, with one search for pairs that share an end."""

    def __init__(self, graph: TravelGraph) -> None:
        self._graph = graph
        network = graph.network
        fractions = vertex_fractions(network.vertices, network.edge_offsets)
        self._geometry = EdgeGeometry(network.edge_offsets, fractions)
        self._searches = []
        for against, arcs in enumerate((graph.arcs, graph.arcs.reversed())):
            by_tail, order = adjacency(arcs, graph.size)
            self._searches.append(
                (by_tail, graph.arc_sides[order] ^ against, arcs.tails[order].astype(np.int64))
            )
        followed = graph.arc_sides[graph.arc_sides >= 0] // 2
        self._most_vertices = int(np.diff(network.edge_offsets)[followed].sum()) + 2 * len(fractions)

    def routes(self, origins: Snaps, destinations: Snaps, monitor: Monitor) -> list[Floats]:
        """From each origin to the destination in the same position; no vertices where there is no path."""
        origin_places, destination_places = _places(origins), _places(destinations)
        against = bool(destination_places.max() < origin_places.max())
        sources, targets = (destinations, origins) if against else (origins, destinations)
        places = destination_places if against else origin_places
        starts = self._graph.ends(sources, leaving=True, against=against)
        finishes = self._graph.ends(targets, leaving=False, against=against)
        (graph, sides, tails), size, quantum = (
            self._searches[against],
            self._graph.size,
            self._graph.costs.quantum,
        )
        distance, via = np.empty(size), np.empty(size, dtype=np.int64)
        path = np.empty(self._most_vertices, dtype=np.int64)

        routes = [np.empty((0, 2))] * len(sources)
        order = np.argsort(places, kind="stable")
        for done, group in enumerate(np.split(order, np.flatnonzero(np.diff(places[order])) + 1)):
            monitor.raise_if_cancelled()
            monitor.report("Finding routes", done / (places.max() + 1))
            wanted = np.zeros(size, dtype=bool)
            wanted[finishes.nodes[group][np.isfinite(finishes.costs[group])]] = True
            if not wanted.any() and (finishes.stretch[group] < 0).all():
                continue
            dijkstra(graph, starts, int(group[0]), distance, via, wanted, int(wanted.sum()))
            for pair in group.tolist():
                edges = int(sources.edge[pair]), int(targets.edge[pair])
                count = _trace(
                    self._geometry, sides, tails, distance, via, starts, finishes, pair, edges, quantum, path
                )
                if count >= 0:
                    between = self._graph.network.vertices[path[:count]]
                    line = _drawable(np.vstack([targets.lonlat[pair], between, sources.lonlat[pair]]))
                    routes[pair] = line if against else line[::-1].copy()
        return routes


def _places(snaps: Snaps) -> Ints:
    """Equal numbers, from 0 up, for points that can share a search."""
    keys = np.column_stack([snaps.node, snaps.edge, snaps.fraction, snaps.attached])
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def _drawable(line: Floats) -> Floats:
    """Without repeated or unplaced vertices, but never a single one."""
    line = line[~np.isnan(line[:, 0])]
    moved = np.ones(len(line), dtype=bool)
    moved[1:] = (line[1:] != line[:-1]).any(axis=1)
    return line[[0, 0]] if moved.sum() == 1 else line[moved]


@kernel
def _trace(
    geometry: EdgeGeometry,
    sides: Ints,
    tails: Ints,
    distance: Floats,
    via: Ints,
    starts: Ends,
    finishes: Ends,
    pair: int,
    edges: tuple[int, int],
    quantum: float,
    path: Ints,
) -> int:
    """Write the vertices from the finish back to the start into ``path``. Their count, or -1 for no path."""
    by_start = distance[finishes.nodes[pair, 0]] + finishes.costs[pair, 0]
    by_end = distance[finishes.nodes[pair, 1]] + finishes.costs[pair, 1]
    direct = direct_cost(starts, pair, finishes, pair, quantum)
    count: Any = np.int64(0)  # a plain 0 would have _follow compiled twice
    if min(direct, by_start, by_end) == np.inf:
        return -1
    if direct <= min(by_start, by_end):
        return _follow(geometry, edges[0], finishes.fraction[pair], starts.fraction[pair], path, count)

    side = 0 if by_start <= by_end else 1
    count = _follow(geometry, edges[1], finishes.fraction[pair], float(side), path, count)
    node = finishes.nodes[pair, side]
    while via[node] >= 0:
        edge, side = divmod(sides[via[node]], 2)
        count = _follow(geometry, edge, float(1 - side), float(side), path, count)
        node = tails[via[node]]
    return _follow(geometry, edges[0], float(-1 - via[node]), starts.fraction[pair], path, count)


@kernel
def _follow(geometry: EdgeGeometry, edge: int, start: float, end: float, path: Ints, count: int) -> int:
    """Append the edge's vertices between two fractions. Edge -1, of a turn or a junction, has none."""
    if edge >= 0:
        first, last = geometry.offsets[edge], geometry.offsets[edge + 1] - 1
        for step in range(last - first + 1):
            vertex = first + step if start < end else last - step
            if min(start, end) <= geometry.fractions[vertex] <= max(start, end):
                path[count] = vertex
                count += 1
    return count
