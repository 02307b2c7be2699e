"""Branch and cut on the relaxation, for when cutoffs or a budget bind.

A remote point with few sites in reach needs a multiplier far above its usual cost, and the volume algorithm
is slow to find it. The simplex prices such a covering row at once, and its answer is then often whole.
"""

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.benders.cuts import Rows, covering_rows, service_cuts
from planner.solver.benders.lp_relaxation import BLENDED_ROUNDS
from planner.solver.benders.master import WIDEST, Master
from planner.solver.branching import Frontier, Node, VariableFixings
from planner.solver.constraints.budget import Budget
from planner.solver.constraints.cutoffs import Cutoffs
from planner.solver.constraints.regions import Regions
from planner.solver.constraints.site_count import SiteCount
from planner.solver.constraints.support import Support
from planner.solver.heuristics.construction import preferred, rounded
from planner.solver.state import AIM, SearchState

BRANCH_AND_CUT = Support("branch and cut", (SiteCount, Budget, Cutoffs, Regions))
# A site lacking from a covering row costs this many times the plan to beat. So every program has a solution,
# and a node with no plan is closed by its bound, not by the solver's word.
PENALTY = 30
# A node with a fractional answer is split once a round closes less than this share of its gap.
STALL = 0.2
WHOLE = 1e-6
# Points share their cuts in so many groups for each open site, and no fewer than the least.
GROUPS_PER_SITE, LEAST_GROUPS = 4, 60
# The fixed cost of a round, in steps of work.
ROUND_WORK = 500_000


class BranchAndCut:
    """Benders cuts in a search tree. It can pause between any two rounds of cuts."""

    def __init__(self, state: SearchState, improve: Callable[[Ints], object]) -> None:
        """``improve`` searches near a set of sites, and offers the state what it finds."""
        BRANCH_AND_CUT.require(state.model)
        self._state, self._improve = state, improve
        model = state.model
        self._groups = _neighbourhoods(state)
        self._penalty_group = int(self._groups.max()) + 1
        self._master = Master(state, self._penalty_group + 1)
        self._numbers = itertools.count()
        self._frontier = Frontier(state)
        self._frontier.current = Node(0.0, next(self._numbers), 0.0, VariableFixings.of(model))
        self._rounds = 0
        self._inner = model.allowed * max(model.least, len(state.sites), 1) / model.allowed.sum()

    def search(self, work: float) -> None:
        self._frontier.search(self._round, work)

    def _round(self, node: Node) -> Node | None:
        """Solve the program once. Returns the node to go on with: this one, a child, or none."""
        state, model = self._state, self._state.model
        required, allowed = node.fixings.required | model.required, node.fixings.allowed & model.allowed
        cheapest = preferred(
            within := replace(model, required=required, allowed=allowed), -model.budget_costs, 0
        )
        if (required > allowed).any() or not within.admits(cheapest):
            return None
        if not (free := VariableFixings(required, allowed).free).size:
            state.offer(cheapest)
            return None
        state.work += ROUND_WORK
        if not state.rules_out(node.bound):
            self._master.restrict(required, allowed)
            if solution := self._master.solve(state.to_beat):
                gain, node.bound = solution.bound - node.bound, max(node.bound, solution.bound)
                if not state.rules_out(node.bound):
                    opened = solution.opened
                    if self._cut(opened, solution.group_costs, gain > STALL * (state.to_beat - node.bound)):
                        return node
                    self._visit(opened)
                    return self._split(node, VariableFixings(required, allowed), opened[free])
        self._frontier.close(node.bound)
        return None

    def _cut(self, opened: Floats, group_costs: Floats, gaining: bool) -> bool:
        """Add the rows that this answer breaks. Returns whether the node is worth another round."""
        state, self._rounds = self._state, self._rounds + 1
        covers, penalty = covering_rows(state.model, self._groups, opened), PENALTY * state.to_beat
        state.work += 3 * state.model.weights.size * int(np.count_nonzero(opened))
        rows = Rows(
            covers.groups * 0 + self._penalty_group, covers.coefficients * penalty, covers.floors * penalty
        )
        rows = rows[np.flatnonzero(rows.shortfalls(opened) > group_costs[-1] + WHOLE * penalty)]
        uncovered, blended = bool(rows.floors.size), self._rounds <= BLENDED_ROUNDS
        if state.model.weights.any():
            self._inner = (self._inner + opened) / 2
            at = self._inner if blended else opened
            cuts = service_cuts(state, self._groups, at, WIDEST * state.to_beat)[0]
            broken = cuts.shortfalls(opened) - group_costs[:-1] > AIM * state.to_beat / len(group_costs) / 2
            rows += cuts[np.flatnonzero(broken)]
        self._master.add(rows)
        return uncovered or blended or (bool(rows.floors.size) and gaining)

    def _visit(self, opened: Floats) -> None:
        state, before = self._state, self._state.value
        sites = rounded(state.model, opened)
        # A local search costs many rounds, so it gets only the first answer and those that are a gain.
        if state.offer(sites) < before or not self._frontier.waiting:
            self._improve(sites)

    def _split(self, node: Node, fixings: VariableFixings, opened: Floats) -> Node:
        """The child with a site opened. Its sibling, with that site closed, waits."""
        fractional = np.minimum(opened, 1 - opened) > WHOLE
        site = fixings.free[np.where(fractional, np.abs(opened - 0.6), 2 - opened).argmin()]
        with_site, without = fixings.branched(site)
        self._frontier.push(Node(node.bound, -next(self._numbers), node.bound, without))
        return Node(node.bound, -next(self._numbers), node.bound, with_site)


def _neighbourhoods(state: SearchState) -> Ints:
    """Each point's group, by the nearest of some sites. With few open the cuts are dense, and must be few."""
    model, centres = state.model, np.unique(state.lists.grid(1)[0])
    most = max(LEAST_GROUPS, GROUPS_PER_SITE * (len(state.sites) or model.most))
    centres = state.random.permutation(centres)[:most]
    nearest = model.distances.cheapest(1, centres, np.zeros(len(model.opening)))[0][:, 0]
    return np.unique(nearest, return_inverse=True)[1]
