"""Street graphs as osmnx makes them: a two-way street is two arcs there, and one edge here."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from planner.arrays import Floats
from planner.errors import InputError
from planner.network.flags import BACKWARD, FORWARD
from planner.network.geometry.crs import to_lonlat
from planner.network.geometry.polylines import offsets_of
from planner.network.network import OSM_CREDIT, Network
from planner.network.osm.speeds import posted_speed
from planner.network.osm.streets import STREET_KEYS
from planner.network.osm.tags import ROAD_KEYS, Road, road_from_tags
from planner.network.osm.ways import network_from_ways
from planner.network.readers.merged_tags import merged_tag
from planner.notes import Remark
from planner.progress import Monitor
from planner.wording import counted

SAME_LENGTH_METRES = 0.01


@dataclass
class _Street:
    ends: tuple[int, int]
    xy: Floats
    road: Road
    length: float


def is_street_graph(graph: Any) -> bool:
    return "crs" in graph.graph and any(
        "osmid" in values or "highway" in values for *_, values in graph.edges(data=True)
    )


def from_street_graph(graph: Any, name: str, monitor: Monitor) -> Network:
    try:
        streets, barred = _streets(graph, monitor)
    except (KeyError, ValueError, TypeError, OverflowError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{name} looks like an osmnx graph, but a node's x or y or an edge's geometry is missing or "
            f"unreadable ({error}). Make it again with osmnx."
        ) from None
    if not streets:
        raise InputError(f"{name} has no roads that can be travelled. Choose another graph.")
    counts = np.array([len(street.xy) for street in streets])
    lonlat = to_lonlat(np.concatenate([street.xy for street in streets]), str(graph.graph["crs"]), name)
    ids, offsets = -1 - np.arange(len(lonlat)), offsets_of(counts)
    ids[offsets[:-1]], ids[offsets[1:] - 1] = np.array([street.ends for street in streets]).T
    left_out = Remark(f"{name} has {counted(barred, 'edge')} that are private or not roads, left out.")
    notes = [left_out] if barred else []
    roads = [street.road for street in streets]
    network = network_from_ways(roads, counts, ids, lonlat, name=name, credit=OSM_CREDIT, notes=notes)
    # A graph saved without geometry knows its streets' lengths better than their chords do.
    stated = np.array([street.length for street in streets])
    return replace(network, edge_length=np.where((stated >= 0) & (stated < 1e9), stated, network.edge_length))


def _streets(graph: Any, monitor: Monitor) -> tuple[list[_Street], int]:
    number = {node: position for position, node in enumerate(graph)}
    streets: list[_Street] = []
    unpaired: dict[tuple[int, int, bytes], _Street] = {}
    barred = 0
    for tail, head, values in graph.edges(data=True):
        monitor.raise_if_cancelled()
        if not graph.is_directed() and str(values.get("from")) == str(head):
            tail, head = head, tail
        xy = _geometry(graph, tail, head, values)
        if tail == head and len(xy) == 2:
            continue
        two_way = not graph.is_directed() and str(values.get("oneway")).lower() != "true"
        if (road := _road(values, two_way)) is None:
            barred += 1
            continue
        length, way_back = (
            float(values.get("length", math.nan)),
            (number[head], number[tail], xy[::-1].tobytes()),
        )
        # Lengths that a user has made to differ by direction are kept apart.
        if (twin := unpaired.get(way_back)) and not abs(twin.length - length) > SAME_LENGTH_METRES:
            del unpaired[way_back]
            backward = sum(BACKWARD[profile] for profile in FORWARD if road.access & FORWARD[profile])
            twin.road = twin.road._replace(
                access=twin.road.access | backward, backward_speed=road.forward_speed
            )
        else:
            street = _Street((number[tail], number[head]), xy, road, length)
            streets.append(street)
            unpaired[(*street.ends, xy.tobytes())] = street
    return streets, barred


def _geometry(graph: Any, tail: Any, head: Any, values: dict[str, Any]) -> Floats:
    ends = np.array([[float(graph.nodes[node][axis]) for axis in "xy"] for node in (tail, head)])
    if not isinstance(line := values.get("geometry"), str | shapely.Geometry) or not line:
        return ends
    with np.errstate(all="ignore"):  # coordinates off the globe are refused later
        xy: Floats = shapely.get_coordinates(shapely.from_wkt(line) if isinstance(line, str) else line)
    if len(xy) < 2:
        return ends
    if np.abs(xy[[-1, 0]] - ends).sum() < np.abs(xy[[0, -1]] - ends).sum():
        xy = xy[::-1]
    return np.vstack([ends[0], xy[1:-1], ends[1]])


def _road(values: dict[str, Any], two_way: bool) -> Road | None:
    keys = [
        key
        for key in (ROAD_KEYS | STREET_KEYS) & values.keys()
        if str(values[key]) not in ("", "nan", "None")
    ]
    tags = {"highway": "road"} | {key: merged_tag(key, values[key]) for key in keys}
    if math.isnan(posted_speed(tags.get("maxspeed", ""))) and "speed_kph" in values:
        tags["maxspeed"] = str(values["speed_kph"])
    return road_from_tags(tags | {"oneway": "no" if two_way else "yes"})
