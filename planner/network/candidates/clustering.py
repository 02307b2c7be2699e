"""Divisive clustering of weighted places. It works on the unit sphere, where longitude 180 is no edge."""

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.network.geometry.great_circle import on_unit_sphere

SAME_PLACE = 1e-9  # in Earth radii: under a centimetre
CLUSTERS_PER_ISLAND = 3  # enough for a primary and two backups


def in_space(lonlat: Floats, components: Ints) -> Floats:
    """x, y, z and a fourth coordinate that puts other components farther away than anywhere on one's own."""
    return np.column_stack([on_unit_sphere(lonlat), 10.0 * components])


def cluster(
    space: Floats, weights: Floats, count: int, *, per_island: int = CLUSTERS_PER_ISLAND
) -> tuple[Ints, Ints]:
    """Up to ``count`` clusters, made by halving those of most weighted distance. Weights are above 0.

    Returns the row in the middle of each cluster, and each row's cluster.
    """
    islands, labels = np.unique(space[:, 3], return_inverse=True)
    if len(islands) > count:
        heaviest = np.sort(np.argsort(-np.bincount(labels, weights), kind="stable")[:count])
        kept = np.flatnonzero(np.isin(labels, heaviest))
        middles = kept[cluster(space[kept], weights[kept], count)[0]]
        return middles, KDTree(space[middles]).query(space)[1]
    axes, island = np.ascontiguousarray(space[:, :3].T), np.arange(len(islands))
    while True:
        totals = np.bincount(labels, weights)
        offsets = np.array([axis - (np.bincount(labels, weights * axis) / totals)[labels] for axis in axes])
        distances = np.sqrt((offsets**2).sum(axis=0))
        costs = np.bincount(labels, weights * distances)
        wide = np.flatnonzero(costs > SAME_PLACE * totals)
        if not len(wide) or len(totals) == count:
            sizes = np.bincount(labels)
            return np.lexsort((distances, labels))[np.cumsum(sizes) - sizes], labels
        has_enough = np.bincount(island)[island[wide]] >= per_island
        # A quarter at a time is nearly as good as one at a time, and takes few passes over the rows.
        halved = wide[np.lexsort((-costs[wide], has_enough))][
            : min(count - len(totals), len(totals) // 4 + 1)
        ]
        widest = np.argmax([np.bincount(labels, weights * np.abs(offset)) for offset in offsets], axis=0)
        other_half = np.arange(len(totals))
        other_half[halved] = len(totals) + np.arange(len(halved))
        labels = np.where(offsets[widest[labels], np.arange(len(labels))] > 0, other_half[labels], labels)
        island = np.concatenate([island, island[halved]])
