"""The steps of maximal covering. The model's value is the demand that is missed."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.arrays import Bools, Ints
from planner.solver.cover_sets import CoverSets, cover_sets, levels_of
from planner.solver.covering.aggregation import Cells
from planner.solver.covering.base import COVERING, WARM_EFFORT
from planner.solver.covering.max_cover import REGION_SITES, MaxCover
from planner.solver.covering.relaxation import MULTIPLIER_WORK
from planner.solver.heuristics.construction import nearest_to
from planner.solver.mip.site_formulation import solve_site_formulation
from planner.solver.model import FAR
from planner.solver.parameters import FEW_NODES, SMALL_PROGRAM
from planner.solver.state import SearchState, Stopped

# The most entries that cover sets may hold. Beyond that, only a core of the sites is listed for all points.
MOST_ENTRIES = 20_000_000
# The cells that choose the core get this share of that, and the core this share before its sets are merged.
CELL_SHARE, CORE_SHARE = 0.2, 2.5
# The work that ``auto`` spends on a gap: so much an entry, within limits, in so many turns.
WORK_PER_ENTRY, LEAST_WORK, MOST_WORK, TURNS = 30_000, 6e8, 3.6e9, 16
# Regions are annealed until so many turns in a row gain nothing, and branching goes on while a turn closes
# this share of the gap.
IDLE_TURNS, BRANCHING_PROGRESS = 7, 0.01
# A start is warm if this share of the best sites are still its own after the first search.
KEPT_SHARE = 0.7
# SCIP gets what is left if it has no more entries than this, and a gap under this share of what is covered.
QUICK_ENTRIES, QUICK_GAP = 30_000, 0.002
# A rank that no open site can reach costs so many times a site's share of the demand, which is more than the
# least useful site adds. So many of the points with such a rank are looked at in a round.
ISLAND_PENALTY, JUDGED_POINTS = 2, 200


class MostCovered:
    def __init__(self, state: SearchState, spare: float | None = None) -> None:
        """With ``spare``, the search ends once it knows whether a plan can miss no more than that."""
        COVERING.require(state.model)
        self._state, model = state, state.model
        # A rank with no limit is met by any plan.
        self._points, self._levels = levels_of(model.limits, model.misses * (model.limits < FAR))
        self._search: MaxCover | None = None
        self._spare = spare
        self.sites: Ints = np.empty(0, np.int64)
        """The last that were offered."""
        self.stranded = False
        """Whether the sites that cover the most leave some point with too few that can reach it."""
        self._cut_off: Ints = np.empty(0, np.int64)
        self._penalised: set[bytes] = set()

    def offer(self, sites: Ints) -> None:
        if not (len(sites) and np.array_equal(sites, self.sites)):
            model = self._state.model
            self.sites, sites = sites, np.sort(nearest_to(model, sites))
            nearest = model.distances.cheapest(model.limits.shape[1], sites, np.zeros(len(model.opening)))[0]
            self.stranded = np.isinf(self._state.offer(sites, np.where(model.wanted, nearest, -1)))
            self._cut_off = np.flatnonzero((model.wanted & (nearest < 0)).any(axis=1))

    def search(self, start: Ints) -> None:
        try:
            while True:
                if (sets := self._sets(self._state.model.allowed, MOST_ENTRIES)) is None:
                    self._search_a_core(start)
                else:
                    self._search_all(sets, start)
                if self._state.settled or not self._penalise_islands():
                    return
                start = self.sites
        finally:
            self._publish()

    def _islands(self) -> dict[bytes, int]:
        """Of the stranded points, one for each requirement and set of sites in reach that has no penalty."""
        model, points = self._state.model, self._cut_off
        if not len(points := points[:: len(points) // JUDGED_POINTS + 1]):
            return {}
        reached = np.packbits(np.isfinite(model.distances.block(points)) & model.allowed, axis=1)
        keys = [
            row.tobytes() + need.tobytes()
            for row, need in zip(reached, model.requirements[points], strict=True)
        ]
        return {
            key: point for key, point in zip(keys, points.tolist(), strict=True) if key not in self._penalised
        }

    def _penalise_islands(self) -> bool:
        """Whether there are new ones. No plan pays a penalty for a rank out of reach, so the bound holds."""
        if not (islands := self._islands()):
            return False
        model, (radii, gains), points = self._state.model, self._levels, np.array([*islands.values()])
        penalties = np.zeros((len(points), *gains.shape[1:]))
        penalties[:, -1] = model.wanted[points] * np.ceil(
            ISLAND_PENALTY * model.misses.sum() / model.most + 1
        )
        self._penalised.update(islands)
        self._points = np.append(self._points, points)
        self._levels = np.vstack([radii, np.full(penalties.shape[:2], FAR)]), np.vstack([gains, penalties])
        return True

    def _sets(self, among: Bools, most_entries: float) -> CoverSets | None:
        state = self._state
        with state.phase("Cover sets"):
            return cover_sets(
                state.model.distances, self._points, self._levels, among, state.checkpoint, most_entries
            )

    @property
    def missed(self) -> float:
        """By the best sites, whether or not they strand a point."""
        return np.inf if self._search is None else self._search.missed

    @property
    def _is_done(self) -> bool:
        state, spare = self._state, self._spare
        is_answered = spare is not None and not state.bound <= spare < self.missed
        return state.settled or is_answered or bool(self._islands())

    def _publish(self) -> None:
        if self._search is not None:
            self.offer(self._search.sites)

    def _relaxed(self, sets: CoverSets, start: Ints) -> MaxCover:
        with self._state.phase("Annealing and the volume algorithm"):
            self._search = search = MaxCover(self._state, sets, start)
            self._publish()
            if not self._is_done:
                search.relax()
                self._publish()
        return search

    def _work(self, search: MaxCover, start: Ints) -> float:
        warm = len(start) and np.isin(search.sites, start).mean() >= KEPT_SHARE
        effort = self._state.options.effort * (WARM_EFFORT if warm else 1.0)
        size = search.sets.matrix.nnz + MULTIPLIER_WORK * search.sets.gains.size
        return effort * min(max(WORK_PER_ENTRY * size, LEAST_WORK), MOST_WORK)

    def _search_all(self, sets: CoverSets, start: Ints) -> None:
        state, options, search = self._state, self._state.options, self._relaxed(sets, start)
        state.prove(state.model.sharpened(search.bound))
        work = self._work(search, start)
        if self._is_quick(search, sets):
            self._solve_program(search, small=True)
        self._take_turns(search, work, branching=True)
        if options.exact:
            self._solve_program(search, small=False)
        while options.patient and not (search.exhausted or self._is_done or self.stranded):
            self._take_turns(search, work := 2 * work, branching=True)

    def _is_quick(self, search: MaxCover, sets: CoverSets) -> bool:
        covered = float(sets.worth.sum()) - search.missed
        return search.sets.matrix.nnz <= QUICK_ENTRIES and search.missed - search.bound < QUICK_GAP * covered

    def _take_turns(self, search: MaxCover, work: float, *, branching: bool) -> None:
        state, last_work = self._state, self._state.work + work
        idle = 0
        with state.phase("Regions and branching"):
            # The first turns are short, as easy problems end there.
            turn = work / TURNS / 64
            while state.work < last_work and (branching or idle < IDLE_TURNS):
                if search.exhausted or self._is_done:
                    break
                missed, full = search.missed, turn >= work / TURNS
                if idle < IDLE_TURNS:
                    # Where few sites open, a few tries tell as much as many.
                    search.search_regions(turn * min(1.0, state.model.most / REGION_SITES[1]))
                    idle = idle + full if search.missed == missed else 0
                if branching:
                    gap = search.missed - state.bound
                    search.branch(turn)
                    branching = not full or search.missed - state.bound < (1 - BRANCHING_PROGRESS) * gap
                self._publish()
                turn = min(4 * turn, work / TURNS)

    def _solve_program(self, search: MaxCover, *, small: bool) -> None:
        state, fixings = self._state, search.fixings
        if self._is_done or search.exhausted or self.stranded:
            return
        # A plan is filled up to the least number with any sites, so that rule is left out.
        narrow = replace(state.model, required=fixings.required, allowed=fixings.allowed, least=0)
        inner = SearchState(narrow, state.options, state.purpose)
        inner.offer(search.sites)
        size, nodes = (SMALL_PROGRAM, FEW_NODES) if small else (np.inf, None)
        with suppress(Stopped):
            solve_site_formulation(inner, size, nodes)
        if inner.found:
            state.offer(nearest_to(state.model, inner.sites))
        state.prove(state.model.sharpened(min(inner.bound, search.target)))
        state.checkpoint()

    def _search_a_core(self, start: Ints) -> None:
        """A relaxation by cells gives the bound, and ranks the sites. The best are listed for all points."""
        state, model = self._state, self._state.model
        with state.phase("Relaxation by cells"):
            cells = Cells(state, self._points, self._levels, CELL_SHARE * MOST_ENTRIES)
            # The ascent gets the further, the better the plan that it aims at.
            self.offer(np.flatnonzero(model.allowed)[np.argsort(-cells.ascend().preference)[: model.most]])
            ranked = np.argsort(-cells.ascend().preference)
        sets, entries = None, CORE_SHARE * MOST_ENTRIES
        while sets is None:
            count = max(model.most, int((cells.sizes[ranked].cumsum() <= entries).sum()))
            core = model.required.copy()
            core[np.flatnonzero(model.allowed)[ranked[:count]]] = True
            core[start] = model.allowed[start]
            sets, entries = self._sets(core, MOST_ENTRIES if count > model.most else np.inf), entries / 2
        search = self._relaxed(sets, start)
        self._take_turns(search, self._work(search, start), branching=False)
        with state.phase("Relaxation by cells"):
            cells.ascend()
        search.search_regions(np.inf if state.options.patient and not self.stranded else 0)
