"""The roads that points may snap to: those within a strongly connected component, less fragments."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from planner.arrays import Bools, Ints
from planner.errors import InputError
from planner.network.geometry.mercator import Plane, Shapes, plane_units
from planner.network.network import Network
from planner.network.routing.open_roads import open_directions
from planner.network.routing.turns import Restrictions, Turns
from planner.network.travel import Travel

# A fragment is a short component beside a much longer one: a yard behind a private gate, a street cut off by
# the extract's border. A short one with nothing longer near it is an island, and stays.
FRAGMENT_METRES = 10_000
FRAGMENT_RATIO = 5
FRAGMENT_REACH_METRES = 400


@dataclass(frozen=True)
class UsableRoads:
    """Edge numbers, with their lines in Mercator."""

    edges: Ints
    lines: Shapes
    components: Ints  # each edge's strongly connected component


def usable_roads(network: Network, travel: Travel) -> UsableRoads:
    """Closures play no part: they cut points off, and do not move them."""
    allowed = open_directions(network, travel)
    joinable = allowed.any(axis=1) & ~network.edge_sealed
    if not joinable.any():
        remedy = "Allow all roads" if travel.main_roads_only else "Choose another profile, or other roads"
        kind = "main road" if travel.main_roads_only else "road"
        raise InputError(
            f"{network.name} has no {kind} that the {travel.profile} profile can join. {remedy}."
        )

    strong, weak = _components(network, allowed)
    start, end = network.edge_nodes.T
    edge_components, returnable = strong[start], strong[start] == strong[end]
    if restrictions := Restrictions(network, travel, allowed):
        edge_components, returnable = _edge_components(network, restrictions.turns())
    returnable &= joinable
    # Where every road is a one-way street that never leads back, there is nothing better to join.
    edges = np.flatnonzero(returnable if returnable.any() else joinable)
    components, weak_components = edge_components[edges], weak[start[edges]]
    lines = Plane(network).lines(edges)

    metres = np.bincount(components, network.edge_length[edges])[components]
    longest_attached = np.zeros(weak_components.max() + 1)
    np.maximum.at(longest_attached, weak_components, metres)
    fragment = (
        (metres < FRAGMENT_METRES)
        & (metres * FRAGMENT_RATIO < longest_attached[weak_components])
        & returnable.any()
    )
    short = np.flatnonzero((metres < FRAGMENT_METRES) & (metres * FRAGMENT_RATIO < metres.max()) & ~fragment)
    if len(short) and returnable.any():
        reach = plane_units(FRAGMENT_REACH_METRES, network.node_lonlat[start[edges[short]], 1])
        asked, found = shapely.STRtree(lines).query(lines[short], predicate="dwithin", distance=reach)
        dwarfed = short[asked][metres[found] > FRAGMENT_RATIO * metres[short[asked]]]
        fragment |= np.isin(components, components[dwarfed])
    return UsableRoads(edges[~fragment], lines[~fragment], components[~fragment])


def _components(network: Network, allowed: Bools) -> tuple[Ints, Ints]:
    """Each node's strongly and weakly connected component."""
    tails, heads = network.edge_nodes[allowed], network.edge_nodes[:, ::-1][allowed]
    size = len(network.node_lonlat)
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size)).tocsr()
    return (
        connected_components(graph, connection="strong")[1],
        connected_components(graph, connection="weak")[1],
    )


def _edge_components(network: Network, turns: Turns) -> tuple[Ints, Bools]:
    """Each edge's longest component, and whether a vehicle can come back to the edge at all."""
    labels, edges = turns.components(), turns.sides // 2
    cyclic = np.bincount(labels)[labels] > 1
    cyclic[turns.tails[turns.tails == turns.heads]] = True
    by_length = np.argsort(np.bincount(labels, network.edge_length[edges] * cyclic), kind="stable")
    best, returnable = (
        np.zeros(len(network.edge_nodes), dtype=np.int64),
        np.zeros(len(network.edge_nodes), dtype=bool),
    )
    np.maximum.at(best, edges, np.argsort(by_length)[labels])
    returnable[edges[cyclic]] = True
    return best, returnable
