"""The step for a limit on closures beside quotas by region, which no heuristic keeps together.

The limit is relaxed: each closure is charged a multiplier, which is paid back for those that are allowed. Any
multiplier gives a true bound, and the next one is that at which the last two plans are equally good.
"""

from dataclasses import replace

import numpy as np

from planner.arrays import Bools
from planner.solver import parameters
from planner.solver.auto.coupled_ranks import Minimise
from planner.solver.auto.first_plan import Start
from planner.solver.auto.integer_program import solve_integer_program
from planner.solver.state import SearchState

MOST_ROUNDS = 6


def solve_with_priced_closures(state: SearchState, starts: list[Start], minimise: Minimise) -> None:
    model, options = state.model, state.options
    if model.distances.size > parameters.FEWEST_PAIRS:
        with state.phase("Pricing closures"):
            _Pricing(state, starts, minimise).search()
    if not state.close_enough:
        solve_integer_program(state, None, small=True)
    if not state.settled and (options.exact or (options.effort >= 1 and not state.found)):
        solve_integer_program(state, None, small=False)


class _Pricing:
    def __init__(self, state: SearchState, starts: list[Start], minimise: Minimise) -> None:
        self._state, self._starts, self._minimise = state, starts, minimise
        quotas = state.model.crossing_quotas
        assert quotas is not None
        self._looser = replace(state.model, crossing_quotas=None)
        self._exists, self._kept = quotas.regions.astype(bool), int(quotas.least[1])

    def search(self) -> None:
        state = self._state
        if (few := self._solved(0.0)) is None or self._stays(few).sum() >= self._kept:
            return
        for price in (self._value(few) or 1.0, 2 * state.model.ceiling + 1):
            if (many := self._solved(price)) is not None and self._stays(many).sum() >= self._kept:
                break
        else:
            return
        for _ in range(MOST_ROUNDS):
            counts = int(self._stays(few).sum()), int(self._stays(many).sum())
            price = max(0.0, self._value(many) - self._value(few)) / (counts[1] - counts[0])
            if state.close_enough or (found := self._solved(price)) is None:
                return
            count = int(self._stays(found).sum())
            few, many = (found, many) if count < self._kept else (few, found)
            if not counts[0] < count < counts[1]:
                break
        if not state.close_enough:
            # No multiplier may give just enough, so the two plans' existing sites are mixed.
            liking = 2 * self._stays(few) + self._stays(many)
            kept = np.isin(np.arange(len(liking)), np.argsort(-liking, kind="stable")[: self._kept])
            self._solved(0.0, kept)

    def _solved(self, price: float, kept: Bools | None = None) -> SearchState | None:
        """Offers the plan to the state, and the bound unless some sites are ``kept``."""
        state, looser, exists = self._state, self._looser, self._exists
        state.checkpoint()
        model = replace(
            looser,
            opening=looser.opening - price * exists,
            constant=looser.constant + price * int(exists.sum()),
            required=looser.required if kept is None else looser.required | kept,
        )
        options = state.options.for_bound(0.3, min(state.options.effort, 0.2))
        found = self._minimise(model, options, self._starts, state.purpose or "Pricing closures")
        if kept is None:
            state.prove(found.bound * (1 - 1e-12 * bool(price)) - price * (int(exists.sum()) - self._kept))
        if not found.found:
            return None
        state.offer(found.sites, found.assignments)
        self._starts = [(found.sites, found.assignments)]
        return found

    def _stays(self, found: SearchState) -> Bools:
        return np.asarray(self._exists & np.isin(np.arange(len(self._exists)), found.sites))

    def _value(self, found: SearchState) -> float:
        return self._looser.value(found.sites, found.assignments)
