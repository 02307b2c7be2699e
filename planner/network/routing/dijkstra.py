"""Compiled shortest paths: Dijkstra's algorithm with a binary heap, and PHAST sweeps."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.network.routing.contraction_hierarchy import Adjacency
from planner.network.routing.edge_costs import LENGTH_BITS


class Ends(NamedTuple):
    """Snapped points as sources or targets. Each is joined to the graph at both ends of its edge."""

    nodes: Ints  # places × 2: the start and the end of its edge
    costs: Floats  # places × 2: between the place and each of those nodes
    stretch: Ints  # equal for places with no junction or closure between them; -1 for none
    fraction: Floats
    edge_costs: Floats  # places × 2: of the whole edge, forward and backward
    carried: Floats  # the part of those that is the edge's length: see ``Costs``

    def take(self, positions: Ints | slice) -> "Ends":
        return Ends._make(column[positions] for column in self)


@kernel
def dijkstra(
    graph: Adjacency, sources: Ends, source: int, distance: Floats, via: Ints, wanted: Bools, waiting: int
) -> None:
    """Dijkstra's search, until ``waiting`` wanted nodes are settled. ``via`` gets each node's last arc."""
    offsets, heads, costs = graph
    keys, nodes = np.empty(len(heads) + 3), np.empty(len(heads) + 3, dtype=np.int32)
    distance[:] = np.inf
    size = 0
    for side in range(2):
        node, cost = sources.nodes[source, side], sources.costs[source, side]
        if cost < distance[node]:
            distance[node], via[node] = cost, -1 - side
            size = heap_push(keys, nodes, size, cost, node)
    while size:
        reached, node = keys[0], nodes[0]
        size = heap_pop(keys, nodes, size)
        if reached > distance[node]:
            continue
        if wanted[node]:
            waiting -= 1
            if waiting == 0:
                return
        for arc in range(offsets[node], offsets[node + 1]):
            head, cost = heads[arc], reached + costs[arc]
            if cost < distance[head]:
                distance[head], via[head] = cost, arc
                size = heap_push(keys, nodes, size, cost, head)


@kernel
def heap_push(keys: Floats, nodes: Ints, size: int, key: float, node: int) -> int:
    hole = size
    while hole and keys[(hole - 1) >> 1] > key:
        parent = (hole - 1) >> 1
        keys[hole], nodes[hole] = keys[parent], nodes[parent]
        hole = parent
    keys[hole], nodes[hole] = key, node
    return size + 1


@kernel
def heap_pop(keys: Floats, nodes: Ints, size: int) -> int:
    size -= 1
    key, node, hole = keys[size], nodes[size], 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1 + (keys[2 * hole + 2] < keys[2 * hole + 1])
        if keys[child] >= key:
            break
        keys[hole], nodes[hole] = keys[child], nodes[child]
        hole = child
    keys[hole], nodes[hole] = key, node
    return size


@kernel
def direct_cost(sources: Ends, source: int, targets: Ends, target: int, quantum: float) -> float:
    """Along one street, passing no junction."""
    if sources.stretch[source] < 0 or sources.stretch[source] != targets.stretch[target]:
        return np.inf
    return cost_along(sources, source, targets.fraction[target], quantum)


@kernel
def cost_along(sources: Ends, source: int, fraction: float, quantum: float) -> float:
    """To another ``fraction`` of the source's own stretch."""
    share = fraction - sources.fraction[source]
    if share == 0:
        return 0.0
    carried, fine = sources.carried[source], quantum / 2**LENGTH_BITS
    rest = sources.edge_costs[source, 0 if share > 0 else 1] - carried
    return float(np.rint(abs(share) * rest / quantum) * quantum + np.ceil(abs(share) * carried / fine) * fine)


@kernel
def mark_ancestors(arcs: Adjacency, needed: Bools) -> None:
    """Add to ``needed`` every node of higher rank that these arcs join to one that is marked."""
    offsets, others, _ = arcs
    for node in range(len(needed)):
        if needed[node]:
            for arc in range(offsets[node], offsets[node + 1]):
                needed[others[arc]] = True


@kernel
def phast_rows(
    upward: Adjacency, downward: Adjacency, sources: Ends, targets: Ends, quantum: float
) -> Floats:
    """Sources × targets by PHAST: Dijkstra's algorithm on the upward graph, then a downward sweep.

    One sweep serves all the sources, so that its inner loop runs on vectors.
    """
    size, count = len(upward.offsets) - 1, len(sources.nodes)
    distance, via, wanted = np.empty(size), np.empty(size, dtype=np.int64), np.zeros(size, dtype=np.bool_)
    reached = np.full((size, count), np.inf)
    for source in range(count):
        dijkstra(upward, sources, source, distance, via, wanted, size)
        for node in range(size):
            if distance[node] < np.inf:
                reached[node, source] = distance[node]
    offsets, tails, costs = downward
    least = np.empty(count)
    for node in range(size - 1, -1, -1):
        if offsets[node] == offsets[node + 1]:
            continue
        for source in range(count):
            least[source] = reached[node, source]
        for arc in range(offsets[node], offsets[node + 1]):
            tail, cost = np.uint32(tails[arc]), costs[arc]
            for source in range(count):
                least[source] = min(least[source], reached[tail, source] + cost)
        for source in range(count):
            reached[node, source] = least[source]
    rows = np.empty((count, len(targets.nodes)))
    nodes, last_costs, stretch = targets.nodes, targets.costs, targets.stretch
    for target in range(len(nodes)):
        for source in range(count):
            best = reached[nodes[target, 0], source] + last_costs[target, 0]
            best = min(best, reached[nodes[target, 1], source] + last_costs[target, 1])
            if stretch[target] >= 0 and stretch[target] == sources.stretch[source]:
                best = min(best, direct_cost(sources, source, targets, target, quantum))
            rows[source, target] = best
    return rows
