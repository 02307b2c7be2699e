"""Contraction hierarchies with an uncontracted core, built for PHAST sweeps.

Each round contracts an independent set of nodes of low edge difference: every path through such a node
becomes a shortcut, unless a path of two arcs is a shorter witness. A shortest path then runs upward in rank,
across the core, and downward. Only the upward part and the core need Dijkstra's algorithm; the downward
part is one linear sweep.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel
from planner.network.geometry.polylines import offsets_of, owners
from planner.progress import Monitor

MOST_SHORTCUTS_PER_NODE = 1000
SMALLEST_USEFUL_ROUND = 0.005
# A round takes about as long as this many searches of the graph that is left.
SEARCHES_PER_ROUND = 1.5
# Below this many nodes × searches, plain searches are over in a moment, and nothing need be compiled.
LEAST_WORK = 2_000_000


class Arcs(NamedTuple):
    """A directed graph as a list of weighted arcs."""

    tails: Ints
    heads: Ints
    costs: Floats

    def where(self, chosen: Ints | Bools) -> "Arcs":
        return Arcs(self.tails[chosen], self.heads[chosen], self.costs[chosen])

    def reversed(self) -> "Arcs":
        return Arcs(self.heads, self.tails, self.costs)


class Adjacency(NamedTuple):
    """A graph in compressed sparse rows: node v's arcs are ``offsets[v]:offsets[v + 1]``."""

    offsets: Ints
    others: Ints
    costs: Floats


@dataclass(frozen=True)
class Hierarchy:
    """The upward and downward graphs, with nodes renumbered by ``rank``: contraction order, core last."""

    rank: Ints
    core_start: int
    upward: Adjacency  # by tail: arcs to a higher rank, and all arcs of the core
    downward: Adjacency  # by head: arcs from a higher rank to a contracted node


def adjacency(arcs: Arcs, size: int) -> tuple[Adjacency, Ints]:
    """The arcs grouped by tail, and where each came from."""
    offsets = offsets_of(np.bincount(arcs.tails, minlength=size))
    order = _counting_sort(arcs.tails.astype(np.int32, copy=False), offsets.copy())
    return Adjacency(offsets, arcs.heads[order].astype(np.int32, copy=False), arcs.costs[order]), order


@kernel
def _counting_sort(keys: Ints, next_free: Ints) -> Ints:
    order = np.empty(len(keys), dtype=np.int64)
    for position, key in enumerate(keys):
        order[next_free[key]] = position
        next_free[key] += 1
    return order


def hierarchies(
    arcs: Arcs, size: int, monitor: Monitor, *, searches: int, core_size: int = 0
) -> tuple[Hierarchy, Hierarchy]:
    """For searches along the arcs, and against them.

    The more ``searches``, the smaller the core. One of ``core_size`` nodes is small enough.
    """
    graph, alive = adjacency(arcs, size)[0], np.arange(size, dtype=np.int32)
    tie_break = np.random.default_rng(0).random(size)
    contracted, finished = [], []
    least_share = max(SMALLEST_USEFUL_ROUND, SEARCHES_PER_ROUND / searches)
    while size * searches >= LEAST_WORK and len(alive) > core_size:
        monitor.raise_if_cancelled()
        chosen = _next_to_contract(graph, tie_break)
        if chosen.sum() <= least_share * len(alive):
            break
        finished.append(Arcs(*_arcs_at(graph, chosen, alive)))
        contracted.append(alive[chosen])
        graph, alive = _without_detours(*_contracted(graph, chosen)), alive[~chosen]

    rank = np.empty(size, dtype=np.int32)
    rank[np.concatenate([*contracted, alive])] = np.arange(size)
    core = Arcs(rank[alive[owners(graph.offsets)]], rank[alive[graph.others]], graph.costs)
    tails, heads, costs = (
        np.concatenate(column) for column in zip(core.where(alive[:0]), *finished, strict=True)
    )
    ranked, core_start = Arcs(rank[tails], rank[heads], costs), size - len(alive)
    rising = ranked.tails < ranked.heads
    up = adjacency(ranked.where(np.flatnonzero(rising)), size)[0]
    down = adjacency(ranked.where(np.flatnonzero(~rising)).reversed(), size)[0]
    return (
        Hierarchy(rank, core_start, _with_core(up, core), down),
        Hierarchy(rank, core_start, _with_core(down, core.reversed()), up),
    )


def _with_core(graph: Adjacency, core: Arcs) -> Adjacency:
    """The core's nodes come last, and have no arcs in ``graph``."""
    offsets, heads, costs = adjacency(core, len(graph.offsets) - 1)[0]
    return Adjacency(graph.offsets + offsets, np.append(graph.others, heads), np.append(graph.costs, costs))


