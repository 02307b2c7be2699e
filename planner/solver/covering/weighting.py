"""Vertex-weighting tabu search for a cover by so many sites (Zhang, Lü, Su, Li, Fang and Ma, 2020).

Each step takes an uncovered row at random, and makes the best swap that gives it a site. Where that gains
nothing, the rows left uncovered weigh more from then on.
"""

import numpy as np
from scipy import sparse

from planner.arrays import Ints
from planner.compiled import inlined, kernel
from planner.solver.covering.swaps import SLICE_WORK, Swaps, swap, swaps_of
from planner.solver.state import SearchState

# The fixed cost of a step, and that of each site that it tries, in steps of work.
STEP_WORK, SITE_WORK = 400, 12
# Of a row with more sites than this, a step tries an evenly spaced sample.
MOST_TRIED = 128


def weighting_search(
    state: SearchState, matrix: sparse.csr_array, needs: Ints, start: Ints, slots: int, work: float
) -> Ints | None:
    """Up to ``slots`` columns that give each row what it needs, or None if this much work finds none."""
    wanted = np.arange(needs.max()) < needs[:, None]
    swaps = swaps_of(matrix, wanted.astype(np.float64), start, slots)
    moved = np.append(np.full(len(swaps.is_open), -1), 0)
    last_work = state.work + work
    while True:
        state.checkpoint()
        state.work += _search(swaps, moved, state.random, int(min(SLICE_WORK, last_work - state.work + 1)))
        if not swaps.lacking[-1]:
            return np.flatnonzero(swaps.is_open[:-1])
        if state.work >= last_work:
            return None


@kernel
def _search(swaps: Swaps, moved: Ints, random: np.random.Generator, most_work: int) -> int:
    """Swap until no row is lacking, or the work is done. Returns the work.

    ``moved`` holds the step at which each site last opened or closed, and then the number of steps.
    """
    row_starts, row_sites, starts, site_rows = swaps[:4]
    sites, owners, gains, shared, lacking = (
        swaps.sites,
        swaps.owners,
        swaps.gains,
        swaps.shared,
        swaps.lacking,
    )
    losses, work = swaps.losses.copy(), 0
    left = losses.copy()
    while lacking[-1] and work < most_work:
        # A site that moved in the last step is tabu. Ties go to the site that has rested longest.
        last, moved[-1] = moved[-1], moved[-1] + 1
        cheapest, least = 0, np.inf
        for slot in range(len(sites)):
            left[slot] = losses[slot] = loss = swaps.losses[slot] if moved[sites[slot]] < last else np.inf
            if loss <= least and (loss < least or moved[sites[slot]] < moved[sites[cheapest]]):
                cheapest, least = slot, loss
        chosen = lacking[int(random.random() * lacking[-1])]
        best, best_site, best_slot = -np.inf, -1, -1
        low, high = int(np.int64(row_starts[chosen])), int(np.int64(row_starts[chosen + 1]))
        stride = 1 + (high - low) // MOST_TRIED
        for option in range(low + int(random.random() * stride), high, stride):
            site = row_sites[option]
            if swaps.is_open[site] or moved[site] >= last:
                continue
            # ``left`` becomes the loss of closing each slot once this site is open.
            gain, loss, first, end = 0.0, least, starts[site], starts[site + 1]
            for rank in range(len(owners)):
                gain = 0.0
                for place in range(first, end):
                    row = site_rows[place]
                    gain += gains[row]
                    left[owners[rank, row]] = rest = left[owners[rank, row]] - shared[row]
                    loss = min(loss, rest)
            if gain - loss > best or (gain - loss == best and moved[site] < moved[best_site]):
                best, best_site = gain - loss, site
                best_slot = int(left.argmin()) if loss < least else cheapest
            for rank in range(len(owners)):
                for place in range(first, end):
                    owner = owners[rank, site_rows[place]]
                    left[owner] = losses[owner]
            work += SITE_WORK + len(owners) * int(np.int64(end - first))
        if best > -np.inf:
            moved[best_site] = moved[sites[best_slot]] = moved[-1]
            swap(swaps, best_slot, best_site)
        if best <= 0:
            _raise_weights(swaps)
        work += STEP_WORK + 3 * len(sites) + lacking[-1]
    return work


@inlined
def _raise_weights(swaps: Swaps) -> None:
    for place in range(swaps.lacking[-1]):
        row = swaps.lacking[place]
        for rank in range(len(swaps.owners)):
            swaps.values[row, rank] += swaps.values[row, rank] > 0
        swaps.gains[row] += 1
        for held in range(swaps.counts[row]):
            swaps.losses[swaps.holders[swaps.row_starts[row] + held]] += 1
