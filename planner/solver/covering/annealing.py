"""Simulated annealing for maximal covering. Each step tries a random site in the slot that suits it best."""

import numpy as np

from planner.arrays import Floats, Ints
from planner.compiled import kernel
from planner.solver.cover_sets import CoverSets
from planner.solver.covering.swaps import SLICE_WORK, Swaps, swap, swaps_of
from planner.solver.state import SearchState

# The least number of temperatures, which fall geometrically by this factor in all.
STAGES, COOLING = 20, 20
# The fixed cost of a step, and that of each row of a swap, in steps of work.
STEP_WORK, SWAP_WORK = 20, 8


def annealed(state: SearchState, sets: CoverSets, start: Ints, slots: int, heat: float, work: float) -> Ints:
    """The best columns met. The first temperature is ``heat`` times what an open site covers on average."""
    swaps = swaps_of(sets.matrix, sets.row_gains(), start, slots)
    best, ahead = swaps.sites.copy(), np.zeros(1)
    first = heat * (sets.lost + sets.worth.sum() - sets.missed(best)) / slots
    stages = max(STAGES, int(work / SLICE_WORK))
    state.work += 10 * sets.matrix.nnz
    # The last stage only descends.
    for temperature in [*(first / np.geomspace(1, COOLING, stages - 1)), 0.0]:
        if state.options.stopped:
            break
        state.report_if_due()
        state.work += _anneal(swaps, best, ahead, state.random, float(temperature), int(work / stages))
    return best


@kernel
def _anneal(
    swaps: Swaps, best: Ints, ahead: Floats, random: np.random.Generator, temperature: float, most_work: int
) -> int:
    """``ahead[0]`` is how much more the ``best`` sites cover than the present ones. Returns the work."""
    starts, site_rows, owners, losses = swaps.site_starts, swaps.site_rows, swaps.owners, swaps.losses
    gains, shared, is_open = swaps.gains, swaps.shared, swaps.is_open
    saved, cheapest, work = np.zeros(len(losses)), int(losses.argmin()), 0
    while work < most_work:
        site = int(random.random() * (len(is_open) - 1))
        work += STEP_WORK
        if is_open[site]:
            continue
        gain, size = 0.0, int(np.int64(starts[site + 1] - starts[site]))
        for rank in range(len(owners)):
            gain = 0.0
            for place in range(starts[site], starts[site + 1]):
                row = site_rows[place]
                gain += gains[row]
                saved[owners[rank, row]] += shared[row]
        slot, loss = cheapest, losses[cheapest] - saved[cheapest]
        if len(losses) < 2 * size:
            for owner in range(len(losses)):
                if losses[owner] - saved[owner] < loss:
                    slot, loss = owner, losses[owner] - saved[owner]
                saved[owner] = 0.0
        else:
            for rank in range(len(owners)):
                for place in range(starts[site], starts[site + 1]):
                    holder = int(np.int64(owners[rank, site_rows[place]]))
                    if losses[holder] - saved[holder] < loss and saved[holder] != 0:
                        slot, loss = holder, losses[holder] - saved[holder]
                    saved[holder] = 0.0
        work += len(owners) * size
        if gain > loss or (
            loss - gain < 20 * temperature and loss - gain < -temperature * np.log(random.random())
        ):
            swap(swaps, slot, site)
            cheapest, ahead[0] = int(losses.argmin()), ahead[0] - (gain - loss)
            work += SWAP_WORK * size + len(losses)
            if ahead[0] < 0:
                ahead[0] = 0.0
                for each in range(len(best)):
                    best[each] = swaps.sites[each]
    return work
