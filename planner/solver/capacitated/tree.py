"""Branch and bound on a table's sites, by the knapsack relaxation. It can pause and go on.

Each set of sites that the bound cannot rule out is assigned by annealing, which proves nothing. So the set
keeps its bound, and the most promising sets are annealed again for longer.
"""

import heapq
import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.capacitated.ascent import Ascent
from planner.solver.capacitated.assignment import assign
from planner.solver.capacitated.relaxation import CLOSED, FREE, OPEN
from planner.solver.capacitated.table import Part
from planner.solver.parameters import StoppingCriterion
from planner.solver.state import AIM, SearchState

ROOT_ASCENT = StoppingCriterion(steps=900, window=30, progress=0.01)
NODE_ASCENT = StoppingCriterion(steps=150, window=10, progress=0.04)
DIVE_ASCENT = StoppingCriterion(steps=150, window=15, progress=0.04)
# Each step of a dive opens this share of the sites that are in doubt.
DIVE_SHARE = 0.3
# Every so many nodes, the sites are rounded to a set. So they are where none is in doubt.
ROUNDING_INTERVAL = 8
# Each further annealing of a set is twice as long as the last, until so many have only found the same again.
FIRST_SWEEPS, MOST_SWEEPS, REPEATS = 100, 25_600, 3
NODE_WORK = 100_000
# With more than this many bytes of multipliers waiting, a node keeps the root's in place of its own.
MOST_WAITING_BYTES = 200_000_000


class Node(NamedTuple):
    bound: float
    number: int
    fixings: Ints
    multipliers: Floats


@dataclass
class Leaf:
    is_open: Bools
    bound: float
    prices: Floats
    multipliers: Floats
    value: float = math.inf
    sweeps: int = 0
    repeats: int = 0
    """How many times since the best value was found the annealing has ended on it again."""


