"""Groups of points and sites that no usable pair joins, such as islands."""

from collections.abc import Iterable

import numpy as np

from planner.arrays import Bools, Ints


def components(usable: Iterable[Bools]) -> tuple[Ints, Ints]:
    """From blocks of points × sites, each point's and each site's component; -1 for a point with no site."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    firsts, pairs = [], []
    for block in usable:
        # A point joins all its sites to its first, so the graph needs only the sites.
        first, count = np.where(block.any(axis=1), block.argmax(axis=1), -1), block.shape[1]
        order = np.argsort(first)
        hubs, starts = np.unique(first[order], return_index=True)
        rows, sites = np.nonzero(np.logical_or.reduceat(block[order], starts))
        firsts.append(first)
        pairs.append(np.stack([hubs[rows], sites]))
    joined = np.hstack(pairs)
    graph = sparse.csr_array((np.ones(joined.shape[1]), tuple(joined)), shape=(count, count))
    of_sites = connected_components(graph, directed=False)[1].astype(np.int64)
    return np.append(of_sites, -1)[np.concatenate(firsts)], of_sites
