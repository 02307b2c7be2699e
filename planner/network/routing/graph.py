"""The directed graph that one ``Travel`` sees, and how snapped points enter and leave it."""

import numpy as np

from planner.arrays import Ints
from planner.errors import InputError
from planner.network.network import Network
from planner.network.routing.closures import Closures
from planner.network.routing.contraction_hierarchy import Arcs
from planner.network.routing.dijkstra import Ends
from planner.network.routing.edge_costs import edge_costs, quantize
from planner.network.routing.snapping import Snaps
from planner.network.travel import Travel


class TravelGraph:
    """The open arcs with their costs. Points part-way along an edge add no nodes: see ``ends``."""

    def __init__(self, network: Network, travel: Travel) -> None:
        self.network = network
        self.size = len(network.node_lonlat)
        self.costs = edge_costs(network, travel)
        self._closures = Closures(network, travel)
        passable = np.isfinite(self.costs.edges)
        passable[self._closures.edges] = False
        nodes = network.edge_nodes
        self.arcs = Arcs(nodes[passable], nodes[:, ::-1][passable], self.costs.edges[passable])
        # Twice the edge's number, plus one if the arc runs against its polyline.
        self.arc_sides: Ints = np.flatnonzero(passable)

    def ends(self, snaps: Snaps, *, leaving: bool, against: bool) -> Ends:
        """For paths that leave the points or arrive at them, in a search along or ``against`` the traffic."""
        edges = self.network.edge_nodes
        if len(snaps) and (snaps.edge.max() >= len(edges) or snaps.node.max() >= self.size):
            raise InputError("These points were snapped to another network. Snap them again.")
        closed, before, after = self._closures.around(snaps)
        at_node, cut_off = snaps.node >= 0, closed | ~snaps.attached
        whole = self.costs.edges[snaps.edge][:, :: -1 if against else 1]
        shares = np.column_stack([snaps.fraction, 1 - snaps.fraction])
        shares[snaps.edge < 0] = 1
        # To leave by the start of an edge is to travel it backward.
        costs = quantize(shares * whole[:, :: -1 if leaving else 1], self.costs.quantum)
        costs[np.column_stack([before, after]) > 0] = np.inf
        costs[at_node] = 0
        costs[cut_off] = np.inf
        return Ends(
            nodes=np.where(at_node[:, None], snaps.node[:, None], edges[snaps.edge]).astype(np.int64),
            costs=np.ascontiguousarray(costs),
            stretch=np.where(at_node | cut_off, -1, snaps.edge + before * len(edges)),
            fraction=np.ascontiguousarray(snaps.fraction),
            edge_costs=np.ascontiguousarray(whole),
        )
