"""Hub labels for the core of a hierarchy, by pruned landmark labelling (Akiba, Iwata and Yoshida).

Each node in turn becomes a hub of the nodes whose paths to or from it no earlier hub covers. The next hubs
are those that lie on the most uncovered paths in a sample of shortest-path trees (Delling et al.).
"""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.network.geometry.polylines import offsets_of
from planner.network.routing.contraction_hierarchy import Adjacency, Arcs, adjacency
from planner.network.routing.dijkstra import heap_pop, heap_push
from planner.progress import Monitor

# The trees of one sample hold this many times the graph's nodes.
SAMPLE_SIZE = 32
# A new sample is drawn once no more than this share of the last one's paths is uncovered.
UNCOVERED_SHARE = 0.25
# The trees are dealt into so many folds, and a hub must do well in several.
FOLDS = 16
HUBS_PER_CALL = 256


class Growing(NamedTuple):
    """Labels in the making, a row for each node."""

    hubs: Ints
    costs: Floats
    counts: Ints

    def with_room(self) -> "Growing":
        if self.counts.max() < self.hubs.shape[1]:
            return self
        more = (0, 0), (0, self.hubs.shape[1] // 2 + 16)
        return Growing(np.pad(self.hubs, more), np.pad(self.costs, more), self.counts)

    def arcs(self) -> Arcs:
        """From each node to its hubs, other than itself."""
        nodes = np.arange(len(self.counts), dtype=np.int32)
        kept = (np.arange(self.hubs.shape[1]) < self.counts[:, None]) & (self.hubs != nodes[:, None])
        return Arcs(np.repeat(nodes, kept.sum(axis=1)), self.hubs[kept], self.costs[kept])


class Search(NamedTuple):
    """A pruned search's tree, and its scratch. ``distance`` and ``through`` are inf between searches."""

    nodes: Ints  # in the order of settling
    costs: Floats
    parents: Ints  # by node: its parent's place in that order
    distance: Floats
    through: Floats  # by hub: its cost in the root's label
    heap_keys: Floats
    heap_nodes: Ints


def core_labels(core: Arcs, size: int, monitor: Monitor) -> tuple[Ints, Arcs, Arcs]:
    """The nodes by falling importance; each one's hubs with the costs to them; and with those from them."""
    forward, backward = adjacency(core, size)[0], adjacency(core.reversed(), size)[0]
    outward, inward = (
        Growing(np.empty((size, 0), np.int32), np.empty((size, 0)), np.zeros(size, np.int64))
        for _ in range(2)
    )
    room = len(core.tails) + 3
    search = Search(
        nodes=np.empty(size, np.int32),
        costs=np.empty(size),
        parents=np.empty(size, np.int32),
        distance=np.full(size, np.inf),
        through=np.full(size, np.inf),
        heap_keys=np.empty(room),
        heap_nodes=np.empty(room, np.int32),
    )
    left: Ints = np.random.default_rng(0).permutation(size)
    order = []
    while len(left):
        monitor.raise_if_cancelled()
        nodes, parents = _sample_trees(forward, outward, inward, left, SAMPLE_SIZE * size, search)
        places, chosen = np.argsort(nodes, kind="stable"), left
        if len(nodes):
            offsets = offsets_of(np.bincount(nodes, minlength=size))
            chosen = _greedy_cover(nodes, parents, offsets, places, UNCOVERED_SHARE)
        order.append(chosen)
        # The next sample grows from other roots.
        left = np.roll(left, -np.count_nonzero(parents < 0))
        left = left[~np.isin(left, chosen)]
        while len(chosen):
            monitor.raise_if_cancelled()
            outward, inward = outward.with_room(), inward.with_room()
            chosen = chosen[_add_hubs(forward, backward, outward, inward, chosen[:HUBS_PER_CALL], search) :]
    return np.concatenate(order), outward.arcs(), inward.arcs()


@kernel
def _pruned_search(graph: Adjacency, own: Growing, others: Growing, root: int, search: Search) -> int:
    """Dijkstra's search, cut off where the labels give the distance already. How many nodes it keeps."""
    offsets, heads, arc_costs = graph
    hubs, hub_costs, counts = others
    settled, costs, parents, distance, through, keys, nodes = search
    for place in range(own.counts[root]):
        through[own.hubs[root, place]] = own.costs[root, place]
    distance[root], parents[root] = 0.0, -1
    size, kept, pruned = heap_push(keys, nodes, 0, 0.0, root), 0, len(settled)
    while size:
        reached, node = keys[0], nodes[0]
        size = heap_pop(keys, nodes, size)
        if reached > distance[node]:
            continue
        place = counts[node] - 1
        while place >= 0 and through[hubs[node, place]] + hub_costs[node, place] > reached:
            place -= 1
        if place >= 0:
            pruned -= 1
            settled[pruned] = node
            continue
        settled[kept], costs[kept] = node, reached
        for arc in range(offsets[node], offsets[node + 1]):
            head, cost = heads[arc], reached + arc_costs[arc]
            if cost < distance[head]:
                distance[head], parents[head] = cost, kept
                size = heap_push(keys, nodes, size, cost, head)
        kept += 1
    for place in range(kept):
        distance[settled[place]] = np.inf
    for place in range(pruned, len(settled)):
        distance[settled[place]] = np.inf
    for place in range(own.counts[root]):
        through[own.hubs[root, place]] = np.inf
    return kept


@kernel
def _add_hubs(
    forward: Adjacency, backward: Adjacency, outward: Growing, inward: Growing, hubs: Ints, search: Search
) -> int:
    """How many of these were added before a label filled its row."""
    is_full = False
    for done in range(len(hubs)):
        if is_full:
            return done
        for graph, own, others in ((forward, outward, inward), (backward, inward, outward)):
            for place in range(_pruned_search(graph, own, others, hubs[done], search)):
                node = search.nodes[place]
                count = others.counts[node]
                others.hubs[node, count], others.costs[node, count] = hubs[done], search.costs[place]
                others.counts[node] = count + 1
                is_full |= count + 1 == others.hubs.shape[1]
    return len(hubs)


@kernel
def _sample_trees(
    graph: Adjacency, outward: Growing, inward: Growing, roots: Ints, wanted: int, search: Search
) -> tuple[Ints, Ints]:
    """The nodes of trees of uncovered paths, in preorder, and the places of their parents; -1 for a root."""
    size = len(search.nodes)
    nodes, parents = np.empty(wanted + size, np.int32), np.empty(wanted + size, np.int64)
    below, places, next_free = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.int64)
    total = 0
    for root in roots:
        if total > wanted:
            break
        count = _pruned_search(graph, outward, inward, root, search)
        for one in range(count):
            below[one] = 1
        for one in range(count - 1, 0, -1):
            below[search.parents[search.nodes[one]]] += below[one]
        for one in range(count):
            parent = search.parents[search.nodes[one]]
            places[one] = place = next_free[parent] if one else total
            nodes[place], parents[place] = search.nodes[one], places[parent] if one else -1
            next_free[one] = place + 1
            if one:
                next_free[parent] += below[one]
        total += count
    return nodes[:total], parents[:total]


