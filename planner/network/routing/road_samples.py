"""Places at short intervals along the roads. Measured like any point, they show how far sites reach."""

import numpy as np
import shapely

from planner.arrays import Bools, Floats, Ints
from planner.network.geometry.antimeridian import lines_within_180
from planner.network.geometry.polylines import offsets_of, owners, spans, vertex_fractions
from planner.network.longitudes import middle_longitude, wrapped
from planner.network.network import Network
from planner.network.routing.snapping import Snaps

ABOUT_AS_MANY = 300_000
LEAST_SPACING_METRES = 8.0


class RoadSamples:
    """The middle of each equal piece of some edges, then the junctions of those that are ``joinable``.

    Attributes:
        spacing: The greatest length of a piece, in metres.
        lonlat: Each sample's place. Longitudes run on past 180 where the network does.
        snaps: The same, for a router.
        joinable: Per sample, whether a point may snap to it.
    """

    def __init__(self, network: Network, edges: Ints, joinable: Ints) -> None:
        self.edges, metres = edges, network.edge_length[edges]
        self.spacing = max(LEAST_SPACING_METRES, float(metres.sum()) / ABOUT_AS_MANY)
        counts = np.ceil(metres / self.spacing).astype(np.int64).clip(min=1)
        self._line = np.repeat(np.arange(len(edges)), counts)
        steps = spans(np.zeros_like(counts), counts)
        self._pieces = (steps[:, None] + (0, 1)) / counts[self._line, None]

        sizes = np.diff(network.edge_offsets)[edges]
        vertices, offsets = network.vertices[spans(network.edge_offsets[edges], sizes)], offsets_of(sizes)
        # One scale for all the lines, on which line i runs from 2i to 2i + 1.
        self._measures = 2 * owners(offsets) + vertex_fractions(vertices, offsets)
        self.middle = middle_longitude(network.node_lonlat[:, 0])
        self._vertices = self.unwrapped(vertices)

        is_joinable, fraction = np.isin(edges, joinable), self._pieces.mean(axis=1)
        nodes = np.flatnonzero(np.bincount(network.edge_nodes[edges[is_joinable]].ravel()))
        along = self._places(2 * self._line + fraction)
        self.lonlat = np.vstack([along, self.unwrapped(network.node_lonlat[nodes])])
        self.joinable: Bools = np.append(is_joinable[self._line], np.ones(len(nodes), dtype=bool))
        self.snaps = Snaps(
            lonlat=self.lonlat,
            metres=np.zeros(len(self.lonlat)),
            attached=np.ones(len(self.lonlat), dtype=bool),
            edge=np.append(edges[self._line], np.full(len(nodes), -1)),
            fraction=np.append(fraction, np.zeros(len(nodes))),
            node=np.append(np.full(len(fraction), -1), nodes),
        )

    def unwrapped(self, lonlat: Floats) -> Floats:
        return np.column_stack([self.middle + wrapped(lonlat[:, 0] - self.middle), lonlat[:, 1]])

    def streets(self, labels: Ints) -> dict[int, shapely.MultiLineString]:
        """For each label of the samples that is 0 or more, their pieces of road, joined along each edge."""
        labels = labels[: len(self._line)]
        first = np.flatnonzero((np.diff(labels, prepend=-1) != 0) | (self._pieces[:, 0] == 0))
        last = np.append(first[1:], len(labels)) - 1
        first, last = first[labels[first] >= 0], last[labels[first] >= 0]
        if not len(first):
            return {}
        begin, end = (2 * self._line[at] + self._pieces[at, side] for side, at in enumerate((first, last)))
        before = np.searchsorted(self._measures, begin, side="right") - 1
        sizes = np.searchsorted(self._measures, end) + 1 - before
        lonlat, offsets = self._vertices[spans(before, sizes)], offsets_of(sizes)
        lonlat[offsets[:-1]], lonlat[offsets[1:] - 1] = self._places(begin), self._places(end)
        lines, of_line = shapely.linestrings(lonlat, indices=owners(offsets)), labels[first]
        has_length = shapely.length(lines) > 0
        return {
            label: lines_within_180(shapely.multilinestrings(lines[has_length & (of_line == label)]))
            for label in np.unique(of_line[has_length]).tolist()
        }

    def _places(self, measures: Floats) -> Floats:
        return np.column_stack([np.interp(measures, self._measures, axis) for axis in self._vertices.T])
