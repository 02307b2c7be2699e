"""The primal and the dual search by turns: heuristics for plans, the Lagrangian and cuts for bounds."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.auto.relax_and_dive import Relaxed
from planner.solver.benders.branch_and_cut import BRANCH_AND_CUT, BranchAndCut
from planner.solver.branching import VariableFixings
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.capacity import Capacity
from planner.solver.constraints.cutoffs import Cutoffs, SoftCutoffs
from planner.solver.constraints.failures import SiteFailures
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.service_level import ServiceLevel
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.constraints.zones import Zones
from planner.solver.heuristics.capacitated_assignment import fit_and_move
from planner.solver.heuristics.construction import completed, nearest_to, preferred, rounded
from planner.solver.heuristics.diving import dive
from planner.solver.heuristics.local_search import LocalSearch, fits_local_search
from planner.solver.lagrangian.base import Ascent, DualSolution, LagrangianSolution
from planner.solver.lagrangian.branch_and_bound import BranchAndBound, reduced_cost_fixing
from planner.solver.lagrangian.pseudocosts import Pseudocosts
from planner.solver.lagrangian.volume import VolumeAlgorithm
from planner.solver.parameters import (
    FIRST_ASCENT,
    FIRST_TURN_WORK,
    LATER_ASCENTS,
    MOST_ASCENTS,
    NODE_ASCENT,
    NODE_SWEEPS,
    ROUGH_GAP,
)
from planner.solver.state import SearchState

PRIMAL_DUAL = Support(
    "primal and dual search",
    (SiteCount, Budget, Cutoffs, SoftCutoffs, ServiceLevel, Capacity, Regions, Zones, SiteFailures),
)


class PrimalDualSearch:
    """Holds the multipliers and the search trees from one step of ``auto`` to the next."""

    def __init__(self, state: SearchState, sites: Ints, relaxed: Relaxed | None = None) -> None:
        """Starts with a descent from these sites. Unless ``relaxed``, it uses the volume algorithm."""
        PRIMAL_DUAL.require(state.model)
        self._state = state
        self._capacitated = state.model.capacities is not None
        self._tried: set[bytes] = set()
        self._sites, self._relaxed = sites, relaxed
        self._branch_and_bound: BranchAndBound | None = None
        self._branch_and_cut: BranchAndCut | None = None
        self._turn_work = FIRST_TURN_WORK
        self._tabu_share, self._diving_work = 1.0, 0.0
        self._cuts_lead = False
        is_thorough = self.converges and (
            state.options.exact or state.options.patient or not state.lists.complete
        )
        self._pseudocosts = Pseudocosts(len(state.model.opening)) if is_thorough else None
        state.begin("Improving the plan")
        self._improve(sites, np.zeros(len(state.model.opening)))
        self._ascent: Ascent
        self.root: LagrangianSolution
        if relaxed is None:
            self._ascent = volume = VolumeAlgorithm(state, self._sites)
            self.root = volume.lagrangian.at(volume.first_multipliers, self._fixings)
        else:
            self._ascent, self.root = relaxed.method, relaxed.root
            self._narrow()

    @property
    def converges(self) -> bool:
        """Whether the bound at a node is that of its relaxation, or nearly."""
        return self._relaxed is not None

    @property
    def _swaps(self) -> bool:
        """Whether the local search applies. On a large table it is spared, unless diving left a wide gap."""
        state = self._state
        dives = self._relaxed is not None and state.found and not state.lists.complete
        dives &= state.gap <= ROUGH_GAP
        return not (self._capacitated or dives) and fits_local_search(state.model, len(self._sites))

    @property
    def _fixings(self) -> VariableFixings:
        return VariableFixings.of(self._state.model)

    @property
    def exhausted(self) -> bool:
        """Whether more rounds are of no use."""
        return self._state.close_enough or (
            self._branch_and_bound is not None and self._branch_and_bound.exhausted
        )

    def bound(self, work: float) -> None:
        """Run the volume algorithm, round its fractional answer, fix sites, and again while that helps."""
        state = self._state
        last_work = state.work + work
        for ascent in range(MOST_ASCENTS):
            state.begin("Finding how good a plan could be")
            stopping, before = LATER_ASCENTS if ascent else FIRST_ASCENT, state.gap
            dual = self._ascent.ascend(self.root.multipliers, self._fixings, stopping, whole_space=True)
            self.root, state.fractional = dual.best, dual.opened
            if not state.settled:
                self._improve(self._rounded(dual), self._capacity_duals(dual))
                self._narrow()
                ascended = state.gap
                self._cut(0 if ascent else work / 4)
                self._cuts_lead = state.gap < ascended / 2
            stalled = self._cuts_lead or (ascent and state.gap > 0.8 * before)
            if state.close_enough or state.work > last_work or stalled:
                break

    def close_gap(self, work: float) -> None:
        """Tabu search and branching by turns, each turn longer than the last."""
        state = self._state
        stopping = NODE_ASCENT if self._relaxed is None else NODE_SWEEPS
        tree = self._branch_and_bound or BranchAndBound(
            self._ascent, stopping, self.root, self._visit, self._pseudocosts
        )
        self._branch_and_bound = tree
        if work and not self.exhausted:
            with state.phase("Tabu search and branching"):
                self._take_turns(tree, state.work + work)

    def _take_turns(self, tree: BranchAndBound, last_work: float) -> None:
        state = self._state
        while not self.exhausted and state.work < last_work:
            state.begin("Proving the plan, or bettering it")
            turn, before = min(self._turn_work, (last_work - state.work) / 2 + 1e6), state.value
            self._cut(2 * turn)
            # Where the cuts did far better than the volume algorithm, they get most of the work.
            turn /= 4 if self._cuts_lead else 1
            # On a large table, few single swaps keep a service level that binds, and dives do better.
            is_tabu = self._swaps and (state.lists.complete or not state.level_price)
            if is_tabu and not state.settled:
                LocalSearch(state, self._start()).tabu_search(turn * self._tabu_share)
            if self._relaxed is not None:
                self._dive(turn * self._tabu_share * (0.3 if is_tabu else 1))
            if state.value < before:
                self._tabu_share = 1.0
                self._narrow()
            elif state.options.exact:
                # The plan is likely the best by now, and what is left is to prove it.
                self._tabu_share = max(0.1, 0.7 * self._tabu_share)
            tree.search(turn)
            self._turn_work = min(1.5 * self._turn_work, 1e9)

    def _dive(self, work: float) -> None:
        """A dive may be longer than a turn, so the work is saved up."""
        assert self._relaxed is not None
        state = self._state
        self._diving_work += work
        while self._diving_work > self._relaxed.dive_work and not state.settled:
            before = state.work
            dive(self._relaxed.method, self.root.multipliers, speed=state.random.uniform(0.4, 1.5))
            self._diving_work -= state.work - before + 1e5

    def _cut(self, work: float) -> None:
        state, model = self._state, self._state.model
        ruled = model.restricted or model.budget < np.inf
        # On a large table the simplex is far slower than the sweeps, which price a cutoff just as well.
        ruled &= self._relaxed is None or state.lists.complete or not state.found
        if ruled and BRANCH_AND_CUT.covers(model) and not state.settled:
            self._branch_and_cut = self._branch_and_cut or BranchAndCut(
                state, lambda near: self._improve(near, np.empty(0))
            )
            self._branch_and_cut.search(work)

    def _start(self) -> Ints:
        state = self._state
        sites = state.sites if state.found else self._sites
        return nearest_to(state.model, sites)

    def _rounded(self, dual: DualSolution) -> Ints:
        model = self._state.model
        sites = rounded(model, dual.opened)
        return sites if model.capacities is None else _roomy(self._state, dual.opened, len(sites))

    def _capacity_duals(self, dual: DualSolution) -> Floats:
        return self._ascent.lagrangian.split(dual.best.multipliers)[1] if self._capacitated else np.empty(0)

    def _is_new(self, sites: Ints) -> bool:
        known = len(self._tried)
        self._tried.add(np.sort(sites).tobytes())
        return len(self._tried) > known

    def _improve(self, sites: Ints, capacity_duals: Floats) -> None:
        state = self._state
        if self._swaps:
            local_search = LocalSearch(state, sites)
            try:
                local_search.descend()
            finally:
                self._sites = local_search.sites
                state.offer(self._sites)
        elif not self._capacitated:
            state.offer(sites)
        elif self._is_new(sites):
            fit_and_move(state, sites, capacity_duals)

    def _visit(self, dual: DualSolution) -> None:
        state, sites = self._state, self._rounded(dual)
        if self._capacitated or ((before := state.value) > state.offer(sites) and before > state.value):
            self._improve(sites, self._capacity_duals(dual))

    def _narrow(self) -> None:
        """Reduced-cost fixing. The best plan so far always stays among the free and open sites."""
        state, fixings = self._state, self._fixings
        self.root = self._ascent.lagrangian.at(self.root.multipliers, fixings)
        if state.found:
            kept = reduced_cost_fixing(self._ascent.lagrangian, self.root, fixings)
            is_open = np.isin(np.arange(len(kept.allowed)), state.sites)
            state.narrow(
                kept.allowed | (is_open & fixings.allowed), kept.required & (is_open | fixings.required)
            )
            self.root = self._ascent.lagrangian.at(self.root.multipliers, self._fixings)


def _roomy(state: SearchState, preference: Floats, count: int) -> Ints:
    """The most preferred sites, and more of them until they could hold the load."""
    model = state.model
    assert model.capacities is not None
    sites = preferred(model, preference, count)
    while count < model.most and model.capacities[sites].sum() < model.loads.sum():
        count += 1
        sites = preferred(model, preference, count)
    whole = completed(model, sites) if model.restricted else sites
    return whole if model.admits(whole) else sites
