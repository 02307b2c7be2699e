"""The search tree that branch and bound and branch and cut share: fixed sites, nodes and the frontier."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field

from planner.arrays import Bools, Floats, Ints
from planner.solver.model import Model
from planner.solver.state import SearchState


@dataclass(frozen=True)
class VariableFixings:
    """The part of the search space in which the ``required`` sites are open, and only ``allowed`` ones."""

    required: Bools
    allowed: Bools

    @classmethod
    def of(cls, model: Model) -> "VariableFixings":
        return cls(model.required, model.allowed)

    @property
    def free(self) -> Ints:
        return (self.allowed & ~self.required).nonzero()[0]

    def branched(self, site: int) -> tuple["VariableFixings", "VariableFixings"]:
        """With this site open, and with it closed."""
        required, allowed = self.required.copy(), self.allowed.copy()
        required[site], allowed[site] = True, False
        return VariableFixings(required, self.allowed), VariableFixings(self.required, allowed)


@dataclass(order=True)
class Node:
    priority: float
    number: int
    bound: float = field(compare=False)
    fixings: VariableFixings = field(compare=False)
    multipliers: Floats | None = field(default=None, compare=False)
    """Where the ascent starts from."""
    branching: tuple[int, bool, float] | None = field(default=None, compare=False)
    """The site that was fixed last, whether open, and how far the parent opened it."""


class Frontier:
    """The open nodes of a best-first search with diving. It can pause between any two nodes."""

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self.waiting: list[Node] = []
        self.current: Node | None = None
        self._least_closed = math.inf

    def push(self, node: Node) -> None:
        heapq.heappush(self.waiting, node)

    def close(self, bound: float) -> None:
        """Leave a node with this bound unexplored. The tree's own bound will be no greater."""
        self._least_closed = min(self._least_closed, bound)

    def search(self, expand: Callable[[Node], Node | None], work: float) -> None:
        """Expand nodes for this much work, and prove the tree's bound. ``expand`` gives a node to dive to."""
        state = self._state
        last_work = state.work + work
        try:
            while self.current is not None and state.work < last_work and not state.settled:
                self.current = expand(self.current) or (heapq.heappop(self.waiting) if self.waiting else None)
        finally:
            bounds = [node.bound for node in (*self.waiting, self.current) if node is not None]
            state.prove(state.model.sharpened(min([self._least_closed, *bounds])))
