"""Branch and bound on the sites, with the Lagrangian bound. It can pause and go on."""

import itertools
from collections.abc import Callable

import numpy as np

from planner.solver.branching import Frontier, Node, VariableFixings
from planner.solver.lagrangian.base import Ascent, DualSolution, LagrangianFunction, LagrangianSolution
from planner.solver.lagrangian.pseudocosts import Pseudocosts
from planner.solver.parameters import StoppingCriterion

# With more than this many bytes of multipliers waiting, the search goes depth first.
MOST_WAITING_BYTES = 200_000_000


def reduced_cost_fixing(
    lagrangian: LagrangianFunction, solution: LagrangianSolution, fixings: VariableFixings
) -> VariableFixings:
    """Settle each site for which the other choice cannot beat the best plan."""
    state = lagrangian.state
    enough = state.to_beat - (0.999 if state.model.whole and state.found and state.value < 1e9 else 0)
    sites = fixings.free[lagrangian.flipped_bounds(solution, fixings) >= enough]
    required, allowed = fixings.required.copy(), fixings.allowed.copy()
    required[sites] = allowed[sites] = solution.chosen[sites]
    return VariableFixings(required, allowed)


class BranchAndBound:
    """Each node is bounded by an ascent from its parent's multipliers."""

    def __init__(
        self,
        ascent: Ascent,
        stopping: StoppingCriterion,
        root: LagrangianSolution,
        visit: Callable[[DualSolution], object],
        pseudocosts: Pseudocosts | None = None,
    ) -> None:
        """``visit`` turns a node's fractional answer into a plan for the state.

        ``pseudocosts`` make a small tree slower and a large one far smaller, given an ascent that converges.
        """
        self._pseudocosts = pseudocosts
        self._ascent, self._stopping, self._visit = ascent, stopping, visit
        self._state = state = ascent.lagrangian.state
        self._numbers = itertools.count()
        self._frontier = Frontier(state)
        self._frontier.current = self._node(root, VariableFixings.of(state.model))

    @property
    def exhausted(self) -> bool:
        return self._frontier.current is None

    def search(self, work: float) -> None:
        self._frontier.search(self._expand, work)

    def _expand(self, node: Node) -> Node | None:
        """The child to dive into, if any. Its sibling waits."""
        state, fixings = self._state, self._possible(node.fixings)
        if fixings is None or self._closes(node.bound):
            return None
        assert node.multipliers is not None
        dual = self._ascent.ascend(node.multipliers, fixings, self._stopping)
        if self._pseudocosts is not None and node.branching is not None:
            self._pseudocosts.record(*node.branching, min(dual.best.bound, state.to_beat) - node.bound)
        if self._closes(dual.best.bound):
            return None
        self._visit(dual)
        if self._closes(dual.best.bound):
            return None
        if not fixings.free.size:
            # The visit tried these very sites, but perhaps not their best assignment.
            if not state.model.assigns_best:
                self._frontier.close(max(node.bound, dual.best.bound))
            return None
        fixings = reduced_cost_fixing(self._ascent.lagrangian, dual.best, fixings)
        if not fixings.free.size:
            return self._node(dual.best, fixings, node.bound)
        site = self._branching_site(dual, fixings)
        with_site, without = (self._node(dual.best, child, node.bound) for child in fixings.branched(site))
        with_site.branching, without.branching = ((site, opens, dual.opened[site]) for opens in (True, False))
        self._frontier.push(without)
        return with_site

    def _branching_site(self, dual: DualSolution, fixings: VariableFixings) -> int:
        def rise(site: int, opens: bool) -> float:
            bound = self._state.to_beat
            if (child := self._possible(fixings.branched(site)[not opens])) is not None:
                bound = min(
                    bound, self._ascent.ascend(dual.best.multipliers, child, self._stopping).best.bound
                )
            return bound - dual.best.bound

        free = fixings.free
        if self._pseudocosts and (site := self._pseudocosts.choose(free, dual.opened, rise)) is not None:
            return site
        opened = dual.opened[free]
        return int(free[np.abs(opened - 0.7).argmin() if opened.max() > 0.05 else opened.argmax()])

    def _closes(self, bound: float) -> bool:
        if closes := self._state.rules_out(bound):
            self._frontier.close(bound)
        return closes

    def _possible(self, fixings: VariableFixings) -> VariableFixings | None:
        """With what the state and the site count have since settled; None if no plan is left."""
        model = self._state.model
        required, allowed = fixings.required | model.required, fixings.allowed & model.allowed
        fewest, most = np.count_nonzero(required), np.count_nonzero(allowed)
        too_dear = model.budget_costs[required].sum() > model.budget
        if (required > allowed).any() or fewest > model.most or most < model.least or too_dear:
            return None
        if model.quotas is not None and not model.quotas.possible(required, allowed, model.least, model.most):
            return None
        return VariableFixings(
            allowed if most == model.least else required, required if fewest == model.most else allowed
        )

    def _node(self, solution: LagrangianSolution, fixings: VariableFixings, known_bound: float = 0.0) -> Node:
        number, bound = next(self._numbers), max(solution.bound, known_bound)
        crowded = len(self._frontier.waiting) * (solution.multipliers.nbytes + 1000) > MOST_WAITING_BYTES
        return Node(-number if crowded else bound, number, bound, fixings, solution.multipliers)
