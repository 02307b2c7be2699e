"""Dominance reductions of a set multi-cover problem. They keep its least number of sites."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from planner.arrays import Ints
from planner.compiled import kernel

# The passes end once one removes less than this share of the entries.
LEAST_PROGRESS = 0.02


class Reduced(NamedTuple):
    matrix: sparse.csr_array
    """The rows that are left × the columns that are left."""
    rows: Ints
    columns: Ints
    stand_ins: Ints
    """For each original column, the place of one that is left and covers as much; -1 if it covers nothing."""


def reduced(matrix: sparse.csr_array, needs: Ints) -> Reduced:
    """Without each row that another implies, and each column that enough others can replace."""
    rows, columns = np.arange(matrix.shape[0]), np.arange(matrix.shape[1])
    stand_ins = columns.copy()
    while entries := matrix.nnz:
        order = np.lexsort((-needs[rows], np.diff(matrix.indptr)))
        kept = _implied(*_arrays(matrix, order), needs[rows].astype(np.int64)) == 0
        rows, by_column = rows[kept], matrix[kept].T.tocsr()
        sizes = np.diff(by_column.indptr)
        better = _replaced(*_arrays(by_column, np.argsort(sizes, kind="stable")), int(needs.max()))
        kept = (better == np.arange(len(columns))) & (sizes > 0)
        places = np.append(np.where(sizes > 0, kept.cumsum()[better] - 1, -1), -1)
        columns, stand_ins, matrix = columns[kept], places[stand_ins], by_column[kept].T.tocsr()
        if matrix.nnz > (1 - LEAST_PROGRESS) * entries:
            break
    return Reduced(matrix, rows, columns, stand_ins if len(rows) else np.full(len(stand_ins), -1))


class _Sets(NamedTuple):
    starts: Ints
    members: Ints
    keyed_starts: Ints
    keyed: Ints
    """The sets by their rarest member, which any superset must hold."""
    places: Ints
    """Of each set in an order of rising size."""
    marks: Ints


def _arrays(matrix: sparse.csr_array, order: Ints) -> tuple[_Sets, Ints]:
    starts, members, count = matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), matrix.shape[1]
    filled = np.flatnonzero(np.diff(starts))
    rarity = np.bincount(matrix.indices, minlength=count) * count + np.arange(count)
    keys = np.minimum.reduceat(rarity[matrix.indices], starts[filled]) % count
    by_key = np.argsort(keys, kind="stable")
    keyed_starts = np.searchsorted(keys[by_key], np.arange(count + 1))
    return _Sets(starts, members, keyed_starts, filled[by_key], np.argsort(order), np.full(count, -1)), order


@kernel
def _subsets(sets: _Sets, whole: int, found: Ints) -> int:
    """List the subsets of this set that come before it in the order. Returns how many there are."""
    starts, members, keyed_starts, keyed, places, marks = sets
    own, count = members[starts[whole] : starts[whole + 1]], 0
    for member in own:
        marks[member] = whole
    for member in own:
        for place in range(keyed_starts[member], keyed_starts[member + 1]):
            part = keyed[place]
            if places[part] < places[whole]:
                # From both ends, as neighbouring sets tend to differ there.
                low, high = starts[part], starts[part + 1] - 1
                while low <= high and marks[members[low]] == whole and marks[members[high]] == whole:
                    low, high = low + 1, high - 1
                if low > high:
                    found[count] = part
                    count += 1
    return count


@kernel
def _implied(sets: _Sets, order: Ints, needs: Ints) -> Ints:
    implied, found = np.zeros(len(order), np.int64), np.empty(len(order), np.int64)
    for row in order:
        for part in found[: _subsets(sets, row, found)]:
            if needs[part] >= needs[row]:
                implied[row] = 1
                # What it implies, that row implies too, so no later row need look at it.
                sets.places[row] = len(order)
    return implied


@kernel
def _replaced(sets: _Sets, order: Ints, need: int) -> Ints:
    """Each column, or one that replaces it. It takes ``need`` supersets, as a plan may use the others."""
    better, supersets = np.arange(len(order)), np.zeros(len(order), np.int64)
    found = np.empty(len(order), np.int64)
    for column in order[::-1]:
        if supersets[column] < need:
            for part in found[: _subsets(sets, column, found)]:
                supersets[part] += 1
                if supersets[part] == need:
                    better[part], sets.places[part] = column, len(order)
    return better
