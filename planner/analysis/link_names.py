"""Names by which a person can find a link of a backbone or a stretch of road."""

import numpy as np

from planner.arrays import Ints
from planner.network.flags import ALL_BACKWARD
from planner.network.geometry.polylines import vertex_fractions
from planner.network.longitudes import wrapped
from planner.network.network import FERRY, ROAD_CLASSES, Network


def midpoint(network: Network, edge: int) -> tuple[float, float] | None:
    """Longitude and latitude half-way along the edge; None if it is not placed."""
    line = network.polyline(edge)
    if np.isnan(line).any():
        return None
    along = vertex_fractions(line, np.array([0, len(line)]))
    lon, lat = (np.interp(0.5, along, axis) for axis in (np.unwrap(line[:, 0], period=360), line[:, 1]))
    return float(wrapped(np.array(lon))), float(lat)


def backbone_names(network: Network) -> list[str]:
    """For each link its two ends. Links between the same two nodes are numbered in the order of the file."""
    is_directed = not (network.edge_access & ALL_BACKWARD).any()
    ends = network.edge_nodes if is_directed else np.sort(network.edge_nodes)
    _, pairs, counts = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    names, seen = [], np.zeros_like(counts)
    for nodes, pair in zip(network.edge_nodes, pairs.ravel(), strict=True):
        seen[pair] += 1
        name = (" → " if is_directed else " – ").join(network.node_names[node] for node in nodes)
        names.append(name if counts[pair] == 1 else f"{name} (link {seen[pair]} of {counts[pair]})")
    return names


def road_names(network: Network, stretches: list[Ints]) -> list[str]:
    """Each stretch's first edge is the one that is closed. Names that are missing or alike get a place."""
    streets = [_street(network, edges) for edges in stretches]
    names = []
    for street, edges in zip(streets, stretches, strict=True):
        name = street or _kind(network, edges[0])
        if (not street or streets.count(street) > 1) and (place := midpoint(network, edges[0])):
            name += f" at {place[0]:.5f},{place[1]:.5f}"
        names.append(name + _bridge_remark(network, edges))
    return names


def _street(network: Network, edges: Ints) -> str:
    """Of the first edge that has a name."""
    names = (network.street_names[network.edge_street[edge]] for edge in edges if network.street_names)
    return next(filter(None, names), "")


def _kind(network: Network, edge: int) -> str:
    road_class = ROAD_CLASSES[network.edge_class[edge]].replace("_", " ").capitalize()
    if network.edge_ramp[edge]:
        return f"{road_class} slip road"
    is_noun = network.edge_class[edge] == FERRY or road_class in (
        "Motorway",
        "Living street",
        "Track",
        "Path",
    )
    return road_class if is_noun else f"{road_class} road"


def _bridge_remark(network: Network, edges: Ints) -> str:
    bridges = edges[np.isin(edges, network.bridges)]
    if not len(bridges):
        return ""
    own = _street(network, bridges)
    if own and own != _street(network, edges):
        return f" (with the bridge {own})"
    return " (bridge)" if bridges[0] == edges[0] else " (with a bridge)"
