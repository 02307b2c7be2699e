"""Graph simplification: ways that share nodes, as in OpenStreetMap, become edges between junctions."""

from collections.abc import Sequence

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.geometry.great_circle import METRES_PER_DEGREE
from planner.network.geometry.polylines import lengths, offsets_of, owners, spans
from planner.network.network import Network
from planner.network.osm.streets import street_fields
from planner.network.osm.tags import Road
from planner.network.osm.traffic_rules import TrafficRules
from planner.notes import Remark
from planner.wording import counted

SEAM_METRES = 0.5
FERRY_SPEEDS = (0.5, 100.0)  # km/h; outside these, the duration is of another stretch than the way


def network_from_ways(
    roads: Sequence[Road],
    counts: Ints,
    node_ids: Ints,
    lonlat: Floats,
    *,
    name: str,
    credit: str = "",
    notes: Sequence[str] = (),
    rules: TrafficRules | None = None,
) -> Network:
    """Way w has the next ``counts[w]`` of ``node_ids`` and ``lonlat``. A node that is absent is NaN.

    A way is cut at absent nodes, never drawn across them.
    """
    way = owners(offsets_of(counts))
    present = ~np.isnan(lonlat[:, 0])
    if len(present) and not present.any():
        raise InputError(
            f"{name} holds ways but not their nodes. Export it again with the nodes: "
            "in Overpass, end the query with (._;>;);out;"
        )
    cut_ways = np.unique(way[~present])
    if len(cut_ways):
        cut = counted(len(cut_ways), "way")
        notes = [*notes, Remark(f"{name} cuts {cut} at its border. The parts inside it are kept.")]

    repeated = np.zeros(len(way), dtype=bool)
    repeated[1:] = (node_ids[1:] == node_ids[:-1]) & (way[1:] == way[:-1])
    way, node_ids, lonlat, present = (
        way[~repeated],
        node_ids[~repeated],
        lonlat[~repeated],
        present[~repeated],
    )
    goes_on = np.zeros(len(way), dtype=bool)
    goes_on[:-1] = (way[1:] == way[:-1]) & present[1:] & present[:-1]
    arrived = np.roll(goes_on, 1)
    if not goes_on.any():
        raise InputError(f"{name} has no roads that can be travelled. Choose another area or file.")

    node_ids = _joined_across_180(node_ids, lonlat, goes_on != arrived)
    _, node, uses = np.unique(node_ids, return_inverse=True, return_counts=True)
    junction = (uses[node] > 1) | (goes_on != arrived)
    if rules:
        junction |= rules.is_barrier(node_ids)
    first, last = np.flatnonzero(junction & goes_on), np.flatnonzero(junction & arrived)
    ends = np.column_stack([first, last]).ravel()
    _, example, edge_nodes = np.unique(node[ends], return_index=True, return_inverse=True)
    offsets = offsets_of(last - first + 1)
    along = spans(first, last - first + 1)
    vertices = lonlat[along]
    length = lengths(vertices, offsets)

    edge_way = way[first]
    numbers = np.array([road[:-1] for road in roads], dtype=float)
    road_class, access, flags, *truck_limits, forward, backward, ramp, sealed, hours = numbers[edge_way].T
    crossing = np.bincount(edge_way, length)[edge_way] / 1000 / hours
    timed = (crossing > FERRY_SPEEDS[0]) & (crossing < FERRY_SPEEDS[1]) & ~np.isin(edge_way, cut_ways)
    network = Network(
        kind="roads",
        name=name,
        credit=credit,
        notes=tuple(notes),
        node_lonlat=lonlat[ends[example]],
        edge_nodes=edge_nodes.reshape(-1, 2),
        edge_class=road_class.astype(np.uint8),
        edge_access=access.astype(np.uint16),
        edge_flags=flags.astype(np.uint8),
        truck_limits=np.column_stack(truck_limits),
        edge_length=length,
        edge_speed=np.where(timed, crossing, [forward, backward]).T,
        edge_ramp=ramp.astype(bool),
        edge_sealed=sealed.astype(bool),
        edge_offsets=offsets,
        vertices=vertices,
        **street_fields([road.street for road in roads], edge_way),
    )
    return rules.applied(network, edge_way, node_ids[along]) if rules else network


def _joined_across_180(node_ids: Ints, lonlat: Floats, is_end: Bools) -> Ints:
    """Maps cut a road at longitude 180 into ways that end in two nodes, at 180 and at -180."""
    reach = SEAM_METRES / METRES_PER_DEGREE
    east, west = (np.flatnonzero(is_end & (side * lonlat[:, 0] >= 180 - reach)) for side in (1, -1))
    joined = node_ids.copy()
    for end in west if len(east) else ():
        gaps = abs(lonlat[east, 1] - lonlat[end, 1])
        if gaps.min() <= reach:
            joined[node_ids == node_ids[end]] = node_ids[east[gaps.argmin()]]
    return joined
