"""Replacement paths: the distances from one source when a single edge is closed.

Closing an edge lengthens only the paths below it in the shortest-path tree. Each search is Dijkstra's
algorithm on that subtree with reduced costs, so its labels are detours: what a node's distance gains. The
tree's arcs then cost nothing, and a whole branch is settled at once. Parts of a branch that no arc enters or
leaves are not walked.
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.network.routing.dijkstra import Ends, direct_cost, heap_pop, heap_push
from planner.network.routing.graph import TravelGraph
from planner.network.routing.path_trees import SearchGraph, Tree, edges_on_paths, shortest_path_tree
from planner.network.routing.snapping import Snaps
from planner.progress import Monitor

# A search passes its farthest target by this share of the distance, and by ever more if that is too little.
FIRST_MARGIN = 0.15
MARGIN_GROWTH = 3
EDGES_PER_CALL = 1024


class _Search(NamedTuple):
    """The closure of one edge."""

    edge: int
    roots: Ints  # positions that the tree reaches by an arc of the edge; one may lie below another
    radius: float  # nodes beyond it are passed over
    detours: Floats  # per position: 0 outside the roots' subtrees, and inf inside until it is settled
    keys: Floats  # this and the next are a heap
    positions: Ints


class ReplacementPaths:
    """From one source to some targets, along the traffic or ``against`` it.

    It knows only of whole arcs. That a source or target on the closed edge is cut off is left to the caller.
    """

    def __init__(
        self, graph: TravelGraph, search: SearchGraph, source: Snaps, targets: Snaps, *, against: bool
    ) -> None:
        self._search = search
        self._source = graph.ends(source, leaving=True, against=against)
        self._tree = tree = shortest_path_tree(search, self._source)
        ends = graph.ends(targets, leaving=False, against=against)
        self._direct = _direct_costs(self._source, ends, graph.costs.quantum)
        # The positions from which each target is reached, and its distance by way of each.
        self._joins = tree.position[ends.nodes]
        self._by_join = np.append(tree.distance, np.inf)[self._joins] + ends.costs
        self._usual: Floats = np.minimum(self._by_join.min(axis=1), self._direct)
        last = ends.nodes[np.arange(len(targets)), self._by_join.argmin(axis=1)]
        self._last_nodes = np.where(self._usual < self._direct, last, -1)

    def used(self) -> tuple[Ints, Ints]:
        """Pairs of an edge and a target whose shortest path runs the whole length of it."""
        return edges_on_paths(self._search, self._tree.via, self._last_nodes)

    def distances(self, edges: Ints, targets: Ints, monitor: Monitor) -> Floats:
        """For each pair, the distance to the target with that edge closed. ``edges`` must be sorted."""
        distances = self._usual[targets]
        reached = np.isfinite(distances)
        edges, targets, found = edges[reached], targets[reached], distances[reached]
        runs = np.append(np.flatnonzero(np.diff(edges, prepend=-1)), len(edges))
        pairs = edges, self._joins[targets], self._by_join[targets], self._direct[targets], found
        for start in range(0, len(runs) - 1, EDGES_PER_CALL):
            monitor.raise_if_cancelled()
            _replace(self._search, self._tree, self._source, runs[start : start + EDGES_PER_CALL + 1], *pairs)
        distances[reached] = found
        return distances


@kernel
def _direct_costs(source: Ends, targets: Ends, quantum: float) -> Floats:
    costs = np.empty(len(targets.nodes))
    for target in range(len(costs)):
        costs[target] = direct_cost(source, 0, targets, target, quantum)
    return costs


@kernel
def _replace(
    graph: SearchGraph,
    tree: Tree,
    source: Ends,
    runs: Ints,
    edges: Ints,
    joins: Ints,
    by_join: Floats,
    direct: Floats,
    found: Floats,
) -> None:
    """Correct ``found``, the pairs' usual distances. Each of the ``runs`` of pairs has one edge."""
    room = len(graph.tails) + source.nodes.size + 3
    detours, keys, positions = np.zeros(len(tree.nodes)), np.empty(room), np.empty(room, dtype=np.int32)
    for run in range(len(runs) - 1):
        pair, edge = runs[run], edges[runs[run]]
        arcs = graph.edge_arcs[graph.edge_offsets[edge] : graph.edge_offsets[edge + 1]]
        heads = graph.outgoing.others[arcs]
        roots = tree.position[heads[tree.via[heads] == arcs]]
        farthest = found[pair : runs[run + 1]].max()
        margin = FIRST_MARGIN * farthest
        while pair < runs[run + 1]:
            for root in roots:
                detours[root : tree.ends[root]] = np.inf
            search = _Search(edge, roots, farthest + margin, detours, keys, positions)
            size, beyond = _enter(graph, tree, source, search)
            while pair < runs[run + 1]:
                best = direct[pair]
                for side in range(joins.shape[1]):
                    if by_join[pair, side] < np.inf:
                        best = min(best, by_join[pair, side] + detours[joins[pair, side]])
                least = keys[0] if size else np.inf
                if best <= min(found[pair] + least, found[pair] + (beyond - farthest)):
                    found[pair] = best
                    pair += 1
                elif least >= beyond - farthest:
                    margin = max(MARGIN_GROWTH * margin, beyond - farthest)
                    break
                else:
                    top = positions[0]
                    size, passed = _settle(graph, tree, search, top, least, heap_pop(keys, positions, size))
                    beyond = min(beyond, passed)
        for root in roots:
            detours[root : tree.ends[root]] = 0


