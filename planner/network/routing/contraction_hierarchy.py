"""Contraction hierarchies with an uncontracted core, built for PHAST sweeps.

Each round contracts an independent set of nodes of low edge difference: every path through such a node
becomes a shortcut, with no witness search. A shortest path then runs upward in rank, across the core, and
downward. Only the upward part and the core need Dijkstra's algorithm; the downward part is one linear sweep.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.network.geometry.polylines import offsets_of, spans
from planner.progress import Monitor

MOST_SHORTCUTS_PER_NODE = 400
SMALLEST_USEFUL_ROUND = 0.01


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
    upward: Adjacency  # by tail: arcs to a higher rank, and all arcs of the core
    downward: Adjacency  # by head: arcs from a higher rank to a contracted node


def adjacency(arcs: Arcs, size: int) -> tuple[Adjacency, Ints]:
    """The arcs grouped by tail, and where each came from."""
    order = np.argsort(arcs.tails, kind="stable")
    offsets = offsets_of(np.bincount(arcs.tails, minlength=size))
    return Adjacency(offsets, arcs.heads[order].astype(np.int32), arcs.costs[order]), order


def hierarchies(arcs: Arcs, size: int, monitor: Monitor, *, contract: bool) -> tuple[Hierarchy, Hierarchy]:
    """For searches along the arcs, and against them. Without ``contract`` the core is the whole graph."""
    arcs = _cheapest(arcs, size)
    contracted_in = np.full(size, np.iinfo(np.int64).max)
    alive = np.ones(size, dtype=bool)
    tie_break = np.random.default_rng(0).random(size)
    finished: list[Arcs] = []
    while contract and len(arcs.tails):
        monitor.raise_if_cancelled()
        chosen = _next_to_contract(arcs, tie_break) & alive
        if chosen.sum() <= SMALLEST_USEFUL_ROUND * alive.sum():
            break
        contracted_in[chosen], alive[chosen] = len(finished), False
        entering, leaving = chosen[arcs.heads], chosen[arcs.tails]
        finished.append(arcs.where(entering | leaving))
        shortcuts = _shortcuts(arcs.where(entering), arcs.where(leaving), size)
        arcs = _cheapest(_joined([arcs.where(~(entering | leaving)), shortcuts]), size)

    rank = np.empty(size, dtype=np.int64)
    rank[np.argsort(contracted_in, kind="stable")] = np.arange(size)
    tails, heads, costs = _joined([*finished, arcs])
    ranked, core_start = Arcs(rank[tails], rank[heads], costs), size - int(alive.sum())
    return _hierarchy(ranked, rank, core_start), _hierarchy(ranked.reversed(), rank, core_start)


def _hierarchy(arcs: Arcs, rank: Ints, core_start: int) -> Hierarchy:
    descends = (arcs.heads < arcs.tails) & (arcs.heads < core_start)
    upward, _ = adjacency(arcs.where(~descends), len(rank))
    downward, _ = adjacency(arcs.where(descends).reversed(), len(rank))
    return Hierarchy(rank, upward, downward)


def _next_to_contract(arcs: Arcs, tie_break: Floats) -> Bools:
    """An independent set: the nodes whose edge difference is less than every neighbour's."""
    ins, outs = (np.bincount(ends, minlength=len(tie_break)) for ends in (arcs.heads, arcs.tails))
    chosen = ins * outs <= MOST_SHORTCUTS_PER_NODE
    edge_difference = np.where(chosen, ins * outs - ins - outs + tie_break, np.inf)
    chosen[np.where(edge_difference[arcs.tails] > edge_difference[arcs.heads], arcs.tails, arcs.heads)] = (
        False
    )
    return chosen


def _shortcuts(entering: Arcs, leaving: Arcs, size: int) -> Arcs:
    """Each entering arc joined to each arc that leaves its head. ``leaving`` is sorted by tail."""
    outs = np.bincount(leaving.tails, minlength=size)
    counts = outs[entering.heads]
    onward = spans(offsets_of(outs)[entering.heads], counts)
    costs = np.repeat(entering.costs, counts) + leaving.costs[onward]
    return Arcs(np.repeat(entering.tails, counts), leaving.heads[onward], costs)


def _cheapest(arcs: Arcs, size: int) -> Arcs:
    """Sorted by tail, with no loops, and only the cheapest of parallel arcs."""
    arcs = arcs.where(arcs.tails != arcs.heads)
    keys = arcs.tails.astype(np.int64) * size + arcs.heads
    order = np.argsort(keys, kind="stable")
    first = np.flatnonzero(np.diff(keys[order], prepend=-1))
    kept = order[first]
    return Arcs(arcs.tails[kept], arcs.heads[kept], np.minimum.reduceat(arcs.costs[order], first))


def _joined(parts: list[Arcs]) -> Arcs:
    return Arcs(*(np.concatenate(column) for column in zip(*parts, strict=True)))
