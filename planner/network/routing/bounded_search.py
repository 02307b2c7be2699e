"""Distances up to a limit, by Dijkstra's algorithm cut short. It needs no contraction of the graph."""

from collections.abc import Iterator

import numpy as np

from planner.arrays import Floats
from planner.compiled import kernel
from planner.network.routing.contraction_hierarchy import Adjacency, adjacency
from planner.network.routing.dijkstra import Ends, direct_cost, heap_pop, heap_push
from planner.network.routing.edge_costs import measured
from planner.network.routing.graph import TravelGraph
from planner.network.routing.snapping import Snaps


def columns_within(
    graph: TravelGraph, points: Snaps, sites: Snaps, legs: tuple[bool, ...], limit: float
) -> Iterator[Floats]:
    """For each site, the sum over ``legs`` of its distance to each point; inf if over the limit."""
    searches = [
        (
            adjacency(graph.arcs if from_site else graph.arcs.reversed(), graph.size)[0],
            graph.ends(sites, leaving=True, against=not from_site),
            graph.ends(points, leaving=False, against=not from_site),
        )
        for from_site in legs
    ]
    costs = graph.costs
    for site in range(len(sites)):
        column = np.zeros(len(points))
        for arcs, sources, targets in searches:
            reached = _search(arcs, sources, site, limit, costs.quantum, costs.carried_scale)
            column += _at_targets(reached, sources, site, targets, costs.quantum, costs.carried_scale)
        column[column > limit] = np.inf
        yield column


@kernel
def _search(
    graph: Adjacency, sources: Ends, source: int, limit: float, quantum: float, scale: float
) -> Floats:
    """Each node's cost, exact as far as the end of every arc that starts within the limit.

    The length of a fastest route does not rise with its time, so the limit alone is no place to stop.
    """
    offsets, heads, costs = graph
    keys, nodes = np.empty(len(heads) + 3), np.empty(len(heads) + 3, dtype=np.int32)
    distance, size, horizon = np.full(len(offsets) - 1, np.inf), 0, 0.0
    for side in range(2):
        node, cost = sources.nodes[source, side], sources.costs[source, side]
        if cost < distance[node]:
            distance[node], horizon = cost, max(horizon, cost)
            size = heap_push(keys, nodes, size, cost, node)
    while size and keys[0] <= horizon:
        reached, node = keys[0], nodes[0]
        size = heap_pop(keys, nodes, size)
        if reached > distance[node]:
            continue
        is_within = measured(reached, quantum, scale) <= limit
        for arc in range(offsets[node], offsets[node + 1]):
            head, cost = heads[arc], reached + costs[arc]
            if is_within and (scale > 0 or cost <= limit):
                horizon = max(horizon, cost)
            if cost < distance[head]:
                distance[head] = cost
                size = heap_push(keys, nodes, size, cost, head)
    return distance


@kernel
def _at_targets(
    reached: Floats, sources: Ends, source: int, targets: Ends, quantum: float, scale: float
) -> Floats:
    nodes, last, stretch = targets.nodes, targets.costs, targets.stretch
    row = np.empty(len(nodes))
    for target in range(len(nodes)):
        best = min(reached[nodes[target, 0]] + last[target, 0], reached[nodes[target, 1]] + last[target, 1])
        if stretch[target] >= 0 and stretch[target] == sources.stretch[source]:
            best = min(best, direct_cost(sources, source, targets, target, quantum))
        row[target] = measured(best, quantum, scale)
    return row
