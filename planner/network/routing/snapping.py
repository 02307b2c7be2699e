"""Snapping: the nearest usable place on the network for each point."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.geometry.great_circle import great_circle_metres, on_unit_sphere
from planner.network.geometry.mercator import Plane, placed_edges
from planner.network.geometry.polylines import offsets_of
from planner.network.network import Network
from planner.network.routing.components import usable_roads
from planner.network.routing.segment_tree import SegmentTree
from planner.network.travel import Travel
from planner.wording import folded

# A point meant for a junction must not land a rounding error down a one-way street, and go round the block.
JUNCTION_METRES = 0.25


@dataclass(frozen=True, eq=False)
class Snaps:
    """For each point, the nearest usable place: at a ``node``, or else a ``fraction`` along an ``edge``.

    A point with no coordinates has NaN for ``lonlat``, inf for ``metres``, and -1 for both edge and node.
    """

    lonlat: Floats
    metres: Floats
    attached: Bools
    edge: Ints
    fraction: Floats
    node: Ints

    def __len__(self) -> int:
        return len(self.metres)

    def take(self, positions: ArrayLike) -> "Snaps":
        index = np.asarray(positions)
        index = index if index.dtype == bool else index.astype(np.intp)
        return Snaps(*(getattr(self, field.name)[index] for field in fields(self)))

    @staticmethod
    def nowhere(count: int) -> "Snaps":
        return Snaps(
            lonlat=np.full((count, 2), np.nan),
            metres=np.full(count, np.inf),
            attached=np.zeros(count, dtype=bool),
            edge=np.full(count, -1),
            fraction=np.zeros(count),
            node=np.full(count, -1),
        )


class RoadSnapper:
    """Projects points onto the nearest usable edge, found in an R-tree."""

    def __init__(self, network: Network, travel: Travel) -> None:
        self._network = network
        self._plane = Plane(network)
        self.roads = usable_roads(network, travel)
        offsets = offsets_of(shapely.get_num_coordinates(self.roads.lines))
        self._tree = SegmentTree(shapely.get_coordinates(self.roads.lines), offsets)

    def snap(self, lonlat: Floats, limit: float) -> Snaps:
        snaps, placed = Snaps.nowhere(len(lonlat)), _placed(lonlat)
        if not len(placed):
            return snaps
        nearest, along, places = self._tree.nearest(self._plane.project(lonlat[placed]))
        edges, on_road = self.roads.edges[nearest], self._plane.unproject(places)
        fraction = self._plane.fractions(edges, along)

        end = np.rint(fraction).astype(int)
        at_junction = np.abs(fraction - end) * self._network.edge_length[edges] <= JUNCTION_METRES
        node = self._network.edge_nodes[edges, end]
        snaps.node[placed] = np.where(at_junction, node, -1)
        snaps.edge[placed] = np.where(at_junction, -1, edges)
        snaps.fraction[placed] = np.where(at_junction, 0, fraction)
        snaps.lonlat[placed] = np.where(at_junction[:, None], self._network.node_lonlat[node], on_road)
        snaps.metres[placed] = great_circle_metres(lonlat[placed], snaps.lonlat[placed])
        snaps.attached[:] = snaps.metres <= limit
        return snaps


class NodeSnapper:
    """Matches points to a backbone's nodes: by name, or else the nearest in a k-d tree."""

    def __init__(self, network: Network) -> None:
        # A guessed place must neither draw points to its node nor keep its namesake away.
        self._lonlat, self._drawn = network.node_lonlat.copy(), network.node_lonlat
        self._lonlat[network.estimated_nodes] = np.nan
        linked = np.unique(network.edge_nodes[network.edge_access > 0])
        self._nodes = linked[_placed(self._lonlat[linked])]
        self._tree = KDTree(on_unit_sphere(self._lonlat[self._nodes]))
        self._named = {name: node for node, name in enumerate(network.node_names)}
        spellings = Counter(map(folded, self._named))
        self._folded = {
            folded(name): node for name, node in self._named.items() if spellings[folded(name)] == 1
        }

    def snap(self, lonlat: Floats, limit: float, names: Sequence[str]) -> Snaps:
        snaps, placed = Snaps.nowhere(len(lonlat)), _placed(lonlat)
        if len(self._nodes) and len(placed):
            snaps.node[placed] = self._nodes[self._tree.query(on_unit_sphere(lonlat[placed]))[1]]
            snaps.metres[placed] = great_circle_metres(lonlat[placed], self._lonlat[snaps.node[placed]])
        for position, name in enumerate(map(str, names)):
            if (node := self._named.get(name, self._folded.get(folded(name)))) is None:
                continue
            metres = float(np.nan_to_num(great_circle_metres(lonlat[position], self._lonlat[node])))
            # Points and nodes that are both numbered 1, 2, 3 share their names by chance.
            if not name.strip().isdecimal() or metres <= snaps.metres[position] + JUNCTION_METRES:
                snaps.node[position], snaps.metres[position] = node, metres
        snaps.lonlat[snaps.node >= 0] = self._drawn[snaps.node[snaps.node >= 0]]
        snaps.attached[:] = snaps.metres <= limit
        return snaps


_all_edges: WeakKeyDictionary[Network, tuple[Ints, shapely.STRtree]] = WeakKeyDictionary()


def nearest_edge(network: Network, lonlat: ArrayLike) -> int:
    """Find the edge, of any class or profile, that is nearest to one place, such as a click on the map.

    Args:
        network: The network to search.
        lonlat: The place's longitude and latitude, in degrees.

    Returns:
        The edge's number, as ``closed_edges`` of ``Travel`` and ``outage`` take it.

    Raises:
        InputError: The place is not finite, or no edge of the network has coordinates.
    """
    plane, place = Plane(network), np.asarray(lonlat, dtype=float).reshape(1, 2)
    if network not in _all_edges:
        if not len(edges := placed_edges(network)):
            raise InputError(f"No link of {network.name} has coordinates, so none can be picked on the map.")
        _all_edges[network] = edges, shapely.STRtree(plane.lines(edges))
    if not np.isfinite(place).all():
        raise InputError("Pick a place that has a longitude and a latitude.")
    edges, tree = _all_edges[network]
    return int(edges[tree.nearest(shapely.points(plane.project(place)))[0]])


def _placed(lonlat: Floats) -> Ints:
    return np.flatnonzero(np.isfinite(lonlat).all(axis=1))
