"""The moves of ``auto`` and ``exact`` on one model: local search for plans, and the Lagrangian for bounds."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.benders.branch_and_cut import CutTree
from planner.solver.heuristics.capacitated_assignment import fit_and_move
from planner.solver.heuristics.construction import completed, nearest_to, preferred
from planner.solver.heuristics.local_search import Walk
from planner.solver.lagrangian.branch_and_bound import Tree, fixed
from planner.solver.lagrangian.relaxation import Choices, Priced
from planner.solver.lagrangian.volume import Ascent, Patience, Summit
from planner.solver.state import Record

FIRST_CLIMB = Patience(steps=60, window=15, progress=0.1)
LATER_CLIMBS = Patience(steps=600, window=30, progress=0.03)
MOST_CLIMBS = 5
FIRST_ROUND_WORK = 5e6


class Search:
    def __init__(self, record: Record, sites: Ints) -> None:
        self._record = record
        self._capacitated = record.model.capacities is not None
        self._tried: set[bytes] = set()
        self._sites = sites
        self._tree: Tree | None = None
        self._cut_tree: CutTree | None = None
        self._round_work = FIRST_ROUND_WORK
        self._tabu_share = 1.0
        self._cuts_lead = False
        record.begin("Improving the plan")
        self._improve(sites, np.zeros(len(record.model.opening)))
        self._ascent = Ascent(record, self._sites)
        self.root: Priced = self._ascent.lagrangian.at(self._ascent.first_prices, self._choices)

    @property
    def _choices(self) -> Choices:
        return Choices(self._record.model.required, self._record.model.allowed)

    @property
    def exhausted(self) -> bool:
        """Whether more rounds are of no use."""
        return self._record.close_enough or (self._tree is not None and self._tree.exhausted)

    def bound(self, work: float) -> None:
        """Climb, round the fractional answer, rule sites out, and again while that helps."""
        record = self._record
        last_work = record.work + work
        for climb in range(MOST_CLIMBS):
            record.begin("Raising the bound")
            patience, before = LATER_CLIMBS if climb else FIRST_CLIMB, record.gap
            summit = self._ascent.climb(self.root.prices, self._choices, patience, whole_space=True)
            self.root, record.fractional = summit.best, summit.opened
            if not record.settled:
                self._improve(self._rounded(summit), self._tolls(summit))
                self._narrow()
                climbed = record.gap
                self._cut(0 if climb else work / 4)
                self._cuts_lead = record.gap < climbed / 2
            stalled = self._cuts_lead or (climb and record.gap > 0.8 * before)
            if record.close_enough or record.work > last_work or stalled:
                break

    def close_gap(self, work: float) -> None:
        """Tabu search and branching by turns, each turn longer than the last."""
        record = self._record
        self._tree = self._tree or Tree(self._ascent, self.root, self._visit)
        last_work = record.work + work
        while not self.exhausted and record.work < last_work:
            record.begin("Closing the gap")
            turn, before = min(self._round_work, (last_work - record.work) / 2 + 1e6), record.value
            self._cut(2 * turn)
            # Where the cuts did far better than the ascent, they get most of the work.
            turn /= 4 if self._cuts_lead else 1
            if not (self._capacitated or record.settled):
                Walk(record, self._start()).wander(turn * self._tabu_share)
            if record.value < before:
                self._tabu_share = 1.0
                self._narrow()
            elif record.run.exact:
                # The plan is likely the best by now, and what is left is to prove it.
                self._tabu_share = max(0.1, 0.7 * self._tabu_share)
            self._tree.search(turn)
            self._round_work = min(1.5 * self._round_work, 1e9)

    def _cut(self, work: float) -> None:
        record, model = self._record, self._record.model
        ruled = model.restricted or model.budget < np.inf
        if ruled and not (self._capacitated or model.soft or record.settled):
            self._cut_tree = self._cut_tree or CutTree(record, lambda near: self._improve(near, np.empty(0)))
            self._cut_tree.search(work)

    def _start(self) -> Ints:
        record = self._record
        sites = record.sites if record.found else self._sites
        return nearest_to(record.model, sites)

    def _rounded(self, summit: Summit) -> Ints:
        model = self._record.model
        sites = preferred(model, summit.opened, round(summit.opened.sum()))
        return sites if model.capacities is None else _roomy(self._record, summit.opened, len(sites))

    def _tolls(self, summit: Summit) -> Floats:
        return self._ascent.lagrangian.split(summit.best.prices)[1]

    def _is_new(self, sites: Ints) -> bool:
        known = len(self._tried)
        self._tried.add(np.sort(sites).tobytes())
        return len(self._tried) > known

    def _improve(self, sites: Ints, tolls: Floats) -> None:
        record = self._record
        if not self._capacitated:
            walk = Walk(record, sites)
            try:
                walk.descend()
            finally:
                self._sites = walk.sites
                record.offer(self._sites)
        elif self._is_new(sites):
            fit_and_move(record, sites, tolls)

    def _visit(self, summit: Summit) -> None:
        record, sites = self._record, self._rounded(summit)
        if self._capacitated or ((before := record.value) > record.offer(sites) and before > record.value):
            self._improve(sites, self._tolls(summit))

    def _narrow(self) -> None:
        """Reduced-cost fixing. The best plan so far always stays among the choices."""
        record, choices = self._record, self._choices
        self.root = self._ascent.lagrangian.at(self.root.prices, choices)
        if record.found:
            kept = fixed(self._ascent.lagrangian, self.root, choices)
            is_open = np.isin(np.arange(len(kept.allowed)), record.sites)
            record.narrow(
                kept.allowed | (is_open & choices.allowed), kept.required & (is_open | choices.required)
            )
            self.root = self._ascent.lagrangian.at(self.root.prices, self._choices)


def _roomy(record: Record, preference: Floats, count: int) -> Ints:
    """The most preferred sites, and more of them until they could hold the load."""
    model = record.model
    assert model.capacities is not None
    sites = preferred(model, preference, count)
    while count < model.most and model.capacities[sites].sum() < model.loads.sum():
        count += 1
        sites = preferred(model, preference, count)
    whole = completed(model, sites) if model.restricted else sites
    return whole if model.admits(whole) else sites