@kernel
def _greedy_cover(nodes: Ints, parents: Ints, offsets: Ints, places: Ints, share: float) -> Ints:
    """Nodes that cover all but a ``share`` of the trees' paths. ``places`` lists where each node occurs."""
    size = len(offsets) - 1
    extent, paths, scores = np.zeros_like(parents), np.empty_like(parents), np.zeros((size, FOLDS), np.int64)
    folds, fold = np.empty(len(nodes), np.uint8), 0
    for place in range(len(nodes) - 1, -1, -1):
        paths[place] = extent[place] = extent[place] + 1
        if parents[place] >= 0:
            extent[parents[place]] += extent[place]
        scores[nodes[place], fold] += extent[place]
        folds[place] = fold
        fold = (fold + (parents[place] < 0)) % FOLDS
    keys, queued, waiting = np.empty(size + 3), np.empty(size + 3, np.int32), 0
    for node in range(size):
        waiting = heap_push(keys, queued, waiting, -_robust_sum(scores, node), node)
    chosen, count, uncovered = np.empty(size, np.int64), 0, len(nodes)
    while uncovered > share * len(nodes):
        score, node = -keys[0], queued[0]
        waiting = heap_pop(keys, queued, waiting)
        if score > _robust_sum(scores, node):
            waiting = heap_push(keys, queued, waiting, -_robust_sum(scores, node), node)
            continue
        chosen[count] = node
        count += 1
        for place in places[offsets[node] : offsets[node + 1]]:
            covered, above = paths[place], parents[place]
            uncovered -= covered
            while covered and above >= 0:
                paths[above] -= covered
                scores[nodes[above], folds[place]] -= covered
                above = parents[above]
            for below in range(place, place + extent[place] if covered else place):
                scores[nodes[below], folds[place]] -= paths[below]
                paths[below] = 0
    return chosen[:count]


@kernel
def _robust_sum(scores: Ints, node: int) -> float:
    """The two best folds hardly count: near its root, any node is on most of a tree's paths."""
    total = best = second = 0
    for fold in range(FOLDS):
        score = scores[node, fold]
        total, best, second = total + score, max(best, score), max(second, min(best, score))
    return total - 0.99 * (best + second)
