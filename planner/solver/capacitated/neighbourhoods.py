"""Large neighbourhood search: a few open sites that lie together, with their items, are solved again."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.capacitated.table import MOST_ENTRIES, part_of
from planner.solver.capacitated.tree import Tree
from planner.solver.model import FAR
from planner.solver.parameters import StoppingCriterion
from planner.solver.state import SearchState

# So many sites are freed at first. After a round that gains less than this share of the gap, more are.
FIRST_SIZE, GROWTH, PROGRESS = 4, 1.4, 0.05
# Each brings so many closed sites, judged by so many of its points.
CLOSED_EACH, JUDGES = 6, 50
# A neighbourhood gets so much work for each of its items and freed sites.
WORK = 20_000
ASCENT = StoppingCriterion(steps=300, window=15, progress=0.03)


class NeighbourhoodSearch:
    def __init__(self, state: SearchState) -> None:
        self._state, self._size = state, FIRST_SIZE
        self._due: set[int] = set()
        self._before = np.inf

    @property
    def exhausted(self) -> bool:
        """Whether the neighbourhoods have grown too large to be of use."""
        state, size = self._state, self._size
        if not state.found or size > 0.6 * len(state.sites):
            return True
        return bool(
            state.assignments.size * size / len(state.sites) * size * (1 + CLOSED_EACH) > MOST_ENTRIES
        )

    def search(self, duals: Floats, work: float) -> None:
        """In each round every open site is freed, in random order. ``duals`` are by point and rank."""
        state = self._state
        last_work = state.work + work
        while state.work < last_work and not (self.exhausted or state.close_enough):
            if due := sorted(self._due.intersection(state.sites.tolist())):
                self._solve_around(int(state.random.choice(due)), duals)
                continue
            if self._before - state.value < PROGRESS * (state.value - state.bound):
                self._size = round(GROWTH * self._size)
            self._due, self._before = set(state.sites.tolist()), state.value

    def _solve_around(self, centre: int, duals: Floats) -> None:
        state = self._state
        freed = state.sites[np.argsort(self._remoteness(centre, state.sites), kind="stable")]
        freed = np.append(centre, freed[freed != centre][: self._size - 1])
        self._due.difference_update(freed[: (self._size + 1) // 2].tolist())
        closed = np.setdiff1d(np.flatnonzero(state.model.allowed), state.sites)
        near = [
            self._remoteness(site, closed).argsort(kind="stable")[:CLOSED_EACH] for site in freed.tolist()
        ]
        if not np.isin(state.assignments, freed).any():
            return
        part = part_of(state, freed, closed[np.unique(near)])
        state.work += 50 * part.table.costs.size + 30 * state.assignments.size + 500_000
        tree, work = Tree(state, part, duals, ASCENT), WORK * len(part.table.loads) * len(freed)
        tree.branch(work / 2)
        tree.polish(work / 4)

    def _remoteness(self, site: int, others: Ints) -> Floats:
        """Per other site, the sum of its distances to some of this site's points."""
        state = self._state
        points = np.flatnonzero((state.assignments == site).any(axis=1))
        judges = state.random.permutation(points)[: max(1, min(JUDGES, 2 * len(points) // 3))]
        state.work += 5 * len(judges) * len(others) + 10 * state.assignments.size
        return np.asarray(np.minimum(state.model.distances.block(judges, others), FAR).sum(axis=0))
