"""Hub labels: a place's costs to some hundred nodes, one of which is on its shortest path to any other.

The core of a contraction hierarchy keeps its labels. Any other is found by a search up to the core.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.network.geometry.polylines import owners
from planner.network.routing.contraction_hierarchy import Adjacency, Arcs, adjacency, hierarchies
from planner.network.routing.core_labels import core_labels
from planner.network.routing.dijkstra import heap_pop, heap_push
from planner.network.routing.edge_costs import measured
from planner.progress import Monitor

# Contraction stops here. Its later rounds add many shortcuts, and order the nodes worse than labelling does.
CORE_NODES = 10_000
# Or at this share of a large graph. A larger core shortens each search, but takes longer to label.
CORE_SHARE = 0.01
# A hub is tested for a shorter way through so many of its own hubs, the nearest. More would find few.
WITNESSES = 16
# In effect, as many as are worth any contraction.
SEARCHES = 2_000_000


class LabelGraph(NamedTuple):
    """A hierarchy whose every arc leads to a higher number. Those of a core node are its label.

    Each leg of a trip has its own copy of the graph. The last node has no arcs, and stands for nowhere.
    """

    numbers: Ints  # legs × nodes of the travel graph
    in_core: Bools
    of_sites: Adjacency  # the arcs that a search from a site climbs
    of_points: Adjacency


class Labels(NamedTuple):
    """The i-th label is ``starts[i]:ends[i]`` of the hubs and their costs."""

    starts: Ints
    ends: Ints
    hubs: Ints
    costs: Floats


def label_graph(arcs: Arcs, size: int, legs: tuple[bool, ...], monitor: Monitor) -> LabelGraph:
    """Each of the ``legs`` says whether it runs from the site."""
    monitor.report("Preparing the roads for searches")
    numbers, core_start, outward, inward = _rising_arcs(arcs, size, monitor)

    def side(leaves: tuple[bool, ...]) -> Adjacency:
        copies = [_shifted(outward if out else inward, leg * size) for leg, out in enumerate(leaves)]
        return adjacency(_joined(copies), len(legs) * size + 1)[0]

    return LabelGraph(
        numbers=numbers + size * np.arange(len(legs), dtype=np.int32)[:, None],
        in_core=np.append(np.tile(np.arange(size) >= core_start, len(legs)), False),
        of_sites=side(legs),
        of_points=side(tuple(not leg for leg in legs)),
    )


def _rising_arcs(arcs: Arcs, size: int, monitor: Monitor) -> tuple[Ints, int, Arcs, Arcs]:
    """Each node's number, the core's first, and the arcs to higher numbers, outward and inward."""
    core_size = max(CORE_NODES, int(CORE_SHARE * size))
    hierarchy = hierarchies(arcs, size, monitor, searches=SEARCHES, core_size=core_size)[0]
    rank, start, numbers = hierarchy.rank, hierarchy.core_start, np.arange(size, dtype=np.int32)
    rising = [
        Arcs(owners(graph.offsets).astype(np.int32), graph.others, graph.costs)
        for graph in (hierarchy.upward, hierarchy.downward)
    ]
    del hierarchy
    if start < size:
        in_core = rising[0].tails >= start
        core, rising[0] = _shifted(rising[0].where(in_core), -start), rising[0].where(~in_core)
        order, *labels = core_labels(core, size - start, monitor)
        numbers[start + order[::-1]] = np.arange(start, size)
        for side, label in enumerate(labels):
            tails, heads, costs = _joined(
                [rising[side], _shifted(label.where(np.argsort(label.costs)), start)]
            )
            rising[side] = Arcs(numbers[tails], numbers[heads], costs)
    return numbers[rank], start, rising[0], rising[1]


def _shifted(arcs: Arcs, shift: int) -> Arcs:
    return Arcs(arcs.tails + shift, arcs.heads + shift, arcs.costs)


def _joined(parts: list[Arcs]) -> Arcs:
    if len(parts) == 1:
        return parts[0]
    return Arcs._make(np.concatenate(column) for column in zip(*parts, strict=True))


@kernel
def search_labels(
    graph: Adjacency,
    opposite: Adjacency,
    in_core: Bools,
    sources: Ints,
    first_costs: Floats,
    names: Ints,
    distance: Floats,
) -> tuple[Ints, Ints, Floats]:
    """Offsets, hubs and costs: a label for each row of ``sources``, whose nodes start at ``first_costs``.

    Hubs go by their ``names``, and are left out where that is -1. ``distance`` is all inf, and is left so.
    """
    offsets, heads, arc_costs = graph
    keys, nodes = np.empty(len(heads) + 5), np.empty(len(heads) + 5, np.int32)
    touched, starts = np.empty(len(distance) + 1, np.int32), np.zeros(len(sources) + 1, np.int64)
    hubs, costs, total = np.empty(64 * len(sources), np.int32), np.empty(64 * len(sources)), 0
    for row in range(len(sources)):
        size, count = 0, 0
        for side in range(sources.shape[1]):
            node, cost = sources[row, side], first_costs[row, side]
            if cost < distance[node]:
                touched[count] = node
                count += distance[node] == np.inf
                distance[node] = cost
                size = heap_push(keys, nodes, size, cost, node)
        while size:
            reached, node = keys[0], nodes[0]
            size = heap_pop(keys, nodes, size)
            if reached > distance[node] or _is_beaten(opposite, node, distance):
                continue
            is_label = in_core[node]
            for arc in range(np.uint64(offsets[node]), np.uint64(offsets[node + 1])):
                head, cost = np.uint32(heads[arc]), reached + arc_costs[arc]
                known = distance[head]
                touched[count] = head
                count += known == np.inf
                distance[head] = min(known, cost)
                if not is_label and cost < known:
                    size = heap_push(keys, nodes, size, cost, heads[arc])
        while total + count > len(hubs):
            hubs, costs = _doubled(hubs), _doubled(costs)
        total = _keep_shortest(opposite, touched[:count], distance, names, hubs, costs, total)
        starts[row + 1] = total
    return starts, hubs[:total], costs[:total]


@kernel
def _keep_shortest(
    opposite: Adjacency, touched: Ints, distance: Floats, names: Ints, hubs: Ints, costs: Floats, total: int
) -> int:
    """Append the named hubs to which no higher one gives a shorter way, and clear the search."""
    for node in touched:
        if names[node] >= 0:
            hubs[total], costs[total] = names[node], distance[node]
            total += not _is_beaten(opposite, node, distance)
    for node in touched:
        distance[node] = np.inf
    return total


@kernel
def _is_beaten(opposite: Adjacency, node: int, distance: Floats) -> bool:
    """Whether the way to this node is shorter through a higher one (stall-on-demand)."""
    offsets, others, costs = opposite
    cost, is_beaten = distance[node], False
    for arc in range(np.uint64(offsets[node]), np.uint64(min(offsets[node + 1], offsets[node] + WITNESSES))):
        is_beaten |= distance[np.uint32(others[arc])] + costs[arc] < cost
    return is_beaten


@kernel
def _doubled(values: NDArray[Any]) -> NDArray[Any]:
    longer = np.empty(2 * len(values), values.dtype)
    for place in range(len(values)):
        longer[place] = values[place]
    return longer


@kernel
def longest_climbs(graph: Adjacency, in_core: Bools, quantum: float, scale: float) -> Floats:
    """For each node, a distance that no hub of its label exceeds."""
    offsets, heads, costs = graph
    longest = np.zeros(len(in_core))
    for node in range(len(in_core) - 1, -1, -1):
        for arc in range(offsets[node], offsets[node + 1]):
            onward = 0.0 if in_core[node] else longest[heads[arc]]
            longest[node] = max(longest[node], measured(costs[arc], quantum, scale) + onward)
    return longest


@kernel
def sweep_down(graph: Adjacency, nodes: Ints, reached: Floats) -> None:
    """PHAST's sweep for one source, over these nodes in falling order."""
    offsets, others, costs = graph
    for node in nodes:
        least = reached[node]
        for arc in range(np.uint64(offsets[node]), np.uint64(offsets[node + 1])):
            least = min(least, reached[np.uint32(others[arc])] + costs[arc])
        reached[node] = least
