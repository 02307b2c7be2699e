"""Maximal covering on given cover sets: annealing of the whole and of regions, with Lagrangian bounds."""

import itertools

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.solver.branching import Frontier, Node, VariableFixings
from planner.solver.cover_sets import CoverSets
from planner.solver.covering.annealing import annealed
from planner.solver.covering.relaxation import ROOT_ASCENT, Dual, ascend, most_earning
from planner.solver.parameters import StoppingCriterion
from planner.solver.state import AIM, SearchState

NODE_ASCENT = StoppingCriterion(steps=150, window=25, progress=0.05)
# Annealing: its work for each entry, up to a limit, and the range of its first temperature.
ANNEALING_WORK, MOST_ANNEALING_WORK, HEATS = 400, 2e8, (0.025, 0.06)
# Plans are sought among so many sites for each open one: those that the relaxation prefers.
CORE_SITES = 25
# A region holds from so many to so many open sites.
REGION_SITES = (16, 56)
# The work of narrowing the sets: once, for each group's gain, and for each entry.
NARROWING_WORK, GAIN_WORK, ENTRY_WORK = 400_000, 40, 2


class MaxCover:
    """Keeps the best sites, and the part of the sets in which better ones may lie."""

    def __init__(self, state: SearchState, sets: CoverSets, start: Ints) -> None:
        """The required sites must be among the columns. Begins with the ``start``, filled up greedily."""
        self._state = state
        self.sites: Ints = np.empty(0, np.int64)
        self.missed, self.bound = np.inf, 0.0
        self._opened: Ints = np.empty(0, np.int64)
        self.sets = sets
        self._multipliers = sets.gains.max(axis=2) / 2
        self._preference = np.zeros(len(sets.sites))
        required = state.model.required[sets.sites]
        self._narrow(required, ~required)
        self._frontier: Frontier | None = None
        self._numbers = itertools.count()
        self._anneal(self.sets, self._opened, start, 0.0, 0.2)

    @property
    def target(self) -> float:
        """No plan that is worth a look has a bound of this."""
        return self.missed - max(AIM * self.missed, 0.99 * self._state.model.whole)

    @property
    def exhausted(self) -> bool:
        return self.bound >= self.target

    @property
    def fixings(self) -> VariableFixings:
        """Over all sites. They hold the best plan, and every better one."""
        each = np.arange(len(self._state.model.opening))
        required, best = np.isin(each, self._opened), np.isin(each, self.sites)
        return VariableFixings(required & best, required | best | np.isin(each, self.sets.sites))

    def relax(self) -> None:
        """Ascend, anneal near the fractional answer, and fix sites by reduced cost; again while many go."""
        for ascent in itertools.count():
            slots = self._slots(self._opened)
            if self.exhausted or slots < 0:
                self.bound = max(self.bound, self.target)
                return
            dual = ascend(self._state, self.sets, self._multipliers, slots, self.target, ROOT_ASCENT)
            self._multipliers, self.bound = dual.multipliers, max(self.bound, min(dual.bound, self.target))
            self._preference = dual.preference
            if not self.exhausted:
                rounded = self.sets.sites[np.argsort(-dual.opened, kind="stable")[:slots]]
                self._anneal(self._core(), self._opened, rounded, HEATS[1] if ascent % 2 == 0 else 0.0, 0.5)
            if self.exhausted:
                return
            opened, free = self._fixed(dual, slots)
            self._narrow(opened, free)
            if free.mean() > 0.8 if len(free) else True:
                return

    def search_regions(self, work: float) -> None:
        """Anneal the sites near one or two random points, with the rest of the best plan held open."""
        state, random, last_work = self._state, self._state.random, self._state.work + work
        core, distances = self._core(), self._state.model.distances
        while state.work < last_work and not self.exhausted and len(core.sites):
            state.checkpoint()
            block = distances.block(
                random.integers(distances.shape[0], size=random.integers(1, 3)), core.sites
            )
            order = np.argsort(np.argsort(np.argsort(block, kind="stable")).min(axis=0), kind="stable")
            is_open = np.isin(core.sites[order], self.sites)
            is_open &= is_open.cumsum() <= self._slots(self._opened)
            inside = is_open.cumsum() <= random.integers(*REGION_SITES)
            held = order[is_open & ~inside]
            region = self._narrowed(core, held, np.sort(order[inside]))[0]
            self._anneal(
                region, np.append(self._opened, core.sites[held]), self.sites, random.uniform(*HEATS), 1.0
            )

    def branch(self, work: float) -> None:
        """Branch and bound, which proves its bound to the state. ``relax`` may not be called after it."""
        if self._frontier is None:
            self._frontier, everything = Frontier(self._state), np.ones(len(self.sets.sites), np.bool_)
            fixings = VariableFixings(~everything, everything)
            self._frontier.current = Node(self.bound, 0, self.bound, fixings, self._multipliers)
            self._frontier.close(self.target)
        self._frontier.search(self._expand, work)
        if self._frontier.current is None:
            self.bound = max(self.bound, self.target)

    def _expand(self, node: Node) -> Node | None:
        assert self._frontier is not None
        assert node.multipliers is not None
        free, required = node.fixings.free, np.flatnonzero(node.fixings.required)
        opened = np.append(self._opened, self.sets.sites[required])
        if node.bound >= self.target or (slots := self._slots(opened)) < 0:
            return None
        sets, groups = self._narrowed(self.sets, required, free)
        if not slots or len(free) <= slots:
            self._offer(sets, opened, np.arange(min(slots, len(free))))
            return None
        first = _merged(node.multipliers, groups, len(sets.rows))
        dual = ascend(self._state, sets, first, slots, self.target, NODE_ASCENT)
        self._offer(sets, opened, np.argsort(-dual.opened, kind="stable")[:slots])
        if (bound := max(node.bound, dual.bound)) >= self.target:
            return None
        must, may = self._fixed(dual, slots)
        fixings = VariableFixings(node.fixings.required.copy(), node.fixings.allowed.copy())
        fixings.required[free], fixings.allowed[free] = must, must | may
        multipliers = _split(dual.multipliers, groups, self.sets.worth)
        if not may.any():
            return Node(bound, -next(self._numbers), bound, fixings, multipliers)
        # The site whose opening is most in doubt, and matters most.
        doubt = (dual.opened * (1 - dual.opened) + 1e-3) * (np.abs(dual.earnings) + 1e-300)
        # Best first, with no diving: annealing finds the plans, and the tree is for the bound.
        for child in fixings.branched(free[np.where(may, doubt, -1).argmax()]):
            self._frontier.push(Node(bound, -next(self._numbers), bound, child, multipliers))
        return None

    def _slots(self, opened: Ints) -> int:
        return self._state.model.most - len(opened)

    def _fixed(self, dual: Dual, slots: int) -> tuple[Bools, Bools]:
        """By reduced costs, the columns that every better plan opens, and the others that one may open."""
        earnings, slack = dual.earnings, self.target - dual.bound
        chosen = np.isin(np.arange(len(earnings)), most_earning(earnings, slots))
        weakest = earnings[chosen].min(initial=np.inf) if chosen.sum() == slots else 0.0
        must = chosen & (earnings - earnings[~chosen].max(initial=0) >= slack)
        return must, ~must & (chosen | (weakest - earnings < slack))

    def _narrow(self, opened: Bools, free: Bools) -> None:
        self._opened = np.append(self._opened, self.sets.sites[opened])
        self.sets, groups = self._narrowed(self.sets, np.flatnonzero(opened), np.flatnonzero(free))
        self._multipliers = _merged(self._multipliers, groups, len(self.sets.rows))
        self._preference = self._preference[free]

    def _narrowed(self, sets: CoverSets, opened: Ints, free: Ints) -> tuple[CoverSets, Ints]:
        self._state.checkpoint()
        self._state.work += NARROWING_WORK + GAIN_WORK * sets.gains.size + ENTRY_WORK * sets.matrix.nnz
        return sets.narrowed(opened, free)

    def _core(self) -> CoverSets:
        preference = np.where(np.isin(self.sets.sites, self.sites), np.inf, self._preference)
        core = np.argsort(-preference, kind="stable")[: CORE_SITES * max(0, self._slots(self._opened))]
        return (
            self.sets
            if len(core) == len(preference)
            else self._narrowed(self.sets, core[:0], np.sort(core))[0]
        )

    def _anneal(self, sets: CoverSets, opened: Ints, start: Ints, heat: float, effort: float) -> None:
        slots = min(self._slots(opened), len(sets.sites))
        columns: Ints = np.flatnonzero(np.isin(sets.sites, start))[:slots]
        if slots > 0 and len(sets.rows):
            work = effort * min(ANNEALING_WORK * sets.matrix.nnz, MOST_ANNEALING_WORK)
            columns = annealed(self._state, sets, columns, slots, heat, work if heat else work / 5)
        if slots >= 0:
            self._offer(sets, opened, columns)

    def _offer(self, sets: CoverSets, opened: Ints, columns: Ints) -> None:
        if (missed := sets.missed(columns)) < self.missed * (1 - 1e-12):
            self.sites, self.missed = np.union1d(opened, sets.sites[columns]), missed
            if self._frontier is not None:
                # Whatever the tree leaves out, by its bound or by reduced costs, is no better than this.
                self._frontier.close(self.target)


def _merged(multipliers: Floats, groups: Ints, count: int) -> Floats:
    summed = [np.bincount(groups + 1, level, count + 1)[1:] for level in multipliers.T]
    return np.column_stack(summed)


def _split(multipliers: Floats, groups: Ints, worth: Floats) -> Floats:
    """Each merged group's multipliers, shared among its parts by their worth."""
    totals = np.bincount(groups + 1, worth, len(multipliers) + 1)[groups + 1]
    padded = np.vstack([np.zeros(multipliers.shape[1]), multipliers])
    return np.asarray(padded[groups + 1] * (worth / np.maximum(totals, 1e-300))[:, None])
