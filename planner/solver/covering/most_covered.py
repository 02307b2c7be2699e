"""The steps of maximal covering. The model's value is the demand that is missed."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.cover_sets import CoverSets, cover_sets, levels_of, within_runs
from planner.solver.covering.base import COVERING, effort_from, nearest_first
from planner.solver.covering.max_cover import MaxCover
from planner.solver.covering.relaxation import buy, most_earning
from planner.solver.heuristics.construction import nearest_to
from planner.solver.mip.site_formulation import solve_site_formulation
from planner.solver.parameters import FEW_NODES, SMALL_PROGRAM
from planner.solver.state import SearchState, Stopped

# The most entries that cover sets may hold. Beyond that, only a core of the sites is listed for all points.
MOST_ENTRIES = 20_000_000
# The sample that chooses the core has this share of that.
SAMPLE_SHARE = 0.2
# The sites outside the core are priced in up to so many passes, of so many entries in all.
PRICING_PASSES, PRICING_ENTRIES = 3, 1e9
# The work that ``auto`` spends on a gap: so much an entry, within limits, in so many turns.
WORK_PER_ENTRY, LEAST_WORK, MOST_WORK, TURNS = 20_000, 6e8, 2.4e9, 12
# Regions are annealed until so many turns in a row gain nothing, and branching goes on while a turn closes
# this share of the gap.
IDLE_TURNS, BRANCHING_PROGRESS = 3, 0.02
# SCIP gets what is left if it has no more entries than this, and a gap under this share of what is covered.
QUICK_ENTRIES, QUICK_GAP = 10_000, 0.003


class MostCovered:
    def __init__(self, state: SearchState) -> None:
        COVERING.require(state.model)
        self._state, model = state, state.model
        self._points = np.flatnonzero(model.misses.any(axis=1))
        self._radii, self._gains = levels_of(model.limits[self._points], model.misses[self._points])
        self._search: MaxCover | None = None
        self.sites: Ints = np.empty(0, np.int64)
        """The last that were offered."""
        self.stranded = False
        """Whether the sites that cover the most leave some point with too few that can reach it."""

    def offer(self, sites: Ints) -> None:
        if not (len(sites) and np.array_equal(sites, self.sites)):
            self.sites, sites = sites, np.sort(nearest_to(self._state.model, sites))
            self.stranded = np.isinf(self._state.offer(sites, nearest_first(self._state.model, sites)))

    def search(self, start: Ints) -> None:
        try:
            if (sets := self._sets(slice(None), self._state.model.allowed, MOST_ENTRIES)) is None:
                self._search_a_core(start)
            else:
                self._search_all(sets, start)
        finally:
            self._publish()

    def _sets(self, some: slice | Ints, among: Bools, most_entries: float = np.inf) -> CoverSets | None:
        state, levels = self._state, (self._radii[some], self._gains[some])
        with state.phase("Cover sets"):
            return cover_sets(
                state.model.distances, self._points[some], levels, among, state.checkpoint, most_entries
            )

    def _publish(self) -> None:
        if self._search is not None:
            self.offer(self._search.sites)

    def _relaxed(self, sets: CoverSets, start: Ints) -> MaxCover:
        with self._state.phase("Annealing and the volume algorithm"):
            self._search = search = MaxCover(self._state, sets, start)
            self._publish()
            search.relax()
            self._publish()
        return search

    def _work(self, search: MaxCover, start: Ints) -> float:
        effort = self._state.options.effort * effort_from(start, search.sites)
        return effort * min(max(WORK_PER_ENTRY * search.sets.matrix.nnz, LEAST_WORK), MOST_WORK)

    def _search_all(self, sets: CoverSets, start: Ints) -> None:
        state, options, search = self._state, self._state.options, self._relaxed(sets, start)
        state.prove(state.model.sharpened(search.bound))
        work = self._work(search, start)
        self._take_turns(search, work, branching=True)
        covered = sets.worth.sum() - search.missed
        quick = search.sets.matrix.nnz <= QUICK_ENTRIES and search.missed - state.bound < QUICK_GAP * covered
        if quick or options.exact:
            self._solve_program(search)
        while options.patient and not (search.exhausted or state.settled):
            self._take_turns(search, work := 2 * work, branching=True)

    def _take_turns(self, search: MaxCover, work: float, *, branching: bool) -> None:
        state, last_work = self._state, self._state.work + work
        idle = 0
        with state.phase("Regions and branching"):
            # The first turns are short, as easy problems end there.
            turn = work / TURNS / 64
            while state.work < last_work and (branching or idle < IDLE_TURNS):
                if search.exhausted or state.settled:
                    break
                missed, full = search.missed, turn >= work / TURNS
                if idle < IDLE_TURNS:
                    search.search_regions(turn)
                    idle = idle + full if search.missed == missed else 0
                if branching:
                    gap = search.missed - state.bound
                    search.branch(turn)
                    branching = not full or search.missed - state.bound < (1 - BRANCHING_PROGRESS) * gap
                self._publish()
                turn = min(4 * turn, work / TURNS)

    def _solve_program(self, search: MaxCover) -> None:
        state, fixings = self._state, search.fixings
        if state.settled or search.exhausted or self.stranded:
            return
        # A plan is filled up to the least number with any sites, so that rule is left out.
        narrow = replace(state.model, required=fixings.required, allowed=fixings.allowed, least=0)
        inner = SearchState(narrow, state.options, state.purpose)
        inner.offer(search.sites)
        size, nodes = (np.inf, None) if state.options.exact else (SMALL_PROGRAM, FEW_NODES)
        with suppress(Stopped):
            solve_site_formulation(inner, size, nodes)
        if inner.found:
            state.offer(nearest_to(state.model, inner.sites))
        state.prove(state.model.sharpened(min(inner.bound, search.target)))
        state.checkpoint()

    def _search_a_core(self, start: Ints) -> None:
        """A sample of the points ranks the sites. The best are listed for all points, and the rest priced."""
        state, model = self._state, self._state.model
        order = state.random.permutation(len(self._points))
        first = next(
            within_runs(
                model.distances, self._points[order], self._radii[order], model.allowed, state.checkpoint
            )
        )
        entries = sum(matrix.nnz / matrix.shape[0] for matrix in first[1]) * len(order) + 1
        sample = self._sets(
            np.sort(order[: int(SAMPLE_SHARE * MOST_ENTRIES / entries * len(order)) + 1]), model.allowed
        )
        assert sample is not None
        search = self._relaxed(sample, start)
        work = self._work(search, start)
        self._take_turns(search, work / 4, branching=False)
        preference = np.zeros(len(model.opening))
        preference[search.sets.sites] = 1 + search.preference
        sizes = np.zeros(len(preference))
        sizes[sample.sites] = (
            sample.by_site @ np.bincount(sample.rows.ravel()) * len(order) / len(sample.rows)
        )
        passes = int(min(PRICING_PASSES, PRICING_ENTRIES / entries + 1))
        core = model.required.copy()
        for _ in range(passes):
            core[search.sites] = True
            ranked = np.argsort(-preference, kind="stable")
            ranked = ranked[model.allowed[ranked] & ~core[ranked]]
            core[ranked[sizes[ranked].cumsum() <= MOST_ENTRIES / passes]] = True
            sets = self._sets(slice(None), core)
            assert sets is not None
            search = self._relaxed(sets, search.sites)
            preference = self._price(search, sets)
        self._take_turns(search, work, branching=False)
        search.search_regions(np.inf if state.options.patient else 0)

    def _price(self, search: MaxCover, sets: CoverSets) -> Floats:
        """Prove the bound over all sites at the core's multipliers. Returns what each site earns."""
        state, model = self._state, self._state.model
        # What no site of the core can gain, another may: it is priced in full.
        sizes = np.diff(sets.matrix.indptr)[sets.rows][:, :, None]
        beyond = (self._gains * (sizes <= np.arange(self._gains.shape[2]))).max(axis=2)
        multipliers = np.maximum(search.multipliers(), beyond)
        earnings = np.zeros(len(model.opening))
        with state.phase("Pricing all sites"):
            for run, matrices in within_runs(
                model.distances, self._points, self._radii, model.allowed, state.checkpoint
            ):
                for level, matrix in enumerate(matrices):
                    earnings[model.allowed] += multipliers[run, level] @ matrix
            others = earnings[~model.required]
            earned = (
                earnings[model.required].sum()
                + others[most_earning(others, model.most - model.required.sum())].sum()
            )
            bound = buy(self._gains, multipliers, np.empty(multipliers.shape)) - earned
            state.prove(model.sharpened(bound - 1e-12 * earned))
        return earnings
