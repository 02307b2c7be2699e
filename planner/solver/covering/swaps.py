"""A set of open sites on cover sets, with what each row gains or loses by a swap kept up to date.

``values[row, k]`` is what the row gains from its (k + 1)-th open site. Open sites sit in numbered slots, and
a swap puts another site in one.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from planner.arrays import Floats, Ints
from planner.compiled import inlined, kernel


class Swaps(NamedTuple):
    row_starts: Ints
    row_sites: Ints
    site_starts: Ints
    site_rows: Ints
    values: Floats
    """Rows × (ranks + 1). The last column is 0."""
    sites: Ints
    """By slot. An empty slot holds the number of sites, which covers nothing."""
    is_open: Ints
    counts: Ints
    holders: Ints
    """The slots that cover each row, from its start in ``row_sites``."""
    owners: Ints
    """Ranks × rows: the holders of a row that would miss one. Otherwise, one of the spare slots."""
    gains: Floats
    """Per row, the value of one more site."""
    shared: Floats
    """Per row, what closing an owner loses less, if the site that opens covers the row too."""
    losses: Floats
    """Per slot, the value lost by closing it; then inf for the spare slots."""
    lacking: Ints
    """The rows with a gain, and last of all how many they are."""
    places: Ints
    """Of each row in ``lacking``."""
    marks: Ints


# Rows without an owner are spread over so many spare slots, as adding to one in turn stalls the processor.
SPARE_SLOTS = 8
# A compiled search returns after so much work, to look at the clock.
SLICE_WORK = 20_000_000


def swaps_of(matrix: sparse.csr_array, values: Floats, sites: Ints, slots: int) -> Swaps:
    """With these sites open, and the other slots filled greedily."""
    (rows, count), by_site = matrix.shape, matrix.tocsc()
    wanting = values[:, 0] > 0
    lacking = np.zeros(rows + 1, np.int64)
    lacking[: wanting.sum()], lacking[-1] = np.flatnonzero(wanting), wanting.sum()
    spare = slots + np.arange(rows) % SPARE_SLOTS
    swaps = Swaps(
        matrix.indptr.astype(np.uint32),
        matrix.indices.astype(np.uint32),
        np.append(by_site.indptr, matrix.nnz).astype(np.uint32),
        by_site.indices.astype(np.uint32),
        np.column_stack([values, np.zeros(rows)]).copy(order="C"),
        np.full(slots, count),
        np.zeros(count + 1, np.uint8),
        np.zeros(rows, np.int32),
        np.zeros(matrix.nnz, np.uint32),
        np.tile(spare.astype(np.uint32), (values.shape[1], 1)),
        values[:, 0].astype(np.float64),
        np.zeros(rows),
        np.append(np.zeros(slots), np.full(SPARE_SLOTS, np.inf)),
        lacking,
        wanting.cumsum() - 1,
        np.zeros(rows, np.uint8),
    )
    _fill(swaps, sites[:slots].astype(np.int64))
    return swaps


@kernel
def _fill(swaps: Swaps, sites: Ints) -> None:
    # Gains seldom rise, so only the site with the greatest known gain is counted again (lazy greedy).
    known = np.full(len(swaps.is_open) - 1, np.inf)
    for slot in range(min(len(swaps.sites), len(known))):
        site = sites[slot] if slot < len(sites) else -1
        if slot == len(sites):
            for each in range(len(known)):
                known[each] = -1.0 if swaps.is_open[each] else _gain(swaps, each)
        while site < 0:
            best = int(known.argmax())
            before, known[best] = known[best], _gain(swaps, best)
            if known[best] >= before:
                site, known[best] = best, -1.0
        swap(swaps, slot, site)


@inlined
def _gain(swaps: Swaps, site: int) -> float:
    gain = 0.0
    for place in range(swaps.site_starts[site], swaps.site_starts[site + 1]):
        gain += swaps.gains[swaps.site_rows[place]]
    return gain


@kernel
def swap(swaps: Swaps, slot: int, site: int) -> None:
    """Put this site in the slot. Rows that both it and the old site cover stay as they are."""
    starts, site_rows, marks, counts = swaps.site_starts, swaps.site_rows, swaps.marks, swaps.counts
    values, holders, losses, lacking = swaps.values, swaps.holders, swaps.losses, swaps.lacking
    old, ranks, rows = swaps.sites[slot], len(swaps.owners), len(counts)
    swaps.sites[slot], swaps.is_open[old], swaps.is_open[site] = site, 0, 1
    for each in (site, old):
        for place in range(starts[each], starts[each + 1]):
            marks[site_rows[place]] ^= 1
    for each, step in ((site, 1), (old, -1)):
        for place in range(starts[each], starts[each + 1]):
            row = site_rows[place]
            if not marks[row]:
                continue
            marks[row] = 0
            first, count = int(np.int64(swaps.row_starts[row])), int(np.int64(counts[row]))
            if count <= ranks:
                for held in range(first, first + count):
                    losses[holders[held]] -= values[row, count - 1]
            if step > 0:
                holders[first + count] = slot
            else:
                held = first
                while holders[held] != slot:
                    held += 1
                holders[held] = holders[first + count - 1]
            count += step
            counts[row] = count
            gain, owned = values[row, min(count, ranks)], count if count <= ranks else 0
            for rank in range(ranks):
                owner = len(swaps.sites) + row % SPARE_SLOTS
                if rank < owned:
                    owner = holders[first + rank]
                    losses[owner] += values[row, count - 1]
                swaps.owners[rank, row] = owner
            if gain > 0 and not swaps.gains[row] > 0:
                lacking[lacking[rows]], swaps.places[row] = row, lacking[rows]
                lacking[rows] += 1
            elif swaps.gains[row] > 0 and not gain > 0:
                lacking[rows] -= 1
                last = lacking[lacking[rows]]
                lacking[swaps.places[row]], swaps.places[last] = last, swaps.places[row]
            swaps.gains[row], swaps.shared[row] = gain, values[row, count - 1] - gain if owned else 0.0
