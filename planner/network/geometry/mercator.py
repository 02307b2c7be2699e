"""Edges as shapely lines in Mercator. It keeps angles, so nearest there is nearest on the ground."""

from typing import TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.network.geometry.great_circle import METRES_PER_DEGREE
from planner.network.geometry.polylines import offsets_of, owners, spans, step_metres
from planner.network.longitudes import middle_longitude, ring_near, wrapped
from planner.network.network import Network

Shapes: TypeAlias = NDArray[np.object_]


class Plane:
    """A Mercator projection centred on the network, so that the 180th meridian does not split it."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._centre = middle_longitude(network.node_lonlat[:, 0])

    def project(self, lonlat: Floats) -> Floats:
        return np.column_stack([wrapped(lonlat[:, 0] - self._centre), _northing(lonlat[:, 1])])

    def polygon(self, ring: Floats) -> shapely.Polygon:
        lon, lat = ring_near(ring, self._centre).T
        return shapely.Polygon(np.column_stack([lon - self._centre, _northing(lat)]))

    def unproject(self, xy: Floats) -> Floats:
        lat = np.degrees(np.arctan(np.sinh(np.radians(xy[:, 1]))))
        return np.column_stack([wrapped(xy[:, 0] + self._centre), lat])

    def lines(self, edges: Ints) -> Shapes:
        offsets = self._network.edge_offsets
        counts = offsets[edges + 1] - offsets[edges]
        xy = self.project(self._network.vertices[spans(offsets[edges], counts)])
        lines: Shapes = shapely.linestrings(xy, indices=owners(offsets_of(counts)))
        return lines

    def fractions(self, edges: Ints, along: Floats) -> Floats:
        """Turn a length along each edge's line in the plane into the share of its length on the ground."""
        offsets = self._network.edge_offsets
        distinct, line = np.unique(edges, return_inverse=True)
        counts = offsets[distinct + 1] - offsets[distinct]
        lonlat, starts = self._network.vertices[spans(offsets[distinct], counts)], offsets_of(counts)
        steps = np.zeros(len(lonlat))
        steps[1:] = np.hypot(*np.diff(self.project(lonlat), axis=0).T)
        ground = step_metres(lonlat, starts)
        return _shares(steps, ground, starts, line, along)


def plane_units(metres: float, lat: Floats) -> Floats:
    units: Floats = metres / METRES_PER_DEGREE / np.cos(np.radians(np.clip(lat, -89.9, 89.9)))
    return units


def placed_edges(network: Network) -> Ints:
    """The edges that can be drawn: on a backbone, those with coordinates at both ends."""
    return np.flatnonzero(np.isfinite(network.node_lonlat[network.edge_nodes]).all(axis=(1, 2)))


def _northing(lat: Floats) -> Floats:
    return np.degrees(np.arcsinh(np.tan(np.radians(np.clip(lat, -89.9, 89.9)))))


@kernel
def _shares(plane_steps: Floats, ground_steps: Floats, starts: Ints, lines: Ints, along: Floats) -> Floats:
    shares = np.zeros(len(lines))
    for position, line in enumerate(lines):
        left, passed, whole = along[position], 0.0, 0.0
        for vertex in range(starts[line] + 1, starts[line + 1]):
            if left > 0 and plane_steps[vertex] > 0:
                passed += ground_steps[vertex] * min(1.0, left / plane_steps[vertex])
            left -= plane_steps[vertex]
            whole += ground_steps[vertex]
        if whole > 0:
            shares[position] = passed / whole
    return shares
