"""Replacement paths: the distances from one source when a single edge is closed.

Closing an edge lengthens only the paths below it in the shortest-path tree. So each search covers that
subtree alone, starts from the arcs that enter it, and goes no farther from the source than its targets need.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.network.routing.contraction_hierarchy import Adjacency, adjacency
from planner.network.routing.dijkstra import Ends, dijkstra, direct_cost, heap_pop, heap_push
from planner.network.routing.graph import TravelGraph
from planner.network.routing.snapping import Snaps
from planner.progress import Monitor

# A search first looks this much farther than its farthest target usually is, and then doubles its radius.
FIRST_RADIUS = 1.2
EDGES_PER_CALL = 256
NO_EDGE = -1  # of an arc that follows no road, as a turn does


class SearchGraph(NamedTuple):
    """The arcs in the direction of a search, by tail and by head, each with the edge that closes it."""

    outgoing: Adjacency
    outgoing_edges: Ints
    tails: Ints  # of the outgoing arcs
    incoming: Adjacency
    incoming_edges: Ints
    edge_offsets: Ints  # edge e has the outgoing arcs ``edge_arcs[edge_offsets[e]:edge_offsets[e + 1]]``
    edge_arcs: Ints


class Tree(NamedTuple):
    """A shortest-path tree. The subtree of node v is ``preorder[first[v]:first[v] + size[v]]``."""

    distance: Floats
    via: Ints  # each node's last arc; negative where the source joins, or nothing reaches
    preorder: Ints
    first: Ints
    size: Ints


def search_graph(graph: TravelGraph, closed_with: Ints, *, against: bool) -> SearchGraph:
    """``closed_with`` gives, for each edge, the one that stands for all that close together with it."""
    arcs = graph.arcs.reversed() if against else graph.arcs
    edges = np.where(graph.arc_sides < 0, NO_EDGE, closed_with[graph.arc_sides // 2])
    outgoing, by_tail = adjacency(arcs, graph.size)
    incoming, by_head = adjacency(arcs.reversed(), graph.size)
    offsets = np.cumsum(np.bincount(edges - NO_EDGE, minlength=len(closed_with) + 1))
    by_edge = np.argsort(edges[by_tail], kind="stable")
    tails = arcs.tails[by_tail].astype(np.int64)
    return SearchGraph(outgoing, edges[by_tail], tails, incoming, edges[by_head], offsets, by_edge)


class ReplacementPaths:
    """From one source to some targets, along the traffic or ``against`` it.

    It knows only of whole arcs. That a source or target on the closed edge is cut off is left to the caller.
    """

    def __init__(
        self, graph: TravelGraph, search: SearchGraph, source: Snaps, targets: Snaps, *, against: bool
    ) -> None:
        self._search = search
        self._source = graph.ends(source, leaving=True, against=against)
        self._targets = graph.ends(targets, leaving=False, against=against)
        self._direct = _direct_costs(self._source, self._targets, graph.costs.quantum)
        distance, via = np.empty(graph.size), np.full(graph.size, -1, dtype=np.int64)
        dijkstra(search.outgoing, self._source, 0, distance, via, np.zeros(graph.size, dtype=bool), 1)
        self._tree = _in_preorder(search, distance, via)
        by_end = distance[self._targets.nodes] + self._targets.costs
        self._usual: Floats = np.minimum(by_end.min(axis=1), self._direct)
        last = np.take_along_axis(self._targets.nodes, by_end.argmin(axis=1)[:, None], axis=1)[:, 0]
        # The node from which each target is reached; -1 if its path passes none.
        self._last_nodes = np.where(self._usual < self._direct, last, -1)

    def used(self) -> tuple[Ints, Ints]:
        """Pairs of an edge and a target whose shortest path runs the whole length of it."""
        return _edges_on_paths(self._search, self._tree.via, self._last_nodes)

    def distances(self, edges: Ints, targets: Ints, monitor: Monitor) -> Floats:
        """For each pair, the distance to the target with that edge closed. ``edges`` must be sorted."""
        found = self._usual[targets]
        runs = np.append(np.flatnonzero(np.diff(edges, prepend=-1)), len(edges))
        ends = self._source, self._targets, self._direct, self._last_nodes
        for start in range(0, len(runs) - 1, EDGES_PER_CALL):
            monitor.raise_if_cancelled()
            block = runs[start : start + EDGES_PER_CALL + 1]
            _replace(self._search, self._tree, *ends, block, edges, targets, found)
        return found


@kernel
def _direct_costs(source: Ends, targets: Ends, quantum: float) -> Floats:
    costs = np.empty(len(targets.nodes))
    for target in range(len(costs)):
        costs[target] = direct_cost(source, 0, targets, target, quantum)
    return costs


@kernel
def _in_preorder(graph: SearchGraph, distance: Floats, via: Ints) -> Tree:
    offsets, heads, _ = graph.outgoing
    preorder, stack = np.empty_like(via), np.empty_like(via)
    first, size = np.full_like(via, -1), np.ones_like(via)
    waiting = count = 0
    for node in range(len(via)):
        if via[node] < 0 and distance[node] < np.inf:
            stack[waiting] = node
            waiting += 1
    while waiting:
        waiting -= 1
        node = stack[waiting]
        preorder[count], first[node] = node, count
        count += 1
        for arc in range(offsets[node], offsets[node + 1]):
            if via[heads[arc]] == arc:
                stack[waiting] = heads[arc]
                waiting += 1
    for position in range(count - 1, -1, -1):
        node = preorder[position]
        if via[node] >= 0:
            size[graph.tails[via[node]]] += size[node]
    return Tree(distance, via, preorder, first, size)


@kernel
def _edges_on_paths(graph: SearchGraph, via: Ints, last_nodes: Ints) -> tuple[Ints, Ints]:
    edges, targets = [], []
    for target, node in enumerate(last_nodes):
        while node >= 0 and via[node] >= 0:
            if graph.outgoing_edges[via[node]] != NO_EDGE:
                edges.append(graph.outgoing_edges[via[node]])
                targets.append(target)
            node = graph.tails[via[node]]
    return np.array(edges), np.array(targets)


@kernel
def _replace(
    graph: SearchGraph,
    tree: Tree,
    source: Ends,
    ends: Ends,
    direct: Floats,
    last_nodes: Ints,
    runs: Ints,
    edges: Ints,
    targets: Ints,
    found: Floats,
) -> None:
    """Correct ``found``, which holds the usual distances. Each of the ``runs`` of pairs has one edge."""
    distance, below = tree.distance.copy(), np.empty_like(tree.preorder)
    room = len(graph.tails) + len(distance) + 3
    keys, nodes = np.empty(room), np.empty(room, dtype=np.int32)
    for run in range(len(runs) - 1):
        edge = edges[runs[run]]
        arcs = graph.edge_arcs[graph.edge_offsets[edge] : graph.edge_offsets[edge + 1]]
        radius = -1.0
        for arc in arcs:
            root = graph.outgoing.others[arc]
            if tree.via[root] == arc:
                for pair in range(runs[run], runs[run + 1]):
                    last = last_nodes[targets[pair]]
                    if last >= 0 and 0 <= tree.first[last] - tree.first[root] < tree.size[root]:
                        radius = max(radius, FIRST_RADIUS * found[pair])
                        found[pair] = np.nan
        while radius >= 0:
            count, beyond = _forget_subtrees(graph, tree, arcs, radius, distance, below)
            _search_again(graph, source, edge, below[:count], distance, keys, nodes)
            # Nodes beyond the radius kept their usual distances, so only what is nearer than they is sure.
            settled = True
            for pair in range(runs[run], runs[run + 1]):
                if np.isnan(found[pair]):
                    target = targets[pair]
                    best = direct[target]
                    for side in range(ends.nodes.shape[1]):
                        best = min(best, distance[ends.nodes[target, side]] + ends.costs[target, side])
                    if best < beyond or beyond == np.inf:
                        found[pair] = best
                    else:
                        settled = False
            for node in below[:count]:
                distance[node] = tree.distance[node]
            radius = -1.0 if settled else max(2 * radius, beyond)


@kernel
def _forget_subtrees(
    graph: SearchGraph, tree: Tree, arcs: Ints, radius: float, distance: Floats, below: Ints
) -> tuple[int, float]:
    """List in ``below`` the nodes within the radius whose paths use these arcs, and clear their distances.

    Returns their count, and the least distance of such a node beyond the radius.
    """
    count, beyond = 0, np.inf
    for arc in arcs:
        root = graph.outgoing.others[arc]
        if tree.via[root] != arc:
            continue
        position = tree.first[root]
        while position < tree.first[root] + tree.size[root]:
            node = tree.preorder[position]
            if tree.distance[node] > radius:
                beyond = min(beyond, tree.distance[node])
                position += tree.size[node]
                continue
            if distance[node] < np.inf:  # one subtree may lie within another
                distance[node], below[count] = np.inf, node
                count += 1
            position += 1
    return count, beyond


@kernel
def _search_again(
    graph: SearchGraph, source: Ends, closed: int, below: Ints, distance: Floats, keys: Floats, nodes: Ints
) -> None:
    """Dijkstra's algorithm among the nodes ``below`` the closed edge. No other node can come nearer."""
    for side in range(source.nodes.shape[1]):
        node = source.nodes[0, side]
        distance[node] = min(distance[node], source.costs[0, side])
    offsets, tails, costs = graph.incoming
    entries = distance[below]
    for position, node in enumerate(below):
        for arc in range(offsets[node], offsets[node + 1]):
            if graph.incoming_edges[arc] != closed:
                entries[position] = min(entries[position], distance[tails[arc]] + costs[arc])
    size = 0
    for position, node in enumerate(below):
        if entries[position] < np.inf:
            distance[node] = entries[position]
            size = heap_push(keys, nodes, size, entries[position], node)
    offsets, heads, costs = graph.outgoing
    while size:
        reached, node = keys[0], nodes[0]
        size = heap_pop(keys, nodes, size)
        if reached > distance[node]:
            continue
        for arc in range(offsets[node], offsets[node + 1]):
            head, cost = heads[arc], reached + costs[arc]
            if cost < distance[head] and graph.outgoing_edges[arc] != closed:
                distance[head] = cost
                size = heap_push(keys, nodes, size, cost, head)
