"""The service level in the local search: a penalty on the demand outside, as far as it is too much."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.solver.distances.base import DISORDER
from planner.solver.distances.lists import SiteLists
from planner.solver.heuristics.moves import Gains
from planner.solver.model import Level
from planner.solver.state import SearchState

# The first penalty on a unit of demand, as a multiple of the relaxation's price.
FIRST_PENALTY = 2.0
# Tabu search raises the penalty by this factor after a move that misses the level, and else lowers it.
SWING = 1.1


class LevelMoves:
    """A point counts as inside if any open site is near enough, as it can be given that for its primary."""

    def __init__(self, state: SearchState, level: Level, most_owed: float) -> None:
        """Past ``most_owed`` the search would break a cutoff to keep the level."""
        model, total = state.model, float(level.demands.sum()) or 1.0
        self._state, self._level = state, level
        self._edge = (level.within + model.dearest) * DISORDER
        if model.handled or model.zones is not None:
            # Otherwise the search's lists reach each point's two nearest open sites.
            state.lists.reach(np.full(len(level.demands), self._edge))
        self._most_owed, self._least_penalty = most_owed, 1e-9 * most_owed / total
        self.penalty = FIRST_PENALTY * state.level_price or most_owed / total
        self.excess = 0.0

    @property
    def owed(self) -> float:
        return self.penalty * max(self.excess, 0.0)

    def recount(self, gains: Gains) -> None:
        """After a move. The tables are like those of ``gains``, in demand outside."""
        state = self._state
        self._tables = np.zeros(len(gains.adds)), np.zeros(len(gains.adds)), np.zeros(gains.overlaps.shape)
        lists, surcharges = state.lists.arrays, state.model.surcharges
        missed, work = count_outside(lists, self._level, surcharges, self._edge, gains.slots, *self._tables)
        self.excess = missed - self._level.spare
        state.work += work + gains.overlaps.size

    def added_to(self, gains: Gains) -> Gains:
        """Each move's change of the value and the penalty together."""
        both = gains._replace(
            adds=gains.adds.copy(), drops=gains.drops.copy(), overlaps=gains.overlaps.copy()
        )
        add_penalties(both, *self._tables, self.excess, self.penalty)
        return both

    def raise_penalty(self, factor: float) -> bool:
        """Returns whether the level is missed, and a higher penalty may still mend that."""
        if rises := 0 < self.owed < self._most_owed:
            self.penalty *= min(factor, 1.01 * self._most_owed / self.owed)
        return rises

    def swing(self) -> None:
        """Strategic oscillation: the search crosses and recrosses the level."""
        if not self.raise_penalty(SWING) and self.excess <= 0:
            self.penalty = max(self.penalty / SWING, self._least_penalty)


@kernel
def count_outside(
    lists: SiteLists,
    level: Level,
    surcharges: Floats,
    edge: float,
    slots: Ints,
    adds: Floats,
    drops: Floats,
    overlaps: Floats,
) -> tuple[float, int]:
    """Fill in what each move adds to the demand outside. Returns that demand, and the work done."""
    starts, ends, sites, distances, _ = lists
    missed, work = 0.0, 0
    for point in range(len(starts)):
        demand, found, only, end = level.demands[point], 0, 0, ends[point]
        for place in range(starts[point], end):
            if found > 1 or distances[place] + surcharges[sites[place]] > edge:
                end = place
                break
            if distances[place] <= level.within and slots[sites[place]] >= 0:
                found, only = found + 1, sites[place]
        work += end - starts[point]
        if found > 1:
            continue
        if found:
            drops[only] += demand
        else:
            missed += demand
        changes = overlaps[slots[only]] if found else adds
        for place in range(starts[point], end):
            if distances[place] <= level.within:
                changes[sites[place]] -= demand
    return missed, work


@kernel
def add_penalties(
    gains: Gains, adds: Floats, drops: Floats, overlaps: Floats, excess: float, penalty: float
) -> None:
    now = max(excess, 0.0)
    added = penalty * (np.maximum(excess + adds, 0.0) - now)
    gains.adds[:] += added
    for old in np.flatnonzero(gains.slots >= 0):
        slot, dropped = gains.slots[old], penalty * (max(excess + drops[old], 0.0) - now)
        gains.drops[old] += dropped
        for new in range(len(adds)):
            after = max(excess + adds[new] + drops[old] + overlaps[slot, new], 0.0)
            gains.overlaps[slot, new] += penalty * (after - now) - added[new] - dropped
