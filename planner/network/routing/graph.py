"""The directed graph that one ``Travel`` sees, and how snapped points enter and leave it."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.network import Network
from planner.network.routing.closures import Closures
from planner.network.routing.contraction_hierarchy import Arcs
from planner.network.routing.dijkstra import Ends
from planner.network.routing.edge_costs import edge_costs, quantize
from planner.network.routing.open_roads import open_directions
from planner.network.routing.snapping import Snaps
from planner.network.routing.travel_times import has_delays, turn_minutes
from planner.network.routing.turns import Restrictions, Turns
from planner.network.travel import Travel

NO_SIDE = -1


class Layout(NamedTuple):
    """A graph before closures. A side is twice an edge's number, plus one against its polyline."""

    size: int
    arcs: Arcs
    arc_sides: Ints
    side_starts: Ints  # per side, the node of those who are about to follow it
    side_ends: Ints  # per side, the node that a trip from a place along it comes to
    arrivals: (
        Ints  # per node of the network, the node at which trips end there. They start at its own number.
    )


class TravelGraph:
    """The open arcs with their costs. Points part-way along an edge add no nodes: see ``ends``.

    Where no turn is banned or delayed, its nodes are the network's. Otherwise it is edge-based: each edge
    side has nodes of its own, joined by arcs for the turns. ``arc_sides`` has the side that each arc follows,
    or ``NO_SIDE``; several arcs may follow one side. Closures only take arcs away.
    """

    def __init__(self, network: Network, travel: Travel) -> None:
        self.network = network
        allowed = open_directions(network, travel)
        self.costs = edge_costs(network, travel, allowed)
        self._closures = Closures(network, travel)
        restrictions, delayed = Restrictions(network, travel, allowed), has_delays(network, travel)
        self.has_turns = delayed or bool(restrictions)
        if self.has_turns:
            turns = restrictions.through_turns()
            delays = np.zeros(len(turns.tails))
            if delayed:
                minutes = turn_minutes(network, travel, allowed, *turns.sides[[turns.tails, turns.heads]])
                delays = quantize(minutes / travel.minutes_per_unit, self.costs.quantum)
            layout = _edge_based(network, self.costs.edges, turns, delays, int(allowed.sum()))
        else:
            layout = _node_based(network, self.costs.edges, allowed)
        passable = ~np.isin(layout.arc_sides // 2, self._closures.edges)
        self.size, self.arcs, self.arc_sides = (
            layout.size,
            layout.arcs.where(passable),
            layout.arc_sides[passable],
        )
        self.side_starts, self._side_ends, self._arrivals = (
            layout.side_starts,
            layout.side_ends,
            layout.arrivals,
        )

    def ends(self, snaps: Snaps, *, leaving: bool, against: bool) -> Ends:
        """For paths that leave the points or arrive at them, in a search along or ``against`` the traffic."""
        edges = len(self.network.edge_nodes)
        if len(snaps) and (snaps.edge.max() >= edges or snaps.node.max() >= len(self._arrivals)):
            raise InputError("These points were snapped to another network. Snap them again.")
        closed, before, after = self._closures.around(snaps)
        at_node, cut_off = snaps.node >= 0, closed | ~snaps.attached
        whole, carried = (
            self.costs.edges[snaps.edge][:, :: -1 if against else 1],
            self.costs.carried[snaps.edge],
        )
        shares = np.column_stack([snaps.fraction, 1 - snaps.fraction])
        shares[snaps.edge < 0] = 1
        # To leave by the start of an edge is to travel it backward.
        costs = self.costs.partial(shares, whole[:, :: -1 if leaving else 1], carried[:, None])
        costs[np.column_stack([before, after]) > 0] = np.inf
        costs[at_node] = 0
        costs[cut_off] = np.inf
        if leaving != against:
            junctions, along = snaps.node, self._side_ends[2 * snaps.edge[:, None] + (1, 0)]
        else:
            junctions, along = self._arrivals[snaps.node], self.side_starts[2 * snaps.edge[:, None] + (0, 1)]
        return Ends(
            nodes=np.where(at_node[:, None], junctions[:, None], along).astype(np.int64),
            costs=np.ascontiguousarray(costs),
            stretch=np.where(at_node | cut_off, -1, snaps.edge + before * edges),
            fraction=np.ascontiguousarray(snaps.fraction),
            edge_costs=np.ascontiguousarray(whole),
            carried=carried,
        )


def _node_based(network: Network, costs: Floats, allowed: Bools) -> Layout:
    size, sides = len(network.node_lonlat), np.flatnonzero(allowed)
    starts, ends = network.edge_nodes.ravel(), network.edge_nodes[:, ::-1].ravel()
    arcs = Arcs(starts[sides], ends[sides], costs.ravel()[sides])
    return Layout(size, arcs, sides, starts, ends, np.arange(size))


def _edge_based(network: Network, costs: Floats, turns: Turns, delays: Floats, first_states: int) -> Layout:
    """Nodes for each state's start and end, for setting out from a junction, and for arriving there."""
    sides, junctions = turns.sides, len(network.node_lonlat)
    tails, heads = network.edge_nodes.ravel()[sides], network.edge_nodes.ravel()[sides ^ 1]
    starts = junctions + 2 * np.arange(len(sides))
    ends, first, size = starts + 1, slice(first_states), junctions + 2 * len(sides)
    side_starts, side_ends = np.zeros((2, costs.size), dtype=np.int64)
    side_starts[sides[first]], side_ends[sides[first]] = starts[first], ends[first]

    # A place along a side with several states is reached in any of them.
    several = np.unique(sides[first_states:])
    side_starts[several], joined = size + np.arange(len(several)), np.isin(sides, several)
    size += len(several)
    reached, arrivals = np.flatnonzero(np.bincount(heads)), np.arange(junctions)
    arrivals[reached] = size + np.arange(len(reached))
    free = [
        (starts[joined], side_starts[sides[joined]]),
        (tails[first], starts[first]),
        (ends, arrivals[heads]),
        (reached, arrivals[reached]),
    ]
    pairs = [(starts, ends), (ends[turns.tails], starts[turns.heads]), *free]
    arc_tails, arc_heads = (np.concatenate(column) for column in zip(*pairs, strict=True))
    arc_costs = np.concatenate([costs.ravel()[sides], delays, *(np.zeros(len(one)) for one, _ in free)])
    arc_sides = np.append(sides, np.full(len(arc_costs) - len(sides), NO_SIDE))
    arcs = Arcs(arc_tails, arc_heads, arc_costs)
    return Layout(size + len(reached), arcs, arc_sides, side_starts, side_ends, arrivals)
