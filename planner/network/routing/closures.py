"""Closed roads. A picked edge is shut from junction to junction; an area shuts only what lies inside it."""

from functools import lru_cache

import numpy as np
import shapely

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.geometry.mercator import Plane, placed_edges
from planner.network.geometry.polylines import offsets_of, spans
from planner.network.network import Network
from planner.network.routing.snapping import Snaps
from planner.network.travel import Travel


class Closures:
    """Closed intervals of edges, by linear referencing.

    ``edges[i]`` is shut from the fraction ``starts[i]`` to ``ends[i]``. An edge may come several times.
    """

    def __init__(self, network: Network, travel: Travel) -> None:
        picked = travel.closed_edges
        if picked and picked[-1] >= len(network.edge_nodes):
            raise InputError(
                f"Closed road {picked[-1]} is not in {network.name}, whose roads are numbered "
                f"0 to {len(network.edge_nodes) - 1}. Remove the closure."
            )
        edges = _with_copies(network, np.array(picked, dtype=np.int64))
        starts, ends = np.zeros(len(edges)), np.ones(len(edges))
        self._closed_nodes = np.zeros(len(network.node_lonlat), dtype=bool)
        if travel.closed_areas:
            plane = Plane(network)
            outlines = [plane.polygon(np.array(ring)) for ring in travel.closed_areas]
            area = shapely.union_all(shapely.make_valid(outlines))
            shapely.prepare(area)
            self._closed_nodes = shapely.intersects_xy(area, *plane.project(network.node_lonlat).T)
            inside, entries, exits = _stretches_inside(network, plane, area)
            edges, starts, ends = np.append(edges, inside), np.append(starts, entries), np.append(ends, exits)
        order = np.argsort(edges, kind="stable")
        self.edges, self.starts, self.ends = edges[order], starts[order], ends[order]

    def around(self, snaps: Snaps) -> tuple[Bools, Ints, Ints]:
        """For each point: whether it is itself on a closed place, and how many lie before and after it."""
        first = np.searchsorted(self.edges, snaps.edge, side="left")
        counts = np.searchsorted(self.edges, snaps.edge, side="right") - first
        closure, point = spans(first, counts), np.repeat(np.arange(len(snaps)), counts)
        before = np.bincount(point[self.ends[closure] < snaps.fraction[point]], minlength=len(snaps))
        after = np.bincount(point[self.starts[closure] > snaps.fraction[point]], minlength=len(snaps))
        return (before + after < counts) | ((snaps.node >= 0) & self._closed_nodes[snaps.node]), before, after


@lru_cache(maxsize=2)
def first_copies(network: Network) -> Ints:
    """For each edge, the first of those that close with it.

    A layer may draw a street once for each direction. On the map those are one road, and close as one.
    """
    first = np.arange(len(network.edge_nodes))
    if network.kind == "backbone":
        return first
    pairs = np.sort(network.edge_nodes).astype(np.int64) @ (len(network.node_lonlat), 1)
    _, pair, counts = np.unique(pairs, return_inverse=True, return_counts=True)
    seen: dict[tuple[int, bytes], int] = {}
    for edge in np.flatnonzero(counts[pair] > 1).tolist():
        line = network.polyline(edge)
        first[edge] = seen.setdefault((pair[edge], min(line.tobytes(), line[::-1].tobytes())), edge)
    return first


def _with_copies(network: Network, picked: Ints) -> Ints:
    if not len(picked):
        return picked
    first = first_copies(network)
    return np.flatnonzero(np.isin(first, first[picked]))


def _stretches_inside(network: Network, plane: Plane, area: shapely.Geometry) -> tuple[Ints, Floats, Floats]:
    edges = placed_edges(network)
    if len(edges):
        edges = edges[shapely.intersects(area, plane.lines(edges))]
    if not len(edges):
        return edges, np.empty(0), np.empty(0)

    # Segment by segment, since a place on a road that loops or crosses itself has no single position.
    counts = np.diff(network.edge_offsets)[edges] - 1
    first, edge = spans(network.edge_offsets[edges], counts), np.repeat(edges, counts)
    tails, heads = plane.project(network.vertices[first]), plane.project(network.vertices[first + 1])
    sizes = np.hypot(*(heads - tails).T)
    passed = np.cumsum(sizes) - sizes
    passed -= np.repeat(passed[offsets_of(counts)[:-1]], counts)

    segments = shapely.linestrings(np.stack([tails, heads], axis=1))
    whole = shapely.covers(area, segments) | ((sizes == 0) & shapely.intersects_xy(area, *tails.T))
    crossing = np.flatnonzero(~whole & (sizes > 0) & shapely.intersects(area, segments))
    pieces, source = shapely.get_parts(shapely.intersection(segments[crossing], area), return_index=True)
    corners, piece = shapely.get_coordinates(pieces, return_index=True)
    offset = np.hypot(*(corners - tails[crossing[source[piece]]]).T)
    near, far = np.full(len(pieces), np.inf), np.zeros(len(pieces))
    np.minimum.at(near, piece, offset)
    np.maximum.at(far, piece, offset)

    segment = np.append(np.flatnonzero(whole), crossing[source])
    entries = passed[segment] + np.append(np.zeros(whole.sum()), near)
    exits = passed[segment] + np.append(sizes[whole], far)
    if not len(segment):
        return segment, entries, exits
    return edge[segment], plane.fractions(edge[segment], entries), plane.fractions(edge[segment], exits)
