"""Branch and bound on the sites, with the Lagrangian bound. It can pause and go on."""

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from planner.arrays import Floats
from planner.solver.lagrangian.relaxation import Choices, Lagrangian, Priced
from planner.solver.lagrangian.volume import Ascent, Patience, Summit

AT_A_NODE = Patience(steps=120, window=10, progress=0.1)
# With more than this many bytes of prices waiting, the search goes depth first.
MOST_WAITING_BYTES = 200_000_000


@dataclass(order=True)
class Node:
    priority: float
    number: int
    bound: float = field(compare=False)
    choices: Choices = field(compare=False)
    prices: Floats = field(compare=False)


def fixed(lagrangian: Lagrangian, priced: Priced, choices: Choices) -> Choices:
    """Settle each site for which the other choice cannot beat the best plan."""
    record = lagrangian.record
    enough = record.to_beat - (0.999 if record.model.whole and record.found and record.value < 1e9 else 0)
    sites = choices.free[lagrangian.flipped_bounds(priced, choices) >= enough]
    required, allowed = choices.required.copy(), choices.allowed.copy()
    required[sites] = allowed[sites] = priced.chosen[sites]
    return Choices(required, allowed)


class Tree:
    def __init__(self, ascent: Ascent, root: Priced, visit: Callable[[Summit], object]) -> None:
        """``visit`` turns a node's fractional answer into a plan for the record."""
        self._ascent, self._visit = ascent, visit
        self._record = record = ascent.lagrangian.record
        self._numbers = itertools.count()
        self._waiting: list[Node] = []
        self._next: Node | None = self._node(root, Choices(record.model.required, record.model.allowed))
        self._least_closed = math.inf

    @property
    def exhausted(self) -> bool:
        return self._next is None

    def search(self, work: float) -> None:
        """Dive from the node with the least bound, again and again."""
        record = self._record
        last_work = record.work + work
        try:
            while self._next is not None and record.work < last_work and not record.settled:
                self._next = self._expand(self._next) or (
                    heapq.heappop(self._waiting) if self._waiting else None
                )
        finally:
            bounds = [node.bound for node in (*self._waiting, self._next) if node is not None]
            record.prove(record.model.sharpened(min([self._least_closed, *bounds])))

    def _expand(self, node: Node) -> Node | None:
        """The child to dive into, if any. Its sibling waits."""
        record, choices = self._record, self._possible(node.choices)
        if choices is None or self._closes(node.bound):
            return None
        summit = self._ascent.climb(node.prices, choices, AT_A_NODE)
        if self._closes(summit.best.bound):
            return None
        self._visit(summit)
        if self._closes(summit.best.bound):
            return None
        if not choices.free.size:
            # The visit tried these very sites. Under capacities that does not settle their best assignment.
            if record.model.capacities is not None:
                self._least_closed = min(self._least_closed, max(node.bound, summit.best.bound))
            return None
        choices = fixed(self._ascent.lagrangian, summit.best, choices)
        if not (free := choices.free).size:
            return self._node(summit.best, choices, node.bound)
        opened = summit.opened[free]
        site = free[np.abs(opened - 0.7).argmin() if opened.max() > 0.05 else opened.argmax()]
        required, allowed = choices.required.copy(), choices.allowed.copy()
        required[site], allowed[site] = True, False
        children = [Choices(required, choices.allowed), Choices(choices.required, allowed)]
        heapq.heappush(self._waiting, self._node(summit.best, children[1], node.bound))
        return self._node(summit.best, children[0], node.bound)

    def _closes(self, bound: float) -> bool:
        if closes := self._record.rules_out(bound):
            self._least_closed = min(self._least_closed, bound)
        return closes

    def _possible(self, choices: Choices) -> Choices | None:
        """With what the record and the site count have since settled; None if no plan is left."""
        model = self._record.model
        required, allowed = choices.required | model.required, choices.allowed & model.allowed
        fewest, most = np.count_nonzero(required), np.count_nonzero(allowed)
        too_dear = model.prices[required].sum() > model.budget
        if (required > allowed).any() or fewest > model.most or most < model.least or too_dear:
            return None
        return Choices(
            allowed if most == model.least else required, required if fewest == model.most else allowed
        )

    def _node(self, priced: Priced, choices: Choices, known_bound: float = 0.0) -> Node:
        number, bound = next(self._numbers), max(priced.bound, known_bound)
        crowded = len(self._waiting) * (priced.prices.nbytes + 1000) > MOST_WAITING_BYTES
        return Node(-number if crowded else bound, number, bound, choices, priced.prices)
