"""Stretches of road: runs of edges whose closures do much the same harm to the same points."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from planner.arrays import Bools, Ints
from planner.network.geometry.great_circle import METRES_PER_DEGREE, on_unit_sphere
from planner.network.network import Network

SAME_HARM_SHARE = 0.5
# A stretch goes on past a roundabout or a junction with slip roads, and across a central reservation.
GAP_METRES = 250


def stretches(network: Network, harm: csr_array, ranked: Ints) -> Iterator[Ints]:
    """The first free edge of ``ranked``, then the free ones beside it that do half its harm or more.

    ``harm`` is edges × points. No edge is in two stretches.
    """
    harm = harm.maximum(0)
    by_point = harm.tocsc()
    free = np.ones(len(network.edge_nodes), dtype=bool)
    for edge in ranked:
        if not free[edge]:
            continue
        free[edge] = False
        own = harm[[edge]]
        shared = by_point[:, own.indices].tocsr()
        shared.data = np.minimum(shared.data, own.data[shared.indices])
        alike = free & (shared.sum(axis=1) >= SAME_HARM_SHARE * own.sum())
        edges = np.append(edge, np.flatnonzero(alike))
        edges = edges[_joined_to_first(network, edges)]
        free[edges] = False
        yield edges


def _joined_to_first(network: Network, edges: Ints) -> Bools:
    ends = on_unit_sphere(network.node_lonlat[network.edge_nodes[edges].ravel()])
    pairs = KDTree(ends).query_pairs(np.radians(GAP_METRES / METRES_PER_DEGREE), output_type="ndarray") // 2
    near = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(edges), len(edges)))
    runs = connected_components(near, directed=False)[1]
    return np.asarray(runs == runs[0])