class Tree:
    def __init__(
        self, state: SearchState, part: Part, duals: Floats, stopping: StoppingCriterion = ROOT_ASCENT
    ) -> None:
        """Bounds the root, starting from these multipliers, by point and rank."""
        self._state, self._part, self._table = state, part, part.table
        self._ascent = Ascent(part.table, self._spend)
        self._numbers, self._expanded = itertools.count(), 0
        self._waiting: list[Node] = []
        self._leaves: dict[bytes, Leaf] = {}
        fixings = np.where(state.model.required[part.sites], OPEN, FREE)
        first = np.concatenate([duals[part.items], np.zeros(len(part.table.limits))])
        self._root = dual = self._ascent.run(fixings, first, self._cutoff, stopping)
        self.root = dual.multipliers
        self._current: Node | None = Node(dual.bound, next(self._numbers), fixings, self.root)

    @property
    def _cutoff(self) -> float:
        """The bound from which a node holds no better plan."""
        state = self._state
        step = max(0.99 * state.model.whole, AIM * state.value) if state.found else 0.0
        return state.to_beat - self._part.rest - step

    @property
    def exhausted(self) -> bool:
        return self._current is None

    @property
    def bound(self) -> float:
        nodes = self._waiting[:1] + ([self._current] if self._current else [])
        bounds = [node.bound for node in nodes] + [leaf.bound for leaf in self._leaves.values()]
        return self._part.rest + min([self._cutoff, *bounds])

    def undecided(self) -> list[Ints]:
        """The fixings under which a better plan may yet be found."""
        cutoff, nodes = self._cutoff, self._waiting + ([self._current] if self._current else [])
        leaves = [
            np.where(leaf.is_open, OPEN, CLOSED) for leaf in self._leaves.values() if leaf.bound < cutoff
        ]
        return leaves + [node.fixings for node in nodes if node.bound < cutoff]

    def dive(self) -> None:
        """Open the likeliest sites a batch at a time, down to one set. One at a time would take too long."""
        assert self._current is not None
        fixings, dual = self._current.fixings.copy(), self._root
        while dual.bound < self._cutoff:
            opened = np.where(fixings == FREE, dual.opened, np.nan)
            if not (doubtful := np.flatnonzero((opened > 0.15) & (opened < 0.85))).size:
                self._visit(self._ascent.rounded(fixings, dual), dual.multipliers, -math.inf)
                break
            # Two sites that are both more than half open seldom stand in for each other.
            likely = opened >= min(
                opened[doubtful].max(), max(0.6, np.quantile(opened[doubtful], 1 - DIVE_SHARE))
            )
            fixings[likely], fixings[opened < 0.01] = OPEN, CLOSED
            dual = self._ascent.run(fixings, dual.multipliers, self._cutoff, DIVE_ASCENT)

    def branch(self, work: float) -> None:
        """Dive, and then go on from the node with the least bound."""
        last_work = self._state.work + work
        while self._current and self._state.work < last_work:
            self._current = self._expand(self._current) or (
                heapq.heappop(self._waiting) if self._waiting else None
            )

    def polish(self, work: float) -> bool:
        """Anneal the most promising sets for longer. Returns whether any is left that might gain."""
        last_work = self._state.work + work
        while self._state.work < last_work:
            cutoff = self._cutoff
            hopes = [
                leaf
                for leaf in self._leaves.values()
                if leaf.bound < cutoff and leaf.sweeps < MOST_SWEEPS and leaf.repeats < REPEATS
            ]
            if not hopes:
                return False
            self._spend(200 * len(self._leaves))
            leaf = max(hopes, key=lambda leaf: self._promise(leaf, cutoff))
            if leaf.sweeps == 2 * FIRST_SWEEPS:
                fixings = np.where(leaf.is_open, OPEN, CLOSED)
                leaf.bound = max(
                    leaf.bound, self._ascent.run(fixings, leaf.multipliers, cutoff, ROOT_ASCENT).bound
                )
            if leaf.bound < cutoff:
                self._assign(leaf)
        return True

    @staticmethod
    def _promise(leaf: Leaf, cutoff: float) -> float:
        """What may be gained for the work, discounted where the annealing fell far short."""
        room = cutoff - leaf.bound
        return room * (max(room / max(leaf.value - leaf.bound, room), 0.25)) ** 2 / leaf.sweeps

    def _expand(self, node: Node) -> Node | None:
        """The child to dive into, if any. Its sibling waits."""
        if node.bound >= self._cutoff:
            return None
        self._spend(NODE_WORK)
        self._expanded += 1
        fixings = node.fixings.copy()
        if not (fixings == FREE).any():
            self._visit(fixings == OPEN, node.multipliers, node.bound)
            return None
        dual = self._ascent.run(fixings, node.multipliers, self._cutoff, NODE_ASCENT)
        if dual.bound >= self._cutoff:
            return None
        bounds = np.maximum(self._ascent.bounds_by_site(fixings, dual.multipliers), node.bound)
        free, (needed, useless) = fixings == FREE, bounds >= self._cutoff
        if (needed & useless).any():
            return None
        fixings[free & needed], fixings[free & useless] = OPEN, CLOSED
        free = np.flatnonzero(fixings == FREE)
        if not free.size:
            return Node(max(node.bound, dual.bound), next(self._numbers), fixings, dual.multipliers)
        doubts = np.minimum(dual.opened, 1 - dual.opened)[free]
        if doubts.max() < 0.1 or self._expanded % ROUNDING_INTERVAL == 1:
            self._visit(self._ascent.rounded(fixings, dual), dual.multipliers, -math.inf)
        site = free[(doubts * np.sqrt(dual.opened[free] * (self._table.capacities[free] + 1e-9))).argmax()]
        crowded = len(self._waiting) * (self.root.nbytes + fixings.nbytes) > MOST_WAITING_BYTES
        children = []
        for bound, side in zip(bounds[:, site].tolist(), (CLOSED, OPEN), strict=True):
            fixings[site] = side
            children.append(
                Node(bound, next(self._numbers), fixings.copy(), self.root if crowded else dual.multipliers)
            )
        heapq.heappush(self._waiting, children[0])
        return children[1]

    def _visit(self, is_open: Bools, multipliers: Floats, known_bound: float) -> None:
        """Bound this set of sites, and assign its items if it may be the best."""
        table, key = self._table, np.packbits(is_open).tobytes()
        if leaf := self._leaves.get(key):
            leaf.bound = max(leaf.bound, known_bound)
        elif (table.rows @ is_open <= table.limits + 1e-12 * np.abs(table.limits)).all():
            dual = self._ascent.run(np.where(is_open, OPEN, CLOSED), multipliers, self._cutoff, NODE_ASCENT)
            leaf = Leaf(
                is_open, max(dual.bound, known_bound), self._ascent.relaxed.prices.copy(), dual.multipliers
            )
            self._leaves[key] = leaf
            if leaf.bound < self._cutoff:
                self._assign(leaf)
            else:
                leaf.multipliers = self.root

    def _assign(self, leaf: Leaf) -> None:
        leaf.sweeps = 2 * leaf.sweeps or FIRST_SWEEPS
        service, picks = assign(
            self._table, leaf.is_open, leaf.prices, leaf.sweeps, self._state.random, self._spend
        )
        value = service + float(self._table.opening[leaf.is_open].sum())
        leaf.repeats = 0 if value < leaf.value else leaf.repeats + (value == leaf.value < math.inf)
        leaf.value = min(leaf.value, value)
        if self._part.rest + value < self._state.value * (1 - AIM):
            self._state.offer(*self._part.plan(leaf.is_open, picks))

    def _spend(self, work: int) -> None:
        self._state.work += work
        self._state.checkpoint()