@kernel
def _next_to_contract(graph: Adjacency, tie_break: Floats) -> Bools:
    """An independent set: the nodes whose edge difference is less than every neighbour's."""
    offsets, heads, _ = graph
    size = len(offsets) - 1
    ins, edge_difference, chosen = np.zeros(size), np.empty(size), np.empty(size, dtype=np.bool_)
    for head in heads:
        ins[head] += 1
    for node in range(size):
        outs = offsets[node + 1] - offsets[node]
        chosen[node] = ins[node] * outs <= MOST_SHORTCUTS_PER_NODE
        edge_difference[node] = (
            ins[node] * outs - ins[node] - outs + tie_break[node] if chosen[node] else np.inf
        )
    for tail in range(size):
        for arc in range(offsets[tail], offsets[tail + 1]):
            chosen[tail if edge_difference[tail] > edge_difference[heads[arc]] else heads[arc]] = False
    return chosen


@kernel
def _arcs_at(graph: Adjacency, chosen: Bools, names: Ints) -> tuple[Ints, Ints, Floats]:
    """Those that enter or leave a chosen node, with the nodes under their ``names``."""
    offsets, heads, costs = graph
    ends, kept, count = np.empty((2, len(heads)), dtype=np.int32), np.empty(len(heads)), 0
    for tail in range(len(chosen)):
        for arc in range(offsets[tail], offsets[tail + 1]):
            if chosen[tail] or chosen[heads[arc]]:
                ends[0, count], ends[1, count], kept[count] = names[tail], names[heads[arc]], costs[arc]
                count += 1
    return ends[0, :count].copy(), ends[1, :count].copy(), kept[:count].copy()


@kernel
def _contracted(graph: Adjacency, chosen: Bools) -> tuple[Adjacency, Bools]:
    """The other nodes, renumbered, with no loops or parallel arcs; and which arcs are new shortcuts."""
    offsets, heads, costs = graph
    numbers, size, room = np.empty(len(chosen), dtype=np.int32), 0, 0
    for node in range(len(chosen)):
        numbers[node] = size
        size += not chosen[node]
    for head in heads:
        room += offsets[head + 1] - offsets[head] if chosen[head] else 1
    new_offsets, arc_to = np.zeros(size + 1, dtype=np.int64), np.full(size, -1)
    new_heads, new_costs, count = np.empty(room, dtype=np.int32), np.empty(room), 0
    is_new = np.empty(room, dtype=np.bool_)
    for tail in range(len(chosen)):
        if chosen[tail]:
            continue
        first = count
        for arc in range(offsets[tail], offsets[tail + 1]):
            via = heads[arc]
            for last in range(offsets[via], offsets[via + 1]) if chosen[via] else range(arc, arc + 1):
                head, cost = numbers[heads[last]], costs[last] + (costs[arc] if chosen[via] else 0.0)
                if arc_to[head] >= first:
                    new_costs[arc_to[head]] = min(new_costs[arc_to[head]], cost)
                elif heads[last] != tail:
                    new_heads[count], new_costs[count], arc_to[head] = head, cost, count
                    is_new[count] = chosen[via]
                    count += 1
        new_offsets[numbers[tail] + 1] = count
    return Adjacency(new_offsets, new_heads[:count], new_costs[:count]), is_new


@kernel
def _without_detours(graph: Adjacency, is_new: Bools) -> Adjacency:
    """Without arcs that a path of two arcs beats, from the nodes that have new ones."""
    offsets, heads, costs = graph
    new_offsets, new_heads, new_costs = np.zeros_like(offsets), np.empty_like(heads), np.empty_like(costs)
    best, count = np.zeros(len(offsets)), 0
    for tail in range(len(offsets) - 1):
        arcs = range(offsets[tail], offsets[tail + 1])
        changed = False
        for arc in arcs:
            best[heads[arc]] = costs[arc]
            changed |= is_new[arc]
        for arc in arcs if changed else range(0):
            cost, via = costs[arc], heads[arc]
            # Unsigned positions spare this, the hottest loop, its tests for negative ones.
            for last in range(np.uint64(offsets[via]), np.uint64(offsets[via + 1])):
                head = np.uint32(heads[last])
                best[head] = min(best[head], cost + costs[last])
        for arc in arcs:
            if best[heads[arc]] == costs[arc]:
                new_heads[count], new_costs[count] = heads[arc], costs[arc]
                count += 1
        new_offsets[tail + 1] = count
    return Adjacency(new_offsets, new_heads[:count], new_costs[:count])