@kernel
def _enter(graph: SearchGraph, tree: Tree, source: Ends, search: _Search) -> tuple[int, float]:
    """Fill the heap with the ways into the subtrees. Its size, and the least distance passed over."""
    offsets, tails, costs = graph.incoming
    size, beyond = 0, np.inf
    for side in range(source.nodes.shape[1]):
        here, cost = tree.position[source.nodes[0, side]], source.costs[0, side]
        if cost < np.inf and search.detours[here] > 0:
            size = heap_push(search.keys, search.positions, size, cost - tree.distance[here], here)
    for root in search.roots:
        if ((search.roots < root) & (root < tree.ends[search.roots])).any():
            continue
        here, end = root, tree.ends[root]
        while here < end:
            is_closed_off = root <= tree.entered_from[here, 0] and tree.entered_from[here, 1] < end
            if is_closed_off or tree.distance[here] > search.radius:
                beyond = beyond if is_closed_off else min(beyond, tree.distance[here])
                here = tree.ends[here]
                continue
            node, best = tree.nodes[here], np.inf
            for arc in range(offsets[node], offsets[node + 1]):
                tail = tree.position[tails[arc]]
                if tail >= 0 and search.detours[tail] == 0 and graph.incoming_edges[arc] != search.edge:
                    best = min(best, tree.distance[tail] + costs[arc])
            if best < np.inf:
                size = heap_push(search.keys, search.positions, size, best - tree.distance[here], here)
            here += 1
    return size, beyond


@kernel
def _settle(
    graph: SearchGraph, tree: Tree, search: _Search, top: int, detour: float, size: int
) -> tuple[int, float]:
    """Give the branch below ``top`` its detour, and queue the arcs out of it. Returns as ``_enter`` does."""
    offsets, heads, costs = graph.outgoing
    detours, here, end, beyond = search.detours, top, tree.ends[top], np.inf
    while here < end:
        reached, after = tree.distance[here] + detour, tree.ends[here]
        if detours[here] < np.inf or (here > top and here in search.roots):
            here = after
        elif _in_branch(tree, search.roots, top, tree.leads_to[here, 0], tree.leads_to[here, 1]):
            for below in range(here, after):
                detours[below] = min(detours[below], detour)
            here = after
        elif reached > search.radius:
            here, beyond = after, min(beyond, reached)
        else:
            detours[here], node = detour, tree.nodes[here]
            for arc in range(offsets[node], offsets[node + 1]):
                head = tree.position[heads[arc]]
                is_open = detours[head] == np.inf and graph.outgoing_edges[arc] != search.edge
                if is_open and not _in_branch(tree, search.roots, top, head, head):
                    key = reached + costs[arc] - tree.distance[head]
                    size = heap_push(search.keys, search.positions, size, key, head)
            here += 1
    return size, beyond


@kernel
def _in_branch(tree: Tree, roots: Ints, top: int, first: int, last: int) -> bool:
    """Whether the tree leads from ``top`` to all these positions without the closed edge."""
    inside = top <= first and last < tree.ends[top]
    for root in roots:
        inside = inside and not (top < root <= last and first < tree.ends[root])
    return bool(inside)
