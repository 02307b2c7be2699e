"""Merging blocks into a chosen number of points, each at one of its own cells."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from planner.arrays import Bools, Floats, Ints
from planner.files.raster.blocks import Blocks, least_of_each, square_labels
from planner.network.candidates.clustering import cluster, in_space

_ROUNDS = 3
_LEAST_WEIGHT = 0.1  # of the mean: it keeps groups from growing wide where few people live
_SMALL_PATCH = 0.02  # of the total
_SHARE_FOR_SMALL_PATCHES = 0.1  # of the points
_FEW_PATCHES = 3
_OFF_ROAD = 2.0  # the longest chord of the unit sphere


def merge(blocks: Blocks, lonlat: Floats, count: int, parts: Ints, is_preferred: Bools) -> Ints:
    """For each block, the block at which it is counted.

    No group spans two ``parts`` or a wide gap, unless the points are too few. Its point is the block nearest
    its weighted centre, among the preferred ones if it has any.
    """
    amounts = blocks.amounts
    if len(amounts) <= count:
        return np.arange(len(amounts))
    parts = np.unique(parts, return_inverse=True)[1]
    space = in_space(lonlat, _patches(blocks, parts if parts.max() < count else 0 * parts, count))
    labels = cluster(space, amounts + _LEAST_WEIGHT * amounts.mean(), count, per_island=1)[1]
    for remaining in reversed(range(_ROUNDS + 1)):
        labels = np.unique(labels, return_inverse=True)[1]
        totals = np.bincount(labels, amounts)
        centres = np.column_stack([np.bincount(labels, amounts * axis) / totals for axis in space.T])
        if remaining:
            labels = KDTree(centres).query(space)[1]
    offsets = np.linalg.norm(space[:, :3] - centres[labels, :3], axis=1)
    return least_of_each(labels, offsets + _OFF_ROAD * ~is_preferred)[labels]


def _patches(blocks: Blocks, parts: Ints, count: int) -> Ints:
    """Labels of the stretches of blocks between gaps, such as islands.

    Each takes a point of its own, so ever wider gaps are closed until small patches are few, or the gaps that
    are left are wider than a group.
    """
    side = blocks.side
    while True:
        rows, columns = blocks.rows // side, blocks.columns // side
        squares = square_labels(rows, columns)
        places = np.empty((squares.max() + 1, 2))
        places[squares] = np.column_stack([rows, columns])
        first, second = KDTree(places).query_pairs(1.5, output_type="ndarray").T
        touching = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(len(places),) * 2)
        patches = square_labels(connected_components(touching, directed=False)[1][squares].astype(int), parts)
        held = np.bincount(patches, blocks.amounts)
        small = (held < _SMALL_PATCH * held.sum()).sum()
        are_few = small <= max(_SHARE_FOR_SMALL_PATCHES * count, _FEW_PATCHES)
        if len(held) <= count and (are_few or len(places) <= count):
            return patches
        side *= 2
