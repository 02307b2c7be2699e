"""The populated cells of a raster of any size, summed in square blocks until they are few enough to hold."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from planner.arrays import Bools, Floats, Ints


class Blocks(NamedTuple):
    """In the order of the raster's rows. A block is one cell where the cells are few."""

    side: int
    """In cells: a power of 2."""
    rows: Ints
    columns: Ints
    """With ``rows``, a populated cell near the weighted centre."""
    centre_rows: Floats
    centre_columns: Floats
    amounts: Floats
    cell_counts: Floats

    def take(self, chosen: Ints | Bools) -> "Blocks":
        arrays: list[Any] = [values[chosen] for values in self[1:]]
        return Blocks(self.side, *arrays)


def gather(windows: Iterable[tuple[Ints, Ints, Floats]], most: int) -> Blocks:
    """Up to ``most`` blocks, of the smallest side that allows."""
    side, empty = 1, np.empty(0, dtype=np.int64)
    parts = [_cells(empty, empty, np.empty(0))]
    for rows, columns, values in windows:
        parts.append(
            _summed(_cells(rows, columns, values), side) if side > 1 else _cells(rows, columns, values)
        )
        if sum(len(part.rows) for part in parts) > 2 * most:
            parts = [_joined(parts, side, most)]
            side = parts[0].side
    return _joined(parts, side, most)


def _cells(rows: Ints, columns: Ints, values: Floats) -> Blocks:
    return Blocks(1, rows, columns, rows.astype(float), columns.astype(float), values, np.ones(len(values)))


def _joined(parts: list[Blocks], side: int, most: int) -> Blocks:
    blocks = _summed(
        Blocks(side, *map(np.concatenate, zip(*(part[1:] for part in parts), strict=True))), side
    )
    while len(blocks.rows) > most:
        blocks = _summed(blocks, 2 * blocks.side)
    return blocks


def _summed(blocks: Blocks, side: int) -> Blocks:
    if not len(blocks.rows):
        return blocks
    labels = square_labels(blocks.rows // side, blocks.columns // side)
    amounts = sums(labels, blocks.amounts)
    rows, columns = (
        np.bincount(labels, blocks.amounts * axis) / amounts
        for axis in (blocks.centre_rows, blocks.centre_columns)
    )
    middles = least_of_each(
        labels, (blocks.rows - rows[labels]) ** 2 + (blocks.columns - columns[labels]) ** 2
    )
    counts = sums(labels, blocks.cell_counts)
    return Blocks(side, blocks.rows[middles], blocks.columns[middles], rows, columns, amounts, counts)


def sums(labels: Ints, values: Floats) -> Floats:
    return np.asarray(np.bincount(labels, values), dtype=float)


def square_labels(rows: Ints, columns: Ints) -> Ints:
    """A number from 0 for each distinct pair, row by row."""
    keys = (rows - rows.min()) * (np.ptp(columns) + 1) + (columns - columns.min())
    if keys.max() > 8 * len(keys):
        return np.unique(keys, return_inverse=True)[1]
    labels: Ints = (np.cumsum(np.bincount(keys) > 0) - 1)[keys]  # as np.unique, without its sorting
    return labels


def least_of_each(labels: Ints, values: Floats) -> Ints:
    """For each label, the first position of its least value."""
    least = np.full(labels.max() + 1, np.inf)
    np.minimum.at(least, labels, values)
    tied = np.flatnonzero(values == least[labels])
    first = np.full(len(least), len(labels))
    np.minimum.at(first, labels[tied], tied)
    return first
