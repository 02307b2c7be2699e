"""Branching on the whole model, longer annealing and neighbourhood search, by turns."""

import numpy as np

from planner.arrays import Floats
from planner.solver.capacitated.neighbourhoods import NeighbourhoodSearch
from planner.solver.capacitated.relaxation import CLOSED, OPEN
from planner.solver.capacitated.table import fits_a_table, whole_of
from planner.solver.capacitated.tree import Tree
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.state import SearchState

CAPACITATED_SEARCH = Support(
    "search under capacities", (SiteCount, Budget, Cutoffs, SoftCutoffs, Capacity, Regions, Zones)
)
# Each turn is longer than the last, up to a limit.
FIRST_TURN, LONGEST_TURN = 2e7, 5e8
# With more open sites than this the tree is deep, and yields some of its work to the neighbourhoods.
SHALLOW = 15


class CapacitatedSearch:
    def __init__(self, state: SearchState, duals: Floats) -> None:
        """``duals`` are the Lagrangian's multipliers, by point and rank."""
        CAPACITATED_SEARCH.require(model := state.model)
        self._state, self._duals, self._turn = state, duals.copy(), FIRST_TURN
        self._sites = np.flatnonzero(model.allowed)
        self._neighbourhoods, self._polishing = NeighbourhoodSearch(state), True
        self._tree: Tree | None = None
        self._credit = 0.0
        if fits_a_table(model):
            self._tree = Tree(state, whole_of(model), duals)
            self._duals[model.wanted] = self._tree.root[: model.wanted.sum()]
            self._prove()
            if not state.close_enough:
                self._tree.dive()

    @property
    def branched(self) -> bool:
        """Whether each set of sites is either ruled out or annealed."""
        return self._tree is not None and self._tree.exhausted

    @property
    def exhausted(self) -> bool:
        if self._state.close_enough:
            return True
        if self._tree is None:
            return self._neighbourhoods.exhausted
        return self._tree.exhausted and not self._polishing

    def take_turn(self) -> None:
        state, tree, turn = self._state, self._tree, self._turn
        self._turn = min(1.5 * turn, LONGEST_TURN)
        share = 1.0 if self._neighbourhoods.exhausted else min(1.0, SHALLOW / len(state.sites))
        if tree:
            # A node may overrun a turn, and the next turns then pay for it.
            self._credit += share * turn + state.work
            tree.branch(self._credit - state.work)
            self._credit -= state.work
            self._polishing = tree.polish(turn / 2)
            self._prove()
        if not self.branched:
            self._neighbourhoods.search(self._duals, (2 - share) * turn)

    def narrow(self) -> None:
        """Fix the sites on which the best plan and all that is left of the tree agree."""
        state = self._state
        if self._tree and (left := self._tree.undecided()):
            allowed, required = np.zeros((2, len(state.model.opening)), np.bool_)
            allowed[self._sites], required[self._sites] = np.max(left, 0) > CLOSED, np.min(left, 0) == OPEN
            is_open = np.isin(np.arange(len(allowed)), state.sites)
            allowed = (allowed | is_open) & state.model.allowed
            required &= is_open if state.found else allowed
            state.narrow(allowed, required | state.model.required)

    def _prove(self) -> None:
        assert self._tree is not None
        self._state.prove(self._state.model.sharpened(self._tree.bound))
