"""Shortest-path trees in preorder, so that a subtree is a range of positions."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.network.routing.contraction_hierarchy import Adjacency, adjacency
from planner.network.routing.dijkstra import Ends, dijkstra
from planner.network.routing.graph import TravelGraph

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
    """The subtree at position p has the positions from p up to ``ends[p]``."""

    via: Ints  # per node, its last arc; negative where the source joins, or nothing reaches
    position: Ints  # per node; -1 where nothing reaches
    nodes: Ints  # this and the rest are per position
    distance: Floats
    ends: Ints
    entered_from: (
        Ints  # × 2: the least and greatest position in the subtree, or with an arc off the tree into it
    )
    leads_to: Ints  # × 2: the same for all arcs out of it


def search_graph(graph: TravelGraph, closed_with: Ints, *, against: bool) -> SearchGraph:
    """``closed_with`` gives, for each edge, the one that stands for all that close together with it."""
    arcs = graph.arcs.reversed() if against else graph.arcs
    edges = np.where(graph.arc_sides < 0, NO_EDGE, closed_with[graph.arc_sides // 2]).astype(np.int32)
    outgoing, by_tail = adjacency(arcs, graph.size)
    incoming, by_head = adjacency(arcs.reversed(), graph.size)
    offsets = np.cumsum(np.bincount(edges - NO_EDGE, minlength=len(closed_with) + 1))
    by_edge = np.argsort(edges[by_tail], kind="stable")
    tails = arcs.tails[by_tail].astype(np.int32)
    return SearchGraph(outgoing, edges[by_tail], tails, incoming, edges[by_head], offsets, by_edge)


def shortest_path_tree(graph: SearchGraph, source: Ends) -> Tree:
    size = len(graph.outgoing.offsets) - 1
    distance, via = np.empty(size), np.full(size, -1, dtype=np.int64)
    dijkstra(graph.outgoing, source, 0, distance, via, np.zeros(size, dtype=bool), 1)
    nodes, parents, position = _preorder(graph.outgoing, via, np.flatnonzero((via < 0) & (distance < np.inf)))
    return Tree(via, position, nodes, distance[nodes], *_ranges(graph.outgoing, via, position, parents))


@kernel
def edges_on_paths(graph: SearchGraph, via: Ints, last_nodes: Ints) -> tuple[Ints, Ints]:
    """Pairs of an edge and the number of a path that follows it. A last node of -1 has no path."""
    edges, paths = [], []
    for path, node in enumerate(last_nodes):
        while node >= 0 and via[node] >= 0:
            if graph.outgoing_edges[via[node]] != NO_EDGE:
                edges.append(np.int64(graph.outgoing_edges[via[node]]))
                paths.append(path)
            node = graph.tails[via[node]]
    return np.array(edges), np.array(paths)


@kernel
def _preorder(graph: Adjacency, via: Ints, roots: Ints) -> tuple[Ints, Ints, Ints]:
    """Each position's node and the position of its parent, and each node's position."""
    offsets, heads, _ = graph
    nodes, parents = np.empty(len(via), dtype=np.int32), np.empty(len(via), dtype=np.int32)
    position, stack = np.full(len(via), -1, dtype=np.int32), np.empty((len(via), 2), dtype=np.int32)
    count, waiting = 0, len(roots)
    for row in range(waiting):
        stack[row, 0], stack[row, 1] = roots[row], -1
    while waiting:
        waiting -= 1
        node = stack[waiting, 0]
        nodes[count], parents[count], position[node] = node, stack[waiting, 1], count
        for arc in range(offsets[node], offsets[node + 1]):
            if via[heads[arc]] == arc:
                stack[waiting, 0], stack[waiting, 1] = heads[arc], count
                waiting += 1
        count += 1
    return nodes[:count], parents[:count], position


@kernel
def _ranges(graph: Adjacency, via: Ints, position: Ints, parents: Ints) -> tuple[Ints, Ints, Ints]:
    offsets, heads, _ = graph
    ends, entered = np.empty(len(parents), dtype=np.int32), np.empty((len(parents), 2), dtype=np.int32)
    for here in range(len(parents)):
        ends[here], entered[here, 0], entered[here, 1] = here + 1, here, here
    leads = entered.copy()
    for node, here in enumerate(position):
        if here < 0:
            continue
        for arc in range(offsets[node], offsets[node + 1]):
            there = position[heads[arc]]
            _widen(leads, here, there, there)
            if via[heads[arc]] != arc:
                _widen(entered, there, here, here)
    for child in range(len(parents) - 1, -1, -1):
        parent = parents[child]
        if parent >= 0:
            ends[parent] = max(ends[parent], ends[child])
            _widen(entered, parent, entered[child, 0], entered[child, 1])
            _widen(leads, parent, leads[child, 0], leads[child, 1])
    return ends, entered, leads


@kernel
def _widen(ranges: Ints, row: int, first: int, last: int) -> None:
    ranges[row, 0], ranges[row, 1] = min(ranges[row, 0], first), max(ranges[row, 1], last)
